import json
import math
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from ortools.sat.python.cp_model import CpSolver

from benchmarks.instances.small_plants import generate
from solvers import Plant
from solvers.core.solver import Solver
from solvers.plant import proof
from solvers.plant.proof import cp_sat, subsets
from tests.support.plant_oracle import Oracle, optimum
from tests.support.plants import solved, tiny_plants

METHODS = {
    "cp_sat": lambda instance, search: cp_sat.steps(instance, search, 300),
    "subsets": lambda instance, search: subsets.steps(instance, search, math.inf),
    "both": proof.steps,
}


def alone(method, request, stop=None, memory=2**30, **options):
    """The search after only this method, which starts from `dispatch` and from no bound."""
    plant = Plant(**request, options={"threads": 1, "time_limit": 600, **options})
    search = Solver(plant, stop=stop, memory=memory).search
    search.lower_bound = plant.instance.shop.costs.constant - 1
    search.offer(*plant.instance.dispatched, "dispatch")
    search.run(METHODS[method](plant.instance, search))
    assert plant.instance.value(search.plan) == search.value
    return search, plant.instance.value_scale.number


def proved(method, request):
    search, number = alone(method, request)
    assert search.lower_bound == search.value
    return number(search.value)


def has_work(request):
    return Plant(**request).instance.shop.operations > 1


@settings(max_examples=90)
@given(tiny_plants().filter(has_work))
def test_cp_sat_finds_and_proves_the_optimum(request):
    assert proved("cp_sat", request) == optimum(request)


@settings(max_examples=40)
@given(tiny_plants(fine=True, operations=5).filter(has_work))
def test_no_method_passes_the_optimum_with_six_decimals_and_large_weights(request):
    least = optimum(request)
    for method in ["cp_sat", "subsets"] if subsets.suits(Plant(**request).instance.shop) else ["cp_sat"]:
        search, number = alone(method, request)
        assert number(search.lower_bound) <= least <= number(search.value)


def test_six_decimals_and_large_weights_give_no_false_proof():
    # With its presolve, CP-SAT calls 508256.974144 optimal here.
    request = json.loads(Path(__file__).with_name("six_decimals.json").read_text())
    assert proved("cp_sat", request) == optimum(request) == 461443.955906


def on_like_machines(request, differing):
    """Two copies of the first machine do all the work, but one may differ or have a row."""
    first = request["machines"][0]
    request["machines"] = [first, first | {"id": "M1"} | differing.get("machine", {})]
    for operation in (operation for job in request["jobs"] for operation in job["operations"]):
        operation |= {"machine": "any", "duration": operation.get("duration", 2), "alternatives": None}
    request["objective"] = {"makespan": 1}
    if "row" in differing:
        job = next(job["id"] for job in request["jobs"] if "after" not in job)
        request["initial_schedule"] = [{"job": job, "operation": "1", "start": 0, **differing["row"]}]
        request["objective"]["changes"] = 5
    return request


DIFFERENCES = [
    {},
    {"machine": {"family": "b"}},
    {"machine": {"changeovers": None}},
    {"row": {"machine": "M1"}},
    {"row": {"machine": "M0", "fixed": True}},
]


@settings(max_examples=50)
@given(tiny_plants(shape="routes", replanned=False, operations=5), st.sampled_from(DIFFERENCES))
def test_only_machines_that_are_alike_in_everything_are_put_in_order(request, differing):
    request = on_like_machines(request, differing)
    assume(has_work(request))
    assert proved("cp_sat", request) == optimum(request)


@settings(max_examples=60)
@given((tiny_plants(shape="same_order", operations=8) | tiny_plants(shape="one_operation")).filter(has_work))
def test_the_dynamic_programme_finds_and_proves_the_optimum(request):
    if subsets.suits(Plant(**request).instance.shop):
        assert proved("subsets", request) == optimum(request)


@pytest.mark.parametrize(
    ("kind", "jobs", "objective"),
    [("painting", 6, "default"), ("one line", 7, "flow time"), ("four lines", 8, "tardiness and changeover")],
)
def test_the_two_methods_agree_beyond_enumeration(kind, jobs, objective):
    request = generate(kind, jobs, 0, objective)
    assert proved("subsets", request) == proved("cp_sat", request)


