"""Closes the gap from both sides, by deciding one target after another.

A target that is refuted lifts the bound, and one that is met lowers the record.
"""

from collections.abc import Generator

from solvers.core.arrays import Floats
from solvers.core.search.shared_state import Search, Steps
from solvers.unrelated_machines.construction.earliest_gaps import empty_gaps, offer_windows
from solvers.unrelated_machines.proof.depth_first import FOUND, OPEN, REFUTED, explore, open_windows, plant
from solvers.unrelated_machines.proof.node import columns_of
from solvers.unrelated_machines.schedule import UnrelatedInstance

NAME = "branch_and_bound"

_MOST_PAIRS = 2**21
_BYTES_A_PAIR = 32
_BYTES_A_TREE = 2**24


class BranchAndBound:
    def __init__(self, instance: UnrelatedInstance, search: Search, prices: Floats) -> None:
        self._instance = instance
        self._search = search
        self._prices = prices
        self._columns = columns_of(instance.durations)
        windows = open_windows(self._columns, instance.usable_windows, search.value - 1)
        pairs = len(windows) * len(instance.durations)
        affordable = search.memory // 2 // (2 * (_BYTES_A_TREE + _BYTES_A_PAIR * pairs))
        self.most_threads = max(1, affordable) if pairs <= _MOST_PAIRS else 0
        """0 if there are too many pairs of a job and a window for any tree."""

    def tasks(self, threads: int) -> list[Steps]:
        """They end only with a proof."""
        if threads == 1:
            return [self._from_both_sides()]
        return [self._from_below(), *(self._from_above(rank, threads - 1) for rank in range(threads - 1))]

    @property
    def _gap(self) -> int:
        return self._search.value - self._search.lower_bound

    def _from_both_sides(self) -> Steps:
        above = self._from_above(0, 1)
        lead = 0
        for work in self._from_below():
            yield work
            # A gap of one tick has only one target.
            lead += work if self._gap > 1 else 0
            while lead > 0 and self._gap > 1:
                work = next(above, lead)
                lead -= 3 * work
                yield work

    def _from_below(self) -> Steps:
        """Targets near the bound are the quickest to refute. Long strides are tried at the root only."""
        search = self._search
        stride = 1
        too_high = search.value
        while self._gap > 0:
            shortest = 1 + self._gap // 16
            stride = max(shortest, min(stride, (min(too_high, search.value) - search.lower_bound) // 2))
            target = min(search.lower_bound + stride, search.value) - 1
            answer = yield from self._decide(target, near_bound=True)
            if answer == REFUTED:
                stride *= 4
            else:
                too_high = target

    def _from_above(self, rank: int, ranks: int) -> Steps:
        while self._gap > 0:
            yield from self._decide(self._search.value - 1 - self._gap * rank // ranks, near_bound=False)

    def _decide(self, target: int, *, near_bound: bool) -> Generator[int, None, int]:
        """Gives up, with the answer OPEN, once another search has settled the target.

        With `near_bound` it goes past the root only while the target is in the lowest eighth of the gap.
        """
        search = self._search
        tree = plant(self._columns, self._instance.usable_windows, self._prices, target)
        yield 100 + (self._instance.durations.size + tree.node.candidates.size) // 200
        answer = OPEN
        while answer == OPEN and search.lower_bound <= target < search.value:
            if near_bound and tree.nodes and target - search.lower_bound > self._gap // 8:
                break
            nodes = tree.nodes
            answer, work = explore(tree, search.budget.slice)
            search.count(nodes=tree.nodes - nodes + (answer != OPEN))
            if answer == REFUTED:
                search.prove(target + 1, NAME)
            elif answer == FOUND:
                offer_windows(search, empty_gaps(self._instance), tree.window_of(), NAME)
            yield work + 20
        return answer
