"""People, tools, materials, ovens, limits and progress, by the template's headers and by a profile."""

import io
from datetime import datetime

import openpyxl
import pytest

from app.files.template import template
from tests.support.files import PLANT, files, plain, profile_of, reading, refusal, table


def filled(**sheets):
    """The template, with these rows in place of its own. Each cell goes under its header."""
    book = openpyxl.load_workbook(io.BytesIO(template()))
    for sheet in book.worksheets[1:]:
        if sheet.title != "Shifts":
            sheet.delete_rows(4, 10)
        headers = [cell.value for cell in sheet[3]]
        for number, row in enumerate(sheets.get(sheet.title.split()[0], ()), 4):
            for header, value in row.items():
                sheet.cell(number, headers.index(header) + 1, value)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def at(day, hour):
    return f"2027-03-{day:02}T{hour:02}:00:00+01:00"


def step(number, centre, time, **more):
    return {
        "Product": "Cap",
        "Step": number,
        "Work centre": centre,
        "Setup": 0,
        "Time per piece": time,
    } | more


ORDER = {"Order": "A", "Product": "Cap", "Quantity": 100}
PRESS = {
    "Setup": 45,
    "Needs for both": "M07",
    "Material used": "PP",
    "Amount used per piece": 0.2,
    "Pieces per transfer": 25,
}


def test_the_template_says_every_rule():
    content = filled(
        Orders=[
            ORDER | {"Hard deadline": datetime(2027, 3, 19, 14), "Info: Customer": "Alder"},
            {"Order": "B", "Product": "Lid", "Quantity": 1},
        ],
        Routings=[
            step(10, "Press", 0.5, **PRESS),
            step(20, "Bay", 1, **{"Needs for run": "TIG", "Units needed": 0.5, "Step waits for": "B"}),
            step(30, "Oven", 3, **{"Size in oven": 2, "Longest wait before": 240}),
            step(40, "Plater", 24, **{"Cost of choice": 80, "Step release": datetime(2027, 3, 2, 6)}),
            step(
                10,
                "Bay",
                5,
                **{"Product": "Lid", "Pinned machine": "bay", "Pinned start": datetime(2027, 3, 1, 8)},
            ),
        ],
        Machines=[
            {"Machine": "Press", "Needs for setup": "Setter"},
            {"Machine": "Bay"},
            {"Machine": "Oven", "Oven holds": 6, "Start calendar": "Day"},
            {"Machine": "Plater", "Unlimited capacity": "yes", "Calendar": "Day"},
        ],
        People=[
            {"Person or tool": "Ann", "Has skills": "MIG, TIG", "Calendar": "Day"},
            {"Person or tool": "Setter", "Count": 2},
            {"Person or tool": "M07"},
        ],
        Materials=[
            {"Material supplied": "PP", "Quantity": 10},
            {"Material supplied": "PP", "Quantity": 500, "Arrival": datetime(2027, 3, 8, 6)},
        ],
        Downtime=[{"Machine": "M07", "From": datetime(2027, 3, 1, 6), "To": datetime(2027, 3, 1, 7)}],
    )
    found = reading(content, None)
    body = found.body
    assert (found.view.problem, found.warnings) == (PLANT, [])
    assert body["machines"] == [
        {"id": "Press", "needs": [{"resource": "Setter", "during": "changeover"}]},
        {"id": "Bay"},
        {"id": "Oven", "capacity": 6, "start_calendar": "Day"},
        {"id": "Plater", "unlimited": True, "calendar": "Day"},
    ]
    assert body["resources"] == [
        {"id": "Ann", "skills": ["MIG", "TIG"], "calendar": "Day"},
        {"id": "Setter", "count": 2},
        {"id": "M07", "downtime": [{"start": at(1, 6), "end": at(1, 7)}]},
    ]
    assert body["materials"] == [
        {"id": "PP", "supplies": [{"quantity": 10}, {"at": at(8, 6), "quantity": 500}]}
    ]
    job, other = body["jobs"]
    assert (job["quantity"], job["deadline"], job["metadata"]) == (100, at(19, 14), {"Customer": "Alder"})
    assert job["operations"] == [
        {"id": "10", "machine": "Press", "duration": 50, "setup": 45, "transfer_quantity": 25}
        | {
            "needs": [{"resource": "M07", "during": "both"}],
            "consumes": [{"material": "PP", "quantity": 20}],
        },
        {
            "id": "20",
            "machine": "Bay",
            "duration": 100,
            "needs": [{"resource": "TIG", "quantity": 0.5}],
            "after": ["B"],
        },
        {"id": "30", "machine": "Oven", "duration": 300, "size": 2, "max_wait": 240},
        {
            "id": "40",
            "alternatives": [{"machine": "Plater", "duration": 2400, "cost": 80}],
            "release": at(2, 6),
        },
    ]
    assert other["operations"][0]["pin"] == {"machine": "Bay", "start": at(1, 8)}
    assert plain(reading(content, None, found.profile.as_json()).body) == body


