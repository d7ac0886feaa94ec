"""Gives the columns of a plant's machines, schedule and other small tables their roles."""

from app.files import words
from app.files.errors import Unreadable
from app.files.guessing.columns.evidence import WORK_TIMES, repeats, values_of, weekday_columns
from app.files.guessing.columns.lists import finish
from app.files.guessing.columns.names import names_of
from app.files.guessing.plant.work import note_unkept
from app.files.guessing.tables.kinds import is_exported
from app.files.notation.names import spelling
from app.files.notes import Notes
from app.files.profiles.checking import missing_role
from app.files.profiles.roles import OF_A_MACHINE, OF_A_SCHEDULE, READ_IN
from app.files.tables.table import BOTH, PLACE, VALUES, Table

_NEAREST: dict[str, dict[str, tuple[str, ...]]] = {
    "resources": {"resource": ("machine", "id", "unkept"), "count": ("quantity", "capacity")},
    "materials": {"material": ("product", "component", "id"), "release": ("date", "delivery", "due")},
    "progress": {"step": ("operation",), "machine": ("group",), "end": ("actual_end",)},
}
"""In these tables, the meanings of headers that stand for a role."""


def give_machine_roles(table: Table, used: set[str], notes: Notes) -> None:
    """`used` are the names that the operations give for their machines."""
    # Beside the machines' names, `#` only counts the rows.
    ids = [c for c in table.having("id") if not table.having("machine") or names_of(table, c) & used]
    table.give(ids, "machine")
    for column in table.having("machine") if table.having("group") else ():
        # One number for several work centres names no machine.
        numbered = values_of(table, column).kind == "numbers" and not names_of(table, column) & used
        if numbered and repeats(table, column) and not repeats(table, table.having("group")[0]):
            table.give(column, "count", VALUES)
    for column in table.having("release"):
        numbers = values_of(table, column).numbers
        if (
            numbers
            and all(0 < number <= 1 for number in numbers)
            and min(numbers) < 1
            and not table.is_given(column)
        ):
            cause = "may be the share of the time in which a machine works, or when it is free."
            raise table.ask_of(column, cause, "efficiency", "release", "skip")
    table.give([c for c in table.having("unkept") if words.means_clean_up(table.label(c))], "setup")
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
            cause = "may count like machines. For an oven's load, the role is oven_capacity."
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
        if role in ("unkept", "capacity", *WORK_TIMES) or down or (role in ("days", "end") and not timed):
            note_unkept(table, column, notes)
        elif role not in (None, *OF_A_MACHINE):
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


def give_floor_roles(table: Table, notes: Notes) -> None:
    """For resources, materials and progress, whose own columns the caller or the template names."""
    for role, meanings in _NEAREST[table.role].items():
        table.give([] if table.having(role) else table.having(*meanings)[:1], role, BOTH)
    if lack := missing_role(table.role, set(table.roles.values())):
        raise Unreadable(f"{table.top}: a table of {table.role} {lack}. Set it in roles.")
    table.give([c for c in table.columns() if table.roles.get(c) not in READ_IN[table.role]], "skip")
    finish(table, notes, kept=())


def give_schedule_roles(table: Table) -> None:
    if is_exported(table):
        for column in table.columns():
            label = spelling(table.label(column))
            is_metadata = table.label(column).startswith(("job.", "operation."))
            if label == "startat" and not any(map(table.is_given, table.having("start"))):
                table.give(column, "start_at")
            elif is_metadata or label in ("startat", "endat", "changeoverstartat"):
                table.give(column, "skip")
            elif label in ("job", "operation"):
                table.give(column, "step" if label == "operation" else label, BOTH)
    table.give([] if table.having("step") else table.having("operation")[:1], "step")
    table.give([] if table.having("machine") else table.having("group")[:1], "machine")
    table.give([column for column in table.columns() if table.roles.get(column) not in OF_A_SCHEDULE], "skip")
    if missing := [role for role in ("job", "machine", "start") if not table.having(role)]:
        raise Unreadable(f"{table.top}: the schedule has no column with the role {missing[0]}.")
