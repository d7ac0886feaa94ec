"""A plant from several tables: orders, routings, machines, calendars and changeovers."""

import csv
import io
import json
from datetime import date

import openpyxl
import pytest

from app.files.errors import Unreadable
from app.files.reader import read
from app.files.template import template
from benchmarks.deployment import ROOT
from solvers import Plant, solve
from solvers.core.values.limits import Limits
from solvers.plant.problem import PlantOptions
from tests.support.files import PLANT, files, following, reading, refusal, routes, workbook

CLOCK = {"origin": "2027-03-01T06:00:00Z", "unit": "minutes"}
WEEK = ["mon", "tue", "wed", "thu", "fri"]
TABLES = {
    "orders": "Order,Product,Quantity,Due date\n0071,Shaft,10,2027-03-13\n0072,Hub,20,2027-03-14\n",
    "routings": "Product,Step,Work centre,Setup,Time per piece\n"
    "Shaft,10,Turning,5,2\nShaft,20,Paint,0,1\nHub,10,Turning,0,1.5\n",
    "machines": "Machine,Work centre,Calendar\nLathe 1,Turning,Day\nLathe 2,Turning,Day\nBooth,Paint,Day\n",
    "shifts": "Calendar,Days,From,To\nDay,Mon-Fri,06:00,14:00\n",
    "holidays": "Date,Name\n2027-03-26,Good Friday\n",
    "changeovers": "Work centre,From,To,Minutes\nPaint,Shaft,Hub,45\n",
}
ROUTES = {"0071": "Turning 25 > Paint 10", "0072": "Turning 30"}


def plant(**tables):
    given = {name: text for name, text in (TABLES | tables).items() if text}
    return reading(files(**given), PLANT, **CLOCK).body


def test_the_whole_plant():
    body = plant()
    assert routes(files(**TABLES), **CLOCK) == ROUTES
    closed = [{"start": "2027-03-26T00:00:00+00:00", "end": "2027-03-27T00:00:00+00:00"}]
    assert body["calendars"] == [
        {"id": "Day", "shifts": [{"days": WEEK, "start": "06:00", "end": "14:00"}], "closed": closed}
    ]
    assert body["machines"][2] == {"id": "Booth", "group": "Paint", "calendar": "Day", "changeovers": "Paint"}
    assert body["changeovers"] == [
        {"id": "Paint", "rules": [{"from_family": "Shaft", "to_family": "Hub", "duration": 45}]}
    ]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(",", ";").replace("1.5", "1,5"),
        lambda text: text.replace(",", "\t"),
        lambda text: text.replace("\n", "\n\n"),
        lambda text: "Week 9\n\n" + text,
        lambda text: text.partition("\n")[0].upper() + "\n" + text.partition("\n")[2],
        lambda text: text.replace("2027-03-13", "13.03.2027").replace("2027-03-26", "26 Mar 2027"),
    ],
)
def test_another_spelling_gives_the_same_plant(change):
    assert plant(**{name: change(text) for name, text in TABLES.items()}) == plant()


def test_sheets_files_and_one_long_file_give_the_same_plant():
    sheets = {name: list(csv.reader(io.StringIO(text))) for name, text in reversed(TABLES.items())}
    assert reading(workbook(**sheets), None, **CLOCK).body == plant()
    assert (
        reading("".join(f"{name}\n{text}\n" for name, text in TABLES.items()), None, **CLOCK).body == plant()
    )
    unnamed = {f"export{at}": text for at, (name, text) in enumerate(TABLES.items()) if name != "holidays"}
    assert reading(files(**unnamed), None, **CLOCK).body == plant(holidays=None)


@pytest.mark.parametrize(
    "shifts",
    [
        "Days,Shift start,Shift end\nMo-Fr,6:00,10:00\nMo-Fr,10:30,14:00\n",
        "Wann,Start,End\nMo-Fr,6:00,10:00\nMo-Fr,10:30,14:00\n",
        "Machine,Days,Start,End,Break start,Break end\n*,weekdays,6 AM,2 PM,10:00,10:30\n",
        "Shift,Days,Start,End\nEarly,1-5,06:00,14:00\nLunch break,1-5,10:00,10:30\n",
        'Days,Hours\n"Mon,Tue,Wed,Thu,Fri","06:00-10:00, 10:30-14:00"\n',
        "Start,End,Mon,Tue,Wed,Thu,Fri,Sat\n6,10,x,x,x,x,x,\n10.5,14,1,1,1,1,1,0\n",
        "Machine,working_days,shift_start_minute,shift_end_minute\nSaw,0|1|2|3|4,360,600\n"
        "Saw,0|1|2|3|4,630,840\n",
        "Machine,Mon,Tue,Wed,Thu,Fri,Sat\nSaw," + "6:00-10:00/10:30-14:00," * 5 + "closed\n",
    ],
)
def test_one_week_in_many_layouts(shifts):
    [calendar] = reading(files(jobs="Job,Saw\nA,5\n", shifts=shifts), PLANT, **CLOCK).body["calendars"]
    assert calendar["shifts"] == [
        {"days": WEEK, "start": "06:00", "end": "10:00"},
        {"days": WEEK, "start": "10:30", "end": "14:00"},
    ]


