"""What must pass before and after each operation, by its job's route and its parts."""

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
        passed = np.cumsum(self._steps)
        self.tails = passed[shop.first_operation[1:] - 1][shop.job_of] - passed
        """The least time from its end to its job's."""

    @cached_property
    def _steps(self) -> Ints:
        """The least time from the end of the operation before it to its own end."""
        return np.asarray(self.shortest + self.shop.wait)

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
        shop, latest = self.shop, deadlines.tolist()
        for job, length, parts in self._joins:
            for part in parts:
                latest[part] = min(latest[part], latest[job] - length)
        return np.asarray(np.array(latest, np.int64)[shop.job_of] - self.tails)

    @cached_property
    def _joins(self) -> list[tuple[int, int, list[int]]]:
        """A job, the least time from some parts' ends to its own, and those parts. Assemblies come first."""
        shop = self.shop
        if not shop.parts:
            return []
        place = {job: place for place, job in enumerate(in_order(shop.predecessors))}
        lengths, job_of = (self.tails + self.shortest + shop.wait).tolist(), shop.job_of.tolist()
        joins = [(job_of[operation], lengths[operation], parts) for operation, parts in shop.parts.items()]
        return sorted(joins, key=lambda join: -place[join[0]])
