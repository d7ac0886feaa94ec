"""The check, against schedules that are spoiled in one rule each."""

import numpy as np
import pytest

from solvers.core.schedules.instance import Unsound
from tests.support.plant_requests import checked, job, period, row, step

BREAK = {"machines": [{"id": "m", "downtime": [period(10, 20)]}, {"id": "n"}]}
TOOLS = {
    "changeovers": [{"id": "t", "rules": [{"duration": 2}]}],
    "machines": [{"id": "m", "changeovers": "t", "family": "x"}],
}
NOT_READY = "starts before its job is ready"
NOT_FREE = "begins before its machine is free, or before now"
NOT_FIRST = "fixed operations are not first"
NOT_REPORTED = "not as it was reported"


def jobs(*listed, **fields):
    return {"jobs": list(listed), **fields}


def lasting(duration, **fields):
    return job("A", step(duration=duration, unbroken=fields.pop("unbroken", False)), **fields)


SPOILED = [
    (jobs(job("A"), **BREAK), {"machine": [1]}, "on a machine that cannot do it"),
    (jobs(job("A"), job("B")), {"operation": [0, 0]}, "An operation is missing or repeated"),
    (jobs(job("A"), job("B")), {"sequence": [0, 0]}, "A job is missing"),
    (jobs(job("A"), job("B")), {"job": [1, 0]}, "has the wrong job"),
    (jobs(job("A")), {"end": [2]}, "has the wrong length"),
    (jobs(job("A"), job("B")), {"start": [0, 0], "end": [1, 1]}, NOT_FREE),
    (jobs(job("A"), now=3), {"start": [2], "end": [3]}, NOT_FREE),
    (jobs(job("A", release=3)), {"start": [2], "end": [3]}, NOT_READY),
    (jobs(job("A", step(), step("n"))), {"start": [0, 0], "end": [1, 1]}, NOT_READY),
    (jobs(job("A", step(), step("n", wait_before=2))), {"start": [0, 2], "end": [1, 3]}, NOT_READY),
    (jobs(job("A"), job("B", step("n"), after=["A"])), {"start": [0, 0], "end": [1, 1]}, NOT_READY),
    (jobs(job("A")), {"start": [1], "end": [2]}, "starts later than it could"),
    (jobs(job("A", release=11), **BREAK), {"start": [15]}, "starts while its machine is closed"),
    (jobs(job("A", release=9), **BREAK), {"end": [15]}, "ends while its machine is closed"),
    (jobs(lasting(12, release=1), **BREAK), {"end": [13]}, "ends while its machine is closed"),
    (jobs(lasting(21), **BREAK), {"end": [21]}, "has the wrong length"),
    (jobs(lasting(11, unbroken=True), **BREAK), {"start": [0], "end": [21]}, "An unbroken operation pauses"),
    (
        jobs(lasting(11, unbroken=True), **BREAK),
        {"start": [21], "end": [32]},
        "unbroken operation starts later",
    ),
    (
        jobs(lasting(9, unbroken=True), **BREAK),
        {"start": [20], "end": [29]},
        "unbroken operation starts later",
    ),
    (jobs(job("A"), **TOOLS), {"changeover": [0], "start": [0], "end": [1]}, "A changeover is wrong"),
    (jobs(job("A"), **TOOLS), {"start": [1], "end": [2]}, NOT_FREE),
    (jobs(job("A"), now=5, **TOOLS), {"start": [5], "end": [6]}, NOT_FREE),
    (jobs(job("A"), initial_schedule=[row("A", 3, fixed=True)]), {"start": [0], "end": [1]}, NOT_READY),
    (
        jobs(job("A"), now=3, initial_schedule=[row("A", 0, fixed=True, started=False)]),
        {"start": [0], "end": [1]},
        NOT_FREE,
    ),
    (
        jobs(job("A"), job("B"), initial_schedule=[row("A", 1, fixed=True)]),
        {"job": [1, 0], "operation": [1, 0], "start": [0, 1], "end": [1, 2]},
        NOT_FIRST,
    ),
    (
        jobs(job("A", {"alternatives": [step(), step("n")]}), initial_schedule=[row("A", 0, fixed=True)]),
        {"machine": [1]},
        NOT_FIRST,
    ),
    (jobs(job("A"), now=3, initial_schedule=[row("A", 0, actual_end=2)]), {"end": [1]}, NOT_REPORTED),
    (jobs(job("A"), now=3, initial_schedule=[row("A", 0, actual_end=2)]), {"start": [1]}, NOT_REPORTED),
    (jobs(job("A"), now=3, initial_schedule=[row("A", 0, remaining=2)]), {"end": [4]}, NOT_REPORTED),
    (jobs(job("A"), job("B"), same_order=True), {"sequence": [1, 0]}, "The sequence is another"),
    (
        jobs(job("A", step(), step("n")), job("B", step(), step("n")), same_order=True),
        {"job": [0, 1, 1, 0], "operation": [0, 2, 3, 1], "machine": [0, 0, 1, 1]}
        | {"start": [0, 1, 2, 3], "end": [1, 2, 3, 4]},
        "take the jobs in different orders",
    ),
]


@pytest.mark.parametrize(("plant", "columns", "broken"), SPOILED)
def test_a_spoiled_schedule_is_refused_for_the_rule_that_it_breaks(plant, columns, broken):
    instance = checked(plant).instance
    assert instance.scale.number(1) == 1
    timetable = instance.timetable(instance.dispatched.plan)
    assert instance.checked(timetable) == instance.dispatched.value
    with pytest.raises(Unsound, match=broken):
        instance.checked(timetable._replace(**{name: np.array(column) for name, column in columns.items()}))


@pytest.mark.parametrize(
    ("plan", "broken"),
    [
        ([0, 1, 0], "wrong length"),
        ([0, 0, 0, 1], "missing or repeated"),
        ([0, 1, 1, 1], "cannot do it"),
        ([0, 1, 0, 2], "cannot do it"),
        ([1, 0, 0, 1], NOT_READY),
    ],
)
def test_a_spoiled_plan_gets_no_value(plan, broken):
    instance = checked(jobs(job("A", step(), step("n")))).instance
    with pytest.raises(Unsound, match=broken):
        instance.value(np.array(plan))
