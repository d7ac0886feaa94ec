"""The sets in which a plant's kernels are compiled, and which search a shop gets. It loads none of them."""

from solvers.core.requests.base import KernelSet
from solvers.plant.rules.features import BASIC
from solvers.plant.rules.shop import Shop

ROUTES = KernelSet("plant routes", "solvers.plant.search.warm_up:routes")
BOUNDS = KernelSet("plant bounds", "solvers.plant.solve:warm_up_bounds")
"""Every plant needs it, since it also imports the code that leads to the searches."""
FLOOR = KernelSet("plant floor rules", "solvers.plant.search.warm_up:floor")
PARALLEL = KernelSet("plant parallel machines", "solvers.plant.search.warm_up:parallel")
LINE = KernelSet("plant line", "solvers.plant.search.warm_up:line")

ALL = [ROUTES, BOUNDS, FLOOR, PARALLEL, LINE]
"""In the order of their compilation: what most plants need comes first."""


def is_parallel(shop: Shop) -> bool:
    return shop.operations == shop.jobs and not any(shop.predecessors)


def of_search(shop: Shop) -> KernelSet:
    if not shop.keeps_to(BASIC):
        return FLOOR
    return PARALLEL if is_parallel(shop) else LINE if shop.same_order else ROUTES
