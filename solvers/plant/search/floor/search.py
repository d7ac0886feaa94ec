"""What each thread does on a plant with floor rules."""

from functools import partial

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.random import seeded
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import Search, Steps
from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.floor.plans import Decisions
from solvers.plant.floor.shifting import settle
from solvers.plant.rules.features import BASIC, FLOOR_RULES
from solvers.plant.rules.shop import Shop
from solvers.plant.search.annealing import Annealing
from solvers.plant.search.construction import rule_tuning
from solvers.plant.search.construction.rule_tuning import Tuning
from solvers.plant.search.cooling import WITH_ROUTES
from solvers.plant.search.floor.packing import Packing
from solvers.plant.search.floor.priority_rule import FloorRule
from solvers.plant.search.floor.walk import FloorWalk, as_decisions
from solvers.plant.search.incumbent import Incumbent

KNOWS = BASIC | FLOOR_RULES

_RULE_SHARE, _LARGE_RULE_SHARE = 0.2, 0.8
_CHANGES_RULE_SHARE = 0.03
"""The rule does not try to keep the old plan."""
_SCANT = 0.01
"""With less than this work for each pair of operations, annealing gains less than fitting the rule does."""
_SETTLE_WORK = 50
"""For each operation, to plan backwards in plain code."""


class FloorIncumbent(Incumbent):
    """In the pairs that `as_decisions` reads. The general search can also take on a basic shop."""

    def offer(self, order: Ints, choice: Ints, value: int, algorithm: str) -> None:
        shop, decisions = self._shop, as_decisions(order, choice)
        self.search.offer(
            shop.plan(*decisions[:2]) if shop.is_basic else decisions.plan(shop), value, algorithm
        )

    def decisions(self) -> tuple[Ints, Ints]:
        if self._shop.is_basic:
            order, choice = super().decisions()
            return order, np.pad(choice, (0, 2 * len(order)))
        order, *rest = Decisions.of(self._shop, self.search.plan)
        return order, np.concatenate(rest)


class _Forwards(Incumbent):
    """Where earliness counts, it keeps the priority rule's best plan until that is planned backwards."""

    kept: Decisions | None = None

    def offer(self, order: Ints, choice: Ints, value: int, algorithm: str) -> None:
        self.kept = as_decisions(order.copy(), choice.copy())


class FloorSearch:
    def __init__(self, shop: Shop, horizon: int, search: Search) -> None:
        assert shop.keeps_to(KNOWS)
        self._shop, self._horizon, self._search = shop, horizon, search
        self.packing, self._incumbent = Packing(shop, horizon), FloorIncumbent(shop, search)
        self._forwards = _Forwards(shop, search)
        taker = self._forwards if shop.costs.earliness.any() else self._incumbent
        self._tuning = Tuning(shop, self.packing.pace, taker, partial(FloorRule, self.packing))

    def steps(self, stream: int) -> Steps:
        shop, search = self._shop, self._search
        seconds = search.budget.remaining
        share = _LARGE_RULE_SHARE if seconds < _SCANT * shop.operations**2 / WORK_PER_SECOND else _RULE_SHARE
        # A conveyor's order is no matter of queues.
        if not shop.same_order:
            yield from self._tuning.steps(
                stream, (_CHANGES_RULE_SHARE if shop.costs.changes else share) * seconds
            )
        forwards, self._forwards.kept = self._forwards.kept, None
        if forwards and search.budget.remaining > _SETTLE_WORK * shop.operations / WORK_PER_SECOND:
            plan_backwards(shop, self._horizon, search, forwards, rule_tuning.NAME)
            yield _SETTLE_WORK * shop.operations
        walk = FloorWalk(self.packing, seeded(search.seed, stream))
        yield from Annealing(shop, self._incumbent, walk, WITH_ROUTES).steps()


def plan_backwards(shop: Shop, horizon: int, search: Search, decisions: Decisions, algorithm: str) -> None:
    """Offers a plan with all its work as late as it can be, also in place of one of the same value."""
    builder = settle(FloorBuilder.restored(shop, decisions), horizon)
    plan, value = builder.plan(), builder.value()
    if not search.offer(plan, value, algorithm):
        search.prefer(plan, value)
