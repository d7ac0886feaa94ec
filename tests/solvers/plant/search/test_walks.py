"""The annealers' own figures against the plain timing, move by move, over all rules and terms."""

import pytest

from solvers import Plant
from solvers.core.kernels.random import seeded
from solvers.core.solver import Solver
from solvers.plant.search.auto import Heuristics
from solvers.plant.search.graph.walk import GraphWalk
from solvers.plant.search.guide import Guide
from solvers.plant.search.packing import pack
from solvers.plant.search.parallel.walk import ParallelWalk
from solvers.plant.search.record import Record
from tests.support.plant_oracle import optimum
from tests.support.plants import tiny_plant


def started(sent, **options):
    request = Plant.model_validate(sent | {"options": {"threads": 1, "time_limit": 600, **options}})
    search = Solver(request).search
    search.lower_bound = -(2**62)
    search.offer(*request.instance.dispatched, "dispatch")
    return request.instance, search


def is_parallel(shop):
    return shop.operations == shop.jobs and not any(shop.behind)


@pytest.mark.parametrize("kind", [GraphWalk, ParallelWalk])
def test_after_each_move_the_predicted_value_is_the_checked_one(kind):
    plans = 0
    for seed in range(60 if kind is GraphWalk else 250):
        instance, search = started(tiny_plant(seed, operations=14))
        shop = instance.shop
        if not shop.operations or (kind is ParallelWalk and not is_parallel(shop)):
            continue
        walk = kind(shop, pack(shop, instance.horizon, instance.horizon), seeded(seed))
        walk.load(*Record(shop, search).decisions())
        seen = {}
        for move in range(60):
            walk.advance(Guide(0, 0, search.value / (1 + move % 3 * 30), 0.0), 1)
            plan = shop.plan(*walk.decisions())
            if plan.tobytes() not in seen:
                seen[plan.tobytes()] = instance.value(plan)
            assert walk.value() == seen[plan.tobytes()], seed
        assert instance.value(shop.plan(*walk.best_decisions())) == walk.best["value"] <= min(seen.values())
        plans += len(seen)
    assert plans > 400


def test_the_heuristics_alone_find_the_optimum_of_tiny_plants():
    for seed in range(60):
        sent = tiny_plant(seed, operations=5)
        instance, search = started(sent, work_limit=12_000)
        if instance.shop.operations:
            search.run(Heuristics(instance, search).steps(0))
        assert instance.value(search.plan) == search.value
        assert instance.value_scale.number(search.value) == optimum(sent), seed
