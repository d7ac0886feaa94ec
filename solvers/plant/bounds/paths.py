"""What must pass before and after each operation, by its job's route and the jobs in `after`."""

from functools import cached_property

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import Shop


class Paths:
    """Unless they say otherwise, its arrays are by operation. The shop must have some."""

    def __init__(self, shop: Shop, earliest_ends: Ints) -> None:
        self.shop = shop
        self.earliest_ends = earliest_ends
        self.job_ends = earliest_ends[shop.first_operation[1:] - 1]
        """[job]: the earliest."""
        self.shortest = shop.shortest
        steps = self.shortest + shop.wait
        self._lengths = np.add.reduceat(steps, shop.first_operation[:-1])
        passed = np.cumsum(steps)
        self.tails = passed[shop.first_operation[1:] - 1][shop.job_of] - passed
        """The least time from its end to its job's."""

    @cached_property
    def heads(self) -> Ints:
        """It starts no earlier."""
        shop, ends = self.shop, self.job_ends.tolist()
        ready = np.roll(self.earliest_ends, 1)
        parts = [max(map(ends.__getitem__, own), default=0) for own in shop.after]
        ready[shop.first_operation[:-1]] = np.maximum(shop.release, parts)
        return np.asarray(ready + shop.wait)

    def latest_ends(self, deadlines: Ints) -> Ints:
        """If each job is to end by its deadline."""
        shop, latest, lengths = self.shop, deadlines.tolist(), self._lengths.tolist()
        for job in self._assemblies_first:
            for part in shop.after[job]:
                latest[part] = min(latest[part], latest[job] - lengths[job])
        return np.asarray(np.array(latest, np.int64)[shop.job_of] - self.tails)

    @cached_property
    def _assemblies_first(self) -> list[int]:
        return in_order(self.shop.after)[::-1] if any(self.shop.after) else []
