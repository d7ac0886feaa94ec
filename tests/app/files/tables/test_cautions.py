"""What planners write beside their operations: it is read, asked about or warned of."""

import pytest

from tests.support.files import FLOW, PLANT, following, reading, refusal, routes

CLOCK = {"origin": "2027-03-01T06:00:00+01:00", "unit": "minutes"}
LIST = "Order,Step,Machine,Time,{}\nA,1,Saw,5,{}\nA,2,Mill,3,{}\nB,1,Saw,4,{}\nB,2,Mill,2,{}\n"
MATRIX = "Job,Saw,Mill,{}\nA,5,6,{}\nB,4,3,{}\nC,3,3,{}\nD,2,7,{}\n"
STEPS = "Order,Step,Machine,Time\n"


@pytest.mark.parametrize("layout", [LIST, MATRIX])
@pytest.mark.parametrize(
    "column",
    [
        ("Customer wants", *["2027-03-04"] * 4),
        ("Steel arrives", *["2027-03-04"] * 4),
        ("Follows", "", "", "A", ""),
        ("Rush?", "yes", "no", "no", "no"),
        ("Progress", "100%", "50%", "0%", "0%"),
        ("Where it stands", "done", "open", "open", "open"),
    ],
)
def test_a_column_that_may_be_a_rule_is_warned_of(layout, column):
    (warning,) = reading(layout.format(*column), FLOW).warnings
    assert repr(column[0]) in warning


@pytest.mark.parametrize("layout", [LIST, MATRIX])
@pytest.mark.parametrize("column", [("Buyer", *"pqrs"), ("Order date", *["2027-02-04"] * 4)])
def test_other_columns_are_not(layout, column):
    assert reading(layout.format(*column), FLOW).warnings == []


def test_a_plant_asks_about_dates_that_may_be_due():
    text = LIST.format("Customer wants", *["2027-03-04"] * 4)
    jobs = reading(text, PLANT, **CLOCK, **following(refusal(text, PLANT, **CLOCK))).body["jobs"]
    assert jobs[0]["due"].startswith("2027-03-05T00:00")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (STEPS + "A,1,Saw + Crane,5\nB,1,Saw,4\n", "Saw + Crane"),
        (STEPS + "A,1,any,5\nB,1,Saw,4\n", "any"),
        (STEPS + "A,1,-,5\nB,1,Saw,4\n", "-"),
        (STEPS + "A,20a,Saw,5\nA,20b,Mill,4\n", "20b"),
        (STEPS + "A,1,Saw,5\nditto,2,Mill,4\n", "ditto"),
        (LIST.format("Due week", 11, 11, 12, 12), "Due week"),
        ("Job,Saw (x2),Mill\nA,5,6\nB,4,3\n", "Saw (x2)"),
    ],
)
def test_what_is_taken_by_the_letter_is_warned_of(text, named):
    found = reading(text, PLANT)
    (warning,) = set(found.warnings) - {one.message for one in found.assumptions}
    assert repr(named) in warning


@pytest.mark.parametrize(
    "column",
    [
        ("Finished?", "Y", "N", "N", "N"),
        ("Done", 1, 0, 0, 0),
        ("% complete", 100, 50, 0, 0),
        ("% complete", 1, 0.5, 0, 0),
        ("Complete", "100%", "1%", "0%", ""),
    ],
)
def test_progress_leaves_out_what_is_done(column):
    assert routes(LIST.format(*column)) == {"A": "Mill 3", "B": "Saw 4 > Mill 2"}


def test_a_part_in_per_cent_is_warned_of_and_a_confirmed_order_is_planned():
    assert "planned in full" in reading(LIST.format("% complete", 50, 0, 0, 0), PLANT).warnings[0]
    assert routes(LIST.format("Confirmed", *["yes"] * 4))["A"] == "Saw 5 > Mill 3"


