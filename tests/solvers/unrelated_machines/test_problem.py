"""Requests, the timing of a given plan, and the check that every schedule passes."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from solvers import UnrelatedMachines, evaluate, solve
from solvers.core.schedules.instance import Unsound
from solvers.core.values.limits import Limits
from tests.support.unrelated_machines import Case, cases, check, earliest_start, list_schedule

SHOP = {
    "machines": [{"id": "mill", "downtime": [{"start": 4, "end": 6}]}, {"id": "lathe"}],
    "jobs": [{"id": "A", "durations": [3, None]}, {"id": "B", "durations": [2, 5]}],
}


def assigned(*pairs):
    return {"initial_assignment": [{"job": job, "machine": machine} for job, machine in pairs]}


def stopping(start, end):
    return {"machines": [{"id": "mill", "downtime": [{"start": start, "end": end}]}, {}]}


def faults(request, limits=None):
    with pytest.raises(ValidationError) as caught:
        UnrelatedMachines.model_validate(request, context=limits)
    return {"/".join(map(str, error["loc"])): error["msg"] for error in caught.value.errors()}


@pytest.mark.parametrize(
    ("change", "pointer", "words"),
    [
        (
            {"jobs": [{"id": "A", "durations": [None, None]}]},
            "jobs/0/durations",
            "No machine can run job 'A'",
        ),
        ({"jobs": [{"id": "A", "durations": [1]}]}, "jobs/0/durations", "'A' needs one duration for each"),
        ({"jobs": [{"durations": [0, 1]}]}, "jobs/0/durations/0", "from 0.000001"),
        ({"jobs": [{"durations": [2**62, 1]}]}, "jobs", "more than 2^62"),
        (stopping(5, 5), "machines/0/downtime/0/end", "machine 'mill' must end after it starts"),
        (stopping(-1, 5), "machines/0/downtime/0/start", "from 0"),
        (stopping("2026-03-02T06:00:00Z", 5), "machines/0/downtime/0/start", "clock"),
        (
            assigned(("A", "lathe"), ("B", "mill")),
            "initial_assignment/0/machine",
            "'A' cannot run on machine",
        ),
        (assigned(("A", "mill"), ("B", "saw")), "initial_assignment/1/machine", "no machine 'saw'"),
        (assigned(("A", "mill"), ("C", "mill")), "initial_assignment/1/job", "no job 'C'"),
        (assigned(("A", "mill")), "initial_assignment", "leaves out job 'B'"),
        ({"initial_sequence": ["A", "A"]}, "initial_sequence/1", "more than once"),
        (
            {**assigned(("A", "mill"), ("B", "mill")), "initial_sequence": ["A", "B"]},
            "initial_sequence",
            "not both",
        ),
        ({"options": {"algorithm": "local"}}, "options/algorithm", "local_search"),
    ],
)
def test_a_fault_is_located_and_explained(change, pointer, words):
    assert words in faults({**SHOP, **change})[pointer]


def test_downtime_periods_are_limited_over_all_machines():
    request = Case([[1, 1]], [[(1, 2), (3, 4)], [(1, 2)]]).request()
    UnrelatedMachines.model_validate(request, context=Limits(max_downtime_periods=3))
    assert "3 downtime periods" in faults(request, Limits(max_downtime_periods=2))["machines"]


def test_timestamps_before_the_origin_are_clipped():
    downtime = [
        {"start": "2026-03-01T00:00:00Z", "end": "2026-03-01T01:00:00Z"},
        {"start": "2026-03-02T04:00:00Z", "end": "2026-03-02T07:30:00+01:00"},
    ]
    clock = {"origin": "2026-03-02T06:00:00Z", "unit": "hours"}
    result = solve(
        UnrelatedMachines(clock=clock, machines=[{"downtime": downtime}], jobs=[{"durations": [2]}])
    )
    assert (result.start, result.value) == (0.5, 2.5)
    assert result.operations[0]["end_at"].startswith("2026-03-02T08:30:00")


def test_downtime_is_not_idle_time():
    # A runs 0–3. B does not fit before the stop at 4–6, so it runs 6–8.
    result = evaluate(UnrelatedMachines(**SHOP, **assigned(("A", "mill"), ("B", "mill"))))
    assert (result.value, result.baseline) == (8, 8)
    assert [(use["busy"], use["idle"]) for use in result.machines] == [(5, 1), (0, 8)]


@given(cases(), st.randoms(use_true_random=True))
def test_an_assignment_keeps_its_order_and_starts_each_job_as_early_as_it_can(case, random):
    order = random.sample(range(len(case.durations)), len(case.durations))
    pairs = [
        (job, random.choice([at for at, time in enumerate(case.durations[job]) if time])) for job in order
    ]
    ready = [0] * len(case.downtime)
    expected = []
    for job, machine in pairs:
        start = earliest_start(case.downtime[machine], ready[machine], case.durations[job][machine])
        ready[machine] = start + case.durations[job][machine]
        expected.append((start, f"M{machine + 1}", f"J{job + 1}"))
    result = evaluate(case.problem(assigned(*((f"J{job + 1}", f"M{at + 1}") for job, at in pairs))))
    check(case, result)
    assert [(row["start"], row["machine"], row["job"]) for row in result.operations] == sorted(expected)
    assert result.sequence == [job for *_, job in sorted(expected)]


@given(cases(most_jobs=20), st.randoms(use_true_random=True))
def test_an_initial_sequence_is_decoded_by_algorithm_1(case, random):
    order = random.sample(range(len(case.durations)), len(case.durations))
    problem = case.problem(
        {"initial_sequence": [f"J{job + 1}" for job in order]}, algorithm="list_scheduling"
    )
    expected = {
        f"J{job + 1}": (start, f"M{at + 1}") for job, (start, at) in list_schedule(case, order).items()
    }
    for result in (evaluate(problem), solve(problem)):
        assert {row["job"]: (row["start"], row["machine"]) for row in result.operations} == expected


@pytest.mark.parametrize(
    ("start", "end", "words"), [(2, 5, "downtime"), (4, 7, "downtime"), (0, 2, "length")]
)
def test_the_check_refuses_a_broken_timetable(start, end, words):
    instance = Case([[3]], [[(4, 6)]]).problem().instance
    timetable = instance.timetable(np.array([0, 0]))
    with pytest.raises(Unsound, match=words):
        instance.verify(timetable._replace(start=np.array([start]), end=np.array([end])))


def test_the_check_refuses_a_barred_machine():
    with pytest.raises(Unsound, match="cannot run"):
        Case([[3, None]], [[], []]).problem().instance.value(np.array([0, 1]))


def test_evaluating_needs_no_compiler():
    request = {**SHOP, "initial_sequence": ["B", "A"]}
    code = (
        f"import sys, solvers; solvers.evaluate(solvers.UnrelatedMachines(**{request})); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "solvers.unrelated_machines.bounds" in modules
    assert "numba" not in modules
