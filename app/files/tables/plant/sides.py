"""Gives the columns of a plant's machines, changeovers and schedule their roles."""

from app.files import words
from app.files.cells.grid import as_text, is_value
from app.files.errors import Unreadable
from app.files.notes import Notes
from app.files.tables.evidence import WORK_TIMES, values_of
from app.files.tables.kinds import is_exported, weekday_columns
from app.files.tables.known import names_of
from app.files.tables.lists import finish
from app.files.tables.plant.work import note_unkept
from app.files.tables.table import BOTH, PLACE, VALUES, Table, spelling

_OF_A_MACHINE = (
    *("machine", "group", "count", "calendar", "family", "efficiency", "release", "start", "end", "hours"),
    *("days", "weekday", "break_start", "break_end"),
)
_OF_A_ROW = (
    *("job", "step", "machine", "start", "end", "changeover_start", "fixed", "started", "remaining"),
    *("actual_end", "reported_at", "reported_remaining", "order_start"),
)


def give_machine_roles(table: Table, used: set[str], notes: Notes) -> None:
    """`used` are the names that the operations give for their machines."""
    table.give(table.having("id"), "machine")
    if not table.having("machine", "group"):
        table.give(table.columns()[0], "machine", PLACE)
    named = set().union(*(names_of(table, column) for column in table.having("machine", "group")))
    for column in table.having(None, "tag", "operation", "step", "family", "unkept", "label"):
        if names_of(table, column) & (used - named):
            table.give(column, "group", VALUES)
    table.give(table.having("quantity"), "count")
    table.give(table.having("trait"), "family")
    table.give(weekday_columns(table), "weekday")
    table.give([c for c in table.having("unit") if values_of(table, c).kind == "numbers"], "capacity", BOTH)
    for column in table.having("capacity"):
        values = values_of(table, column)
        if set(values.numbers) <= {1}:
            table.give(column, "label", VALUES)
        elif all(isinstance(number, int) for number in values.numbers) and not words.unit_within(
            table.label(column)
        ):
            cause = "may count like machines, or be a limit that cannot be kept, such as an oven's load."
            raise table.ask_of(column, cause, "count", "unkept")
    if table.having("start") and not table.having("end"):
        table.give(table.having("start"), "release")
    if table.having("end", "to") and table.having("release"):
        table.give(table.having("release"), "start")
    timed = table.having("hours", "weekday") or (table.having("start") and table.having("end"))
    for column in table.columns():
        role = table.roles.get(column)
        down = role == "status" and any(
            words.means_downtime(cell) or words.plain(cell) in ("down", "broken", "inactive")
            for cell in values_of(table, column).cells
        )
        if (
            role in ("unkept", "capacity", "setup", *WORK_TIMES)
            or down
            or (role in ("days", "end") and not timed)
        ):
            note_unkept(table, column, notes)
        elif role not in (None, *_OF_A_MACHINE):
            table.give(column, "skip")
    finish(table, notes, kept=())


def give_eligibility_roles(table: Table) -> None:
    flags = [column for column in table.having(None) if values_of(table, column).flags]
    table.give([] if table.having("machine", "group") else flags, "flag", VALUES)
    table.give(
        table.having("step")[:1] if not table.having("operation", "product", "job") else [], "operation"
    )
    kept = ("job", "product", "step", "operation", "machine", "group", "flag")
    table.give([column for column in table.columns() if table.roles.get(column) not in kept], "skip")
    if not table.having("machine", "group", "flag") or not table.having("job", "product", "operation"):
        raise Unreadable(
            f"{table.top}: the table needs a column of operations or products, and their machines."
        )


def give_changeover_roles(table: Table) -> None:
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


def changeover_families(table: Table) -> set[str]:
    names = {words.key(as_text(table.series(column).label)) for column in table.having("times")}
    return names.union(*(names_of(table, column) for column in table.having("from", "to")))


def give_schedule_roles(table: Table) -> None:
    if is_exported(table):
        for column in table.columns():
            label = spelling(table.label(column))
            is_metadata = table.label(column).startswith(("job.", "operation."))
            if is_metadata or label in ("startat", "endat", "changeoverstartat"):
                table.give(column, "skip")
            elif label in ("job", "operation"):
                table.give(column, "step" if label == "operation" else label, BOTH)
    table.give([] if table.having("step") else table.having("operation")[:1], "step")
    table.give([] if table.having("machine") else table.having("group")[:1], "machine")
    table.give(
        [column for column in table.columns() if table.roles.get(column) not in (*_OF_A_ROW, "date")], "skip"
    )
    if missing := [role for role in ("job", "machine", "start") if not table.having(role)]:
        raise Unreadable(f"{table.top}: the schedule has no column with the role {missing[0]}.")
