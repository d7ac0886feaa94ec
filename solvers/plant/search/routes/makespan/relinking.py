"""Tabu search from points between a few good plans that are kept unlike each other.

This is path relinking (Peng, Lü and Cheng 2015) with a short cut: a blend of two plans' times orders the
operations as both do wherever they agree. How unlike the plans must be falls to nothing as the budget runs
out (Constantino and Segura 2022).
"""

from collections.abc import Generator
from threading import Lock
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.random import seeded
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import Steps
from solvers.plant.rules.shop import Shop
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.packing import Packed
from solvers.plant.search.routes.makespan import tabu
from solvers.plant.search.routes.makespan.network import Network, load, make_network

NAME = "tabu_search"

_TENURE = 4
_PATIENCE = 3_000
"""A tabu search ends after this many moves without a new best."""
_RUNS_A_MEMBER = 25
"""The pool is as large as lets each member have this many searches."""
_LEAST_MEMBERS, _MOST_MEMBERS = 2, 30
_APART = 0.3
"""At first, members must be this share of the first plans' distance apart."""


class Member(NamedTuple):
    makespan: int
    ends: Ints
    choice: Ints
    ranks: Ints
    """[operation]: its place on its machine."""


class Relinking:
    """The threads share the pool."""

    def __init__(self, shop: Shop, plant: Packed, incumbent: Incumbent) -> None:
        self._shop, self._plant, self._incumbent = shop, plant, incumbent
        self._pool: list[Member] = []
        self._lock = Lock()
        self._spread = 0.0

    def steps(self, stream: int, *, from_record: bool = False) -> Steps:
        shop, search = self._shop, self._incumbent.search
        network = make_network(shop, seeded(search.seed, stream))
        random = np.random.default_rng([search.seed % 2**64, stream])
        seconds = search.budget.remaining or 1.0
        runs = seconds * search.threads * WORK_PER_SECOND / (2.5 * _PATIENCE * (1 + shop.operations / 100))
        size = int(np.clip(runs / _RUNS_A_MEMBER, _LEAST_MEMBERS, _MOST_MEMBERS))
        start = self._incumbent.decisions()
        while True:
            member = yield from self._improve(network, *start)
            with self._lock:
                self._admit(member, size, search.budget.remaining / seconds)
                pool = list(self._pool)
            if len(pool) < size:
                start = self._shaken(pool[0], random, 0.02 if from_record else 1.0)
            else:
                first, second = random.choice(len(pool), 2, replace=False)
                start = self._between(pool[first], pool[second], random)

    def _improve(self, network: Network, order: Ints, choice: Ints) -> Generator[int, None, Member]:
        shop, search, state = self._shop, self._incumbent.search, network.state[0]
        load(shop, network, order, choice)
        yield 300 + shop.operations // 4
        while state["iteration"] - state["improved"] < _PATIENCE:
            before = int(state["iteration"])
            work = tabu.advance(self._plant, network, _TENURE, _PATIENCE, search.budget.slice)
            search.count(iterations=int(state["iteration"]) - before)
            if (value := shop.costs.by_makespan(int(state["best"]))) < search.value:
                self._incumbent.offer(
                    np.argsort(network.best_plan[0], kind="stable"), network.best_plan[1], value, NAME
                )
            yield int(work) + 20
        ends, choice = network.best_plan.copy()
        machine = shop.machine[choice]
        running = np.lexsort((ends, machine))
        ranks = np.empty_like(running)
        ranks[running] = np.arange(len(running)) - np.searchsorted(machine[running], machine[running])
        return Member(int(state["best"]), ends, choice, ranks)

    def _admit(self, member: Member, size: int, time_left: float) -> None:
        pool = self._pool
        distances = [_distance(member, other) for other in pool]
        if len(pool) < size:
            self._spread = float(np.mean(distances)) if distances else 0.0
            pool.append(member)
            return
        near = [
            place for place, distance in enumerate(distances) if distance <= _APART * self._spread * time_left
        ]
        rivals = near or range(len(pool))
        worst = max(rivals, key=lambda place: pool[place].makespan)
        if member.makespan <= (min(pool[place].makespan for place in near) if near else pool[worst].makespan):
            pool[worst] = member

    def _shaken(self, member: Member, random: np.random.Generator, strength: float) -> tuple[Ints, Ints]:
        """Each job is moved in time as a whole."""
        shifts = random.uniform(0, strength * member.makespan / 2, self._shop.jobs).astype(np.int64)
        return np.argsort(member.ends + shifts[self._shop.job_of], kind="stable"), member.choice

    def _between(self, first: Member, second: Member, random: np.random.Generator) -> tuple[Ints, Ints]:
        shop = self._shop
        if _distance(first, second) < shop.jobs:
            return self._shaken(first, random, 0.1)
        share = random.uniform(0.3, 0.7)
        # Even rounded, a blend of rising times does not fall, and the sort keeps ties in their order.
        order = np.argsort((1 - share) * first.ends + share * second.ends, kind="stable")
        return order, np.where(random.random(shop.operations) < share, second.choice, first.choice)


def _distance(first: Member, second: Member) -> int:
    return int(np.where(first.choice == second.choice, np.abs(first.ranks - second.ranks), 2).sum())
