"""A pool is a supply over time, with the work that only it can serve: machines, resources or a material."""

from collections.abc import Mapping

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.bounds.paths import Paths
from solvers.plant.rules.open_time import OpenTime
from solvers.plant.rules.shop import Shop

PRICE = 256
"""What an open tick of a pool's fastest machine, or of its largest need, is worth in the unit of its work."""

_FEWEST_POOLS, _MOST_POOLS = 3, 30
_CHOICES_READ = 200_000
"""Between those two counts, there are as many pools of each kind as read this many choices."""
_MOST_STRETCHES = 100_000
"""Of one pool. Past its share of them, a machine or a resource counts as always open."""


class Pool:
    """Its arrays are by its operations. Each has had its work from the supply by the time that it ends."""

    def __init__(
        self,
        paths: Paths,
        work: Ints,
        supply: tuple[Ints, Ints],
        rebates: tuple[int, int],
        horizon: int,
    ) -> None:
        """`work` is by operation of the shop. `supply` has moments, and what each tick gives from then on.

        Operations that start from some moment on need less of the supply since then, by the first rebate at
        most. Of the whole supply they need less by the second. Some plan must end by the horizon.
        """
        self.shop, self.horizon = paths.shop, horizon
        self.operations = np.flatnonzero(work)
        self.work, self.heads = work[self.operations], paths.heads[self.operations]
        self.rebate, self._first_rebate = rebates
        self._edges, self._rates = supply
        self._supplies = np.append(0, np.cumsum(np.diff(self._edges) * self._rates[:-1]))

    def supply(self, moments: Ints) -> Ints:
        """The work that it can have done by these moments."""
        moments = np.clip(moments, 0, self.horizon)
        edge = np.searchsorted(self._edges, moments, side="right") - 1
        return np.asarray(self._supplies[edge] + (moments - self._edges[edge]) * self._rates[edge])

    def lost_before(self, moments: Ints) -> Ints:
        """The supply that is of no use to operations which start no earlier."""
        return np.maximum(self.supply(moments) - self.rebate, -self._first_rebate)

    def moments_of(self, supplies: Ints) -> Ints:
        """The earliest by which there has been this much supply."""
        edge = np.maximum(np.searchsorted(self._supplies, supplies) - 1, 0)
        missing = np.maximum(supplies - self._supplies[edge], 0)
        return np.asarray(self._edges[edge] - (-missing // np.maximum(self._rates[edge], 1)))


def openings(prices: Mapping[tuple[OpenTime, int], int], horizon: int) -> tuple[Ints, Ints]:
    """A pool's supply, from what an open tick is worth by each calendar and the moment that it is free."""
    edges, changes = [np.array([0])], [np.array([0])]
    most = max(1, _MOST_STRETCHES // len(prices))
    for (time, free), price in prices.items():
        known = time.stretches(horizon)
        first = int(np.searchsorted(known.ends, free))
        last = min(int(np.searchsorted(known.starts, horizon)), first + most)
        ends = known.ends[first:last].copy()
        if last < len(known.starts) and known.starts[last] < horizon:
            ends[-1] = horizon
        edges.append(np.clip(np.append(known.starts[first:last], ends), free, horizon))
        changes.append(np.repeat([price, -price], len(ends)))
    moments = np.concatenate(edges)
    order = np.argsort(moments, kind="stable")
    return moments[order], np.cumsum(np.concatenate(changes)[order])


def most_pools(shop: Shop) -> int:
    return int(np.clip(_CHOICES_READ // len(shop.machine), _FEWEST_POOLS, _MOST_POOLS))


def at_price(shop: Shop, choices: Ints, prices: Ints) -> Ints:
    """What a tick of each choice's run is worth. In an oven it is only its share of the room."""
    prices = prices.copy()
    capacity = shop.capacity[shop.machine[choices]]
    own = np.flatnonzero(capacity)
    sizes = shop.size[shop.operation_of[choices[own]]].astype(object)
    prices[own] = np.minimum(sizes * prices[own] // capacity[own], prices[own])
    return prices
