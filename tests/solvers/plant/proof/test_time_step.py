"""Where work can be held back, a proof covers starts between the multiples of the request's times."""

import pytest

from tests.support.plant_requests import job, period, solved, step, times

DOWN = {"id": "m", "downtime": [period(100, 200)]}


@pytest.mark.parametrize(
    ("fields", "value"),
    [
        ({"jobs": [job("A", step("m", 20), due=200)], "objective": {"earliness": 1, "tardiness": 10}}, 10),
        ({"jobs": [job("A", step("m", 20), step("n", 20, release=200, max_wait=0))]}, 221),
    ],
    ids=["earliness", "max_wait"],
)
def test_a_run_may_leave_one_unit_for_after_a_pause(fields, value):
    result = solved({"machines": [DOWN, {"id": "n"}]} | fields, work_limit=2_000_000, time_limit=600)
    assert (result["status"], result["value"], times(result)["A1"]) == ("optimal", value, (81, 201))
