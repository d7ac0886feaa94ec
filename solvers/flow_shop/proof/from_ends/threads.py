"""Branch and bound from both ends of the sequence, in rounds that all threads work on."""

from threading import Lock

from solvers.core.search.shared_state import NO_VALUE, Search, Steps
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.proof.from_ends import depth_first, work_stealing
from solvers.flow_shop.proof.rounds import NAME, Rounds
from solvers.flow_shop.two_ended_nodes import make_tables


class Proof:
    """Each of its `threads` works on it through `steps`."""

    def __init__(self, shop: Shop, search: Search, memory: int) -> None:
        """The search must have a record."""
        self._search = search
        self._tables = make_tables(shop, search.value)
        self._work = depth_first.node_work(self._tables)
        each = depth_first.tree_bytes(self._tables)
        self.threads = max(1, min(search.threads, memory // each))
        self.memory = self.threads * each
        self.rounds = Rounds(search, self._work)
        self._forest = work_stealing.make_forest(self._tables, self.threads)
        self._lock = Lock()
        self._earlier_nodes = 0
        work_stealing.begin_round(self._forest, self.rounds.limit())

    def steps(self, thread: int) -> Steps:
        """They yield 0 if the other threads had nothing to share."""
        search, tables, forest = self._search, self._tables, self._forest
        path = depth_first.make_path(tables)
        while search.lower_bound < search.value:
            self._update()
            most_nodes = max(1, int(search.budget.slice / self._work))
            nodes, found = work_stealing.explore(tables, forest, path, thread, most_nodes)
            search.count(nodes=nodes)
            if found != NO_VALUE:
                search.offer(work_stealing.sequence(tables, forest, thread), found, NAME)
            yield 30 + int(nodes * self._work) if self._update() or nodes else 0

    def _update(self) -> bool:
        """Begin the next round if this one is over, and say so. Otherwise follow its falling threshold."""
        forest, rounds = self._forest, self.rounds
        # Whoever holds the lock does the same, and waiting for it would put this thread to sleep.
        if not self._lock.acquire(blocking=False):
            return True
        try:
            nodes = work_stealing.nodes_opened(forest)
            rounds.work = (nodes - self._earlier_nodes) * self._work
            limit = work_stealing.limit_of(forest)
            if work_stealing.seems_busy(forest):
                if (wanted := rounds.limit()) >= limit:
                    return False
                limit = wanted
            reached = work_stealing.settle(forest, limit)
            if reached >= 0:
                rounds.end(reached)
                self._earlier_nodes = nodes
                work_stealing.begin_round(forest, rounds.limit())
            return reached >= 0
        finally:
            self._lock.release()
