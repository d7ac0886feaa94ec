"""What a guess assumes, and what it asks."""

import pytest

from tests.support.files import FLOW, PLANT, assumed, files, plain, reading, refusal

LIST = "Order,Step,Machine,Time\nA,1,Saw,4\nA,2,Mill,2\n"


@pytest.mark.parametrize(
    ("content", "problem", "code"),
    [
        ("Job,Saw,Hermle\nA,5,7\nB,8,3\n", FLOW, "column_as_machine"),
        ("Job,Saw,Setup station,Drill\nA,5,7,4\nB,8,3,6\nC,4,9,7\nD,6,5,2\n", FLOW, "column_as_machine"),
        ("Order,Step,Machine,Time,Setup allowance (min)\nA,1,Saw,4,1\n", PLANT, "column_role"),
        (LIST + "A,2,Lathe,3\n", PLANT, "rows_of_a_step"),
        ("Job,Saw,Mill\nA,5,x\nB,8,3\n", FLOW, "empty_as_zero"),
        ("Order,Quantity,Step,Machine,Duration\nA,7,1,Saw,4\n", PLANT, "unused_quantity"),
        (files(work=LIST, customers="Name,Town,Zip\nAlder,Ulm,89073\n"), PLANT, "table_left_out"),
    ],
)
def test_an_assumption_is_a_warning_until_a_profile_settles_it(content, problem, code):
    found = reading(content, problem)
    assert assumed(found) == [code]
    assert found.body["warnings"] == found.request.warnings == [found.assumptions[0].message]
    settled = reading(content, problem, found.profile.as_json())
    assert (settled.body, settled.assumptions) == (plain(found.body), ())


@pytest.mark.parametrize("content", [LIST, "Job,M1,M2\nA,5,7\n", "Job,Saw (min),Lathe (min)\nA,5,7\n"])
def test_whole_headers_need_no_assumption(content):
    assert reading(content, None).warnings == []


def test_all_questions_come_in_one_round():
    text = "Order,Quantity,Priority,Due,Step,Machine,Time,Zeta\n"
    text += "A,5,1,2027-03-04,1,Saw,4,3\nB,2,2,2027-03-05,1,Saw,3,9\n"
    error = refusal(text, PLANT)
    assert error.question == ("roles", ["Priority:rank", "Priority:weight", "Priority:skip"])
    assert [one.column or one.parameter for one in error.questions] == [
        "Priority",
        "Time",
        "origin",
        "unit",
        "Zeta",
    ]
    time = error.questions[1]
    assert (time.values, time.roles[:2], time.choices[1]) == (
        ["4", "3"],
        ["duration", "piece_time"],
        "Time:piece_time",
    )
    assert {"setup", "skip"} <= set(time.roles)
    roles = "Priority:rank,Time:piece_time,Zeta:skip"
    found = reading(text, PLANT, roles=roles, origin="2027-03-01T06:00:00Z", unit="minutes")
    assert [job["operations"][0]["duration"] for job in found.body["jobs"]] == [20, 6]
    assert [column["role"] for column in error.profile["tables"][0]["columns"]][2] == "rank"
