"""Reports of an oven's load."""

import pytest

from tests.support.plant_requests import evaluated, job, step


@pytest.mark.parametrize(("report", "end"), [({"remaining": 1}, 7), ({"actual_end": 5}, 5)])
def test_a_new_report_of_one_row_replaces_the_earlier_one_of_its_whole_load(report, end):
    request = {
        "machines": [{"id": "oven", "capacity": 2}],
        "jobs": [job(name, step("oven", 10), family="f") for name in "AB"],
    }
    first, second = ({"job": name, "operation": "1", "machine": "oven", "start": 0} for name in "AB")
    result = evaluated(request | {"initial_schedule": [first | {"remaining": 20}, second], "now": 2})
    first, second = result["operations"]
    assert (first["end"], second["end"]) == (22, 22)

    result = evaluated(request | {"initial_schedule": [first | report, second], "now": 6})
    assert [row["end"] for row in result["operations"]] == [end, end]
