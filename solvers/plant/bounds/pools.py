"""Sets of machines, each with the work that can go nowhere else and the open time that there is for it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.plant.bounds.changeovers import LeastChangeovers, least_by
from solvers.plant.bounds.paths import Paths
from solvers.plant.rules.open_time import OpenTime
from solvers.plant.rules.shop import Shop, ranges

PRICE = 256
"""What an open tick of a pool's fastest machine is worth, in the unit of its work."""

_FEWEST_POOLS, _MOST_POOLS = 3, 30
_CHOICES_READ = 200_000
"""Between those two counts, there are as many pools as read this many choices."""
_MOST_STRETCHES = 100_000
"""Of one pool. Past its share of them, a machine counts as always open."""
_LIKE_SPEEDS = 0.95


class Pool:
    """Its arrays are by its operations. Work is open time, least changeovers included, times a price."""

    def __init__(
        self, paths: Paths, least: LeastChangeovers, operations: Ints, prices: Ints, horizon: int
    ) -> None:
        """`prices` is by machine, and 0 outside the pool. Some plan must end by the horizon."""
        self.shop = shop = paths.shop
        self.operations, self.prices, self.horizon = operations, prices, horizon
        self.machines = np.flatnonzero(prices)
        self.heads = paths.heads[operations]
        choices, firsts = choices_of(shop, operations)
        price = prices[shop.machine[choices]]
        self.work = np.minimum.reduceat(price * (shop.duration[choices] + least.each[choices]), firsts)
        if least.entry[choices].any():
            # Shared out evenly, a family's entry is paid at most once by any of its subsets.
            _, family, counts = np.unique(shop.family[operations], return_inverse=True, return_counts=True)
            entries = least_by(family, np.minimum.reduceat(price * least.entry[choices], firsts))
            self.work += (entries // counts)[family]
        self.rebate, self._first_rebate = int(prices @ least.rebate), int(prices @ least.first_rebate)
        self._edges, self._rates = self._openings()
        self._supplies = np.append(0, np.cumsum(np.diff(self._edges) * self._rates[:-1]))

    def supply(self, moments: Ints) -> Ints:
        """The work that the machines can have done by these moments."""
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

    def _openings(self) -> tuple[Ints, Ints]:
        """The moments at which a machine opens or closes, and the supply of each tick from then on."""
        shop, alike = self.shop, Counter[tuple[OpenTime, int]]()
        for machine in self.machines.tolist():
            alike[shop.open_times[machine], int(shop.free_from[machine])] += int(self.prices[machine])
        edges, changes = [np.array([0])], [np.array([0])]
        most = max(1, _MOST_STRETCHES // len(alike))
        for (time, free), price in alike.items():
            known = time.stretches(self.horizon)
            first = int(np.searchsorted(known.ends, free))
            last = min(int(np.searchsorted(known.starts, self.horizon)), first + most)
            ends = known.ends[first:last].copy()
            if last < len(known.starts) and known.starts[last] < self.horizon:
                ends[-1] = self.horizon
            edges.append(np.clip(np.append(known.starts[first:last], ends), free, self.horizon))
            changes.append(np.repeat([price, -price], len(ends)))
        moments = np.concatenate(edges)
        order = np.argsort(moments, kind="stable")
        return moments[order], np.cumsum(np.concatenate(changes)[order])


def choices_of(shop: Shop, operations: Ints) -> tuple[Ints, Ints]:
    """All their choices, and where each operation's begin among them."""
    firsts, ends = shop.first_choice[operations], shop.first_choice[operations + 1]
    return ranges(firsts, ends), np.cumsum(ends - firsts) - (ends - firsts)


def components(shop: Shop) -> Ints:
    """[machine]: the lowest machine to which a chain of operations' choices links it."""
    component = np.arange(shop.machines)
    while True:
        own = component[shop.machine]
        lowest = np.minimum.reduceat(own, shop.first_choice[:-1])[shop.operation_of]
        if (lowest == own).all():
            return component
        np.minimum.at(component, own, lowest)
        while (component[component] != component).any():
            component = component[component]


def busiest_pools(paths: Paths, least: LeastChangeovers, component: Ints, horizon: int) -> Iterator[Pool]:
    """Of the linked parts and the operations' own sets of machines, those with the highest load."""
    shop, firsts = paths.shop, paths.shop.first_choice[:-1]
    work = np.minimum.reduceat(shop.duration + least.each, firsts)
    room = np.array([time.open_before(horizon) + 1.0 for time in shop.open_times])
    part_loads = np.bincount(component[shop.machine[firsts]], work, shop.machines) / np.bincount(
        component, room, shop.machines
    ).clip(1)
    # A hash tells the sets apart. It only ranks them, so no bound leans on it.
    codes = np.random.default_rng(0).integers(2**63, size=shop.machines)
    hashes = np.add.reduceat(codes[shop.machine], firsts)
    _, examples, which = np.unique(hashes, return_index=True, return_inverse=True)
    set_loads = np.bincount(which, work) / np.add.reduceat(room[shop.machine], firsts)[examples]
    loads = np.append(part_loads, set_loads)
    wanted = np.clip(_CHOICES_READ // len(shop.machine), _FEWEST_POOLS, _MOST_POOLS)
    seen: set[bytes] = set()
    for place in np.argsort(-loads, kind="stable")[: np.count_nonzero(loads)].tolist():
        inside = component == place
        if place >= shop.machines:
            inside[shop.machine[shop.operation_of == examples[place - shop.machines]]] = True
        if inside.tobytes() not in seen:
            seen.add(inside.tobytes())
            operations = np.flatnonzero(np.logical_and.reduceat(inside[shop.machine], firsts))
            for prices in _prices(shop, operations, inside):
                yield Pool(paths, least, operations, prices, horizon)
        if len(seen) == wanted:
            return


def _prices(shop: Shop, operations: Ints, inside: NDArray[np.bool_]) -> Iterator[Ints]:
    """Equal ones and, where some machines are slower throughout, ones by speed. Any would be sound."""
    yield inside * PRICE
    choices, firsts = choices_of(shop, operations)
    durations = shop.duration[choices]
    if (np.minimum.reduceat(durations, firsts) == np.maximum.reduceat(durations, firsts)).all():
        return
    machine, logs, sizes = shop.machine[choices], np.log(durations), np.diff(firsts, append=len(choices))
    uses, slowness = np.bincount(machine, minlength=shop.machines).clip(1), np.zeros(shop.machines)
    for _ in range(3):
        usual = np.add.reduceat(logs - slowness[machine], firsts) / sizes
        slowness = np.bincount(machine, logs - usual.repeat(sizes), shop.machines) / uses
    speeds = np.exp(slowness[inside].min() - slowness).clip(max=1)
    if speeds[inside].min() < _LIKE_SPEEDS:
        yield inside * np.ceil(PRICE * speeds).astype(np.int64)
