"""Where changes count, mends the old plan before any other search: first with few changes, then with more.

A walk at the true price takes the first of many small gains, and ends with changes that it cannot find its
way back from. So changes are far dearer at first, and a run that has little time changes little.
"""

import numpy as np

from solvers.core.arrays import Plan
from solvers.core.kernels.random import seeded
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.options import Options
from solvers.core.search.shared_state import Search, Steps
from solvers.plant.rules.open_time import FOREVER
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.annealing import NAME, Annealing
from solvers.plant.search.cooling import WITH_ROUTES
from solvers.plant.search.floor.packing import Packing
from solvers.plant.search.floor.search import FloorIncumbent
from solvers.plant.search.floor.walk import FloorWalk

_FIRST_CHANGES = 30
"""At the first price, so many changes cost as much as all that there is to gain."""
_STEP = 4
"""Each price is this many times the next."""
_SHARE = 0.5
_MOST_WORK = 1_500
"""For each operation. More does better at the true price."""


def steps(packing: Packing, search: Search, start: tuple[Plan, int], stream: int) -> Steps:
    """`start` is a plan that keeps the old one, with its value."""
    shop, (plan, value) = packing.shop, start
    rate, budget = shop.costs.changes, search.budget
    prices = [_STEP * rate]
    while _STEP * prices[0] * _FIRST_CHANGES < value - search.lower_bound:
        prices.insert(0, _STEP * prices[0])
    if prices[0] * shop.operations + abs(value) > FOREVER:
        return
    seconds = min(_SHARE * budget.remaining, _MOST_WORK * shop.operations / WORK_PER_SECOND) / len(prices)
    for price in prices:
        inner = Search(Options(seed=search.seed), budget, search.threads)
        inner.lower_bound = -FOREVER
        inner.offer(plan, value + (price - rate) * changes_of(shop, plan), "initial")
        dear = packing.with_changes_at(price)
        walk = FloorWalk(dear, seeded(search.seed, stream))
        try:
            yield from Annealing(dear.shop, FloorIncumbent(dear.shop, inner), walk, WITH_ROUTES).once(seconds)
        finally:
            plan, value = inner.plan, inner.value - (price - rate) * changes_of(shop, inner.plan)
            search.offer(plan, value, NAME)


def changes_of(shop: Shop, plan: Plan) -> int:
    order, machine = plan[: shop.operations], plan[shop.operations : 2 * shop.operations]
    rows = order[shop.old_machine[order] != NONE]
    rows = rows[np.argsort(machine[rows], kind="stable")]
    on = machine[rows]
    previous = np.where((np.diff(on, prepend=NONE) == 0) & shop.ordered[on], np.roll(rows, 1), NONE)
    return int(((on != shop.old_machine[rows]) | (previous != shop.old_previous[rows])).sum())
