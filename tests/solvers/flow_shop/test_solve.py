"""The fast methods through the library, against enumeration and known optima."""

from itertools import pairwise
from threading import Event

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import FlowShop, evaluate, solve
from solvers.core.solver import Solver
from solvers.flow_shop.prepared_shop import make_shop
from tests.support import taillard
from tests.support.lanes import EDGE_SIZES, LANE_FACTORS, stretched
from tests.support.sequences import applied, makespan, optimum, order_of, problem, random_shop, shops

ALGORITHMS = ["auto", "neh", "iterated_greedy", "beam_search", "branch_and_bound"]
EXACT_WHEN_SMALL = ["auto", "beam_search", "branch_and_bound"]


def check(rows, result, best):
    assert sorted(order_of(result)) == list(range(len(rows)))
    assert result.value == makespan(rows, order_of(result))
    assert all(record["lower_bound"] <= best <= record["value"] for record in result.records)
    assert result.lower_bound <= best
    assert (
        (result.status == "optimal")
        == (result.lower_bound == result.value)
        == (result.stop_reason == "proved")
    )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(shops(most_jobs=7), st.sampled_from(list(LANE_FACTORS)), st.integers(1, 3))
def test_values_and_bounds_against_enumeration(algorithm, rows, lane, threads):
    rows = stretched(rows, lane)
    limit = {} if algorithm in EXACT_WHEN_SMALL else {"work_limit": 2_000}
    result = solve(problem(rows, algorithm=algorithm, threads=threads, **limit))
    check(rows, result, optimum(rows))
    assert result.status == "optimal" or algorithm not in EXACT_WHEN_SMALL


@pytest.mark.parametrize("edge", [2**15, 2**16 - 1, 2**31 - 1, 2**32, 2**53, 2**59])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_edges_of_the_lanes(edge, algorithm):
    """The optimum and each figure that decides the lane are put on the edge and to either side of it."""
    for seed in range(3):
        small = random_shop(5, 4, seed)
        measures = (
            optimum,
            lambda rows: make_shop(np.array(rows)).longest_path,
            lambda rows: optimum(rows) + max(map(sum, rows)),
        )
        for measure in measures:
            for target in (edge - 1, edge, edge + 1):
                factor = target // measure(small)
                rows = [[time * factor for time in row] for row in small]
                # Or the common factor would be scaled away.
                rows[0][0] += 1
                job, machine = divmod(int(np.argmax(small)), 4)
                for _ in range(4):
                    rows[job][machine] += target - measure(rows)
                result = solve(
                    problem(
                        rows, algorithm=algorithm, work_limit=10**7 if algorithm in EXACT_WHEN_SMALL else 500
                    )
                )
                check(rows, result, optimum(rows))


@pytest.mark.parametrize("lane", LANE_FACTORS)
@pytest.mark.parametrize("jobs", EDGE_SIZES)
def test_two_machines_against_johnsons_rule(jobs, lane):
    rows = stretched(random_shop(jobs, 2, seed=jobs), lane)
    order = sorted(
        range(jobs), key=lambda job: (0, rows[job][0]) if rows[job][0] < rows[job][1] else (1, -rows[job][1])
    )
    for algorithm in ALGORITHMS:
        check(rows, solve(problem(rows, algorithm=algorithm, work_limit=30_000)), makespan(rows, order))
    assert solve(problem(rows, algorithm="branch_and_bound")).status == "optimal"


@pytest.mark.parametrize("jobs", EDGE_SIZES)
def test_neh_against_a_plain_twin(jobs):
    rows = random_shop(jobs, 5, seed=jobs)
    order = []
    for job in sorted(range(jobs), key=lambda job: -sum(rows[job])):
        tries = ([*order[:at], job, *order[at:]] for at in range(len(order) + 1))
        order = min(tries, key=lambda tried: makespan(rows, tried))
    assert list(order_of(solve(problem(rows, algorithm="neh")))) == order


@pytest.mark.parametrize(
    "name", ["ta001", "ta007", "ta011", "ta030", "ta031", "ta041", "ta043", "ta061", "ta071", "ta091"]
)
def test_auto_proves_taillards_optima(name):
    result = solve(FlowShop(**taillard.request(name, threads=2, time_limit=300)))
    assert (result.status, result.value) == ("optimal", taillard.optimum(name))


