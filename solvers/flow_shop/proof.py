"""Lifts the lower bound in rounds, each of which proves that nothing is shorter than its threshold.

A depth-first search says nothing of the bound until it ends. So the threshold rises from round to round, by
steps that make each round several times the work of the last, until it meets the record. A round that finds a
sequence below its threshold goes on to the optimum.
"""

import math
import time
from threading import Lock

from solvers.core.search import Search, Steps
from solvers.flow_shop import tree as trees
from solvers.flow_shop.nodes import make_tables
from solvers.flow_shop.shop import Shop

_NAME = "branch_and_bound"
_GROWTH = 6.0
"""The intended ratio of a round's nodes to the last one's."""


class Proof:
    """Any number of threads may work on it through `steps`, and join or leave between their slices."""

    def __init__(self, shop: Shop, search: Search) -> None:
        """The search must have a record."""
        self._search = search
        self._tables = make_tables(shop, search.value)
        self._work = trees.node_work(self._tables)
        self._lock = Lock()
        self._shares = [trees.WHOLE]
        self._busy = 0
        self._threshold = search.lower_bound + 1
        self._step = 1
        self._nodes = 0
        self._last_nodes = 1
        self._slope = 0.0

    def most_threads(self, memory: int) -> int:
        return max(1, memory // trees.tree_bytes(self._tables))

    def work_to_finish(self) -> float:
        """A rough forecast of the work that closes the gap, from how the rounds have grown."""
        nodes = max(self._nodes * 2, self._last_nodes * math.exp(min(50, self._slope * self._step)))
        return (
            nodes * self._work * math.exp(min(50, self._slope * max(0, self._search.value - self._threshold)))
        )

    def steps(self, *, alone: bool = False) -> Steps:
        """`alone` says that no other thread will help, so there is no need to share the tree out."""
        search, tables = self._search, self._tables
        tree = trees.make_tree(tables)
        while search.lower_bound < search.value:
            if trees.is_finished(tree) and not self._take_share(tree):
                if not search.budget.repeatable:
                    time.sleep(0.0002)
                yield 200
                continue
            most_nodes = max(1, int(search.budget.slice / self._work))
            nodes = trees.explore(tables, tree, min(self._threshold, search.value), most_nodes)
            search.count(nodes=nodes)
            if found := trees.find(tables, tree):
                search.offer(*found, _NAME)
            self._account(tree, nodes, alone)
            yield 20 + int(nodes * self._work)

    def _take_share(self, tree: trees.Tree) -> bool:
        with self._lock:
            if not self._shares:
                return False
            trees.take_on(self._tables, tree, self._shares.pop())
            self._busy += 1
            return True

    def _account(self, tree: trees.Tree, nodes: int, alone: bool) -> None:
        with self._lock:
            self._nodes += nodes
            if trees.is_finished(tree):
                self._busy -= 1
                if not self._busy and not self._shares:
                    self._end_round()
            elif not alone and not self._shares and (share := trees.give_away(tree)):
                self._shares.append(share)

    def _end_round(self) -> None:
        search = self._search
        search.prove(min(self._threshold, search.value), _NAME)
        self._slope = math.log(max(self._nodes / self._last_nodes, 1.0)) / self._step
        step = min(2 * self._step, math.log(_GROWTH) / max(self._slope, 1e-30))
        self._step = max(1, round(step))
        # A round just short of the record would nearly double the work of the proof.
        if search.lower_bound + 2 * self._step >= search.value:
            self._step = max(1, search.value - search.lower_bound)
        self._threshold = search.lower_bound + self._step
        self._last_nodes = max(1, self._nodes)
        self._nodes = 0
        self._shares.append(trees.WHOLE)
