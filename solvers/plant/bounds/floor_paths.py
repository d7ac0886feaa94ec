"""Paths under the floor rules: transfer batches shorten them, and setups and materials put them off."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.bounds.paths import Paths
from solvers.plant.floor.profiles import Stock
from solvers.plant.rules.earliest_ends import earliest_ends
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import Shop


class FloorPaths(Paths):
    def __init__(self, shop: Shop, ends: Ints) -> None:
        """`ends` are those of `earliest_ends`."""
        self.shop, self.shortest = shop, shop.shortest
        not_before = _not_before(shop)
        if (not_before > shop.not_before).any():
            ends = np.array(earliest_ends(replace(shop, not_before=not_before)), np.int64)
        self.heads, ends = self._forwards(not_before.tolist(), ends.tolist())
        super().__init__(shop, ends)

    @cached_property
    def _steps(self) -> Ints:
        """With batches, only the work on the last one must follow the operation before."""
        shop, work = self.shop, self.shortest.copy()
        own = np.flatnonzero(shop.batches > 1)
        part, whole = shop.batch_share[own].astype(object).T
        work[own] -= (part * (shop.batches[own] - 1) * work[own] // whole).astype(np.int64)
        return np.asarray(work + shop.wait)

    def _forwards(self, heads: list[int], ends: list[int]) -> tuple[Ints, Ints]:
        shop, steps, shortest = self.shop, self._steps.tolist(), self.shortest.tolist()
        first_operation, waits, batches = shop.first_operation.tolist(), shop.wait.data, shop.batches.data
        for job in in_order(shop.predecessors):
            first = first_operation[job]
            for operation in range(first, first_operation[job + 1]):
                head, end, wait = heads[operation], ends[operation], waits[operation]
                for part in shop.parts.get(operation, ()):
                    head = max(head, ends[first_operation[part + 1] - 1] + wait)
                if operation > first:
                    left = ends[operation - 1]
                    end = max(end, left + steps[operation])
                    if batches[operation] > 1:
                        pieces, whole = shop.batch_share[operation].tolist()
                        left = heads[operation - 1] - (-shortest[operation - 1] * pieces // whole)
                    head = max(head, left + wait)
                elif operation in shop.arrivals:
                    end = max(end, shop.arrivals[operation][-1] + steps[operation] - wait)
                heads[operation], ends[operation] = head, max(end, head + shortest[operation])
        return np.array(heads, np.int64), np.array(ends, np.int64)


def _not_before(shop: Shop) -> Ints:
    """[operation]: also behind its setup, and once there is material for it alone."""
    set_up = np.minimum.reduceat(shop.free_from[shop.machine] + shop.setup, shop.first_choice[:-1])
    moments: Ints = np.maximum(shop.not_before, set_up)
    if shop.stock:
        stock = [*map(Stock, shop.stock)]
        stocked = {
            own: max((stock[material].enough_from(quantity) for material, quantity in own), default=0)
            for own in set(shop.consumes)
        }
        moments = np.maximum(moments, [stocked[own] for own in shop.consumes])
    return moments
