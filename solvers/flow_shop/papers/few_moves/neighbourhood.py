"""The exhaustive search of all sequences within s moves of one, on all threads."""

from itertools import chain, combinations, islice
from math import comb
from threading import Lock

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.search.shared_state import Search, Steps
from solvers.flow_shop.insertion.pricing import empty_line, fill, pricing_work
from solvers.flow_shop.insertion.single_move import WideShop, threads_within_memory
from solvers.flow_shop.papers.few_moves.compositions import advance, new_walk
from solvers.flow_shop.papers.few_moves.estimates import estimate
from solvers.flow_shop.prepared_shop import Shop

_LARGEST_BATCH = 256
_BATCH_WORK = 60


class Neighbourhood:
    """Offers whatever beats the record. It can be left and taken up again until it is `exhausted`."""

    def __init__(self, shop: Shop, search: Search) -> None:
        self._shop = WideShop(shop.durations)
        self._search = search
        self._shortest = shop.durations.min(axis=1)
        self._lines = [empty_line(self._shop) for _ in range(threads_within_memory(shop, search))]
        self._lock = Lock()

    def begin(self, reference: Plan, s: int) -> None:
        """`s` is from 1 to one less than the number of jobs. The jobs with the best δ are moved first."""
        self._s = s
        self._estimates = estimate(self._lines[0], reference)
        for line in self._lines[1:]:
            fill(line, reference, len(reference))
        promising = np.argsort(-self._estimates.gains.min(axis=0), kind="stable")
        self._sets = combinations(promising.tolist(), s)
        self._total = comb(len(reference), s)
        self._taken = 0
        self._walks = [new_walk(line, reference, self._shortest, s) for line in self._lines]
        self._batches = [np.empty((0, s), np.int64) for _ in self._walks]

    def search(self, *, until_better: bool = False) -> None:
        self._search.run(*(self._steps(thread, until_better) for thread in range(len(self._walks))))

    @property
    def exhausted(self) -> bool:
        return self._sets_left() == 0

    @property
    def share_done(self) -> float:
        return (self._total - self._sets_left()) / self._total

    def _sets_left(self) -> int:
        in_hand = zip(self._batches, self._walks, strict=True)
        return self._total - self._taken + sum(len(sets) - int(walk.cursor[0]) for sets, walk in in_hand)

    def _steps(self, thread: int, until_better: bool) -> Steps:
        search, walk = self._search, self._walks[thread]
        each = pricing_work(self._shop, self._shop.jobs)
        while True:
            if walk.cursor[0] == len(self._batches[thread]):
                if (batch := self._next_batch()) is None:
                    return
                self._batches[thread], walk.cursor[0] = batch, 0
            record = search.value
            pricings, least = advance(
                walk, self._batches[thread], record, int(search.budget.slice / each) + 1
            )
            search.count(nodes=pricings)
            if least < record:
                search.offer(walk.best, least, "s_optimal")
                if until_better:
                    search.halt()
            yield _BATCH_WORK + int(pricings * each)

    def _next_batch(self) -> Ints | None:
        """The next sets of positions, less those that δ rules out."""
        size = max(1, min(_LARGEST_BATCH, self._total // (8 * len(self._walks))))
        with self._lock:
            sets = np.fromiter(chain.from_iterable(islice(self._sets, size)), np.int64).reshape(-1, self._s)
            self._taken += len(sets)
        return np.sort(sets[self._estimates.may_beat(sets, self._search.value)]) if len(sets) else None
