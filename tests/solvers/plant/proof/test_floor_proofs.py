import json
from pathlib import Path

import numpy as np
import pytest
from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL

from solvers import Plant
from solvers.core.solver import Solver
from solvers.plant import proof
from solvers.plant.floor.plans import Decisions, times_of
from solvers.plant.proof import cp_sat
from solvers.plant.proof.floor.calendars import Ticks
from solvers.plant.proof.floor.model import FloorModel
from solvers.plant.proof.floor.relaxation import Calendar, FloorRelaxation
from solvers.plant.proof.floor.routings import _pieces
from solvers.plant.rules.open_time import FOREVER, Stretches
from tests.support.floor import floor_plant, optimum
from tests.support.floor_solving import by_cp_sat, mixes

STEP = {"machine": "M", "duration": 1}
CASES = json.loads((Path(__file__).parents[1] / "floor_cases.json").read_text())


def proved(request):
    result = by_cp_sat(request)
    assert result["lower_bound"] == result["value"]
    return result["value"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_it_finds_and_proves_a_cases_optimum(case):
    assert proved(case["request"]) == case["optimum"]


def test_its_bounds_and_proofs_agree_with_the_oracle():
    proofs = 0
    for seed, request in mixes(60):
        result = by_cp_sat(request, 2)
        assert result["lower_bound"] <= optimum(request, result["operations"]) <= result["value"], seed
        proofs += result["lower_bound"] == result["value"]
    assert proofs >= 56


@pytest.mark.parametrize("until", [1, 12])
def test_its_bound_is_true_however_soon_the_calendars_are_relaxed(monkeypatch, until):
    monkeypatch.setattr(cp_sat, "_furthest", lambda instance: until)
    for seed, request in mixes(35, 100, operations=4):
        result = by_cp_sat(request, 2)
        assert result["lower_bound"] <= optimum(request, result["operations"]), seed


def admits(instance, plan, value, until):
    """Whether the model has the plan at its value. None if only a copy with less idle time need be in it."""
    times = times_of(instance.shop, Decisions.of(instance.shop, plan))
    relaxation = FloorRelaxation(instance, value + 1, until, confined=False)
    if times.end.max() > relaxation.horizon or not relaxation.fits(2**48):
        return None
    model = FloorModel(relaxation, instance)
    list(model.build())
    for task, choice, start, end in zip(model._tasks, *(own.tolist() for own in times[:3]), strict=True):
        model.model.add(task.start == start)
        model.model.add(task.end == end)
        model.model.add_bool_or([task.choices()[choice]])
    solver = cp_sat._solver(instance.shop, Solver(Plant(jobs=[{"operations": [STEP]}])).search, 300)
    solver.parameters.stop_after_first_solution = True
    return solver.solve(model.model) in (OPTIMAL, FEASIBLE)


def test_the_hand_rules_plans_of_larger_plants_are_in_the_model():
    answers = {}
    for seed, request in mixes(15, 500, operations=14):
        instance = Plant(**request).instance
        answers[seed, "dispatch"] = admits(instance, *instance.dispatched, 20)
        answers[seed, "earliest_due_date"] = admits(
            instance, *instance.earliest_due_date, instance.horizon // 4
        )
    assert [key for key, answer in answers.items() if answer is False] == []
    assert sum(map(bool, answers.values())) >= 20


def test_a_pause_that_pays_is_not_lost_past_the_exact_calendars(monkeypatch):
    # It is pinned to 0, and is to end at 30. On the press, the two stops see to that.
    monkeypatch.setattr(cp_sat, "_furthest", lambda instance: 1)
    ways = [{"machine": "lathe", "duration": 9}, {"machine": "press", "duration": 10}]
    stops = [{"start": 2, "end": 3}, {"start": 5, "end": 24}]
    request = {
        "machines": [{"id": "lathe"}, {"id": "press", "downtime": stops}],
        "jobs": [{"due": 30, "operations": [{"alternatives": ways, "pin": {"start": 0}}]}],
        "objective": {"earliness": 1, "tardiness": 1},
    }
    assert by_cp_sat(request)["lower_bound"] <= optimum(request) == 0


def test_work_is_held_back_far_past_its_earliest_end():
    steps = [{"machine": "A", "duration": 2}, {"machine": "B", "duration": 3, "max_wait": 0}]
    # One job ends at its due date, and the other 3 before.
    request = {
        "jobs": [{"due": 10**6, "operations": steps}] * 2,
        "objective": {"earliness": 1, "tardiness": 9},
    }
    assert proved(request) == 3


def test_an_optimum_far_past_the_searches_horizon_is_found():
    # The machine that costs nothing has its operator only years from now.
    ways = [
        {"machine": "near", "duration": 1, "cost": 1},
        {"machine": "far", "duration": 5, "needs": [{"resource": "Ann"}]},
    ]
    request = {
        "resources": [{"id": "Ann", "downtime": [{"start": 0, "end": 10**7}]}],
        "jobs": [{"operations": [{"alternatives": ways}]}] * 2,
        "objective": {"cost": 10**8, "makespan": 1},
    }
    assert Plant(**request).instance.horizon < 10**7
    assert proved(request) == 10**7 + 10


@pytest.mark.parametrize("size", [10**11, 10**14, 10**16])
def test_huge_numbers_are_exact_or_left_alone(size):
    steps = [
        {"machine": f"M{more}", "duration": size + more, "needs": [{"resource": "R"}]} for more in (2, 1, 0)
    ]
    jobs = [{"operations": [step]} for step in steps]
    result = by_cp_sat({"resources": [{"id": "R"}], "jobs": jobs, "objective": {"flow_time": 1}})
    assert result["lower_bound"] <= 6 * size + 4 <= result["value"]
    assert (result["lower_bound"] == result["value"]) == (size == 10**11)


def test_a_large_plant_is_not_tried():
    plant = Plant(**floor_plant(1, part=2, operations=160))
    assert proof.steps(plant.instance, Solver(plant).search) is None


@pytest.mark.parametrize("seed", range(20))
def test_the_pieces_of_a_transfer_give_each_start_its_least_successor(seed):
    random = np.random.default_rng(seed)
    sender, taker = (Stretches.endless(random.integers(1, 7, 10).cumsum().reshape(5, 2)) for _ in range(2))
    leaving, beginning = random.integers(1, 4, (2, 4)).cumsum(axis=1) - [[0], [1]]
    wait = int(random.integers(3))
    pieces = _pieces(Ticks(Calendar(sender, FOREVER), None, None, 2, 40), taker, wait, leaving, beginning)
    for tick in range(2, 41):
        arrivals = sender.moments_of(tick + leaving - 1) + 1 + wait
        _, floor, lead = [piece for piece in pieces if piece[0] <= tick][-1]
        assert max(floor, tick + lead) == (taker.open_before(arrivals) - beginning).max()
