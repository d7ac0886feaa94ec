"""Columns and tables that the reader does not understand."""

import pytest

from tests.support.files import FLOW, PLANT, following, matrix, reading, refusal, routes, workbook

CLOCK = {"origin": "2027-03-01T06:00:00Z", "unit": "minutes"}
LIST = "Order,Step,Machine,Time,{}\nA,1,Saw,5,{}\nA,2,Mill,3,{}\nB,1,Saw,4,{}\nB,2,Mill,2,{}\n"
MATRIX = "Job,Saw,Mill,{}\nA,5,3,{}\nB,4,2,{}\n"
ROUTES = {"A": "Saw 5 > Mill 3", "B": "Saw 4 > Mill 2"}
WORK = [line.split(",")[:4] for line in LIST.splitlines()]


def advised(content, problem=PLANT, choice=0):
    return CLOCK | following(refusal(content, problem, **CLOCK), choice)


@pytest.mark.parametrize("problem", [PLANT, None])
@pytest.mark.parametrize(
    ("text", "field", "values"),
    [
        (LIST.format("Follows", "", "", "A", ""), "after", [None, ["A"]]),
        (LIST.format("Parent no.", "", "", "A", "A"), "after", [["B"], None]),
        (LIST.format("Wanted", 30, 30, 20, 20), "due", [30, 20]),
        (LIST.format("Class", "high", "", "low", ""), "weight", [2, 0.5]),
        (MATRIX.format("Follows", "", "A"), "after", [None, ["A"]]),
    ],
)
def test_the_first_choice_keeps_what_the_values_show(text, field, values, problem):
    jobs = reading(text, problem, **advised(text, problem)).body["jobs"]
    assert [job.get(field) for job in jobs] == values


@pytest.mark.parametrize(
    ("column", "first"),
    [
        (("Or on", "Mill", "", "", "Saw"), "Saw 5 | Mill 5 > Mill 3"),
        (("Warm-up (min)", 1, 2, 3, 4), "Saw 6 > Mill 5"),
        (("Where it stands", "done", "open", "open", "open"), "Mill 3"),
    ],
)
def test_the_first_choice_for_an_operation(column, first):
    text = LIST.format(*column)
    assert routes(text, **advised(text))["A"] == first


@pytest.mark.parametrize("cells", [(4, 2, 1, 3), ("yes", "no", "no", "no"), ("90%", "80%", "100%", "90%")])
def test_where_the_values_favour_no_role_the_first_choice_warns_and_the_second_does_not(cells):
    text = LIST.format("Nests", *cells)
    assert "'Nests'" in reading(text, PLANT, **advised(text)).body["warnings"][0]
    assert reading(text, PLANT, **advised(text, choice=1)).warnings == []


def test_yes_and_no_may_be_given_a_role():
    text = LIST.format("Rush?", "yes", "yes", "no", "no")
    assert [job["weight"] for job in reading(text, PLANT, roles="Rush:weight").body["jobs"]] == [2, 1]
    assert list(routes(text, roles="Rush:status")) == ["B"]


@pytest.mark.parametrize(
    "column",
    [
        ("Unit price", 4.5, 4.5, 9, 9),
        ("Customer PO", 77, 77, 81, 81),
        ("Drawing rev", 2, 2, 3, 3),
        ("Length [mm]", 120, 120, 80, 80),
        ("Sachnummer", 407113, 407113, 510027, 510027),
        ("Last modified", *["2027-02-04"] * 4),
        ("Finish", "matt", "matt", "gloss", "gloss"),
        ("Checked", *["yes"] * 4),
        ("Rework", 0, 0, 0, 0),
        ("Where", "Saw", "Mill", "Saw", "Mill"),
    ],
)
def test_a_harmless_column_gets_only_a_note(column):
    found = reading(LIST.format(*column), PLANT)
    assert (found.warnings, routes(LIST.format(*column))) == ([], ROUTES)
    assert any(repr(column[0]) in note for note in found.notes)


def test_a_named_problem_asks_only_about_what_it_could_hold():
    assert "'Nests'" in reading(LIST.format("Nests", 4, 4, 2, 2), FLOW).warnings[0]
    text = LIST.format("Warm-up (min)", 1, 2, 3, 4)
    assert matrix(text, **following(refusal(text)))[1] == {"A": [6, 5], "B": [7, 6]}


def test_a_remark_that_names_another_job_is_warned_of():
    text = "Order,Machine,Time,Notes\nW-11,Saw,5,for W-11 only\nW-12,Saw,4,not before W-11\n"
    (warning,) = reading(text, PLANT).warnings
    assert warning.startswith("Row 3, column 4 ('Notes')")


def test_one_question_covers_all_tables():
    book = workbook(
        Work=WORK,
        Orders=[["Order", "Due", "Points"], ["A", 9, 3], ["B", 20, 1]],
        Machines=[["Machine", "Pace"], ["Saw", "50%"], ["Mill", "100%"]],
    )
    hints = advised(book)
    assert hints["roles"] == "Orders/Points:unkept,Machines/Pace:efficiency"
    assert routes(book, **hints)["A"] == "Saw 10 > Mill 3"


def test_a_known_rule_that_its_table_cannot_keep_is_warned_of():
    book = workbook(Work=WORK, Orders=[["Order", "Due", "Frozen"], ["A", 9, "yes"], ["B", 20, "no"]])
    assert "'Frozen'" in reading(book, PLANT).body["warnings"][0]


def test_a_table_with_values_for_the_jobs_is_asked_about():
    book = workbook(Work=WORK, Extra=[["What", "Follows"], ["A", "B"], ["B", None]], Who=[["Ann", 7]])
    first = advised(book)
    hints = first | following(refusal(book, PLANT, **first))
    assert reading(book, PLANT, **hints).body["jobs"][0]["after"] == ["B"]


