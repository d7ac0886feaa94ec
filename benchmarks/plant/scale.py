"""Large plants through HTTP: the first schedule, the gain after it, the memory, and punctuality."""

import json
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

from benchmarks import harness
from benchmarks.deployment import Command, eventually
from benchmarks.instances.plant import workshop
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


def _row(service: Command, jobs: int, steps: int, machines: int, seconds: float) -> list[str]:
    client, body = service.client, json.dumps(_limited(workshop(jobs, steps, machines), seconds)).encode()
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
    assert len(result["operations"]) == jobs * steps
    first = result["records"][0]
    halfway = (first["elapsed"] + result["statistics"]["elapsed"]) / 2
    middle = min(record["value"] for record in result["records"] if record["elapsed"] <= halfway)
    return [
        f"{jobs * steps:,}",
        f"{jobs * steps * machines:,}",
        submitting,
        f"{first['elapsed']:.2f} s",
        f"{_whole_run(run):.2f} s",
        f"{1 - result['value'] / first['value']:.1%}",
        f"{1 - result['value'] / middle:.2%}",
        f"{peak / 2**20:.0f} MiB",
    ]


def _punctuality(service: Command, limits: list[float]) -> str:
    overruns, stops = [], []
    for seed, limit in enumerate(limits):
        request = workshop(*_SIZES[0], seed)
        overruns.append(_whole_run(service.solve("plant", _limited(request, limit))) - limit)
        run_id = service.submit("plant", _limited(request, 600))
        eventually(lambda: service.run(run_id)["progress"]["value"])  # noqa: B023
        time.sleep(limit / 2)
        began = time.monotonic()
        answer = service.client.post(f"/v1/runs/{run_id}/stop", headers={"Prefer": "wait=30"})
        stops.append(time.monotonic() - began)
        assert answer.json()["result"]["stop_reason"] == "stopped"
    return (
        f"At 5,000 operations, over {len(limits)} runs of {min(limits):g} to {max(limits):g} s, a run ends "
        f"at worst {max(overruns):+.3f} s from its time limit. From a stop to the finished Result at the "
        f"client takes at worst {max(stops):.3f} s. The target for both is 0.5 s."
    )


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    sizes, seconds, limits = (_SIZES[:1], 1, [0.3]) if flags.quick else (_SIZES, 10, [0.3, 0.5, 1, 1, 2])
    with tempfile.TemporaryDirectory() as directory, Command("serve", Path(directory)) as service:
        # The API starts its helper process with the first large request.
        service.ready().solve("plant", _limited(workshop(*_SIZES[0]), 0.1))
        punctuality = _punctuality(service, limits)
        rows = [_row(service, *size, seconds) for size in harness.progress(sizes, "scale")]
    method = (
        "Plants drawn by `benchmarks/instances/plant.py`, with routes through eight work centres, shifts, "
        f"changeovers, due dates and assemblies. Each goes to `taktline serve`, with `auto`, {seconds} s and "
        "2 threads. Submitting includes the check, and the first schedule includes reading the request. The "
        "gain is from that schedule to the last. Memory is the peak of the run's worker, with the loaded "
        "solvers. Targets: time and memory grow about in line with size, the search still gains, and a run "
        "ends by its time limit within 1 GiB."
    )
    header = ["Operations", "Pairs with a machine", "Submit", "First schedule", "Whole run", "Gain"]
    table = harness.table([*header, "Gain in the second half", "Memory"], rows)
    harness.publish(flags, "plant-scale", "Plant: large requests", "plant.scale", method, table, punctuality)


if __name__ == "__main__":
    main()
