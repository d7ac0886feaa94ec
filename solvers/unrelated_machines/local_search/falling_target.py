"""Looks for a schedule that ends by a target below the record, and lowers the target each time it does.

Ejection chains lower the cost of an overloaded loading. A window that no chain relieves gains weight until
one does, and all weights fade, so the overload keeps moving until it finds room.
"""

from itertools import cycle

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import below, seeded, uniform
from solvers.core.search.shared_state import Search, Steps
from solvers.unrelated_machines.construction.earliest_gaps import empty_gaps, offer_windows, packed
from solvers.unrelated_machines.local_search.ejection_chains import Chains, empty_chains, improve
from solvers.unrelated_machines.local_search.loading import (
    Choices,
    Loading,
    empty_loading,
    load,
    overrun_end,
    put,
    take,
)
from solvers.unrelated_machines.schedule import UnrelatedInstance

NAME = "local_search"

_LEVELS = (1.5, 6.0, 0.6, 24.0)
"""Mean weights, tried in turn. Low ones suit tight instances, high ones those whose prices say little."""
_WEIGHT_STEP = 0.15
_LEAST_WEIGHT = 0.1
_SHARE_FROM_ANY_WINDOW = 0.25
_KICKS_A_RAISE = 0.05
_EFFORT_PER_WORK = 280
_PATIENCE_GROWTH = 1.1


def local_search(instance: UnrelatedInstance, search: Search, choices: Choices, thread: int) -> Steps:
    """Never ends by itself."""
    walker = _Walker(instance, search, choices, thread)
    patience = 10_000 + 20.0 * len(instance.durations)
    turn = thread % len(_LEVELS)
    for level in cycle(_LEVELS[turn:] + _LEVELS[:turn]):
        yield from walker.episode(level, patience)
        patience *= _PATIENCE_GROWTH


class _Walker:
    def __init__(self, instance: UnrelatedInstance, search: Search, choices: Choices, thread: int) -> None:
        self.search = search
        self.gaps = empty_gaps(instance)
        self.loading = empty_loading(choices, instance.usable_windows)
        self.chains = empty_chains(seeded(search.seed, thread))
        self.stride = search.value
        """How far below the record to aim."""
        self.overhead = 40 + len(instance.durations) // 10 + len(self.gaps.room) // 200

    def episode(self, level: float, patience: float) -> Steps:
        """Start from the record, and go on until `patience` work has not improved it."""
        search = self.search
        plan, record = search.best()
        best = packed(self.gaps, plan)
        self.loading.bins["weight"] = level
        self._aim(best, record)
        fruitless = 0
        while fruitless < patience:
            effort = search.budget.slice * _EFFORT_PER_WORK
            value, moves = walk(self.loading, self.chains, best, record, level, effort)
            work = int(self.chains.state["effort"][0]) // _EFFORT_PER_WORK + 10
            search.count(iterations=moves)
            fruitless += work
            if value < record:
                offer_windows(search, self.gaps, best, NAME)
                fruitless = 0
            if value <= record - self.stride:
                self.stride *= 2
            if search.value < record:
                record = search.value
                self._aim(self.loading.jobs["window"].copy(), record)
                work += self.overhead
            yield work
        self.stride //= 4

    def _aim(self, window_of: Ints, record: int) -> None:
        gap = record - self.search.lower_bound
        self.stride = max(1, gap // 200, min(self.stride, gap // 6))
        self.chains.state["surcharge"] = self.stride / 2
        self.chains.state["tolerance"] = 1e-12 * record
        load(self.loading, window_of, record - self.stride)


@kernel
def walk(
    loading: Loading, chains: Chains, best: Ints, record: int, level: float, effort: int
) -> tuple[int, int]:
    """Keeps in `best` any schedule that beats the record.

    Returns the record, which is 0 if the walk ended at the target, and how many chains it made.
    """
    state = chains.state[0]
    state.effort = 0
    moves = 0
    open_windows = 1
    for count in loading.open_count:
        open_windows += count
    while record > 0 and state.effort < effort:
        end = overrun_end(loading, record)
        if end < record:
            record = end
            for job in range(len(best)):
                best[job] = loading.jobs[job].window
            state.effort += len(best) // 4
            continue
        source = _pick_source(loading, chains)
        if improve(loading, chains, source):
            moves += 1
        elif loading.bins[source].excess > 0:
            loading.bins[source].weight += _WEIGHT_STEP * level
            if uniform(chains.random) < _KICKS_A_RAISE:
                _kick(loading, chains)
            state.raises += 1
            if state.raises >= open_windows:
                state.raises = 0
                _fade(loading, level)
    return record, moves


@helper
def _pick_source(loading: Loading, chains: Chains) -> int:
    """Mostly an overloaded window. Chains from the others bring jobs back to cheaper machines."""
    window: int = loading.overloaded[below(chains.random, loading.overloaded_count[0])]
    if uniform(chains.random) < _SHARE_FROM_ANY_WINDOW:
        window = loading.jobs[below(chains.random, len(loading.jobs))].window
    return window


@helper
def _kick(loading: Loading, chains: Chains) -> None:
    """Move a random job to one of its two cheapest machines. Weights alone can go round in a circle."""
    job = below(chains.random, len(loading.jobs))
    machine = loading.choices.ranked[job, below(chains.random, min(2, len(loading.open_count)))]
    window = loading.windows.first[machine] + below(chains.random, loading.open_count[machine])
    if loading.choices.durations[job, machine] <= loading.bins[window].capacity:
        take(loading, job)
        put(loading, job, window)


@helper
def _fade(loading: Loading, level: float) -> None:
    """Done once for as many raises as there are windows, it holds the mean weight near the level."""
    for machine in range(len(loading.open_count)):
        first = loading.windows.first[machine]
        for window in range(first, first + loading.open_count[machine]):
            bin = loading.bins[window]
            bin.weight = max(_LEAST_WEIGHT * level, bin.weight / (1 + _WEIGHT_STEP))