def test_a_table_that_no_role_fits_is_warned_of():
    book = workbook(Work=WORK, Extra=[["What", "Heads"], ["Saw", 2]])
    assert "Sheet 'Extra'" in reading(book, PLANT).body["warnings"][0]


@pytest.mark.parametrize(
    "text",
    [
        "Cut no,Seq,Section,Time\nA,1,Saw,5\nA,2,Mill,3\nB,1,Saw,4\nB,2,Mill,2\n",
        "Order,Operation,Where,Time\nA,Cut,Saw,5\nA,Shape,Mill,3\nB,Cut,Saw,4\nB,Shape,Mill,2\n",
    ],
)
def test_names_under_an_unknown_header_may_be_the_machines(text):
    assert routes(text, **advised(text)) == ROUTES


def test_so_may_they_beside_unknown_times():
    text = "Nalog,Linija,Sati\nA,L-1,5\nB,L-2,3\nC,L-1,4\n"
    assert routes(text, **advised(text)) == {"A": "L-1 5", "B": "L-2 3", "C": "L-1 4"}


def test_the_advice_on_unknown_times_leaves_the_other_columns_open():
    text = "Order,Qty,Step,Machine,Setup,Hall,Tj\nA,10,1,Saw,5,7,0.5\nA,10,2,Mill,0,7,2\n"
    first = advised(text)
    assert routes(text, **first | following(refusal(text, PLANT, **first))) == {"A": "Saw 10 > Mill 20"}


@pytest.mark.parametrize("problem", [PLANT, FLOW])
def test_a_status_that_is_not_known_is_warned_of(problem):
    text = LIST.format("Status", "Kész", "Kész", "open", "open")
    assert "'Kész'" in reading(text, problem).warnings[0]
    assert reading(text.replace("Kész", "released"), problem).warnings == []


def test_orders_keep_their_ids_under_an_unknown_header():
    book = workbook(
        Orders=[["Ticket", "Item", "Qty"], ["W1", "P", 2], ["W2", "P", 3]],
        Routing=[["Item", "Step", "Machine", "Time per piece"], ["P", 1, "Saw", 5]],
    )
    assert routes(book) == {"W1": "Saw 10", "W2": "Saw 15"}


def test_a_second_quantity_is_warned_of():
    text = "Order,Pieces,Machine,Time per piece,Pass-on qty\nA,10,Saw,2,5\n"
    assert "'Pass-on qty'" in reading(text, PLANT, **advised(text)).body["warnings"][0]


def test_pairs_of_job_and_machine_in_one_order_may_be_no_route():
    text = "Job,Machine,Time\nA,K1,5\nA,K2,3\nB,K1,4\nB,K2,2\n"
    assert "roles=1:alternatives" in reading(text, PLANT).warnings[0]


def test_two_bare_rows_on_one_machine_are_durations_and_deadlines():
    jobs = reading("4\n5 3 4 2\n9 6 20 14\n", "single-machine").body["jobs"]
    assert [(job["duration"], job["deadline"]) for job in jobs] == [(5, 9), (3, 6), (4, 20), (2, 14)]


def test_roles_by_position_are_warned_of():
    assert "as the job" in reading("0 27 78\n140 7 67\n14 36 54\n", "single-machine").warnings[0]
    assert reading("2 27 78\n1 7 67\n3 36 154\n", "single-machine", columns="job,duration,due").warnings == []


def test_a_code_that_jobs_on_two_machines_share_is_warned_of():
    text = "Order,Machine,Time,Molde\nA,P1,5,MD-1\nB,P2,3,{}\nC,P1,4,MD-2\n"
    assert "'Molde'" in reading(text.format("MD-1"), PLANT).warnings[0]
    assert reading(text.format("MD-3"), PLANT).warnings == []


def test_a_last_column_on_another_scale_is_no_machine_in_any_language():
    text = "Order,Kap,Hyvel,Antal\nA,14,22,240\nB,9,35,1200\nC,20,18,30\n"
    assert matrix(text, **following(refusal(text)))[0] == ["Kap", "Hyvel"]


def test_one_known_word_leads_the_choices():
    assert advised(LIST.format("Urgency score", 0.9, 0.9, 0.5, 0.5))["roles"] == "Urgency_score:weight"


def test_kinds_of_work_beside_due_dates_may_be_machines():
    text = "Job,Class,Time,Due\nA,Lathe,5,9\nB,Mill,3,9\n"
    assert routes(text, **advised(text, None)) == {"A": "Lathe 5", "B": "Mill 3"}


def test_the_id_of_a_routing_is_no_route():
    text = LIST.format("Routing ID", *["R-2027-01"] * 4)
    assert routes(text) == ROUTES


def test_a_quantity_of_material_is_not_the_orders_and_a_0_is_warned_of():
    assert routes(LIST.format("Material qty", 3, 0, 2, 0)) == ROUTES
    assert (
        "quantity is 0" in reading(LIST.format("Qty", 3, 0, 2, 2), PLANT, roles="Time:duration").warnings[0]
    )


def test_orders_that_mention_machines_are_warned_of():
    book = workbook(
        Lots=[["Lot", "Recipe", "Due", "Can run"], ["L1", "X", 9, "EQ1EQ2"], ["L2", "X", 9, "EQ2 EQ3"]],
        Times=[["Equipment", "Recipe", "Time"], ["EQ1", "X", 5], ["EQ2", "X", 4], ["EQ3", "X", 4]],
    )
    found = reading(book, PLANT, roles="Times:alternatives")
    assert (len(found.body["jobs"]), "'Can run'" in found.warnings[0]) == (2, True)
