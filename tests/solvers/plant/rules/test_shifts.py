"""Shifts on the wall clock. In Berlin the clocks go forward on 28 March 2027, and back on 31 October."""

import pytest

from tests.support.plant_requests import MONDAY, dispatched, job, on_shifts, step

SPRING = MONDAY | {"origin": "2027-03-27T12:00:00+01:00"}
AUTUMN = MONDAY | {"origin": "2027-10-30T12:00:00+02:00"}


def span(shifts, clock, duration, **fields):
    request = on_shifts(*shifts, clock=clock) | {"jobs": [job("A", step(duration=duration, **fields))]}
    [operation] = dispatched(request)["operations"]
    return operation["start_at"][5:], operation["end_at"][5:]


@pytest.mark.parametrize(
    ("clock", "shift", "hours", "start", "end"),
    [
        (SPRING, ("22:00", "06:00"), 7, "03-27T22:00:00+01:00", "03-28T06:00:00+02:00"),
        (SPRING, ("22:00", "06:00"), 8, "03-27T22:00:00+01:00", "03-28T23:00:00+02:00"),
        (AUTUMN, ("22:00", "06:00"), 9, "10-30T22:00:00+02:00", "10-31T06:00:00+01:00"),
        (AUTUMN, ("22:00", "06:00"), 10, "10-30T22:00:00+02:00", "10-31T23:00:00+01:00"),
        # A time that is skipped or shown twice has the offset from before the change.
        (SPRING, ("02:30", "06:00"), 2.5, "03-28T03:30:00+02:00", "03-28T06:00:00+02:00"),
        (SPRING, ("22:00", "02:30"), 4.5, "03-27T22:00:00+01:00", "03-28T03:30:00+02:00"),
        (AUTUMN, ("02:30", "06:00"), 4.5, "10-31T02:30:00+02:00", "10-31T06:00:00+01:00"),
        (AUTUMN, ("22:00", "02:30"), 5, "10-30T22:00:00+02:00", "10-31T22:30:00+01:00"),
        (SPRING, ("02:00", "03:00"), 1, "03-29T02:00:00+02:00", "03-29T03:00:00+02:00"),
    ],
)
def test_the_nights_on_which_the_clocks_change(clock, shift, hours, start, end):
    assert span([shift], clock, hours) == (start, end)


def test_unbroken_work_passes_over_the_short_night():
    assert span([("22:00", "06:00")], SPRING, 8, unbroken=True) == (
        "03-28T22:00:00+02:00",
        "03-29T06:00:00+02:00",
    )


@pytest.mark.parametrize("clock", [SPRING, AUTUMN])
def test_shifts_that_touch_never_stop(clock):
    three = on_shifts(("06:00", "14:00"), ("14:00", "02:30"), ("02:30", "06:00"), clock=clock)
    assert dispatched(three | {"jobs": [job("A", step(duration=500, unbroken=True))]})["value"] == 500


def test_a_shift_under_way_at_the_origin_counts():
    assert span([("22:00", "06:00")], MONDAY, 7) == ("03-01T00:00:00+01:00", "03-01T23:00:00+01:00")


@pytest.mark.parametrize(("unit", "duration"), [("seconds", 28_800), ("minutes", 480), ("hours", 8)])
@pytest.mark.parametrize("origin", ["05:13:27.123456", "05:59:59.999970", "05:00:00.000030"])
def test_an_origin_with_microseconds_leaves_the_shifts_on_the_hour(origin, unit, duration):
    clock = MONDAY | {"origin": f"2027-03-01T{origin}+01:00", "unit": unit}
    found = span([("06:00", "14:00")], clock, duration, unbroken=True)
    assert found == ("03-01T06:00:00+01:00", "03-01T14:00:00+01:00")


def test_twenty_minutes_in_hours_are_rounded_with_a_warning():
    result = dispatched(on_shifts(("06:20", "14:20")) | {"jobs": [job("A", step(duration=16), due=38)]})
    assert (result["start"], result["makespan"]) == (6.333333, 38.333333)
    assert result["operations"][0]["end_at"] == "2027-03-02T14:20:00+01:00"
    assert result["jobs"][0]["reason"].startswith("It is 20 min late")
    assert result["warnings"][-1].startswith("The shifts' times were rounded to 6 decimals of hours")
