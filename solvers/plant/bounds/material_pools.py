"""A material as a pool. Work is the quantity that an operation takes."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solvers.plant.bounds.paths import Paths
from solvers.plant.bounds.pools import Pool, most_pools
from solvers.plant.floor.profiles import Stock


def material_pools(paths: Paths, horizon: int) -> Iterator[Pool]:
    """Of the materials for which work must wait longest."""
    shop, taken = paths.shop, defaultdict[int, dict[int, int]](dict)
    for operation, own in enumerate(shop.consumes if shop.stock else ()):
        for material, quantity in own:
            taken[material][operation] = quantity
    enough = {one: Stock(shop.stock[one]).enough_from(sum(own.values())) for one, own in taken.items()}
    short = sorted(filter(enough.get, enough), key=enough.__getitem__, reverse=True)
    for material in short[: most_pools(shop)]:
        work = np.zeros(shop.operations, np.int64)
        work[[*taken[material]]] = [*taken[material].values()]
        total, (moments, amounts) = int(work.sum()), map(np.array, shop.stock[material])
        # What the fixed work takes later is not there for the rest.
        usable = np.minimum.accumulate(amounts[::-1])[::-1].clip(0, total)
        # A supply counts in one tick: the last of the shortest run that could start with it.
        ticks = moments + paths.shortest[work > 0].min() - 1
        edges = np.append(0, np.column_stack([ticks, ticks + 1]))
        rates = np.append(0, np.column_stack([np.diff(usable, prepend=0), np.zeros_like(usable)]))
        # Stock keeps, so none of it is lost to an operation that starts later.
        yield Pool(paths, work, (edges, rates), (total, 0), horizon)
