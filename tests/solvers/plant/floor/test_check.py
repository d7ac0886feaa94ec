"""The check, against schedules that are spoiled in one floor rule each."""

import numpy as np
import pytest

from solvers.core.schedules.instance import Unsound
from tests.support.plant_requests import checked, job, need, period, row, step

NOT_READY = "starts before its job is ready"
NOT_FREE = "begins before its machine is free"
TOO_MANY = "More of a resource is held than there is"
NOT_TOGETHER = "do not go together"
AT_ONCE = {"start": [0, 0], "end": [1, 1]}
ONE_LOAD = AT_ONCE | {"leader": [0, 0]}


def plant(*jobs, **fields):
    return {"jobs": list(jobs), **fields}


def with_tool(*jobs, **tool):
    return plant(*jobs, resources=[{"id": "tool", **tool}, {"id": "spare"}])


def using(name, machine="m", duration=1, quantity=None, during=None, **fields):
    return job(name, step(machine, duration, needs=[need("tool", quantity, during)], **fields))


def in_oven(*operations, families="xx"):
    jobs = map(lambda name, one, family: job(name, one, family=family), "AB", operations, families)
    return plant(*jobs, machines=[{"id": "m", "capacity": 2}])


def in_batches(first, second, **fields):
    return plant(job("A", step("m", first, transfer_quantity=1), step("n", second, **fields), quantity=4))


def changeovers(*edges):
    return {"changeover_start": edges[::2], "changeover_end": edges[1::2]}


SET_UP = plant(job("A", step(setup=2)))
NIGHT = [period(1, 5)]
RESIN = [{"id": "resin", "supplies": [{"quantity": 1}, {"at": 5, "quantity": 1}]}]
TAKES = [{"material": "resin", "quantity": 1}]

