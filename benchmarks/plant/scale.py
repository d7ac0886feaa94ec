"""Large plants through HTTP: the first schedule, the gain after it, the memory, and punctuality."""

import argparse
import json
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

from benchmarks import harness
from benchmarks.deployment import Command, eventually
from benchmarks.instances.floor import multiplied, with_people_and_tools_only
from benchmarks.instances.plant import made_up_plant, workshop
from benchmarks.plant import common
from benchmarks.scale import peak_memory, timed
from benchmarks.shops import Json

_SIZES = [(1_000, 5, 7), (10_000, 5, 7), (10_000, 10, 3), (10_000, 10, 20)]
"""Jobs, operations in each, and machines in each work centre."""


def _limited(request: Json, seconds: float) -> Json:
    return request | {"options": {"time_limit": seconds, "threads": common.THREADS}}


def _whole_run(run: Json) -> float:
    started, finished = (datetime.fromisoformat(run[field]) for field in ("started_at", "finished_at"))
    return (finished - started).total_seconds()


def _row(service: Command, request: Json, seconds: float) -> list[str]:
    client, body = service.client, json.dumps(_limited(request, seconds)).encode()
    operations = sum(len(job["operations"]) for job in request["jobs"])
    accepted, submitting = timed(
        lambda: client.post("/v1/plant/runs", content=body).raise_for_status().content
    )
    path = f"/v1/runs/{json.loads(accepted)['id']}"
    with ThreadPoolExecutor(1) as pool:
        stream = pool.submit(client.get, f"{path}/events")
        peak = peak_memory(service.workers(), lambda: not stream.done())
    run = client.get(path).json()
    client.delete(path)
    result = run["result"]
    assert len(result["operations"]) == operations
    first = result["records"][0]
    halfway = (first["elapsed"] + result["statistics"]["elapsed"]) / 2
    middle = min(record["value"] for record in result["records"] if record["elapsed"] <= halfway)
    return [
        f"{operations:,}",
        submitting,
        f"{first['elapsed']:.2f} s",
        f"{_whole_run(run):.2f} s",
        f"{1 - result['value'] / first['value']:.1%}",
        f"{1 - result['value'] / middle:.2%}",
        f"{peak / 2**20:.0f} MiB",
    ]


def _punctuality(service: Command, requests: list[Json], what: str, limits: list[float]) -> str:
    overruns, stops = [], []
    for request, limit in zip(requests, limits, strict=True):
        overruns.append(_whole_run(service.solve("plant", _limited(request, limit))) - limit)
        run_id = service.submit("plant", _limited(request, 600))
        eventually(lambda: service.run(run_id)["progress"]["value"])  # noqa: B023
        time.sleep(limit / 2)
        began = time.monotonic()
        answer = service.client.post(f"/v1/runs/{run_id}/stop", headers={"Prefer": "wait=30"})
        stops.append(time.monotonic() - began)
        assert answer.json()["result"]["stop_reason"] == "stopped"
    return (
        f"{what}, over {len(limits)} runs of {min(limits):g} to {max(limits):g} s, a run ends "
        f"at worst {max(overruns):+.3f} s from its time limit. From a stop to the finished Result at the "
        f"client takes at worst {max(stops):.3f} s. The target for both is 0.5 s."
    )


_HEADER = ("Operations", "Submit", "First schedule", "Whole run", "Gain", "Gain in the second half", "Memory")
_METHOD = (
    "Each goes to `taktline serve`, with `auto`, {} s and 2 threads. Submitting includes the check, and "
    "the first schedule includes reading the request. The gain is from that schedule to the last. Memory is "
    "the peak of the run's worker, with the loaded solvers. Targets: time and memory grow about in line with "
    "size, and a run ends by its time limit within 1 GiB."
)


def _basic(service: Command, flags: argparse.Namespace, seconds: float, limits: list[float]) -> None:
    punctuality = _punctuality(
        service, [workshop(*_SIZES[0], seed) for seed in range(len(limits))], "At 5,000 operations", limits
    )
    rows = [
        [f"{jobs * steps * machines:,}", *_row(service, workshop(jobs, steps, machines), seconds)]
        for jobs, steps, machines in harness.progress(_SIZES[: 1 if flags.quick else None], "scale")
    ]
    method = (
        "Plants drawn by `benchmarks/instances/plant.py`, with routes through eight work centres, shifts, "
        f"changeovers, due dates and assemblies. {_METHOD.format(seconds)}"
    )
    table = harness.table(("Pairs with a machine", *_HEADER), rows)
    harness.publish(flags, "plant-scale", "Plant: large requests", "plant.scale", method, table, punctuality)


def _floor(service: Command, flags: argparse.Namespace, seconds: float, limits: list[float]) -> None:
    plants = {kind: made_up_plant(f"{kind}-1000").request() for kind in ("fabrication", "bakery")}
    punctuality = [
        _punctuality(service, [request] * len(limits), f"On {kind}-1000", [max(1, 2 * one) for one in limits])
        for kind, request in plants.items()
    ]
    cases = {f"{kind}-1000": request for kind, request in plants.items()}
    if not flags.quick:
        cases |= {f"{kind}-1000, ten times": multiplied(request, 10) for kind, request in plants.items()}
        cases["bakery-1000, ten times, with crews only"] = multiplied(
            with_people_and_tools_only(plants["bakery"]), 10
        )
    rows = [
        [name, *_row(service, cases[name], seconds)] for name in harness.progress([*cases], "floor rules")
    ]
    method = (
        "*Ten times* is ten halls with their own jobs and machines, which share the people. "
        f"{_METHOD.format(seconds)}"
    )
    table = harness.table(("Plant", *_HEADER), rows)
    title = "Plant: large requests with floor rules"
    harness.publish(flags, "floor-scale", title, "plant.scale", method, table, *punctuality)


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument(
        "--only", choices=("basic", "floor"), help="only the plants without, or with, floor rules"
    )
    flags = parser.parse_args()
    seconds, limits = (1, [0.3]) if flags.quick else (10, [0.3, 0.5, 1, 1, 2])
    for name, measure in (("basic", _basic), ("floor", _floor)):
        if flags.only in (None, name):
            with tempfile.TemporaryDirectory() as directory, Command("serve", Path(directory)) as service:
                # The API starts its helper process with the first large request.
                service.ready().solve("plant", _limited(workshop(*_SIZES[0]), 0.1))
                measure(service, flags, seconds, limits)


if __name__ == "__main__":
    main()
