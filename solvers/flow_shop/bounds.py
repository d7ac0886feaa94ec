"""Bounds on the makespan that take no search."""

from math import isqrt

import numpy as np

from solvers.core.arrays import Floats, Ints

_MOST_PAIRED_TIMES = 100_000
"""Pairs × jobs: a few milliseconds of sorting."""


def root_bound(durations: Ints) -> int:
    return max(machine_bound(durations), pair_bound(durations))


def machine_bound(durations: Ints) -> int:
    """A machine waits for the first job, does all its work, and then the last job must still finish."""
    if len(durations) == 1:
        return int(durations.sum())
    heads = np.cumsum(durations, axis=1) - durations
    tails = durations.sum(axis=1, keepdims=True) - heads - durations
    least_head, next_head = np.partition(heads, 1, axis=0)[:2]
    least_tail, next_tail = np.partition(tails, 1, axis=0)[:2]
    # No job is both first and last.
    same_job = heads.argmin(axis=0) == tails.argmin(axis=0)
    ends = np.where(
        same_job, np.minimum(least_head + next_tail, next_head + least_tail), least_head + least_tail
    )
    return int((durations.sum(axis=0) + ends).max())


def pair_bound(durations: Ints) -> int:
    """The optimum of two machines, if those between them only delay each job.

    Johnson's rule gives it, once each job's delay is added to both its times. Large shops try fewer pairs.
    """
    jobs, machines = durations.shape
    if machines == 1:
        return int(durations.sum())
    tried = min(machines, max(2, isqrt(2 * _MOST_PAIRED_TIMES // jobs)))
    first, second = (
        np.linspace(0, machines - 1, tried).round().astype(int)[np.stack(np.triu_indices(tried, 1))]
    )
    through = np.cumsum(durations, axis=1).T
    before = through - durations.T
    early, late, delay = durations.T[first], durations.T[second], before[second] - through[first]
    order = johnson_order(early + delay, late + delay)
    early, late, delay = (np.take_along_axis(times, order, axis=1) for times in (early, late, delay))
    paths = np.cumsum(early, axis=1) + delay + np.cumsum(late[:, ::-1], axis=1)[:, ::-1]
    ends = before.min(axis=1)[first] + (through[-1] - through).min(axis=1)[second]
    return int((paths.max(axis=1) + ends).max())


def johnson_order(first: Ints | Floats, second: Ints | Floats) -> Ints:
    """The best order on two machines, along the last axis.

    The jobs that are shorter on the first go by their time there, rising, and then the others by their
    time on the second, falling.
    """
    goes_late = first >= second
    return np.lexsort((np.where(goes_late, -second, first), goes_late))
