"""Small files for the reader's tests."""

import io
import json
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


def reading(content, problem=FLOW, profile=None, **hints):
    data = content.encode() if isinstance(content, str) else content
    text = profile and (profile if isinstance(profile, str) else json.dumps(profile)).encode()
    return read(data, problem, Hints(**hints), Limits(), 128 * 2**20, text)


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


def in_short(body):
    """A request's jobs: `Saw 5 > wait 2 > M1 3 | M2 4` in a plant, and else their durations."""

    def step(operation):
        ways = operation.get("alternatives", [operation])
        wait = f"wait {operation['wait_before']} > " if "wait_before" in operation else ""
        return wait + " | ".join(f"{way['machine']} {way['duration']}" for way in ways)

    return {
        job["id"]: " > ".join(map(step, job["operations"]))
        if "operations" in job
        else job.get("durations", job.get("duration"))
        for job in body["jobs"]
    }


def routes(content, **hints):
    return in_short(reading(content, PLANT, **hints).body)


def plain(body):
    """A request without its warnings."""
    return {name: value for name, value in body.items() if name != "warnings"}


def assumed(found):
    return [one.code for one in found.assumptions]


def table(name, role, columns, **fields):
    """A profile's table. Each column is a role, or a role and its other fields."""
    own = [
        {"header": header} | ({"role": one} if isinstance(one, str) else {"role": one[0], **one[1]})
        for header, one in columns.items()
    ]
    return {"name": name, "role": role, "columns": own, **fields}


def profile_of(*tables, **fields):
    return {"version": 1, "tables": list(tables), **fields}
