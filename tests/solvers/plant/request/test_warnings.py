"""Warnings of what a plant's request probably does not mean."""

import pytest

from tests.support.plant_requests import MONDAY, dispatched, job, need, on_shifts, period, row, step


def rules(*listed):
    table = {"id": "t", "rules": [{"duration": 1, **rule} for rule in listed]}
    return {"changeovers": [table], "machines": [{"id": "m", "changeovers": "t"}]}


SLIPS = [
    ({"calendars": [{"id": "day"}, {"id": "night"}]}, "No machine uses the calendars 'day' and 'night'."),
    ({"changeovers": [{"id": "t", "rules": []}]}, "No machine uses the changeover table 't'."),
    ({"machines": [{"id": "m"}, {"id": "spare"}]}, "No operation can run on machine 'spare'."),
    (
        {"machines": [{"id": "m", "family": "x"}]},
        "Without changeovers, `family` has no effect on machine 'm'.",
    ),
    (
        rules({"to_family": "whyte"}),
        "No job has the family 'whyte', which changeover table 't' names. Did you mean 'white'?",
    ),
    (
        rules({"from_family": "x", "to_family": "y"}),
        "No job has the families 'x' and 'y', which changeover table 't' names.",
    ),
    (
        rules({}, {"to_family": "white"}),
        "Changeover table 't' never reaches rule 2: an earlier rule matches first.",
    ),
    (
        {"calendars": [{"id": "c", "overtime": [period(1, 2)]}], "machines": [{"id": "m", "calendar": "c"}]},
        "Overtime adds nothing to calendar 'c': with no shifts, all time is open.",
    ),
    (
        on_shifts(("06:00", "14:00"), clock=MONDAY | {"timezone": None}),
        "Shifts were read in UTC+01:00, like the origin. If the plant's clocks differ or change, give "
        "clock.timezone.",
    ),
    ({"jobs": [job("A", release=5, due=4)]}, "The due date is before the release in job 'A'."),
    ({"jobs": [job("A", due=0, weight=1 / 3)]}, "Weights with more than 6 decimals were rounded to 6."),
    ({"jobs": [job("A", step(duration=1 / 3))]}, "Times with more than 6 decimals were rounded to 6."),
    ({"freeze_until": 5}, "freeze_until has no effect without an initial_schedule."),
    (
        {"initial_schedule": [row("A", 0, actualend=1)]},
        "Nothing reads the field 'actualend' in initial_schedule. Did you mean 'actual_end'?",
    ),
    (
        {"initial_schedule": [row("A", 0, started=True)]},
        "started: true does not fix operation '1' of job 'A', whose start is not before now. "
        "Give `remaining`.",
    ),
    *(
        ({"objective": {term: 1}}, f"The objective's {term} cannot count: {why}.")
        for term, why in [
            ("tardiness", "no job has a due date"),
            ("late_jobs", "no job has a due date"),
            ("max_tardiness", "no job has a due date"),
            ("earliness", "no job has a due date"),
            ("changeover", "no machine has changeovers"),
            ("changes", "there is no initial_schedule"),
            ("cost", "no alternative has a cost"),
            ("excess", "there is no max_wait, pin or deadline"),
        ]
    ),
    ({"resources": [{"id": "Ann"}]}, "Nothing needs the resource 'Ann'."),
    (
        {"machines": [{"id": "m", "capacity": 2}], "jobs": [job("A"), job("B")]},
        "A load has one family. With no `family`, jobs 'A' and 'B' each get an oven to themselves.",
    ),
    ({"jobs": [job("A", step(size=2))]}, "size has no effect: no machine has a capacity."),
    ({"jobs": [job("A", release=5, deadline=4)]}, "The deadline is before the release in job 'A'."),
    (
        {
            "jobs": [job("A", {"alternatives": [{"machine": "m", "duration": 1, "cost": 5}]})],
            "objective": {"makespan": 1},
        },
        "Alternatives have a cost, but it does not count: the objective has no `cost`.",
    ),
    ({"materials": [{"id": "PP"}]}, "Nothing consumes the material 'PP'."),
    (
        {"jobs": [job("A", step(max_wait=1))]},
        "max_wait has no effect on a job's first operation: operation '1' of job 'A'.",
    ),
    (
        {"jobs": [job("A", step(transfer_quantity=1), quantity=5)]},
        "transfer_quantity has no effect on a job's last operation: operation '1' of job 'A'.",
    ),
    (
        {"jobs": [job("A", step(transfer_quantity=10), step())]},
        "transfer_quantity counts in the job's quantity, which is 1 by default in job 'A'.",
    ),
    (
        {"resources": [{"id": "Ann"}], "jobs": [job("A", step(needs=[need("Ann", 1 / 3)]))]},
        "Quantities with more than 6 decimals were rounded to 6.",
    ),
]


@pytest.mark.parametrize(("fields", "warning"), SLIPS)
def test_a_slip_gets_its_warning_and_no_other(fields, warning):
    assert dispatched({"jobs": [job("A", family="white")]} | fields)["warnings"] == [warning]


@pytest.mark.parametrize(
    "fields",
    [
        rules({}, {"from_family": "white", "to_family": "white"}),
        rules({"from_family": "black"}) | {"machines": [{"id": "m", "changeovers": "t", "family": "black"}]},
        on_shifts(("06:20", "14:20"), clock=MONDAY | {"unit": "minutes"}),
        {"jobs": [job("A", release=-9, due=-10)]},
    ],
)
def test_what_is_meant_gets_none(fields):
    assert dispatched({"jobs": [job("A", family="white")]} | fields)["warnings"] == []
