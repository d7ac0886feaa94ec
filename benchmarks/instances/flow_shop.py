"""Flow shops to measure on, as durations[job, machine]."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from solvers.core.arrays import Ints


def taillard(data: Path, name: str) -> Ints:
    """Rebuilt from its seed by the generator of Taillard 1993."""
    with (data / "taillard" / "seeds.csv").open(newline="") as file:
        row = next(row for row in csv.DictReader(file) if row["instance"] == name)
    jobs, machines, seed = int(row["jobs"]), int(row["machines"]), int(row["seed"])
    times = []
    for _ in range(jobs * machines):
        seed = 16807 * seed % (2**31 - 1)
        times.append(1 + 99 * seed // (2**31 - 1))
    return np.array(times, np.int64).reshape(machines, jobs).T


def vrf(data: Path, name: str) -> Ints:
    numbers = np.array((data / "vrf" / f"{name}_Gap.txt").read_text().split(), np.int64)
    return numbers[3::2].reshape(numbers[:2])


def request(durations: Ints, **options: Any) -> dict[str, Any]:
    return {"jobs": [{"durations": row} for row in durations.tolist()], "options": options}


def uniform(jobs: int, machines: int, seed: int) -> Ints:
    return np.random.default_rng([seed, jobs, machines]).integers(1, 101, (jobs, machines))


def _job_correlated(jobs: int, machines: int, seed: int) -> Ints:
    return uniform(jobs, 1, seed) + uniform(jobs, machines, seed) // 5


def _half_correlated(jobs: int, machines: int, seed: int) -> Ints:
    return uniform(jobs, 1, seed) // 2 + uniform(jobs, machines, seed) // 2 + 1


def _lots(jobs: int, machines: int, seed: int) -> Ints:
    """Lots of 1–20 pieces, which take 5–15 each on a machine."""
    return (uniform(jobs, 1, seed) % 20 + 1) * (uniform(jobs, machines, seed) % 11 + 5)


def _long_tailed(jobs: int, machines: int, seed: int) -> Ints:
    times = np.random.default_rng([seed, jobs, machines]).lognormal(3, 1, (jobs, machines))
    return np.ceil(times).astype(np.int64)


def _machine_correlated(jobs: int, machines: int, seed: int) -> Ints:
    return uniform(1, machines, seed) + uniform(jobs, machines, seed) // 5


def _bottleneck(jobs: int, machines: int, seed: int) -> Ints:
    durations = uniform(jobs, machines, seed)
    durations[:, machines // 2] += 20
    return durations


def _equal_jobs(jobs: int, machines: int, seed: int) -> Ints:
    return uniform(5, machines, seed)[np.arange(jobs) % 5]


def _many_zeros(jobs: int, machines: int, seed: int) -> Ints:
    return uniform(jobs, machines, seed) * (uniform(jobs, machines, seed + 1) > 50)


FAMILIES: dict[str, Callable[[int, int, int], Ints]] = {
    "uniform": uniform,
    "times correlated by job": _job_correlated,
    "times half correlated by job": _half_correlated,
    "lots of unlike sizes": _lots,
    "times correlated by machine": _machine_correlated,
    "one bottleneck": _bottleneck,
    "five kinds of job": _equal_jobs,
    "half the times zero": _many_zeros,
    "long-tailed times": _long_tailed,
}
