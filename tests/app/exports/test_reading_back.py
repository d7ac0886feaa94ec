"""An exported schedule is read back as it was, and a plan after a moved origin has a report."""

import json

import pytest

from app.exports.formats import FORMATS
from app.files.cells.uploads import File
from app.files.hints import Hints
from app.files.reader import read
from solvers import Plant, evaluate


def job(name, duration=20):
    return {"id": name, "operations": [{"machine": "M", "duration": duration}]}


def read_back(plant, more, extension):
    request = Plant(**plant | more)
    result = evaluate(request)
    files = [
        File("plant.json", json.dumps(plant).encode()),
        File(f"plan{extension}", FORMATS[extension](request, result)),
    ]
    return result, evaluate(read(files, None, Hints()).request)


def times(result):
    return [(row["job"], row["start"], row["end"]) for row in result.operations]


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_an_id_that_looks_like_a_comment_keeps_its_row(extension):
    plant = {"jobs": [*map(job, ["# 1", "#2", "#x", "// 3", "% 4", "## 5", "B"])]}
    result, again = read_back(plant, {"progress": []}, extension)
    assert times(again) == times(result)


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_a_row_that_slipped_past_a_report_keeps_its_place(extension):
    plant = {
        "now": 12,
        "machines": [{"id": "M", "downtime": [{"start": 0, "end": 10}]}],
        "jobs": [job("A"), job("B", 2)],
    }
    rows = [
        {"job": "A", "operation": "1", "machine": "M", "start": 0},
        {"job": "B", "operation": "1", "machine": "M", "start": 5, "actual_end": 12},
    ]
    result, again = read_back(plant, {"initial_schedule": rows}, extension)
    assert result.operations[0]["order_start"] == 5
    assert times(again) == times(result)


def test_work_from_long_before_the_origin_does_not_break_the_report():
    clock = {"origin": "2027-03-08T06:00:00+01:00", "unit": "minutes", "timezone": "Europe/Berlin"}
    done = {
        "job": "0",
        "operation": "1",
        "state": "done",
        "start": "2027-03-05T10:00:00",
        "end": "2027-03-05T12:00:00",
    }
    request = Plant(clock=clock, jobs=[job(str(at), 100) for at in range(30)], progress=[done])
    assert b"Tuesday 9 March 2027" in FORMATS[".html"](request, evaluate(request))
