"""The first schedule of a run."""

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.kernels.jit import kernel
from solvers.core.search.shared_state import Search
from solvers.unrelated_machines.construction.earliest_gaps import (
    Gaps,
    clear,
    earliest_gap,
    empty_gaps,
    gap_start,
    place,
)
from solvers.unrelated_machines.schedule import UnrelatedInstance
from solvers.unrelated_machines.windows import BARRED


def greedy(instance: UnrelatedInstance, search: Search, prices: Floats) -> None:
    """Longest first, each job takes the cheapest machine on which it ends by the bound."""
    gaps = empty_gaps(instance)
    order = np.argsort(-instance.durations.min(axis=1), kind="stable")
    value = _fill(gaps, order, prices, search.lower_bound)
    search.offer(gaps.plan(), value, "greedy")


@kernel
def _fill(gaps: Gaps, order: Ints, prices: Floats, target: int) -> int:
    """Schedule the jobs in order, and return the makespan.

    Each takes the cheapest machine on which it ends by the target, or else the one on which it ends first.
    """
    clear(gaps)
    makespan = 0
    for job in order:
        best_window = 0
        best_end = BARRED
        best_cost = np.inf
        for machine in range(len(prices)):
            duration = gaps.durations[job, machine]
            cost = prices[machine] * duration
            if duration == BARRED or (best_end == target and cost >= best_cost):
                continue
            window = earliest_gap(gaps, machine, duration)
            end = max(target, gap_start(gaps, window) + duration)
            if end <= best_end:
                best_window = window
                best_end = end
                best_cost = cost
        makespan = max(makespan, place(gaps, job, best_window))
    return makespan