def test_a_night_shifts_break_is_on_the_next_day():
    shifts = "Calendar,Days,Start,End,Break start,Break end\nDay,Sun,22:00,06:00,02:00,02:30\n"
    assert plant(shifts=shifts)["calendars"][0]["shifts"] == [
        {"days": ["mon"], "start": "02:30", "end": "06:00"},
        {"days": ["sun"], "start": "22:00", "end": "02:00"},
    ]


def test_downtime_of_a_work_centre_and_overtime():
    body = plant(
        downtime="Resource,From,To\nTurning,2027-03-02,2027-03-03\n",
        overtime="Date,Start,End\n2027-03-06,08:00,12:00\n",
    )
    down = [{"start": "2027-03-02T00:00:00+00:00", "end": "2027-03-04T00:00:00+00:00"}]
    assert [machine.get("downtime") for machine in body["machines"]] == [down, down, None]
    assert body["calendars"][0]["overtime"] == [
        {"start": "2027-03-06T08:00:00+00:00", "end": "2027-03-06T12:00:00+00:00"}
    ]


def test_dated_shifts_close_the_rest_and_warn_of_their_end():
    shifts = "Machine,Date,Start,End\nSaw,2027-03-01,08:00,12:00\nSaw,2027-03-02,08:00,12:00\n"
    body = reading(files(jobs="Job,Saw\nA,5\n", shifts=shifts), PLANT, **CLOCK).body
    assert body["calendars"][0]["closed"] == [{"start": 0, "end": 120}, {"start": 360, "end": 1560}]
    assert "always open" in body["warnings"][0]


def test_a_matrix_of_changeovers_finds_its_families_and_its_machine():
    orders = "Order,Product,Quantity,Finish\n0071,Shaft,10,red\n0072,Hub,20,BLUE\n"
    body = plant(orders=orders, changeovers=None, changeovers_Booth="From/To,Red,Blue\nRed,,25\nBlue,40,\n")
    assert [job["family"] for job in body["jobs"]] == ["Red", "Blue"]
    assert [machine.get("changeovers") for machine in body["machines"]] == [None, None, "Booth"]
    assert [tuple(rule.values()) for rule in body["changeovers"][0]["rules"]] == [
        ("Red", "Blue", 25),
        ("Blue", "Red", 40),
    ]


def test_an_order_of_machines_is_matched_by_its_ids_and_headers():
    given = files(times="Job,O1,O2\nA,4,2\nB,5,3\n", machine_order="O2,O1,Job\n1,2,B\n2,1,A\n")
    assert routes(given) == {"A": "M1 4 > M2 2", "B": "M2 5 > M1 3"}


def test_setups_in_a_second_matrix():
    given = files(times="Job,Saw,Drill\nA,1,2\nB,3,4\n", setups="Job,Drill,Saw\nB,40,30\nA,20,10\n")
    assert routes(given) == {"A": "Saw 11 > Drill 22", "B": "Saw 33 > Drill 44"}


def test_jobs_with_one_time_may_run_on_any_machine_of_a_list():
    content = workbook(Jobs=[["Job", "Time"], ["A", 3]], Machines=[["Machine"], ["Old"], ["New"]])
    assert routes(content) == {"A": "Old 3 | New 3"}


def test_a_large_matrix_stays_a_matrix():
    names = [f"F{number}" for number in range(25)]
    rows = [["", *names], *([name, *range(at, at + 25)] for at, name in enumerate(names))]
    body = reading(workbook(Jobs=[["Job", "Saw"], ["F3", 1], ["X", 1]], Setups=rows), PLANT).body
    [table] = body["changeovers"]
    assert (table["families"], table["durations"][3][5], table["durations"][25][0]) == ([*names, "X"], 8, 0)


