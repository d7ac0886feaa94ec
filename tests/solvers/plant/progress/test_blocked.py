"""Jobs that an outage or a short material keeps from being finished."""

import pytest
from pydantic import ValidationError

from app.exports.formats import FORMATS
from solvers import Plant, evaluate
from tests.support.progress import CLOCK, OUTAGE, baseline, entry, job, row, times


def test_blocked_jobs_keep_their_running_steps_and_leave_the_value():
    result = baseline(**OUTAGE)
    assert result["blocked"] == [
        {"job": "pinned", "by": "m"},
        {"job": "assembly", "by": "m", "part": "pinned"},
        {"job": "moulded", "by": "mould"},
    ]
    assert times(result) == {"pinned1": (10, 40), "free1": (10, 60)}
    assert ([one["id"] for one in result["jobs"]], result["value"]) == (["free"], 100 * 10 + 60)


@pytest.mark.parametrize("jobs", [slice(None), slice(2, 3)])
def test_a_plan_with_blocked_work_or_with_none_at_all_can_be_exported(jobs):
    request = Plant(**OUTAGE | {"clock": CLOCK, "jobs": OUTAGE["jobs"][jobs]})
    result = evaluate(request)
    assert bool(result.operations) == bool(result.value) == (len(request.jobs) > 1)
    assert all(export(request, result) for export in FORMATS.values())
    assert b"blocked" in FORMATS[".html"](request, result)


def test_an_outage_without_progress_takes_the_rows_to_have_gone_as_planned():
    # A was done by 3. B had run for 2 of its 10 when the machine broke.
    jobs, rows = [job("A", ("g", 3)), job("B", ("g", 10))], [row("A", 1, "m", 0), row("B", 1, "m", 3)]
    result = baseline(now=10, machines=OUTAGE["machines"], jobs=jobs, initial_schedule=rows)
    assert times(result) == {"A1": (0, 3), "B1": (10, 18)}
    assert [(one["job"], one["kind"]) for one in result["changed"]] == [("B", "machine")]


@pytest.mark.parametrize("down", ["m", "tool"])
def test_a_downtime_that_never_ends_is_until_further_notice(down):
    machine, tool = (
        {"id": name, "downtime": [{"start": 0, "end": "9999-12-31T00:00:00"}] * (name == down)}
        for name in ("m", "tool")
    )
    jobs = [job("A", ("m", 10, {"needs": [{"resource": "tool"}]})), job("B", ("n", 3))]
    plant = Plant(clock=CLOCK, machines=[machine, {"id": "n"}], resources=[tool], jobs=jobs, progress=[])
    result = evaluate(plant)
    assert (result.blocked, result.value) == ([{"job": "A", "by": down}], 3)
    assert all(export(plant, result) for export in FORMATS.values())


TEN = {"consumes": [{"material": "x", "quantity": 10}]}


def stock(quantity):
    return [{"id": "x", "supplies": [{"quantity": quantity}] if quantity else []}]


def test_a_shortfall_blocks_jobs_only_with_progress():
    jobs = [job("A", ("m", 5, TEN)), job("B", ("m", 5)), job("C", ("n", 5), after=["A"])]
    result = baseline(materials=stock(0), jobs=jobs, progress=[])
    assert result["blocked"] == [{"job": "A", "by": "x"}, {"job": "C", "by": "x", "part": "A"}]
    assert times(result) == {"B1": (0, 5)}
    with pytest.raises(ValidationError, match="shortfall is 10"):
        Plant(materials=stock(0), jobs=jobs)


@pytest.mark.parametrize(
    ("supplied", "state", "blocked"),
    [
        (0, "waiting", "ABC"),
        (10, "waiting", "AB"),
        (20, "waiting", "A"),
        (10, "setup", "BC"),
        (10, "running", "B"),
        (10, "interrupted", "B"),
    ],
)
def test_a_short_material_goes_to_work_in_setup_and_then_by_due_date(supplied, state, blocked):
    jobs = [job("A", ("m", 5, TEN)), job("B", ("m", 5, TEN), due=9), job("C", ("m", 5, TEN), due=8)]
    plant = Plant(materials=stock(supplied), jobs=jobs, progress=[entry("A", 1, state)])
    result = evaluate(plant)
    assert result.blocked == [{"job": name, "by": "x"} for name in blocked]
    assert all(export(plant, result) for export in FORMATS.values())


@pytest.mark.parametrize(("supplied", "blocked"), [(20, ["other"]), (10, ["part", "whole"])])
def test_a_job_is_served_with_its_parts_or_takes_nothing(supplied, blocked):
    jobs = [job("part", ("m", 5, TEN)), job("whole", ("m", 5, TEN), after=["part"], due=1)]
    jobs.append(job("other", ("m", 5, TEN), due=2))
    result = baseline(materials=stock(supplied), jobs=jobs, progress=[])
    assert [one["job"] for one in result["blocked"]] == blocked


def test_a_job_that_an_outage_blocks_takes_no_material():
    machines = [{"id": "m", "downtime": [{"start": 0}]}, {"id": "n"}]
    jobs = [job(name, (machine, 5, TEN), due=due) for due, (name, machine) in enumerate(["Am", "Bn", "Cn"])]
    result = baseline(machines=machines, materials=stock(10), jobs=jobs, progress=[])
    assert result["blocked"] == [{"job": "A", "by": "m"}, {"job": "C", "by": "x"}]


def test_a_job_in_setup_is_blocked_with_a_part_in_setup():
    jobs = [job("A", ("m", 5, TEN)), job("B", ("n", 5), after=["A"])]
    result = baseline(materials=stock(0), jobs=jobs, progress=[entry(name, 1, "setup") for name in "AB"])
    assert result["blocked"] == [{"job": "A", "by": "x"}, {"job": "B", "by": "x", "part": "A"}]


def test_a_job_that_has_begun_is_blocked_with_its_part():
    jobs = [job("A", ("m", 9), ("m", 5, TEN)), job("B", ("n", 5), ("k", 5), after=["A"])]
    progress = [entry("A", 1, "running"), entry("A", 2, "waiting"), entry("B", 1, "running")]
    result = baseline(materials=stock(0), jobs=jobs, progress=progress)
    assert result["blocked"] == [{"job": "A", "by": "x"}, {"job": "B", "by": "x", "part": "A"}]
