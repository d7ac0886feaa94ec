"""A bound on the value of any plan, in plain code."""

from solvers.core.arrays import Ints
from solvers.plant.rules.shop import Shop


def root_bound(shop: Shop, earliest_ends: Ints) -> int:
    """No term falls when a job ends later, so the jobs' earliest ends bound them all."""
    ends = earliest_ends[shop.first_operation[1:] - 1].tolist()
    return shop.costs.value(ends, shop.due, 0, 0)
