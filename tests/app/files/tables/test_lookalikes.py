"""Headers and cells that look like one thing and mean another."""

import pytest

from app.files.errors import Unreadable
from tests.support.files import FLOW, PLANT, following, matrix, reading, refusal, routes

LIST = "Order,Step,Machine,Time (min),{}\nA,1,Saw,5,{}\nA,2,Mill,3,{}\nB,1,Saw,4,{}\nB,2,Mill,2,{}\n"
ROUTES = {"A": "Saw 5 > Mill 3", "B": "Saw 4 > Mill 2"}


@pytest.mark.parametrize(
    "label",
    ["Max wait", "Waiting time (max)", "Wait limit", "Latest start", "Earliest finish", "Early penalty"],
)
def test_a_limit_is_not_taken_for_the_thing_that_it_limits(label):
    text = LIST.format(label, 30, 30, 20, 20)
    found = reading(text, PLANT)
    assert routes(text) == ROUTES
    assert [set(job) for job in found.body["jobs"]] == [{"id", "operations"}] * 2
    assert repr(label) in found.warnings[0]


@pytest.mark.parametrize(
    ("text", "problem", "word"),
    [
        (LIST.format("Fixed start", "", "", 10, ""), FLOW, "roles=Fixed_start:release"),
        (LIST.format("Efficiency", "80%", "50%", "80%", "50%"), FLOW, "problem is plant"),
        (LIST.format("Setup (cmin)", 1, 2, 3, 4), PLANT, "was not converted"),
        (LIST.format("Weight", 640.5, 640.5, 1250, 1250), PLANT, "roles=Weight:skip"),
        (LIST.format("Forbidden machine", "Mill", "Saw", "", ""), PLANT, "not kept"),
        ("Job,Op,Machine,Hours,Lead time\nA,1,Saw,3,\nA,2,Oven,,5\nB,1,Saw,4,\n", FLOW, "'Lead time'"),
        ("Job,Machine,Time (h.mm)\nA,Saw,1.30\nB,Saw,0.45\n", FLOW, "1:30"),
        ("Job,Route,T1,T2\nA,1-2,4,3\nB,2-1,1,4\n", PLANT, "Machine 1, Time 1"),
        ("Job,Op,Machine,Time,After\nA,10,Saw,5,\nA,20,Mill,7,\nA,30,Weld,2,10;20\n", PLANT, "one after"),
        ("Job,Qty,Op,Machine,Min/pc,Basis\nA,9,1,Saw,5,PH\nA,9,2,Mill,2,MP\n", PLANT, "'Basis' differs"),
    ],
)
def test_what_may_be_misread_is_warned_of(text, problem, word):
    assert word in " ".join(reading(text, problem).warnings).replace("')", "'")


def test_a_successor_waits_for_its_row():
    jobs = reading("Task,Machine,Time,Successor\nT1,M1,5,T3\nT2,M2,7,T3\nT3,M1,2,\n", None).body["jobs"]
    assert [job.get("after") for job in jobs] == [None, None, ["T1", "T2"]]


def test_days_until_due_are_days_beside_hours():
    jobs = reading("Job,Machine,Hours,Days until due\nA,M1,5,2\nB,M2,7,1\n", PLANT).body["jobs"]
    assert [job["due"] for job in jobs] == [48, 24]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Order,Step,Machine,Time\nA,1,G1/G2,5\nA,2,A/C,3\n", "G1 5 | G2 5 > A/C 3"),
        ("Job,Op,Machine,Setup,Process\nA,1,M1,2,10\nA,2,M2,3,8\n", "M1 12 > M2 11"),
        ("Pedido,Cantidad,Costura (min/ud),Planchado (min/ud)\nA,10,2,3\n", "Costura 20 > Planchado 30"),
        ("Заказ;№ опер.;Станок;Время\nA;010;Б;3\nA;005;В;4\n", "В 4 > Б 3"),
        (
            "Order,Quantity,Operation,Work center,Base quantity,Setup,Unit,Machine,Unit\n"
            "A,200,0010,1310,100,30,MIN,1.5,H\nA,200,0020,1320,1,15,MIN,2,MIN\n",
            "1310 210 > 1320 415",
        ),
        ("Times\nJob,Saw,Mill\nA,4,3\nB,2,5\n\nSetup times\nJob,Saw,Mill\nA,1,2\nB,2,1\n", "Saw 5 > Mill 5"),
    ],
)
def test_the_route_is_read(text, expected):
    assert routes(text)["A"] == expected


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        (LIST.format("Deletion flag", "", "X", "", ""), None),
        (LIST.format("Active", 1, 0, 1, 1), "Active:status"),
    ],
)
def test_a_step_that_is_struck_out_is_left_out(text, roles):
    error = refusal(text, None)
    hints = {"roles": roles} if roles else following(error)
    assert hints["roles"] in error.question.choices
    assert reading(text, None, **hints).view.problem == PLANT
    assert routes(text, **hints) == ROUTES | {"A": "Saw 5"}


