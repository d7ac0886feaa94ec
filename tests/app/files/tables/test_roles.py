"""Roles: the evidence for them, the questions, and the parameter that sets them."""

import pytest

from tests.support.files import (
    FLOW,
    PLANT,
    UNRELATED,
    assumed,
    following,
    matrix,
    question,
    reading,
    refusal,
    routes,
    workbook,
)

JOBS = {"A": [5, 6], "B": [4, 7], "C": [1, 2], "D": [3, 3]}
READ = (["M1", "M2"], JOBS)


def with_column(header, cells):
    rows = (
        f"{job},{one},{other},{cell}\n" for (job, (one, other)), cell in zip(JOBS.items(), cells, strict=True)
    )
    return f"Job,M1,M2,{header}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Target", [100, 140, 90, 200]),
        ("DD", [30, 14, 19, 8]),
        ("Rush", [0, 1, 0, 1]),
        ("Werkplan", [7, 7, 7, 7]),
        ("Pos2", [10, 20, 30, 40]),
        ("Week", [2, 3, 2, 2]),
        ("Step", [2, 1, 1, 3]),
    ],
)
def test_a_column_that_stands_out_is_asked_about(header, cells):
    content = with_column(header, cells)
    error = refusal(content)
    assert repr(header) in str(error)
    assert matrix(content, **following(error)) == READ
    assert matrix(content, **following(error, -1))[0] == ["M1", "M2", header]


@pytest.mark.parametrize(
    "names",
    [
        "Wash,Dry,Delivery,Finish",
        "A,B,C,D",
        "P,Q,R,W",
        "Anna,Ben,Cleo,Dan",
        "Saw,Release coating,Transfer press,Oven",
        "Washing time,Drying time,Cooling time,Packing time",
        "Mon,Tue,Wed,Thu",
        "Cut,Colour,Transport,Kiln",
    ],
)
@pytest.mark.parametrize("problem", [FLOW, UNRELATED])
def test_a_plain_matrix_needs_no_questions_whatever_its_names(names, problem):
    content = f"Job,{names}\nJ1,1,60,1,600\nJ2,2,60,1,700\nJ3,3,60,2,650\nJ4,4,60,1,900\n"
    assert matrix(content, problem)[0] == names.split(",")
    found = reading(content, problem)
    assert (assumed(found), len(found.warnings)) == (["column_as_machine"], 1)


@pytest.mark.parametrize(
    ("content", "header"),
    [
        ("Tilaus,Tuote,Linja,Määrä,Tunnit\nA,Akseli,L1,1000,24\nB,Napa,L2,450,18\n", "Määrä"),
        ("period,product,qty,region\n202703,Hub,600,north\n202703,Rim,300,north\n", "period"),
        ("Job,mould_id,Saw\nA,4,5\nB,2,7\n", "mould_id"),
    ],
)
def test_unknown_numbers_in_a_list_of_orders_are_asked_about(content, header):
    error = refusal(content)
    assert (error.question.parameter, repr(header) in str(error)) == ("roles", True)


def test_the_answer_gives_each_role_with_its_evidence():
    [table] = reading(with_column("Customer", "wxyz")).view.tables
    assert [(column.key, column.role, column.evidence) for column in table.columns] == [
        ("Job", "job", "header"),
        ("M1", "times", "header and values"),
        ("M2", "times", "header and values"),
        ("Customer", "skip", "values"),
    ]


def test_a_refusal_shows_the_table_with_its_doubt():
    [table] = refusal(with_column("Week", [2, 3, 2, 2])).view.tables
    assert [column.role for column in table.columns] == ["job", "times", "times", None]


@pytest.mark.parametrize("key", ["Due date", "due_date", "4", "1/4", "1/Due_date"])
def test_a_column_is_named_by_its_header_or_its_number(key):
    assert matrix(with_column("Due date", [9] * 4), roles=f"{key}:times")[0] == ["M1", "M2", "Due date"]


@pytest.mark.parametrize(
    ("roles", "words"),
    [
        ("M3:skip", "no column or row 'M3'"),
        ("M1:skipp", "Did you mean 'skip'?"),
        ("7:shifts", "no table '7'"),
    ],
)
def test_a_wrong_setting_is_named(roles, words):
    assert words in str(refusal(with_column("Note", "wxyz"), roles=roles))


