"""The stretches of time in which machines are free."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.fields import LARGEST_TIME

NEVER = LARGEST_TIME
"""The end of each machine's last window. No job that starts as early as it can ends later."""

BARRED = NEVER + 1
"""The duration of a job on a machine that cannot run it. Compare it with a window's room; never add it."""


class Windows(NamedTuple):
    """Machine after machine, and by time on each. Every machine has at least one."""

    start: Ints
    end: Ints
    machine: Ints
    first: Ints
    """[machine + 1]: a machine's windows are those from `first[machine]` up to `first[machine + 1]`."""

    def of(self, machine: int) -> slice:
        return slice(self.first[machine], self.first[machine + 1])

    def capacities(self, until: int) -> Ints:
        """How much of each window lies before a time."""
        return np.maximum(np.minimum(self.end, until) - self.start, 0)

    def free_time(self, until: int) -> Ints:
        """[machine]"""
        return np.add.reduceat(self.capacities(until), self.first[:-1])

    def holding(self, shortest: Ints) -> "Windows":
        """Without the windows that are shorter than their machine's shortest job."""
        keep = (self.end - self.start >= shortest[self.machine]) | (self.end == NEVER)
        return _indexed(self.start[keep], self.end[keep], self.machine[keep])


def free_windows(downtime: Sequence[Iterable[Sequence[int]]]) -> Windows:
    """What each machine's (start, end) periods leave free. They may be unsorted, touch or overlap."""
    rows = []
    for machine, periods in enumerate(downtime):
        free_from = 0
        for start, end in sorted((start, end) for start, end in periods if start < end):
            if start > free_from:
                rows.append((free_from, start, machine))
            free_from = max(free_from, end)
        rows.append((free_from, NEVER, machine))
    return _indexed(*np.array(rows, np.int64).T.copy())


def _indexed(start: Ints, end: Ints, machine: Ints) -> Windows:
    return Windows(start, end, machine, np.searchsorted(machine, np.arange(machine[-1] + 2)))
