"""The sets in which a plant's kernels are compiled, and which search a shop gets. It loads none of them."""

from solvers.core.requests.base import KernelSet
from solvers.plant.rules.features import BASIC
from solvers.plant.rules.shop import NONE, Shop

ROUTES = KernelSet("plant routes", "solvers.plant.search.warm_up:routes")
BOUNDS = KernelSet("plant bounds", "solvers.plant.solve:warm_up_bounds")
"""Every plant needs it, since it also imports the code that leads to the searches."""
FLOOR = KernelSet("plant general search", "solvers.plant.search.warm_up:floor")
PARALLEL = KernelSet("plant parallel machines", "solvers.plant.search.warm_up:parallel")
LINE = KernelSet("plant line", "solvers.plant.search.warm_up:line")

ALL = [ROUTES, BOUNDS, FLOOR, PARALLEL, LINE]
"""In the order of their compilation: what most plants need comes first."""


def is_parallel(shop: Shop) -> bool:
    return shop.operations == shop.jobs and not any(shop.predecessors)


def counts_changes(shop: Shop) -> bool:
    return bool(shop.costs.changes and (shop.old_machine != NONE).any())


def of_search(shop: Shop) -> KernelSet:
    """The set of the search that the shop gets."""
    has_routes = not shop.same_order and not is_parallel(shop)
    # The general search's moves disturb less, so it keeps a plan with routes steadier.
    if not shop.keeps_to(BASIC) or (has_routes and counts_changes(shop)):
        return FLOOR
    return ROUTES if has_routes else PARALLEL if is_parallel(shop) else LINE


def of_auto(shop: Shop) -> list[KernelSet]:
    """Where changes count, any search begins with the general one's steadying."""
    steadying = [FLOOR] if counts_changes(shop) else []
    return list(dict.fromkeys([of_search(shop), *steadying, BOUNDS]))
