"""Our exported schedule reads back as the initial schedule."""

import io
import json
from datetime import timedelta

import openpyxl
import pytest

from app.exports.formats import FORMATS
from app.exports.sheets.schedule_csv import schedule_csv
from app.files.cells.uploads import File
from benchmarks.deployment import ROOT
from solvers import Plant, evaluate, solve
from tests.support.files import PLANT, files, following, reading, refusal
from tests.support.floor_exports import floor_request

BOOK, JSON = (File(name, (ROOT / "examples" / name).read_bytes()) for name in ("plant.xlsx", "plant.json"))
JOBS = "Order,Step,Machine,Time\n=A,0010,Saw,60\n=A,0020,Drill,30\n"
ROWS = (
    "job,operation,machine,start,end,start_at,actual_end\n'=A,10,Saw,0,60,2027-03-01 06:00,{}\n"
    "'=A,20,Drill,60,90,{},\n"
)
CLOCK = {"origin": "2027-03-01T06:00:00Z", "unit": "minutes"}


@pytest.fixture(scope="module")
def planned():
    request = Plant.model_validate(reading(BOOK.data, PLANT).body | {"options": {"algorithm": "dispatch"}})
    return request, solve(request)


@pytest.mark.parametrize("plant", [BOOK, JSON], ids=["workbook", "json"])
@pytest.mark.parametrize(
    "export", [FORMATS[".csv"], FORMATS[".xlsx"], lambda *both: schedule_csv(*both, "semicolon")]
)
def test_an_export_beside_its_plant_is_the_same_plan(planned, plant, export):
    found = reading([File("schedule", export(*planned)), plant], None)
    again = evaluate(found.request)
    assert (again.value, again.operations, found.warnings) == (planned[1].value, planned[1].operations, [])


def test_actual_ends_typed_into_the_workbook(planned):
    book = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"](*planned)))
    header, *rows = book["Schedule"].rows
    first = dict(zip((cell.value for cell in header), min(rows, key=lambda row: row[4].value), strict=True))
    first["actual_end"].value = first["end_at"].value + timedelta(minutes=25)
    book.save(file := io.BytesIO())
    request = reading([BOOK, File("plan.xlsx", file.getvalue())], None).request
    [done] = (row for row in evaluate(request).operations if row.get("actual_end"))
    assert (done["job"], done["end"], done["fixed"]) == (first["job"].value, first["end"].value + 25, True)


@pytest.mark.parametrize("end", ["75", "07:15", "01.03.2027 07:15"])
def test_an_actual_end_is_a_number_a_time_or_a_date(end):
    found = reading(files(jobs=JOBS, plan=ROWS.format(end, "2027-03-01 07:00")), PLANT, now="80", **CLOCK)
    assert [(row["job"], row["operation"]) for row in found.body["initial_schedule"]] == [
        ("=A", "0010"),
        ("=A", "0020"),
    ]
    assert (evaluate(found.request).operations[0]["end"], found.body["now"]) == (75, 80)


def test_the_dates_count_if_the_origin_has_moved():
    given = files(jobs=JOBS, plan=ROWS.format("", "2027-03-01 07:00"))
    rows = reading(given, PLANT, origin="2027-03-01T05:00:00Z", unit="minutes").body["initial_schedule"]
    assert [row["start"] for row in rows] == [60, 120]


def test_a_start_that_was_changed_in_one_column_is_asked_about():
    given = files(jobs=JOBS, plan=ROWS.format("", "2027-03-01 09:00"))
    error = refusal(given, PLANT, **CLOCK)
    starts = [
        reading(given, PLANT, **following(error, at), **CLOCK).body["initial_schedule"][1]["start"]
        for at in (0, 1)
    ]
    assert starts == ["2027-03-01T09:00:00+00:00", 60]


def test_a_schedule_alone_says_what_it_lacks():
    body = reading(ROWS.format("75", "2027-03-01 07:00"), None).body
    assert (body["initial_schedule"][0]["actual_end"], body["now"]) == (75, 75)
    assert "a schedule alone" in body["warnings"][0]


@pytest.mark.parametrize("export", [".csv", ".xlsx"])
def test_columns_of_metadata_are_not_read_as_part_of_the_schedule(export):
    names = ("start", "end", "machine", "fixed", "started", "remaining", "actual_end", "done", "date", "id")
    body = floor_request()
    for job in body["jobs"]:
        job["metadata"] = job["operations"][0]["metadata"] = dict.fromkeys(names, 1)
    plant = Plant(**body)
    result = evaluate(plant)
    del body["initial_schedule"]
    sent = [File("schedule", FORMATS[export](plant, result)), File("plant.json", json.dumps(body).encode())]
    assert evaluate(reading(sent, None).request).operations == result.operations
