"""A bound on the value of any plan, in plain code.

Each term has a bound of its own that holds for every plan, so their weighted sum holds too.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.bounds.changeovers import LeastChangeovers
from solvers.plant.bounds.maxima import stage_bound, window_bound
from solvers.plant.bounds.paths import Paths
from solvers.plant.bounds.pools import PRICE, Pool, busiest_pools, components
from solvers.plant.bounds.sums import Queue, best_of
from solvers.plant.rules.features import BASIC
from solvers.plant.rules.open_time import FOREVER
from solvers.plant.rules.shop import Shop


def root_bound(shop: Shop, earliest_ends: Ints, horizon: int) -> int:
    """Some plan must end by the horizon. It only keeps the arithmetic in range, and limits no plan."""
    if not shop.operations:
        return shop.costs.value([], shop.due, 0, 0)
    if not shop.keeps_to(BASIC):
        return shop.costs.value(earliest_ends[shop.first_operation[1:] - 1].tolist(), shop.due, 0, 0)
    bounds = Bounds(shop, earliest_ends, horizon)
    return bounds.without_queues() + (bounds.queueing(bounds.pools) if shop.costs.adds_over_jobs else 0)


class Bounds:
    """No term falls when a job ends later, so the jobs' earliest ends bound them all. Pools add to that."""

    def __init__(self, shop: Shop, earliest_ends: Ints, horizon: int) -> None:
        self.shop = shop
        self.paths = Paths(shop, earliest_ends)
        self.least = LeastChangeovers(shop)
        self._components = components(shop)
        longest = int(shop.duration.max()) + int(self.least.rebate.max())
        self._in_range = (
            PRICE * (shop.machines * horizon + (shop.machines + shop.operations) * longest) < FOREVER
        )
        self._horizon = horizon

    @cached_property
    def pools(self) -> list[Pool]:
        return (
            list(busiest_pools(self.paths, self.least, self._components, self._horizon))
            if self._in_range
            else []
        )

    def without_queues(self) -> int:
        """With the terms that add over the jobs at the jobs' earliest ends."""
        shop, costs = self.shop, self.shop.costs
        if costs.makespan:
            costs = replace(costs, least_makespan=self._last(np.zeros_like(shop.due), costs.least_makespan))
        if costs.max_tardiness:
            costs = replace(costs, least_max_tardiness=self._last(shop.due, costs.least_max_tardiness))
        changeover = self.least.total(self._components) if costs.changeover and self._in_range else 0
        return costs.value(self.paths.job_ends.tolist(), shop.due, changeover, 0)

    def queueing(self, pools: list[Pool]) -> int:
        """What those terms must cost beyond that, because of these pools."""
        costs, due, ends = self.shop.costs, self.shop.due, self.paths.job_ends
        terms = [
            (Queue.ticks_behind, costs.tardiness, np.maximum(due, ends)),
            (Queue.ticks_behind, costs.end, ends),
            (Queue.weight_behind, costs.late * (ends <= due), due),
        ]
        return sum(
            best_of(measure, pools, self.paths, rates, by) for measure, rates, by in terms if rates.any()
        )

    def bottleneck(self) -> Pool | None:
        """The pool at which queueing costs most."""
        return max(self.pools, key=lambda pool: self.queueing([pool]), default=None)

    def _last(self, deadlines: Ints, known: int) -> int:
        """A bound on the most by which a job ends after its deadline."""
        tails = -self.paths.latest_ends(deadlines)
        known = max(0, known, *(window_bound(pool, tails[pool.operations]) for pool in self.pools))
        for pool in self.pools:
            known = stage_bound(pool, tails[pool.operations], known)
        return known
