"""A flow shop's durations as the searches want them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints, Lanes
from solvers.core.kernels.vectors import lane_type


@dataclass(frozen=True, eq=False)
class Shop:
    durations: Ints
    """[job, machine]"""

    @property
    def jobs(self) -> int:
        return int(self.durations.shape[0])

    @property
    def machines(self) -> int:
        return int(self.durations.shape[1])

    @cached_property
    def longest_job(self) -> int:
        return int(self.durations.sum(axis=1).max())

    @cached_property
    def longest_path(self) -> int:
        """No sequence is longer than this: each step of a path enters a new job or a new machine."""
        steps = int(self.durations.max(axis=1).sum()) + int(self.durations.max(axis=0).sum())
        return min(steps, int(self.durations.sum()))

    @cached_property
    def narrow(self) -> Lanes:
        """The durations in the narrowest lane that holds the makespan of any sequence."""
        return self.durations.astype(lane_type(self.longest_path))

    @cached_property
    def grouped(self) -> Ints:
        """The jobs, with equal ones next to each other."""
        groups: dict[bytes, list[int]] = {}
        for job, row in enumerate(self.durations):
            groups.setdefault(row.tobytes(), []).append(job)
        return np.array([job for group in groups.values() for job in group], np.int64)

    def repeats(self, order: Ints) -> NDArray[np.bool_]:
        """[position]: whether the job there equals the one before it."""
        durations = self.durations[order]
        return np.append(False, (durations[1:] == durations[:-1]).all(axis=1))

    @cached_property
    def spread(self) -> float:
        """How much a machine's durations vary: the unit in which the heuristics' settings are given."""
        return float(np.sqrt(self.durations.var(axis=0).mean())) or 1.0

    @cached_property
    def irregularity(self) -> float:
        """How much durations vary beyond their job's and their machine's means, as a share of the mean."""
        by_job = self.durations - self.durations.mean(axis=1, keepdims=True)
        return float(np.sqrt(by_job.var(axis=0).mean()) / (self.durations.mean() or 1))

    @cached_property
    def has_long_jobs(self) -> bool:
        """Whether the jobs' lengths vary several times as much as independent durations would make them."""
        independent = (self.irregularity * self.durations.mean()) ** 2 * self.machines
        return bool(self.durations.sum(axis=1).var() > 3 * independent)


def make_shop(durations: Ints) -> Shop:
    return Shop(np.ascontiguousarray(durations, np.int64))
