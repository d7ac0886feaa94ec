"""The annealers' own figures against the plain timing, move by move, over all rules and terms."""

from random import Random

import numpy as np
import pytest
from numba.core import event

from solvers import Plant, solve
from solvers.core.kernels.random import seeded
from solvers.core.solver import Solver
from solvers.plant.search import shapes
from solvers.plant.search.auto import heuristics_for
from solvers.plant.search.guide import Guide
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.line.walk import LineWalk
from solvers.plant.search.packing import pack
from solvers.plant.search.parallel.walk import ParallelWalk
from solvers.plant.search.routes.makespan.stages import StagesWalk
from solvers.plant.search.routes.walk import RoutesWalk
from solvers.plant.search.timing import whole_value
from solvers.warm_up import warm_up
from tests.support.plant_oracle import optimum
from tests.support.plants import like_machines, tiny_plant


def started(sent, **options):
    request = Plant.model_validate(sent | {"options": {"threads": 1, "time_limit": 600, **options}})
    search = Solver(request).search
    search.lower_bound = -(2**62)
    search.offer(*request.instance.dispatched, "dispatch")
    return request.instance, search


SUITS = {
    RoutesWalk: lambda shop: not shapes.is_line(shop),
    LineWalk: shapes.is_line,
    ParallelWalk: shapes.is_parallel,
}


def loaded_walks(kind, seeds):
    for seed in range(seeds):
        instance, search = started(tiny_plant(seed, operations=14))
        shop = instance.shop
        if not shop.operations or not SUITS[kind](shop):
            continue
        walk = kind(shop, plant := pack(shop, instance.horizon), seeded(seed))
        walk.load(*Incumbent(shop, search).decisions())
        yield seed, instance, search, plant, walk


def present(walk, shop):
    """The plan that a walk is at, and its own sums, makespan and largest tardiness for it."""
    if isinstance(walk, LineWalk):
        order, end = shop.operations_of(walk.line.sequence), walk.line.totals[-2]
        return order, np.arange(shop.operations), end["sums"], end["makespan"], end["max_tardiness"]
    if isinstance(walk, ParallelWalk):
        stops, lasts = (walk.lists.stops[which] for which in (walk._stops(), walk.lists.lists["last"]))
        figures = lasts["sums"].sum(), lasts["end"].max(), lasts["max_tardiness"].max()
        return stops["operation"], np.sort(stops["choice"]), *figures
    nodes, state, costs = walk.graph.nodes[: shop.operations], walk.graph.state[0], shop.costs
    sums = state["job_costs"] + costs.changeover * state["changeover"] + costs.changes * state["changes"]
    ends = nodes["end"][shop.first_operation[1:] - 1]
    return np.argsort(nodes["slot"]), nodes["choice"], sums, ends.max(), max(0, (ends - shop.due).max())


@pytest.mark.parametrize("kind", [RoutesWalk, LineWalk, ParallelWalk])
def test_after_each_move_the_predicted_value_is_the_checked_one(kind):
    plans = 0
    for seed, instance, search, plant, walk in loaded_walks(kind, 80 if kind is RoutesWalk else 250):
        shop = instance.shop
        seen = {}
        for move in range(60):
            walk.advance(Guide(0, 0, search.value / (1 + move % 3 * 30), 0.0), 1)
            order, choice, *figures = present(walk, shop)
            plan = shop.plan(order.astype(np.int64), choice)
            if plan.tobytes() not in seen:
                seen[plan.tobytes()] = instance.value(plan)
            assert whole_value.py_func(plant, *map(int, figures)) == seen[plan.tobytes()], seed
        assert instance.value(shop.plan(*walk.best_decisions())) == walk.best["value"] <= min(seen.values())
        plans += len(seen)
    assert plans > 400


@pytest.mark.parametrize("kind", [LineWalk, ParallelWalk])
def test_a_walk_on_blurred_calendars_still_knows_the_true_value(kind):
    blurred = 0
    for seed, instance, search, plant, walk in loaded_walks(kind, 250):
        shop = instance.shop
        for width in (40, 40, 9, 9, 2, 0):
            walk.advance(Guide(0, 0, search.value / 10, 0.0, width), 20)
            blurred += (walk.line if kind is LineWalk else walk.lists).blur.each > 0
            order, choice, *figures = present(walk, shop)
            value = instance.value(shop.plan(order.astype(np.int64), choice))
            assert whole_value.py_func(plant, *map(int, figures)) == value, seed
        assert instance.value(shop.plan(*walk.best_decisions())) == walk.best["value"]
    assert blurred > 30


