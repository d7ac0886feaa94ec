"""The flow-shop kernels' speed on one thread, with this processor's vectors and with AVX2 only."""

import os
import platform
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from benchmarks import harness
from benchmarks.instances import flow_shop as shops
from solvers import FlowShop
from solvers.core.solver import Solver

# Instance, algorithm, what it counts.
_CASES = [
    ("ta030", "branch_and_bound", "nodes"),
    ("ta042", "branch_and_bound", "nodes"),
    ("ta081", "beam_search", "nodes"),
    ("ta081", "iterated_greedy", "iterations"),
]
_AVX2_ONLY = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}


def _rates(data: Path, seconds: float, repeats: int, environment: dict[str, str]) -> list[float]:
    """Runs in a new process, since numba reads its target once."""
    os.environ.update(environment)
    rates = []
    for name, algorithm, counted in harness.progress(_CASES, environment.get("NUMBA_CPU_NAME", "native")):
        request = shops.request(shops.taillard(data, name), algorithm=algorithm, threads=1)
        # The first run compiles, so it is given work and no hurry.
        limits: list[dict[str, float]] = [
            {"work_limit": 100_000, "time_limit": 600},
            *[{"time_limit": seconds}] * repeats,
        ]
        requests = [{**request, "options": {**request["options"], **limit}} for limit in limits]
        runs = [Solver(FlowShop.model_validate(one)).solve().statistics for one in requests]
        rates.append(median(getattr(run, counted) / run.elapsed for run in runs[1:]))
    return rates


def main() -> None:
    flags = harness.parser(__doc__, data=True).parse_args()
    seconds, repeats = (0.2, 1) if flags.quick else (1, 5)
    targets = {"This processor": {}, **({"AVX2 only": _AVX2_ONLY} if platform.machine() == "x86_64" else {})}
    columns = []
    for environment in targets.values():
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            columns.append(process.submit(_rates, flags.data, seconds, repeats, environment).result())
    rows = [
        (f"`{algorithm}`", name, f"{counted} a second", *(f"{float(f'{rate:.3g}'):,.0f}" for rate in rates))
        for (name, algorithm, counted), *rates in zip(_CASES, *columns, strict=True)
    ]
    harness.publish(
        flags,
        "kernels",
        "Flow shop: kernel speed, and AVX2",
        "kernels",
        f"Whole runs on one thread, of at most {seconds:g} s; the median of {repeats}. For AVX2 the same "
        "processor runs code compiled for Haswell. Target: about 8 million nodes a second on ta030.",
        harness.table(("Algorithm", "Instance", "Figure", *targets), rows),
    )


if __name__ == "__main__":
    main()
