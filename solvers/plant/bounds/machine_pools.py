"""Sets of machines, each with the work that can go nowhere else and the open time that there is for it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.plant.bounds.changeovers import LeastChangeovers, least_by
from solvers.plant.bounds.paths import Paths
from solvers.plant.bounds.pools import PRICE, Pool, at_price, most_pools, openings
from solvers.plant.rules.open_time import OpenTime
from solvers.plant.rules.shop import Shop, ranges

_LIKE_SPEEDS = 0.95


class MachinePool(Pool):
    """Work is open time, least changeovers included, times a price."""

    def __init__(
        self, paths: Paths, least: LeastChangeovers, operations: Ints, prices: Ints, horizon: int
    ) -> None:
        """`prices` is by machine, and 0 outside the pool."""
        shop = paths.shop
        self.prices, self.machines = prices, np.flatnonzero(prices)
        choices, firsts = choices_of(shop, operations)
        price = at_price(shop, choices, prices[shop.machine[choices]])
        work = np.zeros(shop.operations, np.int64)
        work[operations] = np.minimum.reduceat(price * (shop.duration[choices] + least.each[choices]), firsts)
        if least.entry[choices].any():
            # Shared out evenly, a family's entry is paid at most once by any of its subsets.
            _, family, counts = np.unique(shop.family[operations], return_inverse=True, return_counts=True)
            entries = least_by(family, np.minimum.reduceat(price * least.entry[choices], firsts))
            work[operations] += (entries // counts)[family]
        alike = Counter[tuple[OpenTime, int]]()
        for machine in self.machines.tolist():
            alike[shop.open_times[machine], int(shop.free_from[machine])] += int(prices[machine])
        rebates = int(prices @ least.rebate), int(prices @ least.first_rebate)
        super().__init__(paths, work, openings(alike, horizon), rebates, horizon)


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


def machine_pools(
    paths: Paths, least: LeastChangeovers, component: Ints, horizon: int
) -> Iterator[MachinePool]:
    """Of the linked parts and the operations' own sets of machines, those with the highest load."""
    shop, firsts = paths.shop, paths.shop.first_choice[:-1]
    shares = at_price(shop, np.arange(len(shop.machine)), PRICE * ~shop.unlimited[shop.machine]) / PRICE
    work = np.minimum.reduceat(shares * (shop.duration + least.each), firsts)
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
    wanted = most_pools(shop)
    seen: set[bytes] = set()
    for place in np.argsort(-loads, kind="stable")[: np.count_nonzero(loads)].tolist():
        inside = component == place
        if place >= shop.machines:
            inside[shop.machine[shop.operation_of == examples[place - shop.machines]]] = True
        inside &= ~shop.unlimited
        if inside.tobytes() not in seen:
            seen.add(inside.tobytes())
            operations = np.flatnonzero(np.logical_and.reduceat(inside[shop.machine], firsts))
            for prices in _prices(shop, operations, inside):
                yield MachinePool(paths, least, operations, prices, horizon)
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
