"""Bounds on the makespan that take no search."""

from bisect import bisect_left
from math import fsum
from operator import mul

import numpy as np

from solvers.core.arrays import Ints
from solvers.unrelated_machines.windows import BARRED, NEVER, Windows

_ROUNDED_DOWN = 1 - 2.0**-48
"""Outweighs the four roundings, of at most 2⁻⁵³ each, in a sum of priced durations."""


def root_bound(durations: Ints, windows: Windows) -> int:
    """`windows` are those that hold a job, here and below."""
    job_bound = int(earliest_ends(durations, windows).min(axis=1).max())
    return max(job_bound, pouring_bound(durations, windows))


def earliest_ends(durations: Ints, windows: Windows) -> Ints:
    """When each job would end if it had a machine to itself: [job, machine], BARRED where it cannot run."""
    interrupted = np.flatnonzero(windows.start[windows.first[1:] - 1]).tolist()
    ends = durations.copy() if interrupted else durations
    for machine in interrupted:
        own = windows.of(machine)
        longest_so_far = np.maximum.accumulate(windows.end[own] - windows.start[own])
        # A barred job passes every window, and gets the start 0.
        starts = np.append(windows.start[own], 0)
        ends[:, machine] += starts[np.searchsorted(longest_so_far, durations[:, machine])]
    return ends


def pouring_bound(durations: Ints, windows: Windows) -> int:
    """Hulianytskyi and Turinsky's Algorithm 2 in the limit d → 0, rounded up to a whole tick.

    The jobs' shortest durations are poured into the windows, earliest time first.
    """
    return level(windows, [1] * durations.shape[1], int(durations.min(axis=1).sum()))


def priced_bound(durations: Ints, windows: Windows, prices: Ints) -> int:
    """Algorithm 2 with each machine's time at its own price, a whole number from 1 to 2⁵³.

    Any prices give a bound. The best give that of the linear relaxation with downtime.
    """
    cheapest = np.where(durations == BARRED, np.inf, durations * prices.astype(float)).min(axis=1)
    return level(windows, prices.tolist(), int(fsum(cheapest.tolist()) * _ROUNDED_DOWN) + 1)


def level(windows: Windows, prices: list[int], volume: int) -> int:
    """The first tick by which the machines' priced free time reaches the volume."""

    def poured(until: int) -> int:
        return int(sum(map(mul, prices, windows.free_time(until).tolist())))

    ample = min(NEVER, int(windows.start.max()) + volume // sum(prices) + 1)
    return bisect_left(range(ample), volume, key=poured)