@pytest.mark.parametrize("method", ["cp_sat", "both"])
def test_an_optimum_far_past_the_searches_horizon_is_found(method):
    # Only the machine that is down for years needs no changeover.
    ways = [{"machine": "near", "duration": 1}, {"machine": "far", "duration": 5}]
    request = {
        "changeovers": [{"id": "all", "rules": [{"duration": 1}]}],
        "machines": [
            {"id": "near", "changeovers": "all", "family": "other"},
            {"id": "far", "downtime": [{"start": 0, "end": 10**6}, {"start": 10**6 + 6, "end": 10**7}]},
        ],
        "jobs": [{"operations": [{"alternatives": ways, "unbroken": True}]}] * 2,
        "objective": {"changeover": 10**8, "makespan": 1},
    }
    assert Plant(**request).instance.horizon < 10**6
    assert proved(method, request) == optimum(request) == 10**7 + 5


@pytest.mark.parametrize("size", [10**11, 10**14, 10**16])
def test_huge_numbers_are_exact_or_left_alone(size):
    routes = [(("A", 3), ("B", 1)), (("B", 2), ("A", 4)), (("A", 1), ("B", 5))]
    jobs = [
        {"operations": [{"machine": machine, "duration": size + more} for machine, more in route]}
        for route in routes
    ]
    request = {"jobs": jobs, "objective": {"flow_time": 1}}
    search, _ = alone("both", request)
    assert search.lower_bound <= Oracle(request).optimum() <= search.value
    assert (search.lower_bound == search.value) == (size == 10**11)


def test_a_full_memory_leaves_a_true_bound():
    request = generate("one line", 10, 0, "flow time")
    search, number = alone("subsets", request, memory=2**17)
    assert 0 < number(search.lower_bound) < proved("subsets", request)


@pytest.mark.parametrize(("kind", "jobs"), [("tablets", 9), ("four lines", 18)])
def test_under_a_work_limit_it_repeats_and_leaves_one_thread_half_of_the_work(kind, jobs):
    first, second = (alone("both", generate(kind, jobs, 0), work_limit=600_000)[0] for _ in range(2))
    assert first.lower_bound < first.value
    assert 250_000 < first.budget.work == second.budget.work < 400_000
    assert (first.plan.tolist(), first.lower_bound) == (second.plan.tolist(), second.lower_bound)


@pytest.mark.parametrize("options", [{}, {"work_limit": 10**10}])
def test_a_stop_ends_a_round_and_leaves_no_thread(monkeypatch, options):
    stop, solve, threads = threading.Event(), CpSolver.solve, threading.active_count()
    monkeypatch.setattr(cp_sat, "_FIRST_ROUND", 300)
    monkeypatch.setattr(CpSolver, "solve", lambda *arguments: stop.set() or solve(*arguments))
    search, _ = alone("cp_sat", generate("tablets", 14, 0, "flow time"), stop, **options)
    assert search.lower_bound < search.value
    assert (search.stop_reason, threading.active_count()) == ("stopped", threads)


def test_a_large_plant_is_not_tried():
    plant = Plant(**generate("machining", 40, 0))
    assert proof.steps(plant.instance, Solver(plant).search) is None


@pytest.mark.parametrize(("kind", "jobs"), [("machining", 6), ("four lines", 12)])
def test_plants_of_the_promised_sizes_are_proved(kind, jobs):
    assert solved(generate(kind, jobs, 0), threads=2).status == "optimal"


def test_only_a_search_loads_the_solvers_and_warming_up_is_complete():
    requests = [generate("machining", 3, 0), generate("painting", 4, 0), generate("four lines", 5, 0)]
    code = f"""
import sys, threading, solvers, app.http.application
plants = [solvers.Plant(**request) for request in {requests}]
plants[0].instance.root_bound()
assert not {{"ortools", "numba"}} & set(sys.modules)
from solvers.plant import proof
proof.warm_up()
assert threading.active_count() == 1
for plant in plants:
    search = solvers.core.solver.Solver(plant).search
    search.offer(*plant.instance.dispatched, "dispatch")
    search.run(proof.steps(plant.instance, search))
assert len(proof.labels.expand.overloads) == 1
"""
    subprocess.run([sys.executable], input=code, text=True, check=True)
