"""Each limit on a plant's size, at its edge and just past it."""

import pytest

from solvers.core.values.limits import Limits
from solvers.plant.request import calendars
from tests.support.plant_requests import checked, job, need, on_shifts, period, refused, row, step


def matrix(size):
    families = ["A", *map(str, range(size - 1))]
    return {"changeovers": [{"id": "t", "families": families, "durations": [[0] * size] * size}]}


def rules(size):
    listed = [{"from_family": f"a{n}", "to_family": f"b{n}", "duration": 1} for n in range(size)]
    return {"changeovers": [{"id": "t", "rules": listed}]}


def pool(group):
    return lambda size: {"machines": [{"group": group}] * size, "jobs": [job("A", *[step(group)] * 2)]}


def staffed(**fields):
    return {"resources": [{"id": "r", "count": 9}], **fields}


def stocked(supplies, entries):
    consumes = [{"material": "x", "quantity": 0}] * entries
    materials = [{"id": "x", "supplies": [{"quantity": 1}] * supplies}]
    return {"materials": materials, "jobs": [job("A", step(consumes=consumes))]}


SIZES = [
    ("max_resources", 3, lambda size: {"resources": [{"id": n} for n in range(size)]}, "4 resources"),
    ("max_resources", 3, lambda size: {"materials": [{"id": n} for n in range(size)]}, "4 materials"),
    ("max_needs", 3, lambda size: staffed(jobs=[job("A", step(needs=[need("r")] * size))]), "4 needs"),
    (
        "max_needs",
        3,
        lambda size: staffed(machines=[{"id": "m", "needs": [need("r")]}], jobs=[*map(job, range(size))]),
        "4 needs",
    ),
    (
        "max_needs",
        3,
        lambda size: {"resources": [{"id": "r", "skills": [*range(size)]}]},
        "4 entries in `skills`",
    ),
    ("max_needs", 3, lambda size: stocked(size, 1), "4 supplies"),
    ("max_needs", 3, lambda size: stocked(1, size), "4 entries in `consumes`"),
    ("max_jobs", 3, lambda size: {"jobs": [job(n) for n in range(size)]}, "4 jobs"),
    ("max_operations", 3, lambda size: {"jobs": [job("A", *[step()] * size)]}, "4 operations"),
    (
        "max_operations",
        3,
        lambda size: {"jobs": [job("A"), job("B", after=["A"] * size)]},
        "4 entries in `after`",
    ),
    ("max_machines", 3, pool("g"), "4 machines"),
    ("max_machines", 3, lambda size: {"jobs": [job("A", *map(step, range(size)))]}, "4 machines"),
    ("max_machines", 3, lambda size: {"calendars": [{"id": n} for n in range(size)]}, "4 calendars"),
    ("max_choices", 6, pool("g"), "8 pairs of operation and machine"),
    ("max_choices", 6, pool(""), "8 pairs of operation and machine"),
    ("max_changeover_cells", 9, matrix, "16 cells of changeovers"),
    ("max_changeover_cells", 9, rules, "16 cells of changeovers"),
    (
        "max_downtime_periods",
        3,
        lambda size: {"calendars": [{"id": "c", "closed": [period(1, 2)] * size}]},
        "4 periods of downtime, closing and overtime",
    ),
    (
        "max_id_characters",
        5,
        lambda size: {"jobs": [job("A" * size)]},
        "6 characters of ids in its operations",
    ),
]


@pytest.mark.parametrize(("setting", "limit", "fields", "excess"), SIZES)
def test_a_limit_admits_its_edge_and_no_more(setting, limit, fields, excess):
    limits = Limits(**{setting: limit})
    assert checked({"jobs": [job("A")]} | fields(3), limits).instance.dispatched.value > 0
    faults = refused({"jobs": [job("A")]} | fields(4), limits)
    assert list(faults.values()) == [f"The request has {excess}; the limit is {limit}."]


def test_rows_are_counted_before_they_are_read():
    request = {"jobs": [job("A")], "initial_schedule": [row("A", 0)] * 4}
    assert refused(request, Limits(max_operations=3)) == {
        "/initial_schedule": "The request has 4 rows; the limit is 3."
    }


def test_calendars_that_would_fill_the_memory_are_refused(monkeypatch):
    monkeypatch.setattr(calendars, "MOST_STRETCHES", 1_000)
    day = on_shifts(("06:00", "14:00"))
    assert checked(day | {"jobs": [job("A", step(duration=8 * 100))]}).instance.dispatched.value > 0
    assert (
        "open more than 1,000 times"
        in refused(day | {"jobs": [job("A", step(duration=8_001))]})["/calendars"]
    )
