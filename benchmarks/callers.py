"""What one caller's load and costly requests do to the service and to another caller."""

import json
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from random import Random

import httpx

from benchmarks import harness
from benchmarks.deployment import Command, eventually
from benchmarks.instances import costly
from benchmarks.shops import flow_shop

Row = tuple[str, str, str]

RUNS = "/v1/flow-shop/runs"
_WAIT = {"Prefer": "wait=60"}


def behind_a_queue(service: Command, other: httpx.Client) -> Iterator[Row]:
    for seed in range(8):
        service.submit("flow-shop", flow_shop(Random(seed), 100, 40, time_limit=10))
    time.sleep(1)
    answer = other.post(RUNS, json=flow_shop(Random(0), 10, 5), headers=_WAIT)
    assert answer.json()["status"] == "succeeded"
    service.clear()
    yield (
        "A 10×5 run behind eight 10 s runs of another key",
        f"{answer.elapsed.total_seconds():.3f} s",
        "< 1 s",
    )


def behind_exports(service: Command, other: httpx.Client) -> Iterator[Row]:
    large = service.solve("flow-shop", flow_shop(Random(0), 5_000, 20, algorithm="johnson"))["id"]
    small = other.post(RUNS, json=flow_shop(Random(0), 10, 5), headers=_WAIT).json()["id"]

    def export_and_leave() -> None:
        with suppress(httpx.ReadTimeout):
            service.client.get(f"/v1/runs/{large}/schedule.xlsx", timeout=2)

    with ThreadPoolExecutor(8) as pool:
        for _ in range(8):
            pool.submit(export_and_leave)
        time.sleep(0.5)
        beside = other.get(f"/v1/runs/{small}/schedule.csv").raise_for_status().elapsed.total_seconds()
    after = (
        service.client.get(f"/v1/runs/{large}/operations?job=J1").raise_for_status().elapsed.total_seconds()
    )
    yield "A small export beside eight large ones of another key", f"{beside:.3f} s", "< 1 s"
    yield "One job's rows out of 100,000, right after those exports' clients left", f"{after:.3f} s", "< 1 s"
    answer = service.client.get(f"/v1/runs/{large}")
    sizes = f"{len(answer.content) / 1e6:.1f} MB, {answer.num_bytes_downloaded / 1e6:.1f} MB"
    yield "That Run as JSON, and as it is sent with gzip", sizes, "–"


def costly_checks(service: Command, _: httpx.Client) -> Iterator[Row]:
    [api] = service.apis()
    before = api.memory_info().rss
    for what, request in (
        ("100 shifts a day, over years of work", costly.dense_shifts()),
        ("50 unknown machines with long, similar names", costly.similar_names()),
        ("600 changeover tables with a mistyped family each", costly.mistyped_families()),
    ):
        answer = service.client.post("/v1/plant/runs", content=json.dumps(request))
        yield f"The {answer.status_code} for {what}", f"{answer.elapsed.total_seconds():.3f} s", "< 1 s"
    service.clear()
    yield (
        "Growth of the API's own process over those three",
        f"{(api.memory_info().rss - before) / 2**20:.0f} MiB",
        "–",
    )


def costly_preparation(service: Command, _: httpx.Client) -> Iterator[Row]:
    request, what = costly.narrow_gaps(), "1,000 unbroken operations that fit none of 20,000 gaps"
    run = service.solve("plant", request | {"options": {"time_limit": 0.1}})
    started, finished = (datetime.fromisoformat(run[field]) for field in ("started_at", "finished_at"))
    yield (
        f"Past a time limit of 0.1 s, for {what}",
        f"{(finished - started).total_seconds() - 0.1:.3f} s",
        "< 0.5 s",
    )
    run_id = service.submit("plant", request | {"options": {"time_limit": 600}})
    eventually(lambda: service.run(run_id)["started_at"], pause=0.005)
    answer = service.client.post(f"/v1/runs/{run_id}/stop", headers=_WAIT)
    assert answer.json()["status"] == "succeeded"
    yield "From a stop right at its start to its Result", f"{answer.elapsed.total_seconds():.3f} s", "< 0.5 s"


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    rows: list[Row] = []
    with (
        tempfile.TemporaryDirectory() as directory,
        Command("serve", Path(directory), api_keys="first,second") as service,
        service.connect("second") as other,
    ):
        service.ready()
        for part in harness.progress(
            [behind_a_queue, behind_exports, costly_checks, costly_preparation], "callers"
        ):
            rows += part(service, other)
    method = "`taktline serve` with two API keys, and otherwise its defaults. Each figure is one request."
    table = harness.table(["What", "Measured", "Target"], rows)
    harness.publish(flags, "callers", "Several callers, and costly requests", "callers", method, table)


if __name__ == "__main__":
    main()
