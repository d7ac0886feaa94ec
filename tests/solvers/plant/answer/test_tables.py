"""The fields of a plant's Result, on cases that are worked out by hand."""

import pytest

from tests.support.plant_requests import MONDAY, dispatched, evaluated, job, period, row, step, times

# Both machines are open from 8 to 16. The saw does A from 8 to 11, and B from 11 to 15. The booth changes
# from black to white in the 2 hours before A is dry at 12, and paints it until 15. Its change back takes the
# last hour of the day, so B is painted from 8 to 10 on Tuesday.
JOINERY = {
    "clock": MONDAY,
    "calendars": [{"id": "day", "shifts": [period("08:00", "16:00")]}],
    "changeovers": [{"id": "t", "rules": [{"to_family": "white", "duration": 2}, {"duration": 1}]}],
    "machines": [
        {"id": "saw", "calendar": "day"},
        {"id": "booth", "group": "paint", "calendar": "day", "changeovers": "t", "family": "black"},
    ],
    "jobs": [
        job("A", step("saw", 3), step("paint", 3, wait_before=1), family="white", due=16),
        job("B", step("saw", 4), step("paint", 2), family="black", due=30, release=2, weight=1.5),
    ],
}


@pytest.fixture(scope="module")
def joinery():
    return dispatched(JOINERY)


def test_operations(joinery):
    assert times(joinery) == {"A1": (8, 11), "B1": (11, 15), "A2": (12, 15), "B2": (32, 34)}
    assert [one.get("changeover_start") for one in joinery["operations"]] == [None, None, 10, 15]
    assert joinery["operations"][-1] == {
        "job": "B",
        "operation": "2",
        "machine": "booth",
        "start": 32,
        "end": 34,
        "start_at": "2027-03-02T08:00:00+01:00",
        "end_at": "2027-03-02T10:00:00+01:00",
        "changeover": 1,
        "changeover_start": 15,
        "changeover_start_at": "2027-03-01T15:00:00+01:00",
        "fixed": False,
    }


def test_terms_and_value(joinery):
    assert joinery["kpis"] == {
        "makespan": 34,
        "tardiness": 1.5 * 4,
        "late_jobs": 1.5,
        "max_tardiness": 4,
        "flow_time": 15 + 1.5 * 32,
        "changeover": 3,
        "changes": 0,
    }
    assert (joinery["objective"], joinery["value"]) == ("weighted_sum", 100 * 6 + 34)
    assert joinery["dispatch"] == {"value": 634, "kpis": joinery["kpis"]}
    assert (joinery["start"], joinery["sequence"], joinery["baseline"]) == (8, ["A", "B"], None)
    assert "changed" not in joinery


def test_jobs(joinery):
    on_time, late = joinery["jobs"]
    assert on_time == {"id": "A", "start": 8, "end": 15, "due": 16, "tardiness": 0} | {
        f"{field}_at": f"2027-03-01T{hour:02}:00:00+01:00"
        for field, hour in [("start", 8), ("end", 15), ("due", 16)]
    }
    assert (late["id"], late["start"], late["end"], late["tardiness"]) == ("B", 11, 34, 4)


def test_machines_leave_closed_time_out(joinery):
    assert joinery["machines"] == [
        {"id": "saw", "sequence": ["A", "B"], "busy": 7, "changeover": 0, "idle": 3, "utilisation": 0.7},
        {"id": "booth", "sequence": ["A", "B"], "busy": 5, "changeover": 3, "idle": 2, "utilisation": 0.5},
    ]
    assert [(one["id"], one["load"]) for one in joinery["work_centres"]] == [("saw", 0.7), ("paint", 0.8)]
    assert joinery["bottleneck"] == "paint"


def test_the_critical_path_goes_through_routes_and_machines(joinery):
    assert [(one["job"], one["machine"]) for one in joinery["critical_path"]] == [
        ("A", "saw"),
        ("A", "booth"),
        ("B", "booth"),
    ]


@pytest.mark.parametrize(
    ("terms", "name", "value"),
    [
        ({"flow_time": 1}, "flow_time", 63),
        ({"late_jobs": 1, "makespan": 0}, "late_jobs", 1.5),
        ({"changeover": 0.1}, "weighted_sum", 0.3),
        ({"max_tardiness": 1, "changeover": 1}, "weighted_sum", 7),
    ],
)
def test_the_objective_has_a_terms_name_only_if_it_is_that_term(terms, name, value):
    result = dispatched(JOINERY | {"objective": terms})
    assert (result["objective"], result["value"]) == (name, value)


def test_changed_lists_each_operation_with_another_machine_or_start():
    anywhere = {"alternatives": [step("m", 2), step("n", 2)]}
    request = {"jobs": [job(name, anywhere) for name in "ABC"]}
    request["initial_schedule"] = [row("A", 0), row("B", 2), row("C", 4)]
    assert evaluated(request)["changed"] == []
    result = dispatched(request)
    assert [change.pop("kind") for change in result["changed"]] == ["machine", "order"]
    assert result["changed"] == [
        {"job": "B", "operation": "1", "machine": "n", "start": 0, "old_machine": "m", "old_start": 2},
        {"job": "C", "operation": "1", "machine": "m", "start": 2, "old_machine": "m", "old_start": 4},
    ]
    assert (result["baseline"], result["value"], result["kpis"]["changes"]) == (6, 4, 2)


def test_decimals_are_exact():
    result = dispatched(
        {"jobs": [job("A", step(duration=0.1), step(duration=0.2), due=0.299999, weight=0.5)]}
    )
    assert (result["makespan"], result["jobs"][0]["tardiness"], result["value"]) == (0.3, 0.000001, 0.30005)


def test_times_past_64_bits_are_exact():
    request = {
        "changeovers": [{"id": "t", "rules": [{"duration": 2**61}]}],
        "machines": [{"id": "m", "changeovers": "t"}],
        "jobs": [job(name, step(duration=2**55)) for name in "ABCDEF"],
    }
    result = dispatched(request)
    assert result["value"] == result["operations"][-1]["end"] == result["jobs"][-1]["end"] == 326 * 2**55


def test_a_due_date_that_no_calendar_reaches_has_no_timestamp():
    result = dispatched({"clock": MONDAY, "jobs": [job("A", due=-(10**12)), job("B", due=10**12)]})
    assert [("end_at" in one, "due_at" in one) for one in result["jobs"]] == [(True, False)] * 2
