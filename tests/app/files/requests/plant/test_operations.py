"""A plant's operations, from one list."""

import pytest

from tests.support.files import PLANT, files, following, question, reading, refusal, routes

CLOCK = {"origin": "2027-03-01T06:00:00+01:00", "unit": "minutes"}
TWO = {"A": "Saw 3 > Drill 4", "B": "Drill 2 > Saw 5"}


@pytest.mark.parametrize(
    "content",
    [
        "Order,Step,Machine,Time\nA,20,Drill,4\nA,10,Saw,3\nB,9,Drill,2\nB,10,Saw,5\n",
        "Order,Op,Machine,Time\nA,O1,Saw,3\n,O2,Drill,4\n\nB,O1,Drill,2\n,O2,SAW,5\n",
        "Job,Step,Machine,Time（min）\n,-,-,min\nA,1,Saw,3\nA,2,Drill,4\nB,1,Drill,2\nB,2,Saw,5\n",
        "Job,Machine,Time\nA,Saw,3\nA,Drill,4\nB,Drill,2\nB,Saw,5\n",
        "Job,Task,Machine,Duration\nA,0,Saw,3\nA,1,Drill,4\nB,0,Drill,2\nB,1,Saw,5\n",
        "Order,Operation,Hours\nA,Saw,3\nA,Drill,4\nB,Drill,2\nB,Saw,5\n",
        "Job,Machine 1,Time 1,Machine 2,Time 2\nA,Saw,3,Drill,4\nB,Drill,2,Saw,5\n",
        "Job,Route,Times\nA,Saw>Drill,3;4\nB,Drill>Saw,2;5\n",
        "Job,Saw,Drill,Sequence\nA,3,4,Saw-Drill\nB,5,2,Drill-Saw\n",
        "Job,Step,Saw,Drill\nA,1,3,\nA,2,,4\nB,1,,2\nB,2,5,\n",
        "Order,Op,Machine,Duration,Component\nA,1,Saw,3,Leg\nA,1,Saw,3,Seat\nA,2,Drill,4,\nB,1,Drill,2,\n"
        "B,2,Saw,5,\n",
        "Order,Op,Machine,Setup,Run\nHall 1,,,,\nA,1,Saw,1,2\nA,2,Drill,0,4\nB,1,Drill,,2\nB,2,Saw,2.5,2.5\n",
        "Order,Op,Machine,Setup,Run time,Total time\nA,1,Saw,1,2,3\nA,2,Drill,0,4,4\nB,1,Drill,1,1,2\n"
        "B,2,Saw,2,3,5\n",
    ],
)
def test_one_shop_in_many_layouts(content):
    assert routes(content) == TWO


@pytest.mark.parametrize(
    ("header", "cells", "duration"),
    [
        ("Setup (min),Time per piece (min)", "15,0.5", 115),
        ("Setup (min),Cycle time (s)", "1,3", 660),
        ("setup_hours_per_batch,run_hours_per_unit", "1.5,0.01", 3.5),
        ("Setup h,Hours per 100", "0.5,2", 4.5),
        ("Time (min/1000 pcs)", "30", 6),
        ("Base quantity,Machine time", "100,30", 60),
        ("units_per_hour", "80", 2.5),
        ("Setup (min),Rate (pcs/h)", "10,300", 50),
        ("Expected duration", "45", 45),
        ("Setup,Time per piece,Quantity done", "10,1,150", 60),
        ("Duration,Qty produced", "40,50", 30),
    ],
)
def test_the_time_for_200_pieces(header, cells, duration):
    assert routes(f"Order,Quantity,Machine,{header}\nA,200,Saw,{cells}\n") == {"A": f"Saw {duration}"}


def test_a_time_beside_a_quantity_may_be_for_one_piece():
    content = "Order,Qty,Machine,Setup,Run time\nA,10,Saw,5,2\n"
    error = refusal(content, PLANT)
    assert [routes(content, **following(error, at))["A"] for at in (0, 1)] == ["Saw 25", "Saw 7"]


def test_a_rate_needs_the_unit_of_the_other_times():
    assert question("Order,Qty,Machine,Setup,Pieces per hour\nA,10,Saw,5,20\n", PLANT) == "unit"


