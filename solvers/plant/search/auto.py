"""Chooses the search by the plant's shape."""

from solvers.core.search.shared_state import Search
from solvers.plant.instance import PlantInstance
from solvers.plant.rules.features import BASIC
from solvers.plant.search import shapes
from solvers.plant.search.floor.search import FloorSearch
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.line.search import LineSearch
from solvers.plant.search.packing import pack
from solvers.plant.search.parallel.search import ParallelSearch
from solvers.plant.search.routes.search import RoutesSearch


def heuristics_for(
    instance: PlantInstance, search: Search
) -> FloorSearch | ParallelSearch | LineSearch | RoutesSearch:
    """The search must have an incumbent. Each thread runs the result's `steps`, until the budget ends."""
    shop = instance.shop
    if not shop.keeps_to(BASIC):
        return FloorSearch(shop, instance.horizon, search)
    kind = ParallelSearch if shapes.is_parallel(shop) else LineSearch if shop.same_order else RoutesSearch
    return kind(shop, pack(shop, instance.horizon), Incumbent(shop, search))
