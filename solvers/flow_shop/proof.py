"""Lifts the lower bound in rounds, each of which proves that nothing is shorter than its threshold.

A depth-first search says nothing of the bound until it ends. So the threshold rises from round to round, by
steps that make each round several times the work of the last, until it meets the record. A round that finds a
sequence below its threshold goes on to the optimum.
"""

import math
from threading import Lock

from solvers.core.search import Search, Steps
from solvers.flow_shop import tree as trees
from solvers.flow_shop.nodes import make_tables
from solvers.flow_shop.shop import Shop

_NAME = "branch_and_bound"
_GROWTH = 6.0
"""The intended ratio of a round's nodes to the last one's."""
_SHARES_A_THREAD = 12
"""Kept ready for each other thread. Most shares of a lopsided tree are searched in no time."""
_SHORT_SLICE = 250
_LEAST_PATIENCE = 100_000
"""The work that any round may take before its threshold is lowered."""


class Proof:
    """Any number of threads may work on it through `steps`."""

    def __init__(self, shop: Shop, search: Search) -> None:
        """The search must have a record."""
        self._search = search
        self._tables = make_tables(shop, search.value)
        self._work = trees.node_work(self._tables)
        self.bytes_per_thread = trees.tree_bytes(self._tables)
        self._lock = Lock()
        self._shares = [trees.WHOLE]
        self._busy = 0
        self._proved = search.lower_bound
        self._threshold = search.lower_bound + 1
        self._forecast = 0.0
        self._patience = math.inf
        self._nodes = 0
        self._last_nodes = 1
        self._slope = 0.0

    def most_threads(self, memory: int) -> int:
        return max(1, memory // self.bytes_per_thread)

    def work_to_finish(self) -> float:
        """A rough forecast of the work that closes the gap, from how the rounds have grown."""
        beyond = max(0, self._search.value - self._threshold)
        return max(2 * self._nodes, self._forecast) * math.exp(min(50, self._slope * beyond)) * self._work

    def steps(self, threads: int) -> Steps:
        """The steps of one of so many threads. They yield 0 while the others hold all of the tree."""
        search, tables = self._search, self._tables
        tree = trees.make_tree(tables)
        stock = _SHARES_A_THREAD * (threads - 1)
        work = 0
        while search.lower_bound < search.value:
            if trees.is_finished(tree) and not self._take_share(tree):
                yield 0
                continue
            work = min(search.budget.slice, 2 * work + _SHORT_SLICE)
            most_nodes = max(1, int(work / self._work))
            nodes = trees.explore(tables, tree, min(self._threshold, search.value), most_nodes)
            search.count(nodes=nodes)
            if found := trees.find(tables, tree):
                search.offer(*found, _NAME)
            if len(self._shares) < stock // 2:
                # Shares are being used up, so come back soon with more.
                work = 0
            self._account(tree, nodes, stock)
            yield 30 + int(nodes * self._work)

    def _take_share(self, tree: trees.Tree) -> bool:
        with self._lock:
            if not self._shares:
                return False
            trees.take_on(self._tables, tree, self._shares.pop(0))
            self._busy += 1
            return True

    def _account(self, tree: trees.Tree, nodes: int, stock: int) -> None:
        with self._lock:
            self._nodes += nodes
            if trees.is_finished(tree):
                self._busy -= 1
                if not self._busy and not self._shares:
                    self._end_round()
                return
            while len(self._shares) < stock and (share := trees.give_away(tree)):
                self._shares.append(share)
            if self._nodes > self._patience:
                self._lower_threshold()

    def _lower_threshold(self) -> None:
        """The step was too bold. Nothing is lost: what has been searched holds for any lower threshold."""
        threshold = min(self._threshold, self._search.value)
        self._threshold = threshold - (threshold - self._proved) // 2
        self._patience *= 2

    def _end_round(self) -> None:
        search = self._search
        reached = min(self._threshold, search.value)
        search.prove(reached, _NAME)
        last_step = max(1, reached - self._proved)
        self._slope = math.log(max(self._nodes / self._last_nodes, 1.0)) / last_step
        step = max(1, round(min(2 * last_step, math.log(_GROWTH) / max(self._slope, 1e-30))))
        # A round just short of the record would nearly double the work of the proof.
        if reached + 2 * step >= search.value:
            step = search.value - reached
        self._proved = reached
        self._threshold = reached + step
        self._forecast = self._nodes * math.exp(min(50, self._slope * step))
        self._patience = max(_GROWTH * self._forecast, _LEAST_PATIENCE / self._work)
        self._last_nodes = max(1, self._nodes)
        self._nodes = 0
        self._shares.append(trees.WHOLE)
