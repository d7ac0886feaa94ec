"""Hulianytskyi and Turinsky's Algorithm 1, and a descent over the permutations that it decodes."""

from itertools import permutations

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import kernel
from solvers.core.kernels.random import Random, below, seeded
from solvers.core.search.shared_state import Search, Steps
from solvers.unrelated_machines.construction.earliest_gaps import (
    Gaps,
    clear,
    earliest_gap,
    empty_gaps,
    gap_start,
    place,
)
from solvers.unrelated_machines.construction.machine_prices import find_prices
from solvers.unrelated_machines.schedule import UnrelatedInstance
from solvers.unrelated_machines.windows import BARRED

NAME = "list_scheduling"

_ENUMERATED_JOBS = 7
_GAPS_PER_WORK = 200
_PATIENCE = 20
"""After this many swaps without a gain for each pair of jobs, the descent starts again."""


def list_scheduling(instance: UnrelatedInstance, search: Search, *, permute: bool) -> None:
    """Without `permute` the search's record stands, and only its bound is improved."""
    gaps = empty_gaps(instance)
    longest_first = np.argsort(-instance.durations.min(axis=1), kind="stable")
    if permute:
        _offer(search, gaps, longest_first)
    search.run(find_prices(instance, search, np.ones(len(instance.machine_ids))))
    if not permute:
        return
    if len(longest_first) <= _ENUMERATED_JOBS:
        search.run(_enumerate(search, gaps))
    else:
        search.run(*(_descend(instance, search, longest_first, thread) for thread in range(search.threads)))


def _offer(search: Search, gaps: Gaps, order: Ints) -> int:
    value = decode(gaps, order)
    if value < search.value:
        search.offer(gaps.plan(), value, NAME)
    return value


def _work(gaps: Gaps) -> int:
    """That of decoding one permutation."""
    return 1 + (gaps.durations.size + 8 * len(gaps.durations) + len(gaps.room) // 4) // _GAPS_PER_WORK


def _enumerate(search: Search, gaps: Gaps) -> Steps:
    for order in permutations(range(len(gaps.durations))):
        _offer(search, gaps, np.array(order))
        search.count(iterations=1)
        yield 10 + _work(gaps)


def _descend(instance: UnrelatedInstance, search: Search, first: Ints, thread: int) -> Steps:
    gaps = empty_gaps(instance)
    random = seeded(search.seed, thread)
    shuffler = np.random.default_rng(random)
    order = first.copy()
    while True:
        value = _offer(search, gaps, order)
        fruitless = 0
        while fruitless < _PATIENCE * len(order) ** 2:
            swaps = 1 + search.budget.slice // _work(gaps)
            fruitless += swaps
            if _swap(gaps, order, value, swaps, random) < value:
                value = _offer(search, gaps, order)
                fruitless = 0
            search.count(iterations=swaps)
            yield swaps * _work(gaps)
        shuffler.shuffle(order)


@kernel
def decode(gaps: Gaps, order: Ints) -> int:
    """Put each job in the earliest gap that holds it, lower machine first on a tie. Returns the makespan."""
    clear(gaps)
    makespan = 0
    for job in order:
        best_window = 0
        best_start = BARRED
        for machine in range(gaps.durations.shape[1]):
            duration = gaps.durations[job, machine]
            if duration != BARRED:
                window = earliest_gap(gaps, machine, duration)
                if gap_start(gaps, window) < best_start:
                    best_window = window
                    best_start = gap_start(gaps, window)
        makespan = max(makespan, place(gaps, job, best_window))
    return makespan


@kernel
def _swap(gaps: Gaps, order: Ints, value: int, swaps: int, random: Random) -> int:
    """Swap random pairs of jobs and keep each swap that does no harm. Returns the new makespan."""
    for _ in range(swaps):
        one = below(random, len(order))
        other = below(random, len(order))
        order[one], order[other] = order[other], order[one]
        makespan = decode(gaps, order)
        if makespan <= value:
            value = makespan
        else:
            order[one], order[other] = order[other], order[one]
    return value
