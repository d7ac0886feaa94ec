from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from solvers import FlowShop, SingleMachine, UnrelatedMachines, evaluate
from solvers.core.values.clock import Clock, as_number
from solvers.core.values.zones import zone_named

# Berlin's clocks go forward at 02:00 on 29 March 2026, and back at 03:00 on 25 October.
SPRING = Clock(origin="2026-03-28T22:00:00+01:00", unit="hours", timezone="Europe/Berlin")
AUTUMN = Clock(origin="2026-10-24T22:00:00+02:00", unit="hours", timezone="Europe/Berlin")
FIXED = Clock(origin="2026-03-02T06:00:00+01:00", unit="hours")


def evaluated(durations, clock):
    jobs = [{"id": "A", "durations": durations}]
    return evaluate(FlowShop(jobs=jobs, clock=clock, initial_sequence=["A"]))


@pytest.mark.parametrize(
    "text",
    ["2026-03-02T08:00:00+01:00", "2026-03-02T07:00:00Z", "2026-03-02t07:00z", "2026-03-02 02:00-05:00"],
)
def test_offsets_are_respected(text):
    number = as_number(text, FIXED)
    assert (number, type(number)) == (2, int)


@pytest.mark.parametrize(
    ("text", "zone", "warned"),
    [("2026-03-02T08:00", None, 1), ("2026-03-02T08:00", "Europe/Berlin", 0), ("2026-03-02T07:00Z", None, 0)],
)
def test_the_origin_lends_its_offset_with_a_warning(text, zone, warned):
    clock = FIXED.model_copy(update={"timezone": zone})
    due = SingleMachine(clock=clock, jobs=[{"duration": 1, "deadline": text}], initial_sequence=["J1"])
    stopped = UnrelatedMachines(
        clock=clock,
        machines=[{"downtime": [{"start": 0, "end": text}]}],
        jobs=[{"durations": [1]}],
        initial_sequence=["J1"],
    )
    for request, end in ((due, 2), (stopped, 3)):
        result = evaluate(request)
        assert result.makespan == end
        assert sum("UTC+01:00" in warning for warning in result.warnings) == warned


def test_a_night_when_the_clocks_change_is_an_hour_shorter_or_longer():
    assert as_number("2026-03-29T06:00:00", SPRING) == 7
    assert as_number("2026-10-25T06:00:00", AUTUMN) == 9
    assert SPRING.timestamps([3, 4]) == ["2026-03-29T01:00:00+01:00", "2026-03-29T03:00:00+02:00"]
    assert AUTUMN.timestamps([4.5, 5.5]) == ["2026-10-25T02:30:00+02:00", "2026-10-25T02:30:00+01:00"]


@pytest.mark.parametrize(
    ("text", "clock", "words"),
    [
        ("2026-03-29T02:30:00", SPRING, "does not exist in Europe/Berlin"),
        ("2026-10-25T02:30:00", AUTUMN, r"twice.*02:30:00\+02:00.*02:30:00\+01:00"),
        ("2026-03-02T08:00:00", None, "needs the request's clock"),
        ("2026-03-02T08:00:00Z", None, "needs the request's clock"),
        ("2026-03-02", SPRING, "not a timestamp"),
        ("20260302", SPRING, "not a timestamp"),
        ("2026-02-30T08:00:00Z", FIXED, "not a valid timestamp"),
        ("0001-01-01T00:00:00+14:00", FIXED, "year must be"),
        ("9999-12-31T23:59:59", SPRING, "year must be"),
    ],
)
def test_a_time_that_is_not_one_moment_is_refused(text, clock, words):
    with pytest.raises(ValueError, match=words):
        as_number(text, clock)


@pytest.mark.parametrize(
    "origin",
    [0, "1700000000", "2026-03-02", "2026-03-02T06:00:00", "2026-03-02T06:00Z", "9999-12-31T23:00:00Z"],
)
def test_the_origin_is_strict(origin):
    with pytest.raises(ValidationError, match="origin"):
        Clock(origin=origin, unit="hours")


@pytest.mark.parametrize("name", ["Europe/Berlim", "../../etc/passwd", "", "localtime", "Europe"])
def test_an_unknown_zone_is_refused(name):
    with pytest.raises(ValidationError, match="no time zone"):
        Clock(origin="2026-03-02T06:00:00Z", unit="hours", timezone=name)


def test_a_clock_survives_json():
    assert Clock.model_validate_json(SPRING.model_dump_json()) == SPRING


def test_timestamps_are_clean():
    assert FIXED.timestamps([4.333333, 0.001]) == ["2026-03-02T10:20:00+01:00", "2026-03-02T06:00:03.6+01:00"]
    seconds = Clock(origin="2026-03-02T06:00:00-03:30", unit="seconds")
    assert seconds.timestamp(0.000001) == "2026-03-02T06:00:00.000001-03:30"


@given(
    st.lists(st.integers(0, 1_500_000), max_size=60),
    st.sampled_from(["Europe/Berlin", "America/St_Johns", "Australia/Lord_Howe", "Africa/Casablanca"]),
)
def test_timestamps_agree_with_the_standard_library(minutes, zone):
    clock = Clock(origin="2025-01-01T00:00:00Z", unit="minutes", timezone=zone)
    origin = datetime(2025, 1, 1, tzinfo=UTC)
    expected = [(origin + timedelta(minutes=number)).astimezone(zone_named(zone)) for number in minutes]
    assert clock.timestamps(minutes) == [moment.isoformat() for moment in expected]


def test_operations_carry_timestamps():
    second = evaluated([3.5, 1], SPRING).operations[1]
    assert (second["start_at"], second["end_at"]) == (
        "2026-03-29T01:30:00+01:00",
        "2026-03-29T03:30:00+02:00",
    )


def test_a_schedule_past_the_calendar_has_a_warning_in_place_of_timestamps():
    result = evaluated([1, 10**15], FIXED)
    assert "start_at" not in result.operations[0]
    assert "9998" in result.warnings[0]
