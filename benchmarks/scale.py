"""Time and memory through HTTP at ten times the usual size, beside a tenth of that."""

import json
import re
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from random import Random
from typing import NamedTuple

import psutil

from benchmarks import harness
from benchmarks.deployment import Command
from benchmarks.instances.unrelated import structured
from benchmarks.shops import Json, flow_shop, single_machine


class Case(NamedTuple):
    problem: str
    jobs: int
    machines: int
    seconds: float
    family: str = ""
    """Of unrelated machines, where random times would be proved at once."""

    def request(self) -> Json:
        if self.family:
            options = {"time_limit": self.seconds}
            return {**structured(self.family, self.jobs, self.machines), "options": options}
        if self.problem == "single-machine":
            return single_machine(Random(0), self.jobs, time_limit=self.seconds)
        return flow_shop(Random(0), self.jobs, self.machines, time_limit=self.seconds)


def peak_memory(workers: list[psutil.Process], busy: Callable[[], bool]) -> int:
    """The most resident bytes of any worker as Linux records them, with the pages that they share."""
    peak = 0
    while busy():
        for worker in workers:
            with suppress(OSError):
                if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{worker.pid}/status").read_text()):
                    peak = max(peak, int(found[1]) * 1024)
        time.sleep(0.01)
    return peak


def timed(action: Callable[[], bytes]) -> tuple[bytes, str]:
    began = time.monotonic()
    return action(), f"{time.monotonic() - began:.3f} s"


def measure(service: Command, case: Case) -> list[object]:
    client, body = service.client, json.dumps(case.request()).encode()
    accepted, submitting = timed(
        lambda: client.post(f"/v1/{case.problem}/runs", content=body).raise_for_status().content
    )
    path = f"/v1/runs/{json.loads(accepted)['id']}"
    with ThreadPoolExecutor(1) as pool:
        # The stream ends with the run, and does not carry its result.
        stream = pool.submit(client.get, f"{path}/events")
        peak = peak_memory(service.workers(), lambda: not stream.done())
    answer, fetching = timed(lambda: client.get(path).content)
    run = json.loads(answer)
    result = run["result"]
    assert len(result["sequence"]) == case.jobs
    started, finished = (datetime.fromisoformat(run[field]) for field in ("started_at", "finished_at"))
    whole = (finished - started).total_seconds()
    client.delete(path)
    return [
        f"{case.problem}, {case.jobs:,}×{case.machines} {case.family}".strip(),
        f"{case.seconds:g} s",
        submitting,
        f"{result['records'][0]['elapsed']:.3f} s",
        f"{whole:.2f} s",
        f"{whole - result['statistics']['elapsed']:.3f} s",
        fetching,
        f"{len(answer) / 2**20:.1f} MiB",
        f"{result['gap']:.2%}",
        f"{peak / 2**20:.0f} MiB",
    ]


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    short, long = (1, 3) if flags.quick else (5, 180)
    largest = [("flow-shop", 5_000, 20), ("unrelated-machines", 10_000, 50), ("single-machine", 100_000, 1)]
    cases = [
        Case(problem, jobs // part, machines, short)
        for problem, jobs, machines in largest
        for part in (10, 1)
    ]
    cases += [Case("flow-shop", 10_000, 100, short), Case("flow-shop", 500, 40, long)]
    cases += [
        Case("unrelated-machines", 10_000, 50, long, "equal jobs"),
        Case("single-machine", 1_000, 1, long),
    ]
    with tempfile.TemporaryDirectory() as directory, Command("serve", Path(directory)) as service:
        # The API starts its helper process with the first large request.
        measure(service.ready(), Case("flow-shop", 5_000, 20, 0.1))
        rows = [measure(service, case) for case in harness.progress(cases, "scale")]
    method = (
        "Random requests through `taktline serve`, with `auto`. Submitting includes the check, and the first "
        "schedule includes reading the request. Memory is the peak of the run's worker, with the loaded "
        "solvers. The targets: ten times the jobs cost at most about ten times as much to submit, store and "
        "fetch, and a run stays under 1 GiB."
    )
    header = ["Request", "Time limit", "Submit", "First schedule", "Whole run", "Of that, storing"]
    table = harness.table([*header, "Fetch", "Result", "Gap", "Memory"], rows)
    harness.publish(flags, "scale", "Large requests", "scale", method, table)


if __name__ == "__main__":
    main()
