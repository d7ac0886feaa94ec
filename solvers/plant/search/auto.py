"""Chooses the search by the plant's shape."""

from typing import Protocol

from solvers.core.search.shared_state import Search, Steps
from solvers.plant.instance import PlantInstance
from solvers.plant.kernel_sets import FLOOR, LINE, PARALLEL, of_search
from solvers.plant.search.floor.search import FloorSearch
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
    kernels = of_search(shop)
    if kernels == FLOOR:
        return FloorSearch(shop, instance.horizon, search)
    kind = ParallelSearch if kernels == PARALLEL else LineSearch if kernels == LINE else RoutesSearch
    return kind(shop, pack(shop, instance.horizon), Incumbent(shop, search))
