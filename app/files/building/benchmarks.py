"""Reads the files of the literature: Taillard, VRF, OR-Library, Fanjul-Ruiz and Braun."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from app.files.building.draft import Draft
from app.files.cells.grid import Row, Series, Sheet, as_text, is_value
from app.files.errors import PLANT, Unreadable, ask, needs
from app.files.hints import Parameters, choose
from app.files.profiles.mapping import Mapped
from app.files.profiles.model import ProfileColumn, ProfileTable
from app.files.tables.table import Table

_TAILLARD = re.compile(r"number of jobs\W+number of machines", re.IGNORECASE)
OWN_ROUTES = "the job's machines are not in the order of the first job's, so each job has its own route."
INSTANCE = re.compile(r"instance (\S+)(?: \(.*\))?", re.IGNORECASE)


class Benchmark(NamedTuple):
    draft: Draft
    problem: str | None
    """The problem that such files are for, where the format shows it."""
    name: str | None = None
    details: Mapped | None = None
    """A row for each job, with its release, due date and weight."""


def is_benchmark(text: str) -> bool:
    """Whether any white space separates its numbers, however the prose or the tabs in it look."""
    start = text[:10_000]
    if re.fullmatch(r" *\d+ +\d+[ \d]*\n[\d\s.]*", start) and not re.search(r"\d\t\t+\d", start):
        return True
    if re.match(r" *\d+[ \t]+\d+\s*\n[\d\s]*\nreldue\s", text, re.IGNORECASE):
        return True
    return bool(
        _TAILLARD.search(start)
        or re.search(r"^ *instance \S+( \(.*\))?\s+(\+{5}|\d+ +\d+ *$)", start, re.MULTILINE)
    )


def read_benchmark(sheet: Sheet, hints: Parameters) -> Benchmark | None:
    """None for a file that is a plain table."""
    if sheet.name is not None or not sheet.rows:
        return None
    if parts := list(_parts(sheet.rows)):
        names = [name or str(number) for number, (name, _) in enumerate(parts, 1)]
        name, rows = parts[choose(names, hints.instance, "instance", "instances")]
        return Benchmark(_sized(sheet, rows, taillard=name is None), "flow-shop", name)
    if hints.layout in (None, "benchmark") and hints.header is None:
        found = _single(sheet, hints.layout is not None)
        if found is None and hints.layout:
            raise Unreadable("The file does not hold as many jobs and machines as its first row states.")
        if found:
            choose(["1"], hints.instance, "instance", "instances")
        return found
    return None


def _parts(rows: list[Row]) -> Iterator[tuple[str | None, list[Row]]]:
    """The name and the rows of numbers of each instance that has a heading."""
    part: tuple[str | None, list[Row]] | None = None
    for row in rows:
        if all(map(is_value, row.cells[1:3] or row.cells)):
            if part:
                part[1].append(row)
            continue
        line = " ".join(map(as_text, row.cells[:8]))
        named = INSTANCE.fullmatch(line)
        if named or _TAILLARD.match(line):
            if part:
                yield part
            part = (named[1] if named else None, [])
    if part:
        yield part


def _whole(row: Row) -> list[int]:
    """The row's numbers if it is a few whole ones, else nothing."""
    cells = [str(cell) for cell in row.cells[:6]]
    whole = len(cells) <= 5 and all(cell.isdecimal() and len(cell) < 20 for cell in cells)
    return list(map(int, cells)) if whole else []


def _sized(sheet: Sheet, rows: list[Row], *, taillard: bool) -> Draft:
    size = _whole(rows[0]) if rows else []
    if len(size) < 2 or not all(size[:2]):
        start = (rows or sheet.rows[-1:])[0].number
        raise Unreadable(f"Row {start}: the instance does not begin with its numbers of jobs and machines.")
    jobs, machines = size[:2]
    if not taillard:
        if draft := _pairs(sheet, rows[1:], jobs, machines):
            return draft
        raise _misfit(rows[0], rows[1:], jobs, 2 * machines)
    if draft := _by_machine(sheet, rows[1:], jobs, machines, "Taillard's format"):
        return draft
    raise _misfit(rows[0], rows[1:], machines, jobs, "machines")


def _single(sheet: Sheet, hinted: bool) -> Benchmark | None:
    """A file that starts with the numbers of jobs and machines."""
    first, *body = sheet.rows
    size = _whole(first)
    second = _whole(body[0]) if body else []
    if not body or not size or not all(size[:2]):
        return None
    if len(size) == 1:
        return _fanjul_ruiz(sheet, size[0], second[0], hinted) if len(second) == 1 else None
    jobs, machines = size[:2]
    if (details := _due_dates(sheet, body[jobs:], jobs)) and (
        draft := _pairs(sheet, body[:jobs], jobs, machines)
    ):
        return Benchmark(draft, "flow-shop", details=details)
    if second == [machines] and (draft := _pairs(sheet, body[1:], jobs, machines)):
        return Benchmark(draft, "unrelated-machines")
    if len(body) == jobs * machines > 1 and all(len(row.cells) == 1 for row in body):
        return Benchmark(_by_line(sheet, body, machines), "unrelated-machines")
    found = _block(sheet, body, jobs, machines, taillard=len(size) == 5)
    if found and not hinted and all(len(row.cells) == len(size) for row in body):
        cause = f"Row {first.number} may hold durations, or the numbers of jobs and machines."
        raise ask(cause, "layout", ("jobs-down", "machines-down", "benchmark"))
    if found and not hinted and jobs == machines > 1 and len(size) < 5 and len(body[0].cells) == jobs:
        cause = "With as many jobs as machines, a row may be either."
        raise ask(cause, "layout", ("jobs-down", "machines-down"))
    if not found and len(size) == 2 and _has_pairs(body[0], machines) and machines > 1:
        raise _misfit(first, body, jobs, 2 * machines)
    return found


