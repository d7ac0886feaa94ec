import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from solvers import SingleMachine, evaluate, solve
from solvers.core.schedules.instance import Unsound
from solvers.core.values.limits import Limits
from tests.support.single_machine import earliness, feasible_jobs, latest_start, optimum, problem

CLOCK = {"origin": "2026-03-02T06:00:00+01:00", "unit": "hours"}


def faults(action):
    with pytest.raises(ValidationError) as caught:
        action()
    return {error["loc"]: error["msg"] for error in caught.value.errors()}


def test_a_conflict_names_the_jobs_and_what_to_do():
    conflict = solve(problem([(5, 6), (4, 8), (1, 30)])).conflict
    assert (conflict.jobs, conflict.excess) == (["J1", "J2"], 1)
    assert conflict.message.startswith("Jobs 'J1' and 'J2' take 9 and must be done by 8")
    assert "Start by" not in conflict.message
    assert "Start by 1.5," in solve(problem([(4.5, 6)], start=2)).conflict.message


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(0, 20)), min_size=1, max_size=6), st.integers(0, 9))
def test_a_conflict_is_a_proof_and_its_excess_is_the_least_delay(jobs, start):
    jobs = [*jobs, (start + 1, start)]
    conflict = solve(problem(jobs, start=start)).conflict
    named = [jobs[int(job[1:]) - 1] for job in conflict.jobs]
    assert start + sum(job[0] for job in named) - max(job[1] for job in named) == conflict.excess > 0
    assert optimum([(duration, deadline + conflict.excess) for duration, deadline in jobs], start)


@given(feasible_jobs(6), st.none() | st.just(0), st.randoms())
def test_any_plan_is_timed_from_its_own_start_and_never_falsely_optimal(jobs, start, random):
    plan = random.sample(range(len(jobs)), len(jobs))
    order = [jobs[job] for job in plan]
    request, best = problem(jobs, start=start, initial=plan), optimum(jobs, start)
    run = solve(request)
    assert (run.status, run.start, run.value) == ("optimal", *best)
    if latest_start(order) < 0:
        late = {at for at in range(len(jobs)) if sum(job[0] for job in order[: at + 1]) > order[at][1]}
        assert set(faults(lambda: evaluate(request))) == {("initial_sequence", at) for at in late}
        assert run.baseline is None
        assert "misses the deadline" in run.warnings[0]
        return
    own_start = latest_start(order) if start is None else start
    result = evaluate(request)
    assert (result.start, result.value) == (own_start, earliness(order, own_start))
    assert result.baseline == run.baseline == result.value
    assert result.lower_bound <= best[1]
    assert result.status != "optimal" or (result.start, result.value) == best
    assert bool(result.warnings) == bool(run.warnings) == (own_start < best[0])


def test_an_early_plan_with_less_earliness_than_the_optimum_is_not_optimal():
    request = problem([(1, 21), (20, 22)], initial=[1, 0])
    early, best = evaluate(request), solve(request)
    assert (early.status, early.start, early.value) == ("feasible", 0, 2)
    assert (best.start, best.value, best.baseline) == (1, 19, 2)


def test_many_late_jobs_are_all_counted():
    found = faults(lambda: evaluate(problem([(2, 1)] * 100, initial=list(range(100)))))
    assert found[("initial_sequence", 1)].startswith("Job 'J2' is late by 3")
    assert "'J50'" in found[("initial_sequence",)]
    assert "41 more" in found[("initial_sequence",)]


def test_deadlines_and_the_start_may_be_timestamps():
    jobs = [{"duration": 1.5, "deadline": "2026-03-02T09:00:00Z"}]
    result = solve(SingleMachine(jobs=jobs, clock=CLOCK, machines=[{"id": "oven"}]))
    assert result.operations[0]["start_at"] == "2026-03-02T08:30:00+01:00"
    assert result.operations[0]["machine"] == "oven"
    message = solve(SingleMachine(jobs=jobs, clock=CLOCK, start="2026-03-02T09:30:00+01:00")).conflict.message
    assert "1 hour too much. Start by 2026-03-02T08:30:00+01:00" in message


@pytest.mark.parametrize(
    ("change", "location", "words"),
    [
        ({"jobs": [{"duration": 0, "deadline": 1}]}, ("jobs", 0, "duration"), "0.000001"),
        ({"jobs": [{"id": "A", "duration": 1, "deadline": "soon"}]}, ("jobs", 0, "deadline"), "job 'A'"),
        ({"start": "2026-03-01T06:00:00Z", "clock": CLOCK}, ("start",), "before the clock's origin"),
        ({"jobs": [{"duration": 1, "deadline": 9}] * 4}, ("jobs",), "the limit is 3"),
        ({"machines": [{}, {}]}, ("machines",), "the limit is 1"),
        ({"initial_sequence": []}, ("initial_sequence",), "leaves out job 'J1'"),
        ({"options": {"algorithm": "neh"}}, ("options", "algorithm"), "backward_greedy"),
    ],
)
def test_faults(change, location, words):
    sent = {"jobs": [{"duration": 1, "deadline": 9}], **change}
    limits = Limits(max_single_machine_jobs=3)
    assert words in faults(lambda: SingleMachine.model_validate(sent, context=limits))[location]


def test_the_check_catches_a_late_job():
    with pytest.raises(Unsound, match="late"):
        problem([(2, 2), (3, 5)]).instance.value(np.array([1, 0]))


def test_evaluating_needs_no_numba():
    code = (
        "import sys, solvers; jobs = [{'duration': 1, 'deadline': 2}];"
        "solvers.evaluate(solvers.SingleMachine(jobs=jobs, initial_sequence=['J1']));"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
