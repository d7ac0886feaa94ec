"""A bound on the value of any plan, in plain code.

Each term has a bound of its own that holds for every plan, so their weighted sum holds too.
"""

from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.bounds.changeovers import LeastChangeovers
from solvers.plant.bounds.floor_paths import FloorPaths
from solvers.plant.bounds.machine_pools import MachinePool, components, machine_pools
from solvers.plant.bounds.material_pools import material_pools
from solvers.plant.bounds.maxima import stage_bound, window_bound
from solvers.plant.bounds.paths import Paths
from solvers.plant.bounds.pools import PRICE, Pool
from solvers.plant.bounds.resource_pools import resource_pools
from solvers.plant.bounds.sums import Queue, best_of
from solvers.plant.rules.features import BASIC, FLOOR_RULES
from solvers.plant.rules.objective import NO_DUE
from solvers.plant.rules.open_time import FOREVER
from solvers.plant.rules.shop import Shop

KNOWN = BASIC | FLOOR_RULES


def root_bound(shop: Shop, earliest_ends: Ints, horizon: int) -> int:
    """Some plan must end by the horizon. It only keeps the arithmetic in range, and limits no plan."""
    if not shop.operations:
        return shop.costs.value([], shop.due, 0, 0)
    if not shop.keeps_to(KNOWN):
        return shop.costs.constant
    bounds = Bounds(shop, earliest_ends, horizon)
    return bounds.without_queues() + (bounds.queueing(bounds.pools) if shop.costs.adds_over_jobs else 0)


class Bounds:
    """Earliness counts as 0. No other term falls when work is later, so the earliest times bound them.

    Pools add to that.
    """

    def __init__(self, shop: Shop, earliest_ends: Ints, horizon: int) -> None:
        self.shop = shop
        self.paths = (Paths if shop.is_basic else FloorPaths)(shop, earliest_ends)
        self.least = LeastChangeovers(shop)
        self._components = components(shop)
        longest = int(shop.duration.max()) + int(self.least.rebate.max())
        self._in_range = (
            PRICE * (shop.machines * horizon + (shop.machines + shop.operations) * longest) < FOREVER
        )
        self._horizon = horizon

    @cached_property
    def pools(self) -> list[Pool]:
        if not self._in_range:
            return []
        paths, least, horizon = self.paths, self.least, self._horizon
        pools = chain(
            machine_pools(paths, least, self._components, horizon),
            resource_pools(paths, least, horizon),
            material_pools(paths, horizon),
        )
        return [pool for pool in pools if len(pool.operations)]

    def without_queues(self) -> int:
        """With the terms that add over the jobs at the jobs' earliest ends."""
        shop, costs = self.shop, self.shop.costs
        if costs.makespan:
            costs = replace(costs, least_makespan=self._last(np.zeros_like(shop.due), costs.least_makespan))
        if costs.max_tardiness:
            costs = replace(costs, least_max_tardiness=self._last(shop.due, costs.least_max_tardiness))
        changeover = self.least.total(self._components) if costs.changeover and self._in_range else 0
        value = costs.value(self.paths.job_ends.tolist(), shop.due, changeover, 0)
        return (
            value + costs.cost * self._least_cost() + (costs.excess and costs.excess * self._least_excess())
        )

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

    def bottleneck(self) -> MachinePool | None:
        """The pool of machines, none of them an oven, at which queueing costs most."""
        pools = [pool for pool in self._machine_pools() if self.shop.ordered[pool.machines].all()]
        return max(pools, key=lambda pool: self.queueing([pool]), default=None)

    def _machine_pools(self) -> list[MachinePool]:
        return [pool for pool in self.pools if isinstance(pool, MachinePool)]

    def _least_cost(self) -> int:
        return sum(np.minimum.reduceat(self.shop.cost, self.shop.first_choice[:-1]).tolist())

    def _least_excess(self) -> int:
        shop, paths = self.shop, self.paths
        overruns = paths.heads - shop.pin, paths.heads - shop.wait_until, paths.job_ends - shop.deadline
        excess: int = sum(sum(own[own > 0].tolist()) for own in overruns)
        if (has_deadline := (shop.deadline != NO_DUE).astype(np.int64)).any():
            deadlines = np.maximum(shop.deadline, paths.job_ends)
            excess += best_of(Queue.ticks_behind, self.pools, paths, has_deadline, deadlines)
        return excess

    def _last(self, deadlines: Ints, known: int) -> int:
        """A bound on the most by which a job ends after its deadline."""
        tails = -self.paths.latest_ends(deadlines)
        known = max(0, known, *(window_bound(pool, tails[pool.operations]) for pool in self.pools))
        for pool in self._machine_pools():
            known = stage_bound(pool, tails[pool.operations], known)
        return known
