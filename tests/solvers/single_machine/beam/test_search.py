import random
from itertools import accumulate
from threading import Event

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.instances.single import generate
from solvers import SingleMachine, solve
from solvers.core.search.shared_state import NO_VALUE
from solvers.core.solver import Solver
from solvers.single_machine.beam.one_pass import Pass
from tests.support.single_machine import feasible_jobs, least_earliness, optimum, problem

PAPER = [(99, 240), (28, 260), (62, 249), (98, 514), (45, 481), (74, 449)]
COUNTEREXAMPLE = [(1, 4), (3, 8), (4, 8)]


def generated(jobs, slack, **options):
    return SingleMachine(**generate(jobs, slack), options={"time_limit": 300, **options})


def tight_jobs(seed, count, longest, slack):
    draw = random.Random(seed)
    durations = [draw.randint(1, longest) for _ in range(count)]
    ends = accumulate(durations)
    return [(duration, next(ends) + draw.randint(0, slack)) for duration in durations]


def finished_pass(instance, width, ceiling=NO_VALUE):
    end = instance.start + int(instance.durations.sum())
    beam = Pass(instance.durations, instance.deadlines, instance.by_deadline, end, width)
    while not beam.finished:
        beam.advance(ceiling, 1)
    return beam


@pytest.mark.parametrize(
    ("jobs", "start", "algorithm", "expected"),
    [
        (PAPER, None, "latest_start", ("feasible", 71, 341)),
        (PAPER, None, "backward_greedy", ("optimal", 71, 264)),
        (PAPER, 20, "auto", ("optimal", 20, 570)),
        (COUNTEREXAMPLE, None, "backward_greedy", ("feasible", 0, 6)),
        (COUNTEREXAMPLE, None, "branch_and_bound", ("optimal", 0, 5)),
        ([(0.1, 0.4), (0.3, 0.8), (0.4, 0.8)], None, "auto", ("optimal", 0, 0.5)),
    ],
)
def test_worked_examples(jobs, start, algorithm, expected):
    result = solve(problem(jobs, start=start, algorithm=algorithm))
    assert (result.status, result.start, result.value) == expected
    assert sum(operation["earliness"] for operation in result.operations) == result.value
    assert algorithm == "auto" or {record["algorithm"] for record in result.records} == {algorithm}


@settings(max_examples=200)
@given(
    feasible_jobs(6) | st.lists(st.tuples(st.integers(1, 6), st.integers(0, 25)), min_size=1, max_size=6),
    st.none() | st.integers(0, 6),
)
def test_every_algorithm_agrees_with_enumeration(jobs, start):
    best = optimum(jobs, start)
    for algorithm in SingleMachine.algorithms:
        result = solve(problem(jobs, start=start, algorithm=algorithm))
        if best is None:
            assert result.status == "infeasible"
            continue
        assert result.start == best[0]
        assert result.lower_bound <= best[1] <= result.value
        assert result.status == "optimal" or algorithm in ("latest_start", "backward_greedy")


@given(feasible_jobs(11), st.integers(1, 4))
def test_a_narrow_pass_bounds_all_that_it_cut(jobs, width):
    instance = problem(jobs).instance
    beam = finished_pass(instance, width)
    plan, value = beam.best()
    assert instance.value(plan) == value
    assert instance.root_bound() <= min(value, beam.least_cut) <= least_earliness(jobs, instance.start)


@pytest.mark.parametrize(("longest", "slack"), [(4, 8), (10, 25), (100, 300)])
def test_pruning_keeps_an_optimum_under_the_tightest_ceiling(longest, slack):
    for seed in range(100):
        jobs = tight_jobs(seed, 14, longest, slack)
        instance = problem(jobs).instance
        best = least_earliness(jobs, instance.start)
        assert finished_pass(instance, 4096, best + 1).best()[1] == best
        assert finished_pass(instance, 4096, best).best() is None


@pytest.mark.parametrize("count", [63, 64, 65, 127, 128, 129])
def test_sets_of_several_words(count):
    jobs = tight_jobs(count, count, 100, 200)
    result = solve(problem(jobs))
    assert (result.status, result.value) == ("optimal", least_earliness(jobs, result.start))


def test_times_near_the_limit_of_64_bits():
    jobs = [(duration * 2**57 + 1, deadline * 2**57 + 3) for duration, deadline in COUNTEREXAMPLE]
    result = solve(problem(jobs))
    assert (result.status, result.start, result.value) == ("optimal", *optimum(jobs))


@given(feasible_jobs())
def test_deadline_order_is_optimal_if_durations_do_not_rise(jobs):
    durations = sorted((duration for duration, _ in jobs), reverse=True)
    jobs = list(zip(durations, sorted(deadline + sum(durations) for _, deadline in jobs), strict=True))
    result = solve(problem(jobs, algorithm="latest_start"))
    assert result.value == least_earliness(jobs, result.start)


def test_a_hundred_jobs_are_proved_on_two_threads():
    result = solve(generated(100, 0.2, threads=2))
    assert result.stop_reason == "proved"
    assert result.value == solve(generated(100, 0.2, algorithm="branch_and_bound")).value


@pytest.mark.parametrize("jobs", [1_000, 20_000])
def test_long_sequences_improve_on_the_greedy_rule_and_repeat(jobs):
    first, second = (solve(generated(jobs, 0.2, threads=2, work_limit=150_000)) for _ in range(2))
    assert first.stop_reason == "work_limit"
    assert first.lower_bound < first.value < solve(generated(jobs, 0.2, algorithm="backward_greedy")).value
    assert first.sequence == second.sequence


def test_threads_that_share_stretches_keep_a_sound_record():
    assert solve(generated(400, 0.2, threads=4, time_limit=0.3)).stop_reason == "time_limit"


def test_there_is_a_schedule_with_no_time_at_all():
    stop = Event()
    stop.set()
    assert solve(generated(500, 0.2), stop=stop).stop_reason == "stopped"
    assert len(solve(generated(100_000, 0.6, time_limit=0.001)).sequence) == 100_000


def test_too_little_memory_ends_with_a_true_bound_and_a_warning():
    request = generated(100, 0.2, algorithm="branch_and_bound")
    result = Solver(request, memory=20_000).solve()
    assert (result.status, result.stop_reason) == ("feasible", "completed")
    assert result.lower_bound <= solve(request).value
    assert "memory" in result.warnings[0]


def test_a_search_goes_on_from_a_restored_record():
    solver = Solver(generated(1_000, 0.2, work_limit=30_000))
    first = solver.solve()
    resumed = Solver(generated(1_000, 0.2, work_limit=200_000), resume=solver.search.checkpoint()).solve()
    assert resumed.value < first.value
    assert (np.diff([record["value"] for record in resumed.records]) <= 0).all()
