"""Small files for the reader's tests."""

import io

import openpyxl
import pytest

from app.files.errors import Unreadable
from app.files.hints import Hints
from app.files.reader import read
from solvers.core.values.limits import Limits

FLOW, UNRELATED, SINGLE = "flow-shop", "unrelated-machines", "single-machine"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def reading(content, problem=FLOW, **hints):
    data = content.encode() if isinstance(content, str) else content
    return read(data, problem, Hints(**hints), Limits(), 128 * 2**20)


def matrix(content, problem=FLOW, **hints):
    """The machines' ids, and each job's durations by its id."""
    body = reading(content, problem, **hints).body
    return [machine["id"] for machine in body["machines"]], {j["id"]: j["durations"] for j in body["jobs"]}


def refusal(content, problem=FLOW, **hints):
    with pytest.raises(Unreadable) as caught:
        reading(content, problem, **hints)
    return caught.value


def question(content, problem=FLOW, **hints):
    """The parameter that the reader asks for, which its message must name too."""
    error = refusal(content, problem, **hints)
    assert error.question, str(error)
    assert error.question.parameter in str(error)
    return error.question.parameter
