"""Small files for the reader's tests."""

import io
import zipfile

import openpyxl
import pytest

from app.files.cells.uploads import File
from app.files.errors import Unreadable
from app.files.hints import Hints
from app.files.reader import read
from solvers.core.values.limits import Limits

FLOW, UNRELATED, SINGLE, PLANT = "flow-shop", "unrelated-machines", "single-machine", "plant"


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


def following(error, choice=0):
    """The hint that a refusal advises."""
    return {error.question.parameter: error.question.choices[choice]}


def rewritten(data, old, new):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()


def files(**texts):
    return [File(f"{name}.csv", text.encode()) for name, text in texts.items()]


def routes(content, **hints):
    """A plant's jobs in short: `Saw 5 > wait 2 > M1 3 | M2 4`."""

    def step(operation):
        ways = operation.get("alternatives", [operation])
        wait = f"wait {operation['wait_before']} > " if "wait_before" in operation else ""
        return wait + " | ".join(f"{way['machine']} {way['duration']}" for way in ways)

    jobs = reading(content, PLANT, **hints).body["jobs"]
    return {job["id"]: " > ".join(map(step, job["operations"])) for job in jobs}
