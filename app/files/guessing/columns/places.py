"""Looks for the column of machines in a table whose headers name none."""

import re

from app.files import words
from app.files.cells.grid import as_text
from app.files.errors import ask
from app.files.guessing.columns.evidence import values_of
from app.files.notes import capital
from app.files.tables.table import Table

_LONGEST_NAME = 30
_EQUIPMENT = re.compile(
    r"(press|printer|oven|furnace|kiln|mixer|filler|extruder|reactor|vessel|tank|loom|lathe|robot|bench|rig"
    r"|asset|device)( name)?"
)


def ask_about_machines(table: Table, timed: int) -> None:
    """For a table with one column of times. Left out, its machines would silently become one."""
    if not (columns := unknown_places(table)):
        return
    columns.sort(key=lambda column: not _look_like_machines(table, column))
    lone = {timed: "duration"} if table.roles[timed] == "times" else {}
    settings = [{column: "machine"} | lone for column in columns[:3]] + [dict.fromkeys(columns, "skip")]
    cause = f"{capital(table.named(*columns))} may name the machines, since no other column does."
    raise table.ask(cause, *map(table.setting, settings))


def ask_about_a_list(table: Table, ids: int) -> None:
    """A matrix names a job once. One that comes back beside other names has a row for each machine."""
    jobs = [job for job in table.series(ids).cells if job != ""]
    if len(set(jobs)) == len(jobs) or table.having("step", "operation"):
        return
    for column in table.having("skip")[:20]:
        if words.meaning(table.label(column)) in ("machine", "group") and not table.is_given(column):
            cause = (
                f"Jobs have several rows, and {table.named(column)} names machines, as in a list of steps."
            )
            raise ask(cause, "layout", ["long"])


def unknown_places(table: Table) -> list[int]:
    """The columns of names that may be machines, though their headers do not say so."""
    columns = table.columns()[1:100] if table.header else []
    return [
        c for c in columns if table.roles.get(c) in (None, "tag", "skip") and _may_name_machines(table, c)
    ]


def _may_name_machines(table: Table, column: int) -> bool:
    label, values = table.label(column), values_of(table, column)
    if table.is_given(column) or words.meaning(label) not in (None, "tag") or words.is_harmless(label):
        return False
    names = set(map(as_text, values.cells))
    filled = len(values.cells) >= min(len(table.rows), 200) * 0.8
    if values.kind != "text" or values.flags or not filled or max(map(len, names)) > _LONGEST_NAME:
        return False
    return len(names) > 1 and (bool(table.having("step", "operation")) or _look_like_machines(table, column))


def _look_like_machines(table: Table, column: int) -> bool:
    """Kinds of work, or one name with a few numbers that repeat, or names under a header such as `Press`."""
    if _EQUIPMENT.fullmatch(words.plain(table.label(column))):
        return True
    cells = values_of(table, column).cells
    names = set(map(as_text, cells))
    series = len({re.sub(r"\d+|\b\w$", "", name) for name in names}) == 1 and min(map(len, names)) > 1
    return (series and len(names) < len(cells)) or 2 * sum(map(words.names_work, names)) > len(names)