def _due_dates(sheet: Sheet, rows: list[Row], jobs: int) -> Mapped | None:
    """Vallada, Ruiz and Minella's block: `Reldue`, then `release due -1 weight`, where -1 is none."""
    if not rows or len(rows[0].cells) != 1 or is_value(rows[0].cells[0]) or not _fits(rows[1:], jobs, 4):
        return None
    rows = [row._replace(cells=["" if cell == "-1" else cell for cell in row.cells]) for row in rows[1:]]
    roles = {0: "release", 1: "due", 3: "weight"}
    matches = [(ProfileColumn(header=f"#{at + 1}", role=role), at) for at, role in roles.items()]
    profile = ProfileTable(name="Reldue", role="jobs", columns=[column for column, _ in matches])
    return Mapped(Table(sheet, rows=rows), profile, matches, guessed=False)


def _fanjul_ruiz(sheet: Sheet, jobs: int, machines: int, hinted: bool) -> Benchmark | None:
    """With one machine it looks like any column of numbers."""
    rows = sheet.rows[2:]
    if not rows or len(rows[0].cells) != machines or (machines == 1 and not hinted):
        return None
    if draft := _by_job(sheet, rows, jobs, machines, "Fanjul-Ruiz format"):
        return Benchmark(draft, "unrelated-machines")
    raise _misfit(sheet.rows[0], rows, jobs, machines)


def _misfit(size: Row, rows: list[Row], count: int, width: int, what: str = "jobs") -> Unreadable:
    if odd := next((row for row in rows if len(row.cells) != width), None):
        place = f"Row {odd.number}, column {min(len(odd.cells), width) + 1}"
        return Unreadable(f"{place}: the row has {len(odd.cells):,} numbers, not {width:,}.")
    return Unreadable(f"Row {size.number} states {count:,} {what}, but {len(rows):,} rows follow.")


def _block(sheet: Sheet, body: list[Row], jobs: int, machines: int, *, taillard: bool) -> Benchmark | None:
    if draft := _pairs(sheet, body, jobs, machines):
        return Benchmark(draft, "flow-shop")
    by_machine = _by_machine(sheet, body, jobs, machines, "its size, then one row for each machine")
    draft = None if taillard else _by_job(sheet, body, jobs, machines, "its size, then one row for each job")
    draft = draft or by_machine
    return Benchmark(draft, None) if draft else None


def _fits(rows: list[Row], count: int, width: int) -> bool:
    return len(rows) == count > 0 and all(len(row.cells) == width for row in rows)


def _by_job(sheet: Sheet, rows: list[Row], jobs: int, machines: int, layout: str) -> Draft | None:
    if not _fits(rows, jobs, machines):
        return None
    table = Table(sheet, rows=rows)
    return Draft(
        layout, None, None, list(map(table.series, range(machines))), lambda at: table.place(rows[at])
    )


def _by_machine(sheet: Sheet, rows: list[Row], jobs: int, machines: int, layout: str) -> Draft | None:
    if not _fits(rows, machines, jobs):
        return None
    table = Table(sheet)

    def series(row: Row) -> Series:
        return Series("", row.cells, lambda job: table.place(row, job))

    return Draft(layout, None, None, list(map(series, rows)), lambda job: table.place(rows[0], job))


def _by_line(sheet: Sheet, rows: list[Row], machines: int) -> Draft:
    durations = [Table(sheet, rows=rows[machine::machines]).series(0) for machine in range(machines)]
    return Draft("Braun's format", None, None, durations, durations[0].place)


def _has_pairs(row: Row, machines: int) -> bool:
    numbers = sorted(
        int(str(cell)) for cell in row.cells[::2] if str(cell).isdecimal() and len(str(cell)) < 9
    )
    counted = len(row.cells) == 2 * machines == 2 * len(numbers) and numbers[0] in (0, 1)
    return counted and numbers == list(range(numbers[0], numbers[0] + machines))


def _pairs(sheet: Sheet, rows: list[Row], jobs: int, machines: int) -> Draft | None:
    """Each job's row is machine, time, machine, time and so on."""
    if not _fits(rows, jobs, 2 * machines) or not _has_pairs(rows[0], machines):
        return None
    table = Table(sheet, rows=rows)
    route = rows[0].cells[::2]
    for row in rows:
        if row.cells[::2] != route:
            column = next(2 * at for at, cell in enumerate(row.cells[::2]) if cell != route[at])
            raise needs(PLANT, f"{table.place(row, column)}: {OWN_ROUTES}")
    durations = [table.series(2 * machine + 1) for machine in range(machines)]
    return Draft("pairs of machine and time", None, None, durations, lambda at: table.place(rows[at]))
