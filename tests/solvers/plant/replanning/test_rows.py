"""What the rows of an initial schedule fix and report, on cases that are worked out by hand."""

import pytest

from tests.support.plant_requests import dispatched, evaluated, job, period, row, solved, step, times

THREE = {"jobs": [job(name, step(duration=4)) for name in "ABC"]}
PLAN = [row("A", 0), row("B", 4), row("C", 8)]
TOOLS = {
    "changeovers": [{"id": "t", "rules": [{"duration": 2}]}],
    "machines": [{"id": "m", "changeovers": "t"}],
}


def fixed(result):
    return "".join(one["job"] for one in result["operations"] if one["fixed"])


@pytest.mark.parametrize(
    ("fields", "third", "expected"),
    [
        ({}, {}, ""),
        ({"now": 4}, {}, "A"),
        ({"now": 5}, {}, "AB"),
        ({"now": 1, "freeze_until": 5}, {}, "AB"),
        ({}, {"fixed": True}, "ABC"),
        ({"now": 8}, {"changeover_start": 7}, "ABC"),
        ({"now": 9}, {"started": False}, "AB"),
        ({"now": 9, "freeze_until": 9}, {"started": False}, "ABC"),
    ],
)
def test_what_fixes_a_row(fields, third, expected):
    assert fixed(evaluated(THREE | fields | {"initial_schedule": [*PLAN[:2], PLAN[2] | third]})) == expected


def test_a_breakdown_makes_fixed_work_slip_with_a_warning():
    broken = {"machines": [{"id": "m", "downtime": [period(2, 5)]}], "freeze_until": 5}
    result = evaluated(THREE | broken | {"initial_schedule": PLAN})
    assert times(result) == {"A1": (0, 7), "B1": (7, 11), "C1": (11, 15)}
    assert result["warnings"] == ["The fixed operation '1' of job 'B' on machine 'm' slips from 4 to 7."]


def test_only_a_fixed_changeover_may_lie_before_now():
    request = THREE | TOOLS | {"now": 20, "initial_schedule": [row("A", 0), row("B", 20), row("C", 26)]}
    assert times(evaluated(request))["B1"] == (22, 26)
    request["initial_schedule"][1]["fixed"] = True
    result = evaluated(request)
    assert (times(result)["B1"], result["operations"][1]["changeover_start"]) == ((20, 24), 18)
    assert result["kpis"]["changeover"] == 4
    request["initial_schedule"][1]["started"] = False
    assert times(evaluated(request))["B1"] == (22, 26)


def test_reports_are_facts_that_need_no_changeover():
    rows = [row("A", -3, actual_end=2), row("B", 2, remaining=3), row("C", 8)]
    result = evaluated(THREE | TOOLS | {"now": 7, "initial_schedule": rows})
    assert times(result) == {"A1": (-3, 2), "B1": (2, 10), "C1": (12, 16)}
    done, under_way, _ = result["operations"]
    assert (done["actual_end"], under_way["reported_at"], under_way["reported_remaining"]) == (2, 7, 3)
    assert (result["start"], result["kpis"]["changeover"], result["warnings"]) == (-3, 2, [])


def test_a_new_report_replaces_the_one_that_a_result_gave_back():
    given_back = row("A", 0, reported_at=2, reported_remaining=9)
    for report, end in [({}, 11), ({"remaining": 1}, 6), ({"actual_end": 4}, 4), ({"started": False}, 6)]:
        assert (
            evaluated({"jobs": [job("A")], "now": 5, "initial_schedule": [given_back | report]})["value"]
            == end
        )


def test_a_wait_that_began_before_the_origin_is_not_restarted():
    request = {"jobs": [job("A", step(), step(wait_before=5))], "now": 1}
    assert times(dispatched(request | {"initial_schedule": [row("A", -4, actual_end=-2)]}))["A2"] == (3, 4)


def test_work_that_ended_before_the_origin_has_a_value_below_zero():
    result = solved({"jobs": [job("A")], "initial_schedule": [row("A", -4, actual_end=-2)]})
    assert (result["value"], result["status"], result["gap"]) == (-2, "optimal", 0)


@pytest.mark.parametrize(
    ("fields", "rows", "problem"),
    [
        (
            THREE,
            [row("A", 0, actual_end=6), row("B", 3, actual_end=5)],
            "overlaps earlier work on machine 'm'",
        ),
        (
            {"jobs": [job("B", release=2)]},
            [row("B", 1, actual_end=6)],
            "started before its job was ready for it",
        ),
        (
            {"jobs": [job("B")], "machines": [{"id": "m", "downtime": [period(0, 5)]}]},
            [row("B", 1, actual_end=6)],
            "ran while machine 'm' was closed",
        ),
        (
            {"jobs": [job("B", step(unbroken=True))], "machines": [{"id": "m", "downtime": [period(2, 3)]}]},
            [row("B", 1, actual_end=6)],
            "is unbroken and machine 'm' closes meanwhile",
        ),
    ],
)
def test_a_fact_that_breaks_a_rule_holds_with_a_warning(fields, rows, problem):
    result = dispatched(fields | {"now": 6, "initial_schedule": rows})
    assert times(result)["B1"] == (rows[-1]["start"], rows[-1]["actual_end"])
    assert result["warnings"] == [f"Operation '1' of job 'B' is kept as reported, though it {problem}."]


def test_other_work_waits_for_all_that_is_earlier_on_its_machine():
    rows = [row("A", 0, remaining=5), row("B", 1, actual_end=2)]
    assert times(dispatched(THREE | {"now": 3, "initial_schedule": rows}))["C1"] == (8, 12)


def test_a_row_that_slips_past_a_fact_keeps_its_place_when_it_is_posted_back():
    request = {"jobs": [job("A", release=4), job("B", step(duration=4))], "now": 3}
    result = evaluated(request | {"initial_schedule": [row("A", 0), row("B", 2, remaining=3)]})
    assert [(one["job"], one["start"], one.get("order_start")) for one in result["operations"]] == [
        ("A", 4, 2),
        ("B", 2, None),
    ]
    assert (
        evaluated(request | {"initial_schedule": result["operations"]})["operations"] == result["operations"]
    )


def test_facts_that_break_same_order_hold_with_a_warning():
    visits = [("A", 0, "m", "1"), ("B", 1, "m", "1"), ("B", 2, "n", "2"), ("A", 3, "n", "2")]
    request = {"same_order": True, "now": 4, "jobs": [job(name, step(), step("n")) for name in "ABC"]}
    result = dispatched(request | {"initial_schedule": [row(*one, actual_end=one[1] + 1) for one in visits]})
    assert result["warnings"] == [
        "What was reported of jobs 'A' and 'B' is kept, though it breaks same_order."
    ]
    assert (times(result)["A2"], result["sequence"], result["value"]) == ((3, 4), ["A", "B", "C"], 6)


def test_some_rows_give_no_baseline():
    result = dispatched(THREE | {"initial_schedule": PLAN[:2]})
    assert (result["baseline"], result["value"], result["changed"]) == (None, 12, [])
