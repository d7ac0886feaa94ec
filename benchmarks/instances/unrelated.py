"""Requests for unrelated machines: the public sets, and seeded families of our own."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from solvers.core.arrays import Ints

RequestBody = dict[str, Any]


def fanjul_ruiz(data: Path, name: str) -> RequestBody:
    """`name` is a family and a number, such as U1a100/111."""
    jobs, machines, *times = map(int, (data / "fanjul-ruiz" / f"{name}.txt").read_text().split())
    return _request(np.reshape(times, (jobs, machines)))


def braun(data: Path, name: str) -> RequestBody:
    jobs, machines, _, *times = map(float, (data / "braun" / name).read_text().split())
    return _request(np.reshape(times, (int(jobs), int(machines))))


def with_downtime(jobs: int, machines: int, seed: int = 0) -> RequestBody:
    """Jobs of 20–200, a fifth of the pairs barred, and stops of 15–90 after every 120–480 of free time."""
    random = np.random.default_rng([seed, jobs, machines])
    barred = random.random((jobs, machines)) < 0.2
    stranded = np.flatnonzero(barred.all(axis=1))
    barred[stranded, random.integers(machines, size=len(stranded))] = False
    request = _request(np.where(barred, None, random.integers(20, 201, barred.shape)))  # type: ignore[call-overload]
    # The stops go on well past the end of any sensible schedule.
    stops = 3 + jobs // machines
    request["machines"] = []
    for _ in range(machines):
        lengths = random.integers(15, 91, stops)
        ends = np.cumsum(random.integers(120, 481, stops) + lengths)
        periods = zip((ends - lengths).tolist(), ends.tolist(), strict=True)
        request["machines"].append({"downtime": [{"start": start, "end": end} for start, end in periods]})
    return request


def structured(family: str, jobs: int, machines: int, seed: int = 0) -> RequestBody:
    """An instance of one of `FAMILIES`."""
    durations = FAMILIES[family](np.random.default_rng([seed, jobs, machines]), jobs, machines)
    return _request(np.where(durations, durations, None))  # type: ignore[call-overload]


def _uniform(random: np.random.Generator, jobs: int, machines: int) -> Ints:
    return random.integers(10, 101, (jobs, machines))


def _correlated(random: np.random.Generator, jobs: int, machines: int) -> Ints:
    """A job's size over a machine's speed, give or take a tenth."""
    times = random.uniform(20, 400, (jobs, 1)) / random.uniform(1, 3, machines)
    return np.rint(times * random.uniform(0.9, 1.1, times.shape)).astype(np.int64)


def _identical(random: np.random.Generator, jobs: int, machines: int) -> Ints:
    return random.integers(100, 1001, (jobs, 1)).repeat(machines, axis=1)


def _bottleneck(random: np.random.Generator, jobs: int, machines: int) -> Ints:
    """A third of the jobs can run only on a fifth of the machines."""
    durations = _uniform(random, jobs, machines)
    durations[: jobs // 3, max(1, machines // 5) :] = 0
    return durations


def _equal_jobs(random: np.random.Generator, jobs: int, machines: int) -> Ints:
    """Orders for eight products."""
    return _uniform(random, 8, machines)[random.integers(8, size=jobs)]


def _sparse(random: np.random.Generator, jobs: int, machines: int) -> Ints:
    """Each job can run on three machines."""
    able = random.random((jobs, machines)).argsort(axis=1) < 3
    return _uniform(random, jobs, machines) * able


FAMILIES: dict[str, Callable[[np.random.Generator, int, int], Ints]] = {
    "uniform": _uniform,
    "correlated": _correlated,
    "identical machines": _identical,
    "bottleneck": _bottleneck,
    "equal jobs": _equal_jobs,
    "mostly barred": _sparse,
}
"""Each gives durations [job, machine], with 0 where a job is barred."""


def _request(durations: np.ndarray) -> RequestBody:
    return {"jobs": [{"durations": row} for row in durations.tolist()]}
