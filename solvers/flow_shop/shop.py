"""A flow shop's durations as the searches want them."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Lanes
from solvers.core.vectors import lane_type


class Shop(NamedTuple):
    durations: Ints
    """[job, machine]"""
    narrow: Lanes
    """The same, in the narrowest lane that holds the makespan of any sequence."""

    @property
    def jobs(self) -> int:
        return int(self.durations.shape[0])

    @property
    def machines(self) -> int:
        return int(self.durations.shape[1])


def make_shop(durations: Ints) -> Shop:
    durations = np.ascontiguousarray(durations, np.int64)
    return Shop(durations, durations.astype(lane_type(longest_path(durations))))


def longest_path(durations: Ints) -> int:
    """No sequence is longer than this: each step of a path enters a new job or a new machine."""
    steps = int(durations.max(axis=1).sum()) + int(durations.max(axis=0).sum())
    return min(steps, int(durations.sum()))