def test_the_template_has_hours_by_date():
    days = [
        {"Machine": "Saw", "Date": datetime(2027, 3, day), "Start": "08:00", "Hours open": hours}
        for day, hours in ((1, 4), (3, 8))
    ]
    body = reading(
        filled(
            Orders=[ORDER],
            Routings=[step(10, "Saw", 1)],
            Hours=days,
            Machines=[{"Machine": "Saw"}, {"Machine": "Mill", "Calendar": "Day"}],
        ),
        PLANT,
    ).body
    assert body["calendars"][0]["closed"] == [{"start": 0, "end": 120}, {"start": 360, "end": 3000}]


def test_the_template_has_progress():
    reports = [
        {"Order": "a", "Step": 10, "Reported state": "Done", "End": datetime(2027, 3, 1, 5)},
        {"Order": "A", "Step": 20, "Reported state": "running", "Machine": "mill", "Quantity done": 40},
    ]
    content = filled(
        Orders=[ORDER], Routings=[step(10, "Saw", 1), step(20, "Mill", 2, Setup=9)], Progress=reports
    )
    found = reading(content, PLANT)
    assert found.body["progress"] == [
        {"job": "A", "operation": "10", "state": "done", "end": at(1, 5)},
        {"job": "A", "operation": "20", "state": "running", "machine": "Mill", "quantity_done": 40},
    ]
    assert found.body["jobs"][0]["operations"][1] == {
        "id": "20",
        "machine": "Mill",
        "duration": 200,
        "setup": 9,
    }
    assert reading(content, PLANT, found.profile.as_json()).body["progress"] == found.body["progress"]


MOULDS = "Order,Step,Machine,Time,Mould\nA,1,Press,4,M1\nA,1,Press,6,M2\n"


def test_two_moulds_are_two_ways_on_one_machine():
    body = reading(MOULDS, PLANT, roles="Mould:tool").body
    assert body["resources"] == [{"id": "M1"}, {"id": "M2"}]
    ways = body["jobs"][0]["operations"][0]["alternatives"]
    assert [(way["duration"], way["needs"][0]["resource"]) for way in ways] == [(4, "M1"), (6, "M2")]


def test_a_row_for_each_material_is_one_operation():
    work = {
        "No": "job",
        "Op": "step",
        "At": "machine",
        "T": "duration",
        "Part": "material",
        "Kg": "consumption",
    }
    profile = profile_of(
        table("Work", "routings", work), table("Stock", "materials", {"Id": "material", "Has": "quantity"})
    )
    content = files(a="No,Op,At,T,Part,Kg\nA,1,Saw,4,PP,2\nA,1,Saw,4,PE,3\n", b="Id,Has\nPP,9\nPE,9\n")
    [operation] = reading(content, PLANT, profile).body["jobs"][0]["operations"]
    assert sorted((one["material"], one["quantity"]) for one in operation["consumes"]) == [
        ("PE", 3),
        ("PP", 2),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            files(a=MOULDS.replace("Mould", "Needs for both"), b="Person or tool,Count\nM1,1\n"),
            "no resource or skill 'M2'",
        ),
        ("Order,Step,Machine,Time,Material used,Amount used\nA,1,Saw,4,PP,2\n", "no material 'PP'"),
        ("Order,Step,Machine,Time,Material used\nA,1,Saw,4,PP\n", "how much"),
    ],
)
def test_a_name_or_an_amount_that_is_missing(content, words):
    assert words in str(refusal(content, None))
