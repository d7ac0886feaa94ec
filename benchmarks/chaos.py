"""Submits runs while every kind of process is killed at random, then checks that each ended once and well."""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from random import Random
from threading import Event

import httpx
import psutil

from benchmarks import harness
from benchmarks.deployment import Command, eventually, kill
from benchmarks.receiver import Delivery, Receiver
from benchmarks.shops import CHECKS, MAKERS, Json, replan, with_operators

_CLIENTS = 6
_PATIENCE = 180
_SIZES = [("flow-shop", 10, 15), ("flow-shop", 60, 15), ("plant", 4, 3), ("plant", 40, 5)]
"""The small ones are mostly proved at once, and the others take all their time."""

VICTIMS: dict[str, tuple[int, Callable[[Command, Random], list[psutil.Process]]]] = {
    "a worker": (12, lambda service, random: random.sample(found := service.workers(), min(1, len(found)))),
    "all workers": (1, lambda service, _: service.pools() + service.workers()),
    "the API": (2, lambda service, _: service.apis()),
    "the store": (3, lambda service, _: service.stores()),
    "the whole service": (1, lambda service, _: service.family()),
}
"""How often each is picked, and its processes."""


def wreak_havoc(service: Command, done: Event) -> Counter[str]:
    random = Random(0)
    kills: Counter[str] = Counter()
    deck: list[str] = []
    while not done.wait(random.uniform(0.2, 1.2)):
        if not deck:
            deck = [name for name, (weight, _) in VICTIMS.items() for _ in range(weight)]
            random.shuffle(deck)
        name = deck.pop()
        if victims := VICTIMS[name][1](service, random):
            kill(*victims)
            kills[name] += 1
        if name == "the whole service":
            service.process.wait()
            service.start()
        if name in ("all workers", "the whole service"):
            # Otherwise workers might be killed for ever before they have loaded their kernels.
            eventually(service.workers, _PATIENCE)
    return kills


def persist(
    service: Command, method: str, path: str, headers: dict[str, str], body: Json | None = None
) -> Json:
    """Ask as an ERP would: again after a broken connection, a 503 or, for a result, a 202."""

    def attempt() -> Json | None:
        with suppress(httpx.TransportError):
            answer = service.client.request(method, path, headers=headers, json=body)
            if answer.status_code != 503 and (method, answer.status_code) != ("GET", 202):
                found: Json = answer.json()
                return found
        return None

    return eventually(attempt, _PATIENCE, 0.2)


def order(service: Command, callback_url: str, number: int) -> list[tuple[Json, Json]]:
    """A request with the first final answer to it, and for every second plant also its replan."""
    random = Random(number)
    problem, jobs, steps = random.choice(_SIZES)
    request = MAKERS[problem](random, jobs, steps, time_limit=random.uniform(0.1, 0.8), threads=1)
    if problem == "plant" and random.random() < 0.5:
        request = with_operators(request)
    if random.random() < 0.5:
        request["callback_url"] = callback_url
    run = solve(service, problem, request, str(number))
    if problem != "plant" or run["status"] != "succeeded" or random.random() < 0.5:
        return [(request, run)]
    later = replan(request, run["result"])
    return [(request, run), (later, solve(service, problem, later, f"{number} again"))]


def solve(service: Command, problem: str, request: Json, key: str) -> Json:
    run_id = persist(service, "POST", f"/v1/{problem}/runs", {"Idempotency-Key": key}, request)["id"]
    try:
        return persist(service, "GET", f"/v1/runs/{run_id}/result", {"Prefer": "wait=10"})
    except TimeoutError:
        return {"id": run_id, "status": "lost"}


def unreliable(receiver: Receiver, delivery: Delivery) -> int:
    """Slow enough for kills to hit deliveries. It refuses a quarter of the first attempts."""
    time.sleep(0.2)
    run_id = delivery.run["id"]
    return 503 if run_id[0] in "0123" and len(receiver.of(run_id)) == 1 else 204


def undelivered(service: Command, receiver: Receiver, runs: list[Json]) -> int:
    def is_delivered(run: Json) -> bool:
        heard = [
            one for one in receiver.of(run["id"]) if one.is_signed and one.run["status"] == run["status"]
        ]
        return bool(heard) and service.run(run["id"])["callback"]["status"] == "delivered"

    with suppress(TimeoutError):
        eventually(lambda: all(map(is_delivered, runs)), _PATIENCE, 1)
    return sum(not is_delivered(run) for run in runs)


def has_changed(service: Command, run: Json) -> bool:
    """The state of its callback may."""
    return service.run(run["id"]) | {"callback": None} != run | {"callback": None}


def invalid(request: Json, run: Json) -> bool:
    try:
        CHECKS[run["problem"]](request, run["result"])
    except AssertionError:
        return True
    return False


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    numbers = range(50 if flags.quick else 400)
    done = Event()
    with (
        tempfile.TemporaryDirectory() as directory,
        Receiver() as receiver,
        Command("serve", Path(directory), **receiver.settings) as service,
    ):
        receiver.answer = partial(unreliable, receiver)
        service.ready()
        began = time.monotonic()
        with ThreadPoolExecutor(_CLIENTS + 1) as pool:
            havoc = pool.submit(wreak_havoc, service, done)
            try:
                orders = [pool.submit(order, service, receiver.url, number) for number in numbers]
                answers = [one for future in harness.progress(orders, "chaos") for one in future.result()]
            finally:
                done.set()
        seconds, kills = time.monotonic() - began, havoc.result()
        service.ready()
        count = len(answers)
        called = [run for request, run in answers if "callback_url" in request]
        succeeded = [(request, run) for request, run in answers if run["status"] == "succeeded"]
        lines = service.client.get("/metrics").text.splitlines()
        counted = {
            name: int(float(value)) for name, value in (line.split() for line in lines if line[0] != "#")
        }
        ends = sum(
            value for name, value in counted.items() if name.startswith("taktline_runs_finished_total")
        )
        faults = {
            "Runs lost or failed": count - len(succeeded),
            "Runs made twice by a retried submission": counted["taktline_runs_submitted_total"] - count,
            "Runs finished twice": max(0, ends - count),
            "Final answers that later changed": sum(has_changed(service, run) for _, run in succeeded),
            "Invalid schedules": sum(invalid(request, run) for request, run in succeeded),
            "Callbacks not delivered": undelivered(service, receiver, called),
        }
    killed = ", ".join(f"{name} {kills[name]}" for name in VICTIMS)
    method = (
        f"{_CLIENTS} clients submitted {count} runs of up to 0.8 s to `taktline serve`, retrying with an "
        "`Idempotency-Key`. They were flow shops and plants. "
        f"{sum('resources' in request for request, _ in answers)} had operators, "
        f"{sum('now' in request for request, _ in answers)} were replans, and {len(called)} had a callback "
        "to a receiver that refused a quarter of the first attempts. "
        f"In those {seconds:.0f} s there were {kills.total()} random SIGKILLs "
        f"({killed}), and runs were taken up again {counted['taktline_runs_recovered_total']} times."
    )
    table = harness.table(
        ["What", "Measured", "Target"], [(name, number, 0) for name, number in faults.items()]
    )
    harness.publish(flags, "chaos", "Under random kills", "chaos", method, table)
    sys.exit(any(faults.values()))


if __name__ == "__main__":
    main()
