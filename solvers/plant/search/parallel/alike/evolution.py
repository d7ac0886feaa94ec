"""Iterated local search from one start after another (after Subramanian et al.).

Where there are changeovers, good orders share their joins, so the starts are bred from a few that are kept
unlike each other. Without them a random start does as well.
"""

from collections.abc import Generator
from threading import Lock
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.random import seeded
from solvers.core.search.shared_state import NO_VALUE, Steps
from solvers.plant.rules.shop import Shop
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.parallel.alike.chain import (
    Chain,
    changeovers_of,
    decisions_of,
    make_chain,
    order_of,
)
from solvers.plant.search.parallel.alike.descent import Descent, advance, begin, make_descent
from solvers.plant.search.parallel.alike.moves import Moves, make_moves

NAME = "iterated_local_search"


class _Settings(NamedTuple):
    patience: int
    longest_kick: int
    most_changeover: float = 0
    warmth: float = 0
    """Both are in mean changeovers."""


_PLAIN = _Settings(patience=1_000, longest_kick=3)
_WITH_CHANGEOVERS = _Settings(patience=80, longest_kick=8, most_changeover=1.2, warmth=0.04)
_MEMBERS = 10
_APART = 0.3
"""The share of their joins in which members must differ."""
_BARREN = 250
"""After so many children with no new best member, the pool starts anew."""


class Member(NamedTuple):
    cost: int
    order: Ints
    successor: Ints


class Evolution:
    """The threads share the pool."""

    def __init__(self, shop: Shop, incumbent: Incumbent) -> None:
        self._shop, self._incumbent = shop, incumbent
        self._changeovers = lengths = changeovers_of(shop)
        self._mean = float(lengths[lengths > 0].mean()) if lengths.any() else 0.0
        self._settings = _WITH_CHANGEOVERS if self._mean else _PLAIN
        self._pool: list[Member] = []
        self._barren = 0
        self._lock = Lock()

    def steps(self, stream: int) -> Steps:
        search, settings = self._incumbent.search, self._settings
        chain = make_chain(self._shop, self._changeovers)
        moves = make_moves(chain, settings.longest_kick, int(settings.most_changeover * self._mean))
        descent = make_descent(chain, settings.warmth * self._mean, seeded(search.seed, stream))
        random = np.random.default_rng([search.seed % 2**64, stream])
        start = order_of(self._shop, *self._incumbent.decisions())
        while True:
            begin(chain, descent, start)
            member = yield from self._improve(chain, moves, descent)
            with self._lock:
                if self._mean:
                    self._admit(member)
                pool = list(self._pool)
            if len(pool) < _MEMBERS:
                start = member.order.copy()
                random.shuffle(start[1:-1])
            else:
                first, second = random.choice(len(pool), 2, replace=False)
                start = _crossed(pool[first].order, pool[second].order, random)

    def _improve(self, chain: Chain, moves: Moves, descent: Descent) -> Generator[int, None, Member]:
        search, state, patience = self._incumbent.search, descent.state[0], self._settings.patience
        while state["failures"] < patience:
            work, priced = advance(chain, moves, descent, patience, search.budget.slice)
            search.count(iterations=priced)
            value = int(state["best"]) + self._shop.costs.constant
            if state["best"] != NO_VALUE and value < search.value:
                self._incumbent.offer(*decisions_of(self._shop, descent.best), value, NAME)
            yield int(work) + 20
        order = descent.best.copy()
        return Member(int(state["best"]), order, np.roll(order, -1)[np.argsort(order)])

    def _admit(self, member: Member) -> None:
        pool = self._pool
        is_best = all(member.cost < other.cost for other in pool)
        self._barren = 0 if is_best else self._barren + 1
        if self._barren > _BARREN:
            pool.clear()
        elif len(pool) < _MEMBERS:
            pool.append(member)
        else:
            distances = [np.mean(member.successor != other.successor) for other in pool]
            rival = int(np.argmin(distances))
            if distances[rival] >= _APART:
                rival = max(range(len(pool)), key=lambda place: pool[place].cost)
            if member.cost <= pool[rival].cost:
                pool[rival] = member


def _crossed(first: Ints, second: Ints, random: np.random.Generator) -> Ints:
    """A stretch of the first stays where it is, and the rest comes in the order of the second."""
    low, high = np.sort(random.integers(1, len(first), 2))
    rest = second[~np.isin(second, first[low:high])]
    return np.concatenate([rest[:low], first[low:high], rest[low:]])