@pytest.mark.parametrize(
    "text",
    [
        "Job,Op 1,Op 2\nA,M1(3),M2(4)\nB,M2 (2),\n",
        "A,M1: 3,M2: 4\nB,M2: 2,-\n",
        STEPS + "A,1,M1,3\nA,2,M2,4\nA Total,,,7\nB,1,M2,2\nB Total,,,2\nGrand Total,,,9\n",
        "Order,Qty,Op,Machine,Min each\nA,2,10,M1,1.5\nA,2,20,M2,2\nB,1,10,M2,2\n",
    ],
)
def test_other_ways_to_write_routes(text):
    assert routes(text) == {"A": "M1 3 > M2 4", "B": "M2 2"}


def test_a_lone_column_of_numbers_beside_machines_holds_their_times():
    text = "Order,Qty,Op,Machine,Norm\nA,2,10,Press,3\nB,5,10,Press,2\n"
    assert routes(text, **following(refusal(text, PLANT), 1)) == {"A": "Press 6", "B": "Press 10"}


def test_unknown_numbers_are_offered_as_the_missing_quantities():
    text = "Order,Metres,Machine,Speed (m/min)\nA,2000,Coater,100\n"
    assert routes(text, **following(refusal(text, PLANT))) == {"A": "Coater 20"}


def test_hours_of_something_unknown_are_asked_about():
    text = STEPS + "A,1,Saw,10\n\nMachine,Staffed from,Staffed until\nSaw,07:00,12:00\n"
    assert refusal(text, PLANT, **CLOCK).question.choices == ["2:shifts", "2:downtime"]


def test_changeovers_may_run_from_the_column_to_the_row():
    text = (
        "Order,Family,Machine,Time\nA,Red,Booth,9\nB,Tan,Booth,4\n\nTo \\ From,Red,Tan\nRed,0,5\nTan,40,0\n"
    )
    rules = reading(text, PLANT).body["changeovers"][0]["rules"]
    assert {"from_family": "Red", "to_family": "Tan", "duration": 40} in rules


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (LIST.format("Yield %", 100, 90, 100, 100), "Yield %"),
        (LIST.format("Yield", "100%", "90%", "100%", "100%"), "Yield"),
        (LIST.format("Machines needed", 2, 1, 1, 1), "Machines needed"),
        (LIST.format("Remarks", "", "", "cancelled", ""), "Remarks"),
        (STEPS + "A,1,CNC 1-3,5\nA,2,Mill,3\nB,1,CNC 2,4\nB,2,Mill,2\n", "CNC 1-3"),
        (STEPS + "A,1,Saw,5\nA,2,Subcontractor,3\nB,1,Saw,4\nB,2,Mill,2\n", "Subcontractor"),
        ("Order,Qty (000s),Machine,Min per piece\nA,12,Saw,2\nB,3,Saw,2\n", "Qty (000s)"),
        ("Order,Qty,UoM,Machine,Min per piece\nA,12,dozen,Saw,2\nB,3,pcs,Saw,2\n", "Qty"),
    ],
)
def test_a_doubt_is_warned_of_and_drops_no_job(text, named):
    found = reading(text, PLANT)
    assert [(job["id"], "due" in job) for job in found.body["jobs"]] == [("A", False), ("B", False)]
    assert repr(named) in found.warnings[0]


def test_steps_in_roman_numerals_give_the_order():
    assert routes(STEPS + "A,IV,Pack,1\nA,II,Mill,3\nA,I,Saw,5\n") == {"A": "Saw 5 > Mill 3 > Pack 1"}


def test_a_penalty_for_each_day_is_a_weight():
    jobs = reading(MATRIX.format("Penalty/day", 100, 50, 80, 90), PLANT).body["jobs"]
    assert [job["weight"] for job in jobs] == [100, 50, 80, 90]


def test_a_time_between_two_machines_is_asked_about():
    assert refusal(MATRIX.format("Saw to mill gap", 3, 3, 0, 1)).question.parameter == "roles"


def test_hours_on_a_day_with_no_time_of_day_are_warned_of():
    text = STEPS + "A,1,Saw,10\n\nMaintenance\nMachine,Date,Hours\nSaw,2027-03-02,4\n"
    assert "begins at 00:00" in reading(text, PLANT, **CLOCK).warnings[0]
