"""The service's own speed: starting, latency, punctuality, and behaviour under load."""

import asyncio
import json
import re
import statistics
import tempfile
import time
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path
from random import Random
from threading import Event

import httptools

from benchmarks import harness
from benchmarks.deployment import ROOT, Command, eventually
from benchmarks.receiver import Receiver
from benchmarks.shops import (
    CHECKS,
    MAKERS,
    Json,
    check_flow_shop,
    check_plant,
    flow_shop,
    plant,
    replan,
    with_operators,
)

Row = tuple[str, str, str]

RUNS = "/v1/flow-shop/runs"
PLANT_RUNS = "/v1/plant/runs"


class Caller:
    """A bare keep-alive HTTP client. A full one would take more of the two cores than the service does."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self._body = b""
        self._complete = False

    def on_body(self, body: bytes) -> None:
        self._body += body

    def on_message_complete(self) -> None:
        self._complete = True

    async def call(self, path: str, body: bytes = b"", wait: int = 0) -> bytes:
        head = f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: localhost\r\nPrefer: wait={wait}\r\n"
        self._writer.write(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
        self._body, self._complete = b"", False
        parser = httptools.HttpResponseParser(self)  # type: ignore[arg-type, unused-ignore]
        while not self._complete:
            received = await self._reader.read(2**16)
            assert received, "The service closed the connection."
            parser.feed_data(received)
        assert parser.get_status_code() == 200, self._body
        return self._body


def crowd(service: Command, callers: int, each: Callable[[Caller, int], Awaitable[object]]) -> float:
    """Seconds until all the callers, each on a connection of its own, are done."""

    async def one(number: int) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", service.settings["port"])
        await each(Caller(reader, writer), number)
        writer.close()

    async def together() -> None:
        await asyncio.gather(*map(one, range(callers)))

    began = time.monotonic()
    asyncio.run(together())
    return time.monotonic() - began


@contextmanager
def solving(service: Command, problem: str, jobs: int, steps: int, seed: int) -> Iterator[str]:
    run_id = service.submit(problem, MAKERS[problem](Random(seed), jobs, steps, time_limit=600))
    eventually(lambda: service.run(run_id)["progress"]["value"])
    yield run_id
    service.client.delete(f"/v1/runs/{run_id}")


def longest_stall(service: Command, load: Callable[[], object]) -> str:
    longest = 0.0
    with ThreadPoolExecutor(1) as pool, service.connect() as prober:
        work = pool.submit(load)
        while not work.done():
            began = time.monotonic()
            prober.get("/healthz").raise_for_status()
            longest = max(longest, time.monotonic() - began)
            time.sleep(0.01)
        work.result()
    return f"{longest:.3f} s"


def latency(service: Command, size: int) -> Iterator[Row]:
    seconds = []
    for seed in range(10 * size):
        request = flow_shop(Random(seed), 10, 5)
        began = time.monotonic()
        run = service.client.post(RUNS, json=request, headers={"Prefer": "wait=30"}).json()
        seconds.append(time.monotonic() - began)
        check_flow_shop(request, run["result"])
    yield "A 10×5 run, from POST to finished Result: median", f"{statistics.median(seconds):.3f} s", "< 0.1 s"


def punctuality(service: Command, size: int) -> Iterator[Row]:
    yield from _punctuality(service, size, "flow-shop", 500, 20)
    yield from _punctuality(service, size, "plant", 200, 5)


def _punctuality(service: Command, size: int, problem: str, jobs: int, steps: int) -> Iterator[Row]:
    overruns, stops = [], []
    for seed in range(size):
        limit = (0.05, 0.3, 1)[seed % 3]
        run = service.solve(problem, MAKERS[problem](Random(seed), jobs, steps, time_limit=limit))
        started, finished = (datetime.fromisoformat(run[field]) for field in ("started_at", "finished_at"))
        overruns.append((finished - started).total_seconds() - limit)
        with solving(service, problem, jobs, steps, seed) as run_id:
            time.sleep(limit)
            began = time.monotonic()
            run = service.client.post(f"/v1/runs/{run_id}/stop", headers={"Prefer": "wait=30"}).json()
            # Some shops of this size are proved before the stop comes.
            if run["result"]["stop_reason"] == "stopped":
                stops.append(time.monotonic() - began)
    where = f"{problem}, {jobs}×{steps}"
    yield f"Past the time limit ({where}): worst", f"{max(overruns):.3f} s", "< 0.5 s"
    yield (
        f"From stop to the finished Result ({where}): worst",
        f"{max(stops):.3f} s" if stops else "–",
        "< 1 s",
    )


def polls(service: Command, size: int) -> Iterator[Row]:
    yield from _polls(service, size, "flow-shop", 100, 40)
    yield from _polls(service, size, "plant", 200, 5)


def _polls(service: Command, size: int, problem: str, jobs: int, steps: int) -> Iterator[Row]:
    seconds: list[float] = []

    async def poll(caller: Caller, _: int) -> None:
        for _ in range(60 * size):
            began = time.monotonic()
            await caller.call(f"/v1/runs/{run_id}")
            seconds.append(time.monotonic() - began)

    with solving(service, problem, jobs, steps, 1) as run_id:
        took = crowd(service, 16, poll)
        assert service.run(run_id)["status"] == "running"
    what = f"Status polls by 16 clients while a run is solving ({problem}, {jobs}×{steps})"
    yield what, f"{len(seconds) / took:,.0f} a second", "≥ 500"
    yield "Their 99th percentile", f"{statistics.quantiles(seconds, n=100)[98] * 1000:.0f} ms", "< 100 ms"


def throughput(service: Command, size: int) -> Iterator[Row]:
    callers, each = 8, 6 * size

    async def solve(caller: Caller, number: int, mixed: bool) -> None:
        random = Random(number)
        for turn in range(each):
            if mixed and (turn + number) % 4 == 0:
                problem, request = "plant", plant(random, 10, 3, time_limit=0.05, threads=1)
            else:
                problem, request = "flow-shop", flow_shop(random, 10, 5)
            answer = await caller.call(f"/v1/{problem}/runs", json.dumps(request).encode(), 60)
            CHECKS[problem](request, json.loads(answer)["result"])

    for mixed, what in (
        (False, f"10×5 runs by {callers} clients, end to end"),
        (True, "The same, with every fourth a 10×3 plant that may take 0.05 s"),
    ):
        rate = callers * each / crowd(service, callers, partial(solve, mixed=mixed))
        yield what, f"{rate:.0f} a second", "≥ 30"


def daily_mix(service: Command, size: int, receiver: Receiver) -> Iterator[Row]:
    """Latency and polls again, while another client plans and replans with floor rules and callbacks."""
    done = Event()
    delays = []

    def solve(request: Json) -> Json:
        run = service.solve("plant", request)
        ended = time.monotonic()
        check_plant(request, run["result"])
        delays.append(eventually(lambda: receiver.of(run["id"]))[0].received - ended)
        return run

    def plan_and_replan() -> None:
        while not done.is_set():
            request = with_operators(plant(Random(len(delays)), 40, 5, time_limit=0.5, threads=1))
            request["callback_url"] = receiver.url
            solve(replan(request, solve(request)["result"]))

    with ThreadPoolExecutor(1) as pool:
        planner = pool.submit(plan_and_replan)
        try:
            rows = [*latency(service, size), *_polls(service, size, "plant", 200, 5)]
        finally:
            done.set()
        planner.result()
    for what, measured, target in rows:
        yield f"Beside plans and replans with operators and callbacks. {what}", measured, target
    yield "From those runs' ends to their callbacks: worst", f"{max(0, *delays):.3f} s", "< 1 s"


def watchers(service: Command, size: int) -> Iterator[Row]:
    for what, route in (("waiting", ""), ("streaming", "/events")):
        run_id = service.submit("flow-shop", flow_shop(Random(1), 100, 40, time_limit=1 + size / 2))

        async def watch(caller: Caller, _: int, path: str = f"/v1/runs/{run_id}{route}") -> None:
            assert b'"succeeded"' in await caller.call(path, wait=60)

        stall = longest_stall(service, lambda: crowd(service, 200, watch))
        yield f"Slowest `/healthz` beside 200 {what} clients", stall, "≤ 0.5 s"


def large_submission(service: Command, size: int) -> Iterator[Row]:
    request = flow_shop(Random(0), 10_000, 100, time_limit=1)
    body = json.dumps(request, indent=6).encode().ljust(30 * 2**20)

    def submit_and_fetch() -> None:
        headers = {"Prefer": "wait=60", "Idempotency-Key": "large"}
        with service.client.stream("POST", RUNS, content=body, headers=headers) as answer:
            assert sum(map(len, answer.iter_bytes())) > 50e6

    what = f"Slowest `/healthz` beside a {len(body) / 2**20:.0f} MiB submission and its million operations"
    yield what, longest_stall(service, submit_and_fetch), "≤ 0.5 s"


def large_plant(service: Command, size: int) -> Iterator[Row]:
    request = plant(Random(0), 1_000 * size, 10, time_limit=1)
    body, answer = json.dumps(request).encode(), []

    def submit_and_fetch() -> None:
        answer.append(service.client.post(PLANT_RUNS, content=body, headers={"Prefer": "wait=60"}))

    stall = longest_stall(service, submit_and_fetch)
    CHECKS["plant"](request, answer[0].json()["result"])
    yield f"Slowest `/healthz` beside a plant of {10_000 * size:,} operations", stall, "≤ 0.5 s"


def first_submission(service: Command, _: int) -> Iterator[Row]:
    body = json.dumps(flow_shop(Random(0), 5_000, 20, time_limit=0.1)).encode()
    for what in ("The first 5,000×20 submission after a start, from POST to 202", "The second"):
        began = time.monotonic()
        run_id = service.client.post(RUNS, content=body).json()["id"]
        yield what, f"{time.monotonic() - began:.3f} s", "< 0.5 s"
        service.finished(run_id)


def first_start(directory: Path, environment: dict[str, str]) -> Iterator[Row]:
    [body] = re.findall(r"/v1/plant/runs .*? -d '(.*?)'", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    began = time.monotonic()
    with Command("serve", directory, environment) as service:
        run_id = service.ready("/healthz").submit("plant", json.loads(body))
        assert eventually(lambda: service.run(run_id, 30).get("result"), 900)["status"] == "optimal"
        yield (
            "With nothing compiled, start to the README's answer",
            f"{time.monotonic() - began:.1f} s",
            "≤ 45 s",
        )
        service.ready()
        yield "Start to ready, with nothing compiled", f"{time.monotonic() - began:.1f} s", "≤ 150 s"


def later_start(directory: Path, environment: dict[str, str]) -> Iterator[Row]:
    began = time.monotonic()
    with Command("serve", directory, environment) as service:
        service.ready()
        yield "Start to ready after that", f"{time.monotonic() - began:.1f} s", "≤ 6 s"


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as temporary:
        directory = Path(temporary)
        cache = {} if flags.quick else {"NUMBA_CACHE_DIR": str(directory / "kernels")}
        first = list(first_start(directory, cache))
        rows += [*([] if flags.quick else first), *later_start(directory, cache)]
        with Receiver() as receiver, Command("serve", directory, cache, **receiver.settings) as service:
            service.ready()
            parts: list[Callable[[Command, int], Iterator[Row]]] = [
                latency,
                first_submission,
                punctuality,
                polls,
                throughput,
                partial(daily_mix, receiver=receiver),
                watchers,
                large_submission,
                large_plant,
            ]
            for part in harness.progress(parts, "service"):
                rows += part(service, 2 if flags.quick else 10)
    method = (
        "`taktline serve` with its defaults: four workers and the embedded store, which syncs every write "
        "to disk. The clients run on the same cores, over loopback. Durations are random, from 1 to 99. "
        "A plant's size is jobs × operations of each, in work centres of two machines with shifts, "
        "changeovers and due dates."
    )
    table = harness.table(["What", "Measured", "Target"], rows)
    harness.publish(flags, "service", "The service", "service", method, table)


if __name__ == "__main__":
    main()
