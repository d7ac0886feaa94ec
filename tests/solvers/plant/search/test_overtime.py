"""What only overtime allows is no choice. The proofs leave it out, so the plans must too."""

import pytest

from tests.support.floor import check_result
from tests.support.plant_requests import evaluated, job, period, solved, step

CALENDARS = {
    "clock": {"origin": "2027-03-01T06:00:00+01:00", "unit": "hours", "timezone": "Europe/Berlin"},
    "calendars": [
        {"id": "day", "shifts": [{"start": "06:00", "end": "14:00"}]},
        {"id": "noon", "shifts": [{"start": "12:00", "end": "16:00"}]},
        {"id": "night", "shifts": [{"start": "22:00", "end": "06:00"}], "overtime": [period(0, 12)]},
    ],
}


def crew(during, **operation):
    return {
        "resources": [
            {"id": calendar, "skills": ["welder"], "calendar": calendar} for calendar in ("night", "noon")
        ],
        "machines": [{"id": "m", "calendar": "day", "needs": [{"resource": "welder", "during": during}]}],
        "jobs": [job("A", step("m", 1, **operation))],
    }


LOAD = {
    "machines": [{"id": "m", "calendar": "night", "capacity": 2}],
    "jobs": [job("A", step("m", 10), family="f"), job("B", step("m", 2, unbroken=True), family="f")],
}


@pytest.mark.parametrize("algorithm", ["auto", "dispatch", "earliest_due_date"])
@pytest.mark.parametrize(
    ("fields", "value"),
    [(crew("run"), 7), (crew("changeover", setup=1), 8), (LOAD, 12)],
    ids=["run", "changeover", "load"],
)
def test_a_way_that_no_ordinary_week_holds_is_not_taken(fields, value, algorithm):
    request = CALENDARS | fields
    result = solved(request, algorithm=algorithm, work_limit=200_000, time_limit=600)
    check_result(request, result)
    assert result["value"] == value if algorithm == "auto" else result["value"] >= value
    assert evaluated(request | {"initial_schedule": result["operations"]})["value"] == result["value"]