SPOILED = {
    "another's choice": (with_tool(using("A"), using("B")), {"choice": [1, 0]}, "no such choice"),
    "wrong resource": (with_tool(using("A")), {"uses": [(1,)]}, "cannot serve it"),
    "count": (with_tool(using("A"), using("B", "n")), AT_ONCE, TOO_MANY),
    "fractions": (with_tool(using("A", quantity=0.5), using("B", "n", quantity=0.51)), AT_ONCE, TOO_MANY),
    "held in a pause": (
        with_tool(using("A", duration=2), using("B", "n"))
        | {"machines": [{"id": "m", "downtime": NIGHT}, {"id": "n"}]},
        {"start": [0, 2], "end": [6, 3]},
        TOO_MANY,
    ),
    "held for a changeover": (
        with_tool(using("A", during="changeover", setup=1), using("B", "n")),
        {"start": [1, 0], "end": [2, 1]},
        TOO_MANY,
    ),
    "held between changeover and run": (
        with_tool(using("A", during="both", setup=1), using("B", "n")),
        {"start": [2, 1], "end": [3, 2]},
        TOO_MANY,
    ),
    "held late": (with_tool(using("A")), {"held_from": [1]}, "runs without its resources"),
    "resource closed": (with_tool(using("A", duration=6), downtime=NIGHT), {"end": [6]}, "wrong length"),
    "unbroken": (
        with_tool(using("A", duration=2, unbroken=True), downtime=NIGHT),
        {"start": [0], "end": [6]},
        "unbroken operation pauses",
    ),
    "setter closed": (
        with_tool(using("A", during="changeover", setup=2), downtime=NIGHT),
        changeovers(4, 6),
        "A changeover starts while",
    ),
    "no set-up": (SET_UP, {"changeover": [0]}, "A changeover is wrong"),
    "short set-up": (SET_UP, changeovers(1, 2), "A changeover has the wrong length"),
    "late set-up": (SET_UP, changeovers(1, 3), "ends after its operation starts"),
    "set-up on a busy machine": (
        plant(job("A"), job("B", step(setup=1))),
        changeovers(-1, -1, 0, 1),
        NOT_FREE,
    ),
    "set-up before now": (SET_UP | {"now": 1}, changeovers(0, 2), NOT_FREE),
    "machine": (with_tool(using("A"), job("B")), AT_ONCE, NOT_FREE),
    "release": (plant(job("A", step(release=3))), {"start": [2], "end": [3]}, NOT_READY),
    "pin": (plant(job("A", step(pin={"start": 3}))), {"start": [2], "end": [3]}, NOT_READY),
    "after": (plant(job("A"), job("B", step("n", after=["A"]))), AT_ONCE, NOT_READY),
    "routing on an unlimited machine": (
        plant(job("A", step(), step()), machines=[{"id": "m", "unlimited": True}]),
        AT_ONCE,
        NOT_READY,
    ),
    "first batch": (in_batches(4, 8), {"start": [0, 0], "end": [4, 8]}, "has not arrived"),
    "running dry": (in_batches(8, 4), {"start": [0, 4], "end": [8, 8]}, "has not arrived"),
    "a batch's wait": (in_batches(4, 8, wait_before=1), {"start": [0, 1], "end": [4, 9]}, "has not arrived"),
    "no oven": (with_tool(using("A"), job("B")), ONE_LOAD, "no oven"),
    "capacity": (in_oven(step(), step(size=1.5)), ONE_LOAD, "too large for its oven"),
    "families": (in_oven(step(), step(), families="xy"), ONE_LOAD, NOT_TOGETHER),
    "a load ends together": (in_oven(step(duration=2), step()), {"end": [2, 1]}, NOT_TOGETHER),
    "a load's longest run": (in_oven(step(duration=2), step()), {"end": [1, 1]}, "wrong length"),
    "two loads at once": (in_oven(step(), step()), {"leader": [0, 1]}, NOT_FREE),
    "start_calendar": (
        plant(
            job("A", release=1),
            calendars=[{"id": "c", "closed": NIGHT}],
            machines=[{"id": "m", "start_calendar": "c"}],
        ),
        {"start": [4], "end": [5]},
        "outside its start_calendar",
    ),
    "stock": (
        plant(job("A", step(consumes=TAKES)), job("B", step(consumes=TAKES)), materials=RESIN),
        {"start": [0, 4], "end": [1, 5]},
        "stock goes below 0",
    ),
    "fixed start": (
        with_tool(using("A")) | {"initial_schedule": [row("A", 3, fixed=True)]},
        {"start": [0], "end": [1]},
        "starts before its row",
    ),
    "report": (
        with_tool(using("A")) | {"now": 3, "initial_schedule": [row("A", 0, remaining=2)]},
        {"end": [4], "held_from": [3]},
        "not as it was reported",
    ),
}


def spoiled(timetable, columns):
    """The columns are by operation."""
    columns = {"held_from": columns["start"], **columns} if "start" in columns else columns
    arrays = {name: own if name == "uses" else np.array(own) for name, own in columns.items()}
    by_row = {name: own[timetable.operation] for name, own in arrays.items() if name in timetable._fields}
    return timetable._replace(more=timetable.more._replace(**arrays), **by_row)


@pytest.mark.parametrize(("request_", "columns", "broken"), SPOILED.values(), ids=SPOILED)
def test_a_spoiled_schedule_is_refused_for_the_rule_that_it_breaks(request_, columns, broken):
    instance = checked(request_).instance
    assert instance.scale.number(1) == 1
    timetable = instance.timetable(instance.dispatched.plan)
    assert instance.checked(timetable) == instance.dispatched.value
    with pytest.raises(Unsound, match=broken):
        instance.checked(spoiled(timetable, columns))


@pytest.mark.parametrize(
    ("plan", "broken"),
    [
        ([0, 0, 0, 0, -1], "wrong length"),
        ([1, 0, 0, 0, -1, 0], "missing or repeated"),
        ([0, 0, 1, 0, -1, 0], "no such choice"),
        ([0, 0, 0, 0, -1, 2], "has no resource"),
        ([0, 0, 0, 0, -1, 1], "cannot serve it"),
    ],
)
def test_a_spoiled_plan_gets_no_value(plan, broken):
    instance = checked(with_tool(using("A"))).instance
    assert instance.value(np.array([0, 0, 0, 0, -1, 0])) == 1
    with pytest.raises(Unsound, match=broken):
        instance.value(np.array(plan))