@pytest.mark.parametrize(
    "content",
    [
        "Job,Step,Machine,Time\nA,1,M1,5\nA,1,M2,5\n",
        "Job,Duration,Eligible machines\nA,5,M1|M2\n",
        "Job,Machine,Alternative machine,Time\nA,M1,M2,5\n",
        'Job,Machines,Times\nA,"M1,M2","[5, 5]"\n',
        "Job,Duration,M1,M2,M3\nA,5,1,1,0\n",
    ],
)
def test_alternatives(content):
    assert routes(content) == {"A": "M1 5 | M2 5"}


def test_a_matrix_is_a_route_or_a_choice():
    assert routes("Job,Cut,Sew\nA,1,2\n") == {"A": "Cut 1 > Sew 2"}
    assert routes("Job,Old press,New press\nA,1,2\n") == {"A": "Old press 1 | New press 2"}
    assert routes("Job,Cut,Sew\nA,1,2\n", roles="1:alternatives") == {"A": "Cut 1 | Sew 2"}
    assert question("Job,M1,M2\nA,1,2\n\nDowntime\nM1,2,3\n", PLANT) == "roles"


def test_the_numbers_of_steps_are_not_taken_for_machines():
    content = "Job,Step,Time\nA,10,3\nA,20,4\n"
    assert routes(content, **following(refusal(content, PLANT))) == {"A": "10 3 > 20 4"}


def test_other_forms_of_the_same_letters_and_digits():
    content = "Job,Step,Machine,Time\nGeh\u00e4use,20,Drill,4\nGeha\u0308use,１０,Saw,3\n"
    assert routes(content) == {"Geh\u00e4use": "Saw 3 > Drill 4"}


def test_a_count_of_like_machines():
    body = reading("Order,Step,Resource,Time,No. of machines\nA,1,Press,3,2\nA,2,Pack,1,1\n", PLANT).body
    presses = [{"id": f"Press {number}", "group": "Press"} for number in (1, 2)]
    assert (body["machines"], body["jobs"][0]["operations"][0]["machine"]) == (
        [*presses, {"id": "Pack"}],
        "Press",
    )


@pytest.mark.parametrize(
    "content",
    [
        "Job,Step,Machine,Time,Wait\nA,1,Glue,3,60\nA,2,Sand,4,\n",
        "Job,Step,Machine,Time,Wait\nA,1,Glue,3,0\nA,2,Sand,4,60\n",
        "Job,Step,Machine,Time (min),Cooling time (h)\nA,1,Glue,3,1\nA,2,Sand,4,0\n",
        "Job,Step,Operation,Machine,Time\nA,1,Glue,Glue,3\nA,2,Drying,,60\nA,3,Sand,Sand,4\n",
    ],
)
def test_waits(content):
    assert routes(content) == {"A": "Glue 3 > wait 60 > Sand 4"}


def test_a_wait_that_may_be_on_either_side_is_asked_about():
    content = "Job,Step,Machine,Time,Wait\nA,1,Glue,3,5\nA,2,Sand,4,6\n"
    hints = following(refusal(content, PLANT))
    assert routes(content, **hints) == {"A": "Glue 3 > wait 5 > Sand 4"}
    assert "last operation is not kept" in reading(content, PLANT, **hints).body["warnings"][0]


def test_what_is_done_is_left_out():
    by_step = "Order,Step,Machine,Time,Status\nA,1,Saw,3,Done\nA,2,Drill,4,\nB,1,Saw,2,Not completed\n"
    assert routes(by_step) == {"A": "Drill 4", "B": "Saw 2"}
    by_order = "Order,Status,After,Step,Machine,Time\nA,Cancelled,,1,Saw,3\n,,,2,Drill,4\nB,Open,A,1,Saw,2\n"
    assert reading(by_order, PLANT).body["jobs"] == [
        {"id": "B", "operations": [{"id": "1", "machine": "Saw", "duration": 2}]}
    ]