def test_names_under_a_kind_of_machine_are_asked_about():
    text = "Job,Press,Time,Release\nFlyer,North,5,0\nBook,South,7,2\n"
    assert routes(text, **following(refusal(text, PLANT))) == {"Flyer": "North 5", "Book": "South 7"}


def test_a_job_that_comes_back_beside_machines_is_a_list():
    text = "Job,Machine,Optimistic,Likely\nA,M1,3,5\nA,M2,2,4\nB,M1,4,6\nB,M2,1,2\n"
    hints = following(refusal(text))
    assert matrix(text, **hints, **following(refusal(text, **hints), 1))[1] == {"A": [5, 4], "B": [6, 2]}


def test_each_rows_least_and_greatest_are_no_machines_but_a_machine_may_be_called_max():
    text = "Job,Saw,Mill,Min,Max\nA,4,9,4,9\nB,5,2,2,5\n"
    assert matrix(text, **following(refusal(text)))[0] == ["Saw", "Mill"]
    assert matrix("Job,Moritz,Otto,Max\nA,4,9,5\nB,5,2,3\n")[0] == ["Moritz", "Otto", "Max"]


def test_times_in_and_out_are_asked_about():
    assert "old plan" in str(refusal("Job,M1 In,M1 Out,M2 In,M2 Out\nA,0,4,4,7\nB,4,6,7,12\n"))


def test_a_split_lot_is_not_taken_for_alternatives():
    assert "split" in str(refusal("Order,Step,Machine,Qty,Min/pc\nA,10,M1,60,1\nA,10,M2,40,1\n", PLANT))


def test_a_time_that_was_said_to_be_for_the_order_is_not_multiplied():
    text = "Order,Qty,Step,Machine,Minutes,Batch size\nA,100,1,Oven,60,40\nB,30,1,Oven,45,40\n"
    found = reading(text, None, roles="Minutes:duration,Qty:quantity,Batch_size:unkept")
    assert [job["operations"][0]["duration"] for job in found.body["jobs"]] == [60, 45]


def test_named_hours_beside_the_jobs_are_asked_about():
    text = "Job,Machine,Minutes\nA,M1,600\n\nName,Start,End\nEarly,06:00,14:00\n"
    assert refusal(text, None).question.choices == ["2:shifts", "2:downtime"]


@pytest.mark.parametrize(
    "label",
    [
        *("Setup crew", "No. of setups", "Setup %", "Qty waiting", "Amount due", "Payment due"),
        *("Release No", "Delivery No", "Queue no", "Drying (°C)", "Rate ($/h)", "Speed (rpm)", "Scrap qty"),
    ],
)
def test_a_further_word_changes_what_a_header_means(label):
    text = LIST.format(label, 30, 30, 20, 20)
    try:
        hints, found = {}, reading(text, PLANT)
    except Unreadable as error:
        hints = following(error)
        found = reading(text, PLANT, **hints)
    assert routes(text, **hints) == ROUTES
    assert [set(job) for job in found.body["jobs"]] == [{"id", "operations"}] * 2
    assert repr(label) in " ".join(found.notes + found.warnings)


def test_a_setups_number_is_a_family_and_its_flag_is_no_time():
    assert routes(LIST.format("Setup required", 1, 0, 1, 1)) == ROUTES
    jobs = reading(LIST.format("Setup no", 3, 3, 7, 7), PLANT).body["jobs"]
    assert [job["family"] for job in jobs] == ["3", "7"]


def test_material_that_is_due_releases_the_job():
    jobs = reading(LIST.format("Material due", 30, 30, 20, 20), PLANT).body["jobs"]
    assert [(job["release"], job.get("due")) for job in jobs] == [(30, None), (20, None)]


def test_a_bare_rate_beside_times_may_be_a_price():
    text = "Job,Qty,Machine,Duration,Rate\nA,10,M1,5,85\nB,20,M2,3,60\n"
    assert routes(text, **following(refusal(text, PLANT))) == {"A": "M1 5", "B": "M2 3"}


def test_the_lines_of_a_sales_order_may_be_no_machines():
    text = "Order,Line,Item,Qty,Min/pc\nS1,1,Shaft,10,2\nS1,2,Hub,5,3\nS2,1,Shaft,20,2\n"
    assert refusal(text, PLANT).question.choices == ["Line:skip", "Line:machine"]
