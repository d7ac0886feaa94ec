"""Formulas, what cells expand to, and the 1904 system."""

import io
import subprocess
import sys

import pytest
import xlsxwriter

from app.files.errors import TooLarge
from app.files.reader import read
from benchmarks.deployment import ROOT
from tests.support.files import PLANT, SINGLE, matrix, reading, refusal, rewritten, workbook

STALE = b' fullCalcOnLoad="1"'


def written(rows, **options):
    """A pair is a formula with the value that is stored for it."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write_formula(number, column, cell[0], None, cell[1])
                else:
                    sheet.write(number, column, cell)
    return file.getvalue()


def with_formulas(first, second):
    return written([["Job", "Saw", "Lathe"], ["A", 3, ("=B2*2", first)], ["B", 4, ("=B3-4", second)]])


def test_a_zero_is_believed_only_if_something_calculated_it():
    assert matrix(rewritten(with_formulas(6, 0), STALE, b""))[1] == {"A": [3, 6], "B": [4, 0]}
    assert matrix(with_formulas(6, 1))[1] == {"A": [3, 6], "B": [4, 1]}
    for content in (with_formulas(6, 0), rewritten(with_formulas(0, 0), STALE, b"")):
        assert "has no value" in str(refusal(content))


def test_a_formula_that_may_give_nothing_must_be_calculated_too():
    content = workbook(Plan=[["Job", "Saw", "Lathe"], ["A", 3, '=IF(B2="","",B2)']])
    assert "has no value" in str(refusal(content))
    assert matrix(rewritten(content, b'<c r="C2"', b'<c r="C2" t="str"'))[1] == {"A": [3, 0]}


@pytest.mark.parametrize("column", range(5))
def test_a_formula_with_no_value_is_refused_in_any_role(column):
    row = ["A", "Saw", 3, 10, 50]
    rows = [
        ["Order", "Machine", "Time per piece", "Quantity", "Due"],
        [*row[:column], "=Z9", *row[column + 1 :]],
    ]
    assert "the formula '=Z9' has no value" in str(refusal(workbook(Plan=rows), PLANT))


def test_runs_of_text_are_joined_and_cells_need_no_address():
    content = workbook(Plan=[["Job", "Saw", "Lathe"], ["A", 0, 5]])
    runs = b"<r><t>Ge</t></r><r><t>ar</t></r><rPh><t>gia</t></rPh>"
    content = rewritten(rewritten(content, b"<t>A</t>", runs), b"<v>0</v>", b"")
    for address in (b"A2", b"B2", b"C2"):
        content = rewritten(content, b' r="%b"' % address, b"")
    assert matrix(content)[1] == {"Gear": [0, 5]}


def test_serial_dates_count_from_the_workbooks_own_year():
    hints = {"dates": "serial", "origin": "2026-03-02T06:00:00Z", "unit": "hours"}
    for days, options in ((46094.5, {}), (44632.5, {"date_1904": True})):
        content = written([["Job", "Duration", "Deadline"], ["A", 3, days]], **options)
        assert reading(content, SINGLE, **hints).body["jobs"][0]["deadline"] == "2026-03-13T12:00:00+00:00"
        assert refusal(content, SINGLE).question.parameter == "dates"


@pytest.mark.parametrize("row", [["x" * 30_000] * 4, [None] * 16_000 + [1]], ids=["text", "column"])
def test_what_the_cells_expand_to_is_limited(row):
    with pytest.raises(TooLarge, match="expand to over 1,000,000 bytes"):
        read(written([row] * 10), unpacked_bytes=10**6)


def test_one_long_text_in_every_cell_is_refused_under_a_cap_on_memory():
    script = (
        "import resource, sys; from app.cli import main; import app.cli.solve.command\n"
        "size = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()\n"
        "resource.setrlimit(resource.RLIMIT_AS, (size + 2**29,) * 2); sys.exit(main(sys.argv[1:]))"
    )
    file = ROOT / "tests/app/files/cases/one-long-text-in-every-cell.xlsx"
    done = subprocess.run(
        [sys.executable, "-c", script, "solve", file], cwd=ROOT, capture_output=True, text=True
    )
    assert (done.returncode, "a cell holds 32,767" in done.stderr) == (2, True)
