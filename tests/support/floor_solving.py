"""The solver's own methods on plants with floor rules, one at a time."""

from itertools import count, islice

from solvers import Plant
from solvers.core.solver import Solver
from solvers.plant.proof import cp_sat
from tests.support.floor import check_schedule, floor_plant


def mixes(how_many, first=0, operations=5):
    """Seeds and plants with floor rules and work to plan. Some are replanned, and some have six decimals."""

    def drawn():
        for seed in count(first):
            kind = {"part": 1 + (seed % 4 > 0), "replanned": seed % 3 == 0, "fine": seed % 5 == 0}
            request = floor_plant(seed, operations=operations, **kind)
            shop = Plant(**request).instance.shop
            if shop.operations > 1 and not shop.is_basic:
                yield seed, request

    return islice(drawn(), how_many)


def by_cp_sat(request, seconds=300):
    """The Result of CP-SAT from `dispatch`, with the bound that it proves by itself.

    The oracle checks the rows.
    """
    plant = Plant(**request, options={"threads": 1, "work_limit": 10**12})
    instance, solver = plant.instance, Solver(plant)
    search = solver.search
    search.lower_bound = instance.shop.costs.constant - 1
    search.offer(*instance.dispatched, "dispatch")
    search.run(cp_sat.steps(instance, search, seconds))
    result = solver._report("completed").model_dump(mode="json")
    assert float(check_schedule(request, result["operations"])) == result["value"]
    return result
