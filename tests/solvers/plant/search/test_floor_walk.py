"""The general search against the plain check and the oracle, over seeded mixes of all rules."""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest

from solvers.core.kernels.random import seeded
from solvers.core.report import report
from solvers.core.solver import Solver
from solvers.plant.floor.plans import Decisions
from solvers.plant.problem import Plant
from solvers.plant.search.floor.packing import Packing
from solvers.plant.search.floor.search import FloorIncumbent, FloorSearch
from solvers.plant.search.floor.walk import FloorWalk
from solvers.plant.search.guide import Guide
from solvers.plant.search.timing import whole_value
from tests.support.floor import check_result, floor_plant, optimum
from tests.support.plant_requests import job, solved, step
from tests.support.plants import tiny_plant


def mixed(seed):
    size = [5, 6, 14, 30][seed // 6 % 4]
    return floor_plant(seed, part=1 + seed % 2, replanned=seed % 3 == 0, operations=size, fine=seed % 5 == 0)


def started(sent, **options):
    request = Plant.model_validate(sent | {"options": {"threads": 1, "time_limit": 600, **options}})
    search = Solver(request).search
    search.lower_bound = -(2**62)
    search.offer(*request.instance.dispatched, "dispatch")
    return request, search


def loaded(request, search, seed):
    shop = request.instance.shop
    walk = FloorWalk(Packing(shop, request.instance.horizon), seeded(seed))
    walk.load(*FloorIncumbent(shop, search).decisions())
    return walk


def present(walk, shop):
    """The plan that a walk is at, and the value that it predicts for it."""
    board, nodes = walk.board, walk.board.nodes[: shop.operations]
    order = np.argsort(board.notes["position"][: shop.operations], kind="stable")
    changeover_start = np.where(nodes["changeover"] > 0, nodes["changeover_start"], -1)
    decisions = Decisions(
        order, nodes["choice"].astype(np.int64), nodes["start"], changeover_start, board.uses
    )
    figures = board.state["sums"][0], board.ends.max(), max(0, (board.ends - shop.due).max())
    plan = shop.plan(*decisions[:2]) if shop.is_basic else decisions.plan(shop)
    return plan, whole_value.py_func(walk._plant, *map(int, figures))


@pytest.mark.parametrize(
    "draw", [mixed, lambda seed: tiny_plant(seed, operations=14)], ids=["floor", "basic"]
)
def test_after_each_move_the_predicted_value_is_the_checked_one(draw):
    plans = 0
    for seed in range(100):
        request, search = started(draw(seed))
        if not request.instance.shop.operations:
            continue
        walk, seen = loaded(request, search, seed), {}
        for move in range(40):
            walk.advance(Guide(0, 0, max(1.0, search.value / (1 + move % 3 * 30)), 0.0), 1)
            plan, value = present(walk, request.instance.shop)
            if plan.tobytes() not in seen:
                seen[plan.tobytes()] = request.instance.value(plan)
            assert value == seen[plan.tobytes()], seed
        assert walk.best["value"] <= min(seen.values())
        plans += len(seen)
    assert plans > 500


def test_wherever_a_walk_is_its_schedule_keeps_every_rule_and_starts_as_early_as_it_can():
    checked = 0
    for seed in range(120):
        sent = mixed(seed)
        request, search = started(sent)
        shop = request.instance.shop
        if not shop.operations or shop.costs.earliness.any():
            continue
        walk = loaded(request, search, seed)
        for heat in (1.0, 0.02):
            walk.advance(Guide(0, 0, max(1.0, heat * search.value), 0.0), 300)
            plan, value = present(walk, shop)
            checkpoint = search.checkpoint()
            checkpoint.plan, checkpoint.improvements = (
                plan.tolist(),
                [checkpoint.improvements[-1]._replace(value=value)],
            )
            check_result(sent, report(request, checkpoint, "completed").model_dump(mode="json"))
            checked += 1
    assert checked > 150


def test_the_priority_rule_gives_sound_plans():
    built = 0
    for seed in range(120):
        request, search = started(mixed(seed), work_limit=10**9)
        shop = request.instance.shop
        if not shop.operations or shop.same_order or shop.costs.earliness.any():
            continue
        search.value = 2**62
        list(FloorSearch(shop, request.instance.horizon, search)._tuning.steps(0, 0))
        assert request.instance.value(search.plan) == search.value, seed
        built += 1
    assert built > 60


@pytest.mark.parametrize(("part", "least"), [(1, 0.95), (2, 0.85)])
def test_the_general_search_alone_finds_the_optimum_of_most_tiny_plants(part, least):
    reached = []
    for seed in range(60):
        sent = floor_plant(seed, part=part, operations=5)
        request, search = started(sent, work_limit=30_000)
        instance = request.instance
        search.run(FloorSearch(instance.shop, instance.horizon, search).steps(0))
        value, best = instance.value_scale.number(instance.value(search.plan)), optimum(sent)
        assert instance.value(search.plan) == search.value and value >= best - 1e-6, seed
        reached.append(value == pytest.approx(best))
    assert np.mean(reached) >= least


def test_the_search_makes_a_load_wait_for_a_lot_that_comes_later():
    # Alone, A would run from 0 to 10 and B from 10 to 20. Together they run from 1 to 11.
    jobs = [job("A", step("oven", 10)), job("B", step("oven", 10), release=1)]
    request, search = started(
        {"machines": [{"id": "oven", "capacity": 2}], "jobs": [one | {"family": "f"} for one in jobs]},
        work_limit=5_000,
    )
    search.run(FloorSearch(request.instance.shop, request.instance.horizon, search).steps(0))
    assert request.instance.value(search.plan) == search.value == 11


def test_a_run_under_a_work_limit_repeats():
    sent = floor_plant(7, part=2, operations=200)
    first, second = (solved(sent, work_limit=100_000, threads=2) for _ in range(2))
    assert first["operations"] == second["operations"]
    assert first["value"] < min(first["dispatch"]["value"], first["earliest_due_date"]["value"])


@pytest.mark.parametrize("work", [100_000, 600_000])
def test_with_little_time_a_replan_changes_little(work):
    sent = json.loads(gzip.decompress(Path(__file__).with_name("churn_after_breakdown.json.gz").read_bytes()))
    result = solved(sent, work_limit=work, time_limit=600)
    assert result["kpis"]["changes"] <= 150 and result["value"] < 4_200_000
