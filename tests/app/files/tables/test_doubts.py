"""Columns that must not be dropped, or taken for a machine, in silence."""

import pytest

from tests.support.files import PLANT, following, matrix, reading, refusal, routes, workbook

DOWN = "Job,Saw,{},Drill\nA,5,7,4\nB,8,3,6\nC,4,9,7\nD,6,5,2\n"
ACROSS = "Machine,A,B,C,D\nSaw,5,8,4,6\n{},7,3,9,5\nDrill,4,6,7,2\n"
TIMES = {"A": [5, 7, 4], "B": [8, 3, 6], "C": [4, 9, 7], "D": [6, 5, 2]}
ORDERS = [["Order", "Item", "Quantity"], ["W1", "P", 10]]


@pytest.mark.parametrize("layout", [DOWN, ACROSS])
@pytest.mark.parametrize("name", ["Ready", "Arrival", "Slack", "Value add"])
def test_a_header_that_can_hardly_be_a_machine_is_one_only_among_others(layout, name):
    text = layout.format(name)
    assert matrix(text) == (["Saw", name, "Drill"], TIMES)
    assert repr(name) in reading(text).warnings[0]


@pytest.mark.parametrize("name", ["Arrival", "Slack", "Value add", "Units"])
def test_at_an_edge_it_is_asked_about(name):
    text = DOWN.replace("{},Drill", f"Drill,{name}")
    error = refusal(text)
    assert matrix(text, **following(error))[0] == ["Saw", "Drill"]
    assert matrix(text, **following(error, -1)) == (["Saw", "Drill", name], TIMES)


def test_the_first_answer_keeps_the_detail():
    text = DOWN.format("Ready")
    jobs = reading(text, PLANT, **following(refusal(text, PLANT))).body["jobs"]
    assert [job["release"] for job in jobs] == [7, 3, 9, 5]


def test_unknown_numbers_beside_the_whole_time_are_no_machines():
    text = "Job,Duration,Hand-in,Points\nA,5,10,2\nB,3,6,1\nC,4,20,2\n"
    jobs = reading(text, PLANT, **following(refusal(text, PLANT))).body["jobs"]
    assert [(job["due"], len(job["operations"])) for job in jobs] == [(10, 1), (6, 1), (20, 1)]


@pytest.mark.parametrize("name", ["Process", "Preparation"])
def test_a_word_for_work_names_a_machine(name):
    assert matrix(DOWN.format(name)) == (["Saw", name, "Drill"], TIMES)


def test_units_that_are_numbers_may_be_quantities():
    text = "Job,Cut,Sew,Units\nA,5,7,100\nB,8,3,20\n"
    assert matrix(text, **following(refusal(text)))[1] == {"A": [500, 700], "B": [160, 60]}


def test_units_of_a_work_centre_may_count_its_machines():
    book = workbook(
        Orders=ORDERS,
        Routing=[["Item", "Step", "Work centre", "Time per piece"], ["P", 10, "Mill", 2]],
        Resources=[["Work centre", "Units"], ["Mill", 2]],
    )
    assert len(reading(book, PLANT, **following(refusal(book, PLANT))).body["machines"]) == 2


def test_an_unknown_column_beside_the_whole_time_is_asked_about():
    text = "Job,Run time,Hand-in\nA,5,10\nB,3,6\nC,4,20\n"
    jobs = reading(text, None, **following(refusal(text, None))).body["jobs"]
    assert [(job["duration"], job["deadline"]) for job in jobs] == [(5, 10), (3, 6), (4, 20)]


@pytest.mark.parametrize(
    "text",
    [
        "Job,1st machine,1st time,2nd machine,2nd time\nA,M1,3,M2,4\nB,M2,2,M1,5\n",
        "Job,First machine,First time,Second machine,Second time\nA,M1,3,M2,4\nB,M2,2,M1,5\n",
        'Job,Machine order,M1,M2\nA,"M1,M2",3,4\nB,"M2,M1",5,2\n',
        'Job,Machine order,M1,M2\nA,"1;2",3,4\nB,"2;1",5,2\n',
        "Job,Phase,Machine,Time\nA,20,M2,4\nA,10,M1,3\nB,10,M2,2\nB,20,M1,5\n",
    ],
)
def test_own_routes_are_kept(text):
    assert routes(text) == {"A": "M1 3 > M2 4", "B": "M2 2 > M1 5"}


def test_a_slash_parts_numbered_machines_only():
    text = "Job,Step,Machine,Time\nA,1,M1/M2,3\nA,2,Cut/Trim,4\n"
    assert routes(text) == {"A": "M1 3 | M2 3 > Cut/Trim 4"}


def test_a_named_wait_is_no_machine():
    assert routes("Job,Mix,Proofing wait,Bake\nA,5,60,30\n") == {"A": "Mix 5 > wait 60 > Bake 30"}


def test_a_rate_on_each_machine_keeps_every_machine():
    across = [["Item", "Line 1 (pcs/h)", "Line 2 (pcs/h)"], ["P", 10, 20]]
    assert routes(workbook(Orders=ORDERS, Rates=across)) == {"W1": "Line 1 1 | Line 2 0.5"}
    down = [["Item", "Step", "Machine", "Pieces per hour"], ["P", 1, "Line 1", 10], ["P", 1, "Line 2", 20]]
    assert routes(workbook(Orders=ORDERS, Rates=down)) == {"W1": "Line 1 1 | Line 2 0.5"}
