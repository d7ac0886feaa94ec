"""Proves small plants: by a dynamic programme over the sets of jobs where one fits, and by CP-SAT."""

import math
from functools import cache

from solvers.core.search.shared_state import Search, Steps
from solvers.core.solver import Solver
from solvers.plant.instance import PlantInstance
from solvers.plant.problem import Plant
from solvers.plant.proof import cp_sat, subsets

_SHARE = 0.9
_SHARE_OF_ONE_THREAD = 0.5


def steps(instance: PlantInstance, search: Search) -> Steps | None:
    """One task, or None if the plant is too large to try. It needs an incumbent, and ends when it gives up.

    A step of CP-SAT is a whole round, and can be long. It ends at once when the search does.
    """
    shop = instance.shop
    if not shop.operations or not (subsets.suits(shop) or cp_sat.share(shop)):
        return None
    return _steps(instance, search)


def _steps(instance: PlantInstance, search: Search) -> Steps:
    shop, budget = instance.shop, search.budget
    until = budget.clock + budget.remaining * (_SHARE if search.threads > 1 else _SHARE_OF_ONE_THREAD)
    if subsets.suits(shop):
        yield from subsets.steps(instance, search, until)
    yield from cp_sat.steps(instance, search, (until - budget.clock) * cp_sat.share(shop))


@cache
def warm_up() -> None:
    """CP-SAT needs only its import. The dynamic programme has one kernel, which any plant reaches."""
    jobs = [{"operations": [{"machine": "M", "duration": 1}]}]
    request = Plant.model_validate({"jobs": jobs})
    search = Solver(request, threads=1).search
    search.offer(*request.instance.dispatched, "dispatch")
    list(subsets.steps(request.instance, search, math.inf))