@pytest.mark.parametrize(
    ("name", "within"), [("ta052", 0.01), ("ta082", 0.01), ("ta101", 0.015), ("ta111", 0.01)]
)
def test_auto_comes_near_the_hard_ones_and_lifts_the_bound(name, within):
    rows, best = taillard.durations(name), taillard.optimum(name)
    result = solve(problem(rows, threads=2, work_limit=400_000))
    check(rows, result, best)
    assert result.value <= best * (1 + within)
    assert result.lower_bound > result.records[0]["lower_bound"]


@pytest.mark.parametrize("algorithm", ["auto", "iterated_greedy", "beam_search", "branch_and_bound"])
def test_a_work_limit_repeats_and_the_seed_matters(algorithm):
    rows = taillard.durations("ta052")
    first, again, other = (
        solve(problem(rows, algorithm=algorithm, threads=2, work_limit=150_000, seed=seed))
        for seed in (1, 1, 2)
    )
    assert first.stop_reason == "work_limit"
    assert (first.sequence, first.lower_bound) == (again.sequence, again.lower_bound)
    assert first.sequence != other.sequence
    assert first.value < first.records[0]["value"]
    assert algorithm == "auto" or {record["algorithm"] for record in first.records} == {algorithm}


def test_beam_width_ends_the_search():
    result = solve(
        problem(taillard.durations("ta052"), algorithm="beam_search", parameters={"beam_width": 50})
    )
    assert result.stop_reason == "completed"
    assert result.value < result.records[0]["value"]


def test_the_search_keeps_within_its_memory():
    request = problem(taillard.durations("ta052"), algorithm="beam_search", parameters={"beam_width": 10**6})
    result = Solver(request, memory=2**18).solve()
    assert result.stop_reason == "completed"
    assert "beam_width was cut" in result.warnings[0]


def test_target_gap_ends_the_search():
    result = solve(problem(taillard.durations("ta082"), target_gap=0.02))
    assert result.stop_reason == "target_gap"
    assert 0 < result.gap <= 0.02


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_there_is_a_schedule_however_soon_the_search_ends(algorithm):
    rows = random_shop(3000, 20)
    stop = Event()
    stop.set()
    results = {
        "time_limit": solve(problem(rows, algorithm=algorithm, time_limit=1e-6)),
        "work_limit": solve(problem(rows, algorithm=algorithm, work_limit=1)),
        "stopped": solve(problem(rows, algorithm=algorithm), stop=stop),
    }
    for reason, result in results.items():
        assert (result.stop_reason, result.value) == (reason, makespan(rows, order_of(result)))


@given(shops(most_jobs=7), st.randoms(use_true_random=False), st.sampled_from(ALGORITHMS))
def test_an_initial_sequence_is_the_baseline(rows, draw, algorithm):
    initial = draw.sample(range(len(rows)), len(rows))
    result = solve(problem(rows, initial, algorithm=algorithm, work_limit=2_000))
    assert result.value <= result.baseline == makespan(rows, initial)
    assert result.records[0]["algorithm"] == "initial"
    assert applied(initial, result.moves) == result.sequence


@given(shops(most_jobs=7))
def test_the_critical_path_is_one_unbroken_chain(rows):
    result = evaluate(problem(rows, range(len(rows))))
    times = {(operation["job"], operation["machine"]): operation for operation in result.operations}
    path = [times[step["job"], step["machine"]] for step in result.critical_path]
    assert len(times) == len(rows) * len(rows[0])
    assert (path[0]["start"], path[-1]["end"]) == (0, result.value)
    for earlier, later in pairwise(path):
        assert earlier["end"] == later["start"]
        assert earlier["job"] == later["job"] or earlier["machine"] == later["machine"]


def test_a_worked_example():
    # B then A: the saw works 0–0.5 and 0.5–3.5, the lathe 0.5–4.5 and 4.5–5.6.
    jobs = [{"id": "A", "durations": [3, 1.1]}, {"id": "B", "durations": [0.5, 4]}]
    result = solve(FlowShop(machines=[{"id": "saw"}, {"id": "lathe"}], jobs=jobs))
    assert (result.sequence, result.value, result.gap) == (["B", "A"], 5.6, 0)
    assert result.operations[-1] == {"job": "A", "machine": "lathe", "start": 4.5, "end": 5.6}
    assert result.machines[1] == {
        "id": "lathe",
        "sequence": ["B", "A"],
        "busy": 5.1,
        "idle": 0.5,
        "utilisation": 51 / 56,
    }


def test_nothing_but_zeros():
    result = solve(problem([[0, 0], [0, 0]]))
    assert (result.status, result.value, result.gap, len(result.operations)) == ("optimal", 0, 0, 4)
