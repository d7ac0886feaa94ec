"""Workbooks, limits, the examples, and input of any kind."""

import contextlib
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.files.errors import TooLarge, Unreadable
from app.files.reader import read
from solvers.core.values.faults import Refusal
from solvers.core.values.limits import Limits
from solvers.problems import PROBLEMS
from tests.support.files import matrix, plain, question, reading, refusal, rewritten, workbook

EXAMPLES = Path(__file__).parents[3] / "examples"
ROWS = [["Job", "Saw", "Lathe"], ["A", 3, 5], ["B", "4", None]]
READ = (["Saw", "Lathe"], {"A": [3, 5], "B": [4, 0]})


@pytest.mark.parametrize("problem", list(PROBLEMS)[:3])
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_the_examples_agree(problem, extension):
    request = json.loads((EXAMPLES / f"{problem}.json").read_text())
    body = reading((EXAMPLES / f"{problem}.{extension}").read_bytes(), problem).body
    assert plain(body) == {field: request[field] for field in ("clock", "machines", "jobs")}


def test_the_table_is_found_among_other_sheets():
    offset = [[], [None, "Week 51"], [], *([None, *row] for row in ROWS)]
    found = reading(workbook(Notes=[["Read me"], ["Version", 3]], Plan=offset))
    assert [job["durations"] for job in found.body["jobs"]] == [[3, 5], [4, 0]]
    assert "Skipped sheet 'Notes'." in found.notes


def test_one_of_several_sheets_is_picked():
    content = workbook(Monday=ROWS[:2], Tuesday=ROWS)
    assert question(content) == question(content, sheet="Friday") == "sheet"
    assert matrix(content, sheet="tuesday") == matrix(content, sheet="2") == READ


def test_a_formula_without_a_value_is_not_an_empty_cell():
    assert "row 3, column 3 (C, 'Lathe'): the formula '=B3*2'" in str(
        refusal(workbook(Plan=[*ROWS[:2], ["B", 4, "=B3*2"]]))
    )
    assert matrix(workbook(Plan=[*ROWS, ["Total", "=SUM(B2:B3)", "=SUM(C2:C3)"]])) == READ


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"Job,Saw\n", "no table of jobs"),
        (workbook(Plan=ROWS)[:300], "damaged"),
        (
            rewritten(workbook(Plan=ROWS), b"<worksheet ", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet '),
            "damaged",
        ),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Save it as xlsx"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(32)) * 20, "neither text nor"),
        (b'{"jobs": [', "not JSON"),
    ],
    ids=range(7),
)
def test_what_is_no_table_is_refused(content, words):
    assert words in str(refusal(content))


def test_a_workbook_is_measured_before_it_is_unpacked():
    padded = rewritten(workbook(Plan=ROWS), b"<sheetData>", b"<sheetData>" + b" " * 200_000)
    with pytest.raises(TooLarge, match="the limit is 100,000"):
        read(padded, unpacked_bytes=100_000)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"Job,Saw\nA,1\nB,1\nC,1\n", "3 jobs; the limit is 2"),
        (b"1," * 20_000, "cells, which is the limit"),
        (b"1 " * 20_000, "cells, which is the limit"),
        (b"\n" * 20_000, "cells, which is the limit"),
        (rewritten(workbook(Plan=ROWS), b'<row r="3"', b'<row r="2000000000"'), "cells, which is the limit"),
        (b"job,machine,time\n" + b"".join(b"a%d,b%d,1\n" % (n, n) for n in range(9)), "81 durations"),
    ],
    ids=range(6),
)
def test_limits(content, words):
    limits = Limits(max_jobs=2, max_single_machine_jobs=2, max_durations=10, max_downtime_periods=1)
    with pytest.raises(Unreadable, match=words):
        read(content, "flow-shop", limits=limits)


CELLS = st.sampled_from(
    [
        *(
            "",
            "",
            "1",
            "2",
            "3",
            "0",
            "2,5",
            "1.000",
            "-1",
            "1e400",
            "²",
            "٣",
            "1:30",
            "5 min",
            "x",
            '"',
            "#",
        ),
        *("A", "B", "M1", "M1:", "J1", "Job", "Machine", "Time", "Due", "Start", "End", "Total", "Downtime"),
        *("2026-03-02 10:00", "01/02/2026", "9999-12-31 24:00", "min", "instance", "Unit", "Step", "*", "{"),
        *("Qty", "Setup", "Product", "Wait", "From", "To", "Days", "Mon-Fri", "Shifts", "Priority", "Status"),
        *("Count", "Pieces per hour", "Release", "After", "Route", "[1, 2]", "A>B", "6-14", "Calendar"),
    ]
)
HINTS = st.fixed_dictionaries(
    {},
    optional={
        "layout": st.sampled_from(["jobs-down", "machines-down", "long", "benchmark"]),
        "header": st.integers(0, 3),
        "ids": st.booleans(),
        "totals": st.booleans(),
        "columns": st.sampled_from(["job,machine,duration", "duration,deadline", "skip", ","]),
        "ignore": st.sampled_from(["1", "2,3", "Job"]),
        "dates": st.sampled_from(["serial", "day-first"]),
        "origin": st.sampled_from(["2026-03-02T06:00:00Z", "0001-01-01 00:00", "soon"]),
        "roles": st.sampled_from(["1:job", "2:times", "3:setup", "2:shifts", "2:orders", "row2:skip"]),
        "machines": st.just(2),
        "unit": st.just("hours"),
    },
)


@settings(max_examples=500)
@given(
    st.lists(st.lists(CELLS, max_size=4), max_size=7),
    st.sampled_from(";\t ,"),
    st.sampled_from([*PROBLEMS, None]),
    st.just({}) | HINTS,
)
def test_any_table_gives_a_request_or_a_clear_error(rows, delimiter, problem, hints):
    with contextlib.suppress(Unreadable, Refusal):
        found = reading("\n".join(map(delimiter.join, rows)), problem, **hints)
        assert type(found.request).model_validate_json(json.dumps(found.body)).jobs