def test_a_machine_may_be_slower_or_counted():
    machines = "Machine,Type,Efficiency,Capacity\nOld,Turning,50%,1\nNew,Turning,100%,1\nPaint,,,2\n"
    given = files(**{name: TABLES[name] for name in ("orders", "routings")}, machines=machines)
    hints = following(refusal(given, PLANT, **CLOCK))
    assert routes(given, **hints, **CLOCK)["0071"] == "Old 45 | New 25 > Paint 10"
    assert len(reading(given, PLANT, **hints, **CLOCK).body["machines"]) == 4


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"rates": "Product,Line,Pieces per minute\nHub,Line 1,2\nHub,Line 2,4\n"}, "Line 1 10 | Line 2 5"),
        ({"machines": "Machine,Pieces per minute\nOld,2\nNew,4\n"}, "Old 10 | New 5"),
        ({"times": "Product,Saw (min/pc),Drill (min/pc)\nHub,1,2\n"}, "Saw 20 > Drill 40"),
        ({"route": "Step,Machine,Minutes per piece\n1,Saw,1\n2,Drill,2\n"}, "Saw 20 > Drill 40"),
        ({"operations": "Order,Step,Machine,Minutes per piece\n72,1,Saw,1\n"}, "Saw 20"),
        (
            {
                "routings": "Product,Operation,Minutes per piece\nHub,Cut,1\n",
                "skills": "Operation,Machine\nCut,S1\nCut,S2\n",
            },
            "S1 20 | S2 20",
        ),
    ],
)
def test_orders_find_their_times(tables, expected):
    found = routes(files(orders="Order,Product,Quantity\n0072,hub,20\n", **tables), unit="minutes")
    assert list(found.values()) == [expected]


@pytest.mark.parametrize(
    ("table", "old", "new", "words"),
    [
        (
            "orders",
            "Hub",
            "Hubb",
            "File 'orders.csv', row 3: there is no routing for 'Hubb'. Did you mean 'Hub'?",
        ),
        ("orders", ",20,", ",,", "row 3: job '0072' has no quantity"),
        ("orders", "0072,Hub", "0071,Shaft", "row 3: '0071' is already in"),
        (
            "routings",
            "Paint",
            "Pain",
            "row 3: there is no machine or work centre 'Pain'. Did you mean 'Paint'?",
        ),
        ("shifts", "Day,", "Night,", "the calendar 'Day', for which the file has no shifts"),
        ("shifts", "Mon-Fri", "often", "'often' is not days of the week"),
        ("changeovers", "Shaft,Hub", "Red,Blue", "no job has such a family"),
    ],
)
def test_tables_that_disagree_are_refused(table, old, new, words):
    assert words in str(refusal(files(**TABLES | {table: TABLES[table].replace(old, new)}), PLANT, **CLOCK))


def test_other_sheets_are_skipped_and_named():
    body = plant(customers="Name,Priority\nAcme,1\nBolt,2\n", bom="Product,Component,Quantity\nHub,Bolt,4\n")
    assert [warning.split("'")[1] for warning in body.pop("warnings")] == ["customers.csv", "bom.csv"]
    assert body == plant()


def test_a_few_rows_cannot_grow_past_the_limits():
    orders = "Order,Product\n" + "".join(f"{number},Shaft\n" for number in range(20))
    routings = "Product,Step,Machine,Time\n" + "".join(f"Shaft,{number},Saw,1\n" for number in range(20))
    with pytest.raises(Unreadable, match="more than 50 operations"):
        read(files(orders=orders, routings=routings), PLANT, limits=Limits(max_operations=50))
    assert "more than 1,000 machines" in str(refusal("Job,Machine,Time,Count\nA,Saw,1,999999999\n", PLANT))


def test_the_example_workbook_is_the_example_request():
    sent = Plant.model_validate(json.loads((ROOT / "examples/plant.json").read_text()))
    found = reading((ROOT / "examples/plant.xlsx").read_bytes(), None).request
    ours, theirs = (
        solve(one.model_copy(update={"options": PlantOptions(algorithm="dispatch")})) for one in (found, sent)
    )
    assert (ours.value, ours.operations) == (theirs.value, theirs.operations)


def test_the_template_is_read_with_no_question_also_with_sheets_emptied():
    assert routes(template())["1002"] == "Turning 220 > wait 30 > Paint 80"
    book = openpyxl.load_workbook(io.BytesIO(template()))
    for name in ("Holidays", "Downtime", "Changeovers"):
        book[name].delete_rows(4, 9)
    book["Orders"].append(["1004", "Hub", 2, None, None, date(2027, 3, 9)])
    book.save(file := io.BytesIO())
    body = reading(file.getvalue(), None).body
    assert (list(body), len(body["jobs"])) == (["clock", "calendars", "machines", "jobs"], 4)
