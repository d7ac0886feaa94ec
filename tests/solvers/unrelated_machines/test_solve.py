"""Whole runs of each algorithm."""

import subprocess
import sys
from itertools import permutations
from threading import Event

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from solvers import UnrelatedMachines, solve
from solvers.core.solver import Solver
from solvers.unrelated_machines.algorithms import ALGORITHMS
from solvers.unrelated_machines.proof import branch_and_bound
from tests.support.unrelated_machines import Case, cases, check, list_schedule, optimum


def plant(jobs, machines, stops=6):
    """Too large for any algorithm to finish at once."""
    random = np.random.default_rng(jobs)
    downtime = [
        [(int(at), int(at) + 400) for at in random.integers(0, 20_000, stops)] for _ in range(machines)
    ]
    return Case(random.integers(200, 2000, (jobs, machines)).tolist(), downtime)


@pytest.mark.parametrize(
    ("case", "value"),
    [
        (Case([[1, 10], [1, 10]], [[], []]), 2),
        # The longer job fills the first window exactly, and the other runs 6–9.
        (Case([[4], [3]], [[(4, 6)]]), 9),
        # Both gaps are 7 long.
        (Case([[8]], [[(7, 24), (31, 48)]]), 56),
        # M1 is free only during 3–8, which the first two jobs fill.
        (Case([[3, None], [2, 6], [4, 4]], [[(8, 10), (0, 2), (1, 3)], [(5, 6)]]), 8),
        (Case([[2, None]], [[(1, 3), (3, 5)], []]), 7),
        (Case([[0.1], [0.2], [0.25]], [[(0.3, 0.35)]]), 0.6),
        (Case([[2**61], [2**61 - 4]], [[(1, 3)]]), 2**62 - 1),
        (Case([[2**62, None]], [[], []]), 2**62),
        (Case([[2**59 + 1, 2**59 + 2], [2**59 + 7, 2**59 + 3], [2**59, 2**60]], [[], []]), 2**60 + 1),
    ],
)
@pytest.mark.parametrize("algorithm", ["auto", "branch_and_bound"])
def test_worked_cases(case, value, algorithm):
    result = solve(case.problem(algorithm=algorithm))
    assert (result.status, result.value, result.stop_reason) == ("optimal", value, "proved")


@settings(max_examples=300)
@given(cases(most_jobs=8, most_machines=4), st.sampled_from(["auto", "branch_and_bound"]), st.integers(1, 4))
def test_the_exact_algorithms_prove_the_optimum(case, algorithm, threads):
    result = solve(case.problem(algorithm=algorithm, threads=threads))
    check(case, result)
    assert (result.status, result.value) == ("optimal", optimum(case))


@given(cases(longest=(4, 30, 1000)))
@example(Case([[24], [15], [4], [22], [7], [12]], [[(60, 61)]]))
def test_local_search_finds_the_optimum_of_a_small_case(case):
    result = solve(case.problem(algorithm="local_search", work_limit=40_000))
    check(case, result)
    assert result.lower_bound <= optimum(case) == result.value


@given(cases(most_jobs=5))
def test_list_scheduling_finds_the_best_permutation(case):
    def makespan(order):
        return max(start + case.durations[job][at] for job, (start, at) in list_schedule(case, order).items())

    result = solve(case.problem(algorithm="list_scheduling"))
    check(case, result)
    assert result.value == min(map(makespan, permutations(range(len(case.durations)))))
    assert result.lower_bound <= optimum(case)


def test_no_permutation_decodes_to_the_optimum_of_the_counterexample():
    result = solve(Case([[1, 10], [1, 10]], [[], []]).problem(algorithm="list_scheduling"))
    assert (result.value, result.status, result.stop_reason) == (10, "feasible", "completed")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_work_limit_repeats_and_records_improve(algorithm):
    case = plant(80, 6)
    first, second = (
        solve(case.problem(algorithm=algorithm, threads=2, work_limit=150_000)) for _ in range(2)
    )
    check(case, first)
    assert first.stop_reason == "work_limit"
    assert (first.operations, first.lower_bound) == (second.operations, second.lower_bound)
    assert first.value < first.records[0]["value"]
    assert first.lower_bound > first.records[0]["lower_bound"]
    assert algorithm == "auto" or {record["algorithm"] for record in first.records} == {algorithm}


def test_auto_comes_close_to_its_bound_and_stops_at_the_target_gap():
    result = solve(plant(200, 10).problem(target_gap=0.02, work_limit=5_000_000))
    assert result.stop_reason == "target_gap"
    assert result.gap <= 0.02


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_there_is_a_schedule_with_no_time_and_after_a_stop(algorithm):
    case = plant(300, 8)
    stop = Event()
    stop.set()
    late = solve(case.problem(algorithm=algorithm, time_limit=1e-6))
    stopped = solve(case.problem(algorithm=algorithm), stop=stop)
    assert (late.stop_reason, stopped.stop_reason) == ("time_limit", "stopped")
    check(case, late)
    check(case, stopped)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_answer_is_never_longer_than_the_initial_assignment(algorithm):
    case = plant(60, 5)
    good = solve(case.problem(work_limit=100_000))
    pairs = [{"job": row["job"], "machine": row["machine"]} for row in good.operations]
    result = solve(case.problem({"initial_assignment": pairs}, algorithm=algorithm, work_limit=10_000))
    assert result.value <= result.baseline == good.value


def test_a_search_goes_on_from_a_stored_record():
    case = plant(120, 6)
    early = Solver(case.problem(work_limit=1))
    first = early.solve()
    result = Solver(case.problem(work_limit=60_000), resume=early.search.checkpoint()).solve()
    check(case, result)
    assert result.records[: len(first.records)] == first.records
    assert result.value < first.value


def test_branch_and_bound_says_when_it_cannot_hold_a_tree(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "_MOST_PAIRS", 100)
    result = solve(plant(60, 5).problem(algorithm="branch_and_bound", work_limit=30_000))
    assert "local_search was used" in result.warnings[0]
    assert result.records[-1]["step"] == "local_search"


def test_warming_up_loads_every_kernel_and_leaves_no_thread():
    UnrelatedMachines.searches().warm_up()
    requests = [plant(*size).request() for size in ((30, 3), (30, 1), (1, 3), (30, 3, 0))]
    code = f"""
import sys, threading, solvers
solvers.UnrelatedMachines.searches().warm_up()
assert threading.active_count() == 1
modules = [module for name, module in sys.modules.items() if name.startswith("solvers.")]
kernels = [item for module in modules for item in vars(module).values() if hasattr(item, "py_func")]
before = [len(kernel.overloads) for kernel in kernels]
for request in {requests}:
    for algorithm in {list(ALGORITHMS)}:
        request["options"] = dict(algorithm=algorithm, work_limit=30_000)
        solvers.solve(solvers.UnrelatedMachines(**request))
assert sum(before) and [len(kernel.overloads) for kernel in kernels] == before
"""
    subprocess.run([sys.executable, "-c", code], check=True)