def test_a_due_date_with_no_time_is_the_end_of_that_day():
    found = reading(
        "Job,Machine,Time,Release,Due\nA,Saw,3,2027-03-02,2027-03-02\nB,Saw,3,,2027-03-02 00:00\n",
        PLANT,
        **CLOCK,
    )
    first, second = found.body["jobs"]
    assert (first["release"], first["due"]) == ("2027-03-02T00:00:00+01:00", "2027-03-03T00:00:00+01:00")
    assert second["due"] == "2027-03-02T00:00:00+01:00"
    assert any("the end of that day" in note for note in found.notes)


def test_a_priority_is_a_weight_or_a_rank():
    content = "Job,Machine,Time,Due,Priority\nA,Saw,3,5,1\nB,Saw,3,5,10\nC,Saw,3,5,2\n"
    error = refusal(content, PLANT)
    weights = [
        [job["weight"] for job in reading(content, PLANT, **following(error, at)).body["jobs"]]
        for at in (0, 1)
    ]
    assert weights == [[3, 1, 2], [1, 10, 2]]


def test_rules_that_a_plant_cannot_hold_are_named():
    content = "Order,Step,Machine,Duration,Transfer batch,Oven capacity\nA,10,Saw,3,5,\nA,20,Oven,3,,4\n"
    first, second = reading(content, PLANT).body["warnings"]
    assert ("'Transfer batch'" in first, "'Oven capacity'" in second, "not kept" in second) == (True,) * 3


def test_jobs_wait_for_their_parts():
    jobs = reading('Task,Machine,Duration,Predecessors\nA,Saw,3,-\nB,Saw,2,\nC,Bench,1,"A, b"\n', PLANT).body[
        "jobs"
    ]
    assert [job.get("after") for job in jobs] == [None, None, ["A", "B"]]


def test_materials_that_change_within_an_order_are_asked_about():
    content = (
        "Order,Op,Machine,Duration,Material,Qty\nA,10,Saw,5,Leg,4\nA,10,Saw,5,Seat,1\nA,20,Glue,7,Glue,1\n"
    )
    assert routes(content, **following(refusal(content, PLANT))) == {"A": "Saw 5 > Glue 7"}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,1,Saw,\n", "Row 3: the operation on 'Saw' has no time"),
        ("A,1,,3\n", "Row 3: the operation has no machine"),
        ("A,1,Saw,soon\n", "Row 3, column 4 ('Time'): 'soon' is not a number"),
        ("A,2,Drill,5\n", "Row 3: step '2' on 'Drill' is already in row 2, with another time"),
        ("A,1,#N/A,5\n", "Row 3, column 3 ('Machine'): #N/A is an error value"),
        ("A,,Saw,5\n", "Row 3: the operation has no step"),
    ],
)
def test_a_fault_names_its_row(rows, words):
    assert words in str(refusal("Job,Step,Machine,Time\nA,2,Drill,4\n" + rows, PLANT))


@pytest.mark.parametrize(("cell", "warnings"), [("", 1), ("n/a", 1), ("0", 0)])
def test_a_missing_time_per_piece_is_warned_of(cell, warnings):
    content = f"Order,Quantity,Step,Machine,Setup,Time per piece\nA,10,1,Saw,5,2\nA,10,2,Oven,30,{cell}\n"
    assert routes(content) == {"A": "Saw 25 > Oven 30"}
    said = reading(content, PLANT).body.get("warnings", [])
    assert len([warning for warning in said if "no time per piece: row 3" in warning]) == warnings


@pytest.mark.parametrize(
    ("cell", "warnings"), [("Mill, large", 1), ("CNC\nmill", 1), ("M1, M2", 0), ("Saw, M2", 0)]
)
def test_a_name_that_is_split_on_no_other_evidence_is_warned_of(cell, warnings):
    content = f'Order,Step,Machine,Time\nA,1,Saw,3\nA,2,"{cell}",4\nB,1,Saw,2\n'
    said = reading(content, PLANT).body.get("warnings", [])
    assert len([warning for warning in said if "as a choice of machines" in warning]) == warnings


def test_a_table_of_machines_keeps_a_name_with_a_comma_whole():
    operations = 'Order,Step,Machine,Time\nA,1,Saw,3\nA,2,"Mill, large",4\n'
    content = files(operations=operations, machines='Machine,Count\nSaw,1\n"Mill, large",1\n')
    assert routes(content) == {"A": "Saw 3 > Mill, large 4"}
