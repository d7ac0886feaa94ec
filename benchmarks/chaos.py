"""Submits runs while every kind of process is killed at random, then checks that each ended once and well."""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from random import Random
from threading import Event

import httpx
import psutil

from benchmarks import harness
from benchmarks.deployment import Command, eventually, kill
from benchmarks.shops import CHECKS, MAKERS, Json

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


def order(service: Command, number: int) -> tuple[Json, Json]:
    """A request, and the first final answer to it."""
    random = Random(number)
    problem, jobs, steps = random.choice(_SIZES)
    request = MAKERS[problem](random, jobs, steps, time_limit=random.uniform(0.1, 0.8), threads=1)
    run_id = persist(service, "POST", f"/v1/{problem}/runs", {"Idempotency-Key": str(number)}, request)["id"]
    try:
        return request, persist(service, "GET", f"/v1/runs/{run_id}/result", {"Prefer": "wait=10"})
    except TimeoutError:
        return request, {"id": run_id, "status": "lost"}


def invalid(request: Json, run: Json) -> bool:
    try:
        CHECKS[run["problem"]](request, run["result"])
    except AssertionError:
        return True
    return False


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    count = 60 if flags.quick else 500
    done = Event()
    with tempfile.TemporaryDirectory() as directory, Command("serve", Path(directory)) as service:
        service.ready()
        began = time.monotonic()
        with ThreadPoolExecutor(_CLIENTS + 1) as pool:
            havoc = pool.submit(wreak_havoc, service, done)
            try:
                orders = [pool.submit(order, service, number) for number in range(count)]
                answers = [future.result() for future in harness.progress(orders, "chaos")]
            finally:
                done.set()
        seconds, kills = time.monotonic() - began, havoc.result()
        service.ready()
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
            "Final answers that later changed": sum(service.run(run["id"]) != run for _, run in succeeded),
            "Invalid schedules": sum(invalid(request, run) for request, run in succeeded),
        }
    killed = ", ".join(f"{name} {kills[name]}" for name in VICTIMS)
    method = (
        f"{_CLIENTS} clients submitted {count} runs of up to 0.8 s to `taktline serve`, about half of "
        "them plants and half flow shops, retrying with an "
        f"`Idempotency-Key`. In those {seconds:.0f} s there were {kills.total()} random SIGKILLs "
        f"({killed}), and runs were taken up again {counted['taktline_runs_recovered_total']} times."
    )
    table = harness.table(
        ["What", "Measured", "Target"], [(name, number, 0) for name, number in faults.items()]
    )
    harness.publish(flags, "chaos", "Under random kills", "chaos", method, table)
    sys.exit(any(faults.values()))


if __name__ == "__main__":
    main()
