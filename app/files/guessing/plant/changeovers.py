"""Gives the columns of a table of changeovers their roles, and its signs their meanings."""

import re

from app.files import words
from app.files.building.plant.changeovers import BARRED
from app.files.cells.grid import as_text, is_value
from app.files.cells.numbers import as_number, is_blank, is_gap
from app.files.errors import Unreadable
from app.files.guessing.columns.evidence import WORK_TIMES, values_of
from app.files.guessing.columns.names import names_of
from app.files.notation.values import yes_or_no
from app.files.notes import Notes, some
from app.files.tables.table import PLACE, Table, name_of
from solvers.core.values.faults import quoted


def give_roles(table: Table) -> None:
    """A matrix has the family before down its side, and the one after along its top."""
    numeric = [column for column in table.columns() if values_of(table, column).kind == "numbers"]
    sides = table.having("from") and table.having("to")
    if sides or (table.having("duration", "setup") and len(numeric) == 1):
        table.give(table.having("family", "product", "job", "trait")[:1] if not sides else [], "to")
        times = [c for c in table.having("setup", *WORK_TIMES) if c in numeric] or [
            c for c in numeric if c in table.having(None)
        ]
        if not times:
            raise Unreadable(f"{table.top}: the table of changeovers has no column of times.")
        if len(times) > 1 and not any(map(table.is_given, times)):
            settings = (table.setting({column: "duration"}) for column in times)
            raise table.ask(f"{table.top}: several columns may hold the changeovers' times.", *settings)
        chosen = next(filter(table.is_given, times), times[0])
        table.give(
            [
                c
                for c in table.columns()
                if table.roles.get(c) not in ("from", "to", "machine", "group", "unit")
            ],
            "skip",
        )
        table.roles[chosen] = "duration"
        return
    if table.header is None:
        table.header = table.rows.pop(0)
    columns = table.columns()
    placed = table.roles.get(columns[0]) in ("machine", "group") and len(columns) > 2
    if placed and all(is_value(row.cell(columns[1])) for row in table.rows):
        raise Unreadable(f"{table.top}: a matrix of changeovers has the same families down and across.")
    table.give(columns[placed], "from", PLACE)
    table.give(columns[placed + 1 :], "times", PLACE)


def families_of(table: Table) -> set[str]:
    names = {words.key(as_text(table.series(column).label)) for column in table.having("times")}
    return names.union(*(names_of(table, column) for column in table.having("from", "to")))


def settle_meanings(table: Table, machines: set[str], notes: Notes) -> None:
    """`machines` are the keys of the plant's machines and work centres."""
    matrix = table.having("times")
    side = table.having("from")[0] if matrix and table.having("from") else None
    corner = "" if side is None else table.label(side)
    titles = (corner, table.title, name_of(table.sheet))
    if not any(table.texts("machine") + table.texts("group")):
        table.settled["machine"] = next(filter(None, (_machine_in(text, machines) for text in titles)), None)
    _settle_signs(table, side, notes)
    for column in matrix:
        unit = table.series(column).unit or next(filter(None, map(words.unit_within, titles)), None)
        table.options.setdefault(column, {})["seconds"] = unit
    if side is not None and re.match(r"(to|nach)\b.*\b(from|von)\b", words.plain(corner)):
        table.give(side, "to")


def _machine_in(title: str, machines: set[str]) -> str | None:
    """A sheet such as `Changeovers Paint` is for that machine or work centre."""
    parts = re.findall(r"[^\s_:,()]+", title[:200])
    runs = (
        " ".join(parts[at : at + count]).strip("- ") for count in (4, 3, 2, 1) for at in range(len(parts))
    )
    return next((run for run in runs if words.key(run) in machines and not run.isdecimal()), None)


def _settle_signs(table: Table, side: int | None, notes: Notes) -> None:
    """Between two families, `x`, `no` and a negative time bar the change, and `yes` allows it."""
    barred: dict[str, None] = {}
    blank, meanings = False, dict[str, str | int]()
    families = table.texts("from") if side is not None else [""] * len(table.rows)
    for column in table.having("times", "duration"):
        series = table.series(column)
        own = words.key(series.label)
        for cell in {c for c, name in zip(series.cells, families, strict=True) if words.key(name) != own}:
            text, number = as_text(cell), as_number(cell)
            blank |= is_blank(cell)
            answer = yes_or_no(text) if number is None and not is_gap(cell) and not is_value(cell) else None
            if (number or 0) < 0 or answer is False or is_gap(cell) != is_blank(cell):
                meanings[text], barred[quoted(text)] = BARRED, None
            elif answer:
                meanings[text] = 0
        for cell in {c for c, name in zip(series.cells, families, strict=True) if words.key(name) == own}:
            if as_number(cell) is None and not is_gap(cell) and yes_or_no(as_text(cell)):
                meanings[as_text(cell)] = 0
    for column in table.having("times", "duration") if meanings else ():
        table.options.setdefault(column, {})["values"] = meanings
    if barred:
        said = f"{table.top}: read {some(sorted(barred))} as a changeover that must not be made."
        notes.assume("value", said, table.key)
    if blank and side is not None:
        notes.assume(
            "empty_as_zero", f"{table.top}: read an empty cell as a changeover of no time.", table.key
        )