def test_advice_keeps_what_was_set_before():
    content = "Order,Step,Machine,Time,Qty,Priority,Due\nA,10,Saw,2,5,1,9\nB,10,Saw,3,4,2,9\n"
    first = following(refusal(content, PLANT))
    second = following(refusal(content, PLANT, **first), 1)
    assert second == {"roles": "Priority:rank,Time:piece_time"}
    assert routes(content, **second) == {"A": "Saw 10", "B": "Saw 12"}
    twice = "Job,Qty,Lot size,Saw\nA,5,5,2\n"
    assert matrix(twice, **following(refusal(twice, **following(refusal(twice)))))[1] == {"A": [2]}


def test_quantities_multiply_a_matrix_when_told_to():
    content = "Job,Qty,Saw,Lathe\nA,10,3,0.5\n"
    assert "roles=Qty:quantity" in str(refusal(content))
    assert matrix(content, roles="Qty:quantity")[1] == {"A": [30, 5]}


def test_a_wish_stays_out_of_the_released_request_but_is_a_warning():
    found = reading(with_column("Due date", [9] * 4))
    assert list(found.body) == ["machines", "jobs"]
    assert "due dates are not kept" in found.warned_body["warnings"][0]


def test_a_row_that_is_commented_out():
    content = "Job,Saw\nA,5\n#X,1\nB,4\n"
    assert list(matrix(content)[1]) == ["A", "B"]
    assert list(matrix(content, roles="row3:keep")[1]) == ["A", "#X", "B"]
    assert question(content.replace("#X", "#17")) == "roles"


def test_a_job_may_be_called_total():
    assert list(matrix("Job,Saw,Lathe\nA,5,6\nB,4,6\nTotal,2,3\n")[1]) == ["A", "B", "Total"]
    assert question("Job,Saw,Lathe\nA,5,6\nB,4,6\nTotal,20,30\n") == "totals"
    groups = "Job,Saw\nA,5\nB,4\nSubtotal,9\nC,1\nD,2\nSubtotal,3\nTotal,12\n"
    assert list(matrix(groups)[1]) == ["A", "B", "C", "D"]


@pytest.mark.parametrize("rows", ["Shafts,,\nA,5,6\nHubs,,\nB,4,7\n", "A,5,6\nLine 2,,\nB,4,7\n"])
def test_the_headings_of_groups_are_no_jobs(rows):
    assert list(matrix("Job,Saw,Lathe\n" + rows)[1]) == ["A", "B"]


def test_a_machine_with_a_unit_of_weight_is_asked_about():
    content = "Job,Saw,Press (kg)\nA,5,6\n"
    assert matrix(content, **following(refusal(content)))[0] == ["Saw", "Press (kg)"]


def test_hours_that_may_be_open_or_closed_are_asked_about():
    content = "Job,Old,New\nA,5,6\n\nMachine,Start,End\nOld,6,14\nNew,8,16\n"
    error = refusal(content, UNRELATED)
    assert error.question.choices == ["2:shifts", "2:downtime"]
    assert refusal(content, UNRELATED, **following(error)).better_problem == PLANT
    assert reading(content, UNRELATED, **following(error, 1)).body["machines"][0]["downtime"]


def test_downtime_does_not_lead_a_flow_shop_to_drop_it():
    content = workbook(Jobs=[["Job", "Old", "New"], ["A", 3, 5]], Downtime=[["New", 2, 4]])
    error = refusal(content, FLOW)
    assert (error.better_problem, "sheet" in str(error).replace("Sheet", "")) == (UNRELATED, False)
    assert "not kept" in reading(content, FLOW, sheet="Jobs").body["warnings"][0]


@pytest.mark.parametrize("flags", ["x,\nB,4,x,x\nC,3,,x", "yes,no\nB,4,yes,yes\nC,3,no,yes"])
def test_flags_in_words(flags):
    content = f"Job,Duration,Press A,Press B\nA,5,{flags}\n"
    assert matrix(content, UNRELATED)[1] == {"A": [5, None], "B": [4, 4], "C": [None, 3]}


def test_steps_are_known_by_their_values():
    content = "Job,Nr,Machine,Time\nA,2,Drill,3\nA,1,Saw,4\nB,1,Saw,1\nB,2,Drill,2\n"
    assert matrix(content) == (["Saw", "Drill"], {"A": [4, 3], "B": [1, 2]})
