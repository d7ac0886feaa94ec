"""The terms of the objective that the floor rules add: cost, earliness and excess."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.rules.objective import NO_DUE
from solvers.plant.rules.shop import Shop


class Terms(NamedTuple):
    """Unweighted. The last three are the ticks by which each limit is passed."""

    cost: Ints
    """[operation]"""
    earliness: Ints
    """[job]"""
    max_wait: Ints
    """[operation], like `pin`."""
    pin: Ints
    deadline: Ints
    """[job]"""

    @classmethod
    def of(cls, shop: Shop, choice: Ints, start: Ints, end: Ints, job_end: Ints) -> "Terms":
        """The first three arrays are by operation."""
        waits = np.maximum(start - np.roll(end, 1) - shop.max_wait, start - shop.wait_until)
        return cls(
            shop.cost[choice],
            np.where(shop.due == NO_DUE, 0, shop.due - job_end).clip(0),
            waits.clip(0),
            (start - shop.pin).clip(0),
            (job_end - shop.deadline).clip(0),
        )

    @property
    def excess(self) -> int:
        return sum(sum(own.tolist()) for own in (self.max_wait, self.pin, self.deadline))

    def among(self, operations: Ints, jobs: Ints) -> "Terms":
        """With those of all other operations and jobs as 0."""
        kept = [operations, jobs, operations, operations, jobs]
        return Terms(
            *(own * np.isin(np.arange(len(own)), places) for own, places in zip(self, kept, strict=True))
        )

    def value(self, shop: Shop) -> int:
        """What they add to `Costs.value`."""
        costs = shop.costs
        early = zip(costs.earliness.tolist(), self.earliness.tolist(), strict=True)
        by_earliness: int = sum(rate * ticks for rate, ticks in early)
        return costs.cost * sum(self.cost.tolist()) + costs.excess * self.excess + by_earliness
