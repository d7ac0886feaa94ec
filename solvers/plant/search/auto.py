"""Chooses the search by the plant's shape."""

from typing import Protocol

from solvers.core.search.shared_state import Search, Steps
from solvers.plant.instance import PlantInstance
from solvers.plant.rules.features import BASIC
from solvers.plant.search import shapes
from solvers.plant.search.floor.search import FloorSearch
from solvers.plant.search.floor.steadying import counts_changes
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.line.search import LineSearch
from solvers.plant.search.packing import pack
from solvers.plant.search.parallel.search import ParallelSearch
from solvers.plant.search.routes.search import RoutesSearch


class Heuristics(Protocol):
    def steps(self, stream: int) -> Steps: ...


def heuristics_for(instance: PlantInstance, search: Search) -> Heuristics:
    """The search must have an incumbent. Each thread runs the result's `steps`, until the budget ends."""
    shop = instance.shop
    has_routes = not shop.same_order and not shapes.is_parallel(shop)
    # The general search's moves disturb less, so it keeps a plan with routes steadier.
    if not shop.keeps_to(BASIC) or (has_routes and counts_changes(shop)):
        return FloorSearch(shop, instance.horizon, search)
    kind = ParallelSearch if shapes.is_parallel(shop) else LineSearch if shop.same_order else RoutesSearch
    return kind(shop, pack(shop, instance.horizon), Incumbent(shop, search))
