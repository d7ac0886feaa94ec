"""What the hand rules choose, on plants that are small enough to work out on paper."""

import pytest

from tests.support.floor import check_result
from tests.support.plant_requests import MONDAY, job, need, period, row, solved, step, times

both = pytest.mark.parametrize("algorithm", ["dispatch", "earliest_due_date"])

# dispatch keeps n for A, which comes at 5. With no planner, B takes n meanwhile and is on time.
GAP = {"jobs": [job("A", step("m", 5), step("n", 1), due=6), job("B", step("n", 4), due=7)]}


def planned(request, algorithm):
    result = solved(request, algorithm=algorithm)
    check_result(request, result)
    return result


def welders(count, **fields):
    return [{"id": f"W{number}", "skills": ["TIG"], **fields} for number in range(count)]


def test_earliest_due_date_fills_idle_time_and_gain_compares_with_the_better_rule():
    result = planned(GAP, "dispatch")
    assert (result["dispatch"]["value"], result["earliest_due_date"]["value"]) == (310, 6)
    assert result["gain"] == {
        "hand_rule": "earliest_due_date",
        "by_hand": {"value": 6, "late_orders": 0, "time_late": 0},
        "planned": {"value": 310, "late_orders": 1, "time_late": 3},
    }


def test_gain_charges_no_plan_for_changes():
    rows = [row("B", 0), row("A", 1)]
    request = {"jobs": [job("A", due=1), job("B", due=9)], "initial_schedule": rows}
    result = solved(request | {"objective": {"tardiness": 1, "changes": 50}}, algorithm="dispatch")
    assert (result["value"], result["dispatch"]["value"]) == (1, 100)
    assert (result["gain"]["planned"]["value"], result["gain"]["by_hand"]["value"]) == (1, 0)


@both
@pytest.mark.parametrize("crew", [1, 2, 6, 50])
def test_crews_of_one_skill_work_side_by_side(algorithm, crew):
    jobs = [job(number, step(number, needs=[need("TIG")] * crew)) for number in "abc"]
    assert solved({"resources": welders(3 * crew), "jobs": jobs}, algorithm=algorithm)["makespan"] == 1


@both
def test_many_people_take_turns(algorithm):
    jobs = [job(number, step(needs=[need("TIG")])) for number in range(100)]
    request = {"resources": welders(100), "machines": [{"id": "m", "unlimited": True}], "jobs": jobs}
    assert solved(request, algorithm=algorithm)["makespan"] == 1


@both
def test_a_crew_is_found_though_the_first_people_are_away_for_good(algorithm):
    away = welders(2, downtime=[period(0, 10**7)])
    request = {"resources": away + welders(4)[2:], "jobs": [job("A", step(needs=[need("TIG")] * 2))]}
    assert planned(request, algorithm)["makespan"] == 1


@both
def test_work_is_put_off_to_keep_a_longest_wait(algorithm):
    jobs = [job("A", step("n", 5), due=5), job("B", step("m", 2), step("n", 1, max_wait=1), due=9)]
    result = planned({"jobs": jobs}, algorithm)
    assert (times(result)["B1"], result["violations"]) == ((2, 4), [])


@both
def test_waits_that_no_calendar_allows_get_a_plan_and_violations(algorithm):
    shifts = {"m": period("06:00", "14:00"), "n": period("16:00", "22:00")}
    request = {
        "clock": MONDAY,
        "calendars": [{"id": name, "shifts": [shift]} for name, shift in shifts.items()],
        "machines": [{"id": name, "calendar": name} for name in shifts],
        "jobs": [job("A", step("m"), step("n", max_wait=1))],
    }
    assert [one["limit"] for one in planned(request, algorithm)["violations"]] == ["max_wait"]


@both
def test_an_oven_is_filled(algorithm):
    jobs = [job(number, step(size=2), family="anneal") for number in range(7)]
    result = solved({"machines": [{"id": "m", "capacity": 6}], "jobs": jobs}, algorithm=algorithm)
    assert sorted(one["start"] for one in result["operations"]) == [0, 0, 0, 1, 1, 1, 2]


@both
def test_just_in_time_moves_parts_too(algorithm):
    jobs = [job("part", step("m", 3)), job("A", step("m", 2), step("n", 1, after=["part"]), due=20)]
    result = planned({"jobs": jobs, "objective": {"earliness": 1, "tardiness": 9}}, algorithm)
    assert (result["value"], min(times(result).values()), times(result)["A2"]) == (0, (14, 17), (19, 20))
