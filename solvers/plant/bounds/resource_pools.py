"""A resource, or all that have a skill, as a pool. Work is a need's quantity times its working time."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.bounds.changeovers import LeastChangeovers
from solvers.plant.bounds.paths import Paths
from solvers.plant.bounds.pools import PRICE, Pool, at_price, most_pools, openings
from solvers.plant.rules.open_time import FOREVER, OpenTime
from solvers.plant.rules.resources import CHANGEOVER, RUN
from solvers.plant.rules.shop import Shop


def resource_pools(paths: Paths, least: LeastChangeovers, horizon: int) -> Iterator[Pool]:
    shop, resources = paths.shop, paths.shop.resources
    for providers in _busiest(shop, least, horizon):
        quantities = _quantities(shop, providers)
        unit = max(map(max, quantities))
        prices = Counter[tuple[OpenTime, int]]()
        for one in providers:
            prices[resources.open_times[one], int(shop.free_from.min())] += -(
                -resources.count[one] * PRICE // unit
            )
        if prices.total() * horizon < FOREVER:
            in_run, in_changeover = (
                np.array([quantity * PRICE // unit for quantity in own])[shop.needs] for own in quantities
            )
            work, rebates = _work(shop, least, in_run, in_changeover)
            yield Pool(paths, work, openings(prices, horizon), rebates, horizon)


def _work(
    shop: Shop, least: LeastChangeovers, in_run: Ints, in_changeover: Ints
) -> tuple[Ints, tuple[int, int]]:
    """Its arguments are the prices of a tick, by choice."""
    # On an unlimited machine, any number of setups can be done before their operations are ready.
    in_changeover = in_changeover * shop.ordered[shop.machine]
    work = at_price(shop, np.arange(len(in_run)), in_run) * shop.duration + in_changeover * least.each
    dearest, prices = np.zeros((2, shop.machines), np.int64)
    np.maximum.at(dearest, shop.machine, in_changeover * least.each)
    np.maximum.at(prices, shop.machine, in_changeover)
    rebates = int(dearest.sum()), int(prices @ least.first_rebate)
    return np.minimum.reduceat(work, shop.first_choice[:-1]), rebates


def _quantities(shop: Shop, providers: tuple[int, ...]) -> list[list[int]]:
    """For the run and for the changeover, by list of needs: how much only these resources can serve."""
    inside = set(providers)
    return [
        [
            sum(need.quantity for need in needs if need.during & phase and inside.issuperset(need.providers))
            for needs, _ in shop.resources.need_lists
        ]
        for phase in (RUN, CHANGEOVER)
    ]


def _busiest(shop: Shop, least: LeastChangeovers, horizon: int) -> list[tuple[int, ...]]:
    """Of the needs' sets of resources, those with the highest load. No bound leans on these rough figures."""
    resources, shares = shop.resources, 1 / np.diff(shop.first_choice)[shop.operation_of]
    runs, changeovers = (
        np.bincount(shop.needs, shares * time, len(resources.need_lists)).tolist()
        for time in (shop.duration, least.each)
    )
    work: dict[tuple[int, ...], float] = {}
    for (needs, _), run, changeover in zip(resources.need_lists, runs, changeovers, strict=True):
        for providers, quantity, during in needs:
            time = run * bool(during & RUN) + changeover * bool(during & CHANGEOVER)
            work[providers] = work.get(providers, 0) + quantity * time
    pairs = zip(resources.count, resources.open_times, strict=True)
    room = [count * time.open_before(horizon) for count, time in pairs]
    loads = {own: total / (1 + sum(room[one] for one in own)) for own, total in work.items() if total}
    return sorted(loads, key=loads.__getitem__, reverse=True)[: most_pools(shop)]
