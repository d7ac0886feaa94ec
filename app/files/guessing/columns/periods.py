"""Gives the columns of a table of downtime, shifts or holidays their roles."""

from collections.abc import Collection

from app.files import words
from app.files.cells.dates import holds_days, holds_times_of_day
from app.files.cells.grid import as_text
from app.files.errors import Unreadable
from app.files.guessing.columns.evidence import values_of, weekday_columns
from app.files.notation.values import weekdays
from app.files.notes import Notes
from app.files.profiles.roles import OF_A_PERIOD
from app.files.tables.table import BOTH, PLACE, VALUES, Table, check_widths

_ROLES = (*OF_A_PERIOD, "flag", "unkept")
_MOST_COLUMNS = 50


def give_period_roles(table: Table, machines: Collection[str] | None, notes: Notes) -> None:
    """A plant passes the keys of its `machines`: its periods may be for all of them, and name none."""
    if table.having("open_hours"):
        table.give([column for column in table.columns() if table.roles.get(column) not in _ROLES], "skip")
        return
    table.give(weekday_columns(table), "weekday")
    table.give(table.having("release"), "start")
    table.give(table.having("from"), "start")
    table.give(table.having("to", "due"), "end")
    columns = table.columns()[:_MOST_COLUMNS]
    for column in () if table.having("days") or machines is None else table.having(None, "date", "tag", "id"):
        values = values_of(table, column)
        if values.kind == "text" and all(weekdays(as_text(cell)) for cell in values.cells):
            table.give(column, "days", VALUES)
    if bool(table.having("break_start")) != bool(table.having("break_end")):
        raise Unreadable(f"{table.top}: a break needs a column for its start and one for its end.")
    if table.having("start") and table.having("end"):
        table.give(table.having("duration"), "skip")
    timed = table.having("hours", "weekday") or (table.having("start") and table.having("end", "duration"))
    days = [c for c in columns if table.roles.get(c) not in ("start", "end") and holds_days(table.series(c))]
    if (
        not timed
        and machines is not None
        and days
        and table.role != "shifts"
        and len(days) + len(table.having("start")) < 3
    ):
        sides = sorted(days + table.having("start", "end"))
        for column, role in zip(sides, ("start", "end") if len(sides) > 1 else ("date",), strict=False):
            table.give(column, role, VALUES)
    elif not timed:
        if len(columns) < 3:
            raise Unreadable(f"{table.top}: a table of {table.role} needs a machine, a start and an end.")
        for column, role in zip(columns, ("machine", "start", "end"), strict=False):
            table.give(column, role, PLACE)
        notes.append(f"Read the columns of the {table.role} as machine, start and end.")
    elif (days and any(holds_times_of_day(table.series(c)) for c in table.having("start"))) or table.having(
        "hours"
    ):
        if len(days) > 1:
            raise Unreadable(f"{table.top}: it is not clear which column holds the date of these times.")
        table.give(days, "date", BOTH)
    else:
        table.give(table.having("date"), "skip")
    whole_days = machines is not None and table.having("start", "date", "hours", "weekday")
    if not whole_days and not (table.having("start") and table.having("end", "duration")):
        raise Unreadable(f"{table.top}: a table of {table.role} needs a start and an end.")
    _find_machines(table, machines)
    table.give([column for column in table.columns() if table.roles.get(column) not in _ROLES], "skip")
    if machines is None:
        check_widths(table, max(table.having("machine", "start", "end", "duration")))
    elif unknown := [c for c in table.having("skip") if words.meaning(table.label(c)) not in ("label", "id")]:
        notes.append(f"Left out {table.named(*unknown)}.")


def _find_machines(table: Table, machines: Collection[str] | None) -> None:
    free = [c for c in table.columns() if table.roles.get(c) not in _ROLES and not table.is_given(c)]
    if machines is None:
        found = table.having("machine") or table.having("group") or free
        if not found:
            raise Unreadable(f"{table.top}: downtime needs a machine, a start and an end.")
        table.give(found[0], "machine", None if found[0] in table.roles else PLACE)
    elif not table.having("machine", "group", "resource"):
        for column in free:
            names = {words.key(as_text(cell)) for cell in values_of(table, column).cells}
            if any(name in machines for name in names):
                table.give(column, "machine", VALUES)
                return
        if table.role == "shifts" and not table.having("calendar"):
            table.give(table.having("id")[:1], "calendar")
