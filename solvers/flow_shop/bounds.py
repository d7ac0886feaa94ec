"""Bounds on the makespan that take no search."""

import numpy as np

from solvers.core.arrays import Ints


def root_bound(durations: Ints) -> int:
    return max(machine_bound(durations), job_bound(durations))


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


def job_bound(durations: Ints) -> int:
    """Every other job precedes a given one on the first machine or follows it on the last."""
    outer = np.minimum(durations[:, 0], durations[:, -1])
    return int((durations.sum(axis=1) - outer).max() + outer.sum())