def test_the_heuristics_alone_find_the_optimum_of_tiny_plants():
    for seed in range(60):
        sent = tiny_plant(seed, operations=5)
        instance, search = started(sent, work_limit=12_000)
        if instance.shop.operations:
            search.run(heuristics_for(instance, search).steps(0))
        assert instance.value(search.plan) == search.value
        assert instance.value_scale.number(search.value) == optimum(sent), seed


KINDS = ("insertion", "beam", "tabu", "stages", "chain")


def plain_plant(kind, random, jobs):
    """One for each of the quicker kernels."""

    def step(machine):
        return {"machine": machine, "duration": random.randint(1, 9)}

    sent = {"jobs": [{"operations": [*map(step, "ABC")]} for _ in range(jobs)], "now": random.choice([0, 4])}
    if kind == "stages":
        twins = [{"id": f"{group}{twin}", "group": group} for group in "AB" for twin in (1, 2)]
        return {"jobs": [{"operations": job["operations"][:2]} for job in sent["jobs"]], "machines": twins}
    if kind == "chain":
        return like_machines(random, jobs)
    if kind == "insertion":
        families, tables = ["x", "y", "z"], []
        for job in sent["jobs"]:
            job["family"] = random.choice(families)
        for name in "ABC":
            durations = [[random.randint(0, 6) for _ in families] for _ in families]
            tables.append({"id": name, "families": families, "durations": durations})
        machines = [{"id": name, "changeovers": name, "family": random.choice([None, "x"])} for name in "ABC"]
        return sent | {"same_order": True, "changeovers": tables, "machines": machines}
    for job in sent["jobs"]:
        job["release"] = random.randint(0, 9)
    if kind == "beam":
        for job in sent["jobs"]:
            job.update(due=random.randint(10, 6 * jobs + 10), weight=random.randint(0, 3))
        return sent | {"same_order": True, "objective": {"tardiness": 3, "flow_time": 1}}
    for job in sent["jobs"]:
        job["operations"] = [
            {"alternatives": [*map(step, random.sample("ABC", random.randint(1, 2)))], "wait_before": wait}
            for wait in random.choices([0, 0, 3], k=2 if jobs < 5 else 5)
        ]
    return sent


@pytest.mark.parametrize("kind", KINDS)
def test_the_quicker_kernels_offer_only_plans_of_the_value_that_they_claim(kind):
    for seed, jobs in enumerate([2, 3, 3, 3, 3, 3, 17, 40]):
        sent = plain_plant(kind, Random(seed), jobs)
        instance, search = started(sent, work_limit=40_000, threads=2)
        assert getattr(shapes, f"suits_{kind}")(instance.shop)
        offers, offer = [], search.offer
        search.offer = lambda *offered, offers=offers, offer=offer: offers.append(offered) or offer(*offered)
        heuristics = heuristics_for(instance, search)
        search.run(heuristics.steps(0), heuristics.steps(1))
        assert [instance.value(plan) for plan, _, _ in offers] == [value for _, value, _ in offers]
        if jobs < 5:
            assert instance.value_scale.number(search.value) == optimum(sent), seed
        else:
            assert search.value < instance.dispatched.value


@pytest.mark.parametrize("backwards", [False, True])
def test_stages_too_long_for_a_lane_are_still_timed_exactly(backwards):
    sent, random = plain_plant("stages", Random(0), 30), Random(1)
    for job in sent["jobs"]:
        for operation in job["operations"]:
            operation["duration"] = random.randint(1, 10**8)
    instance, _ = started(sent)
    walk = StagesWalk(instance.shop, seeded(0), backwards=backwards)
    walk.load(None, None)
    first = int(walk.best["value"])
    walk.advance(Guide(0, 0, 1e6, 0.0), 2_000)
    assert instance.value(instance.shop.plan(*walk.best_decisions())) == walk.best["value"] < first


def test_no_plant_compiles_or_loads_anything_after_the_warm_up():
    warm_up()
    plants = [plain_plant(kind, Random(0), 40) for kind in KINDS]
    with event.install_recorder("numba:compiler_lock") as compilations:
        for sent in [*plants, *(tiny_plant(seed, operations=14) for seed in range(20))]:
            solve(Plant.model_validate(sent | {"options": {"threads": 2, "work_limit": 30_000}}))
    assert not compilations.buffer
