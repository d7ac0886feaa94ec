"""Gives the columns of a plant's operations, orders and products their roles."""

from app.files.cells.numbers import as_number, is_blank
from app.files.guessing.columns.evidence import KEYS, PLACES, WORK_TIMES, runs_of, unnamed_numbers, values_of
from app.files.guessing.columns.identities import (
    settle_ids,
    settle_steps,
    steps_by_values,
    take_first_for_ids,
)
from app.files.guessing.columns.lists import by_position, finish, has_one_time, has_steps, is_long
from app.files.guessing.columns.names import names_of
from app.files.guessing.columns.places import ask_about_machines
from app.files.guessing.given import apply_columns
from app.files.guessing.matrix.roles import give_matrix_roles
from app.files.guessing.plant.details import one_only, settle_details
from app.files.guessing.plant.links import find_families, match_keys
from app.files.guessing.plant.times import (
    settle_base_quantity,
    settle_matrix_times,
    settle_times,
    settle_waits,
)
from app.files.guessing.tables.kinds import is_exported
from app.files.hints import Hints
from app.files.notes import Notes
from app.files.profiles.roles import OF_AN_OPERATION, OF_AN_ORDER
from app.files.tables.table import BOTH, PLACE, VALUES, Table, check_widths

_RULES = ("unkept", "capacity", "setup", "wait", "rest", "wait_before", "wait_after", "machine", "group")


def give_work_roles(
    table: Table, tables: list[Table], families: set[str], hints: Hints, notes: Notes
) -> Table:
    """Returns the table, turned if its jobs run across. `families` are those that changeovers name."""
    orders = [other for other in tables if other.role in ("orders", "products") and other.rows]
    for other in orders:
        settle_ids(other, products=True)
        if other.role == "orders":
            take_first_for_ids(other)
    if hints.columns:
        apply_columns(table, hints.columns, set())
    quantities = any(values_of(one, c).cells for one in (table, *orders) for c in one.having("quantity"))
    if is_exported(table) and not table.having(*WORK_TIMES):
        return table
    listed = _is_list(table, hints)
    if listed:
        _give_list_roles(table, tables, hints, notes)
    else:
        table = give_matrix_roles(table, hints, notes, plant=True)
    match_keys(table, orders)
    find_families([table, *orders], families)
    for one in (table, *orders):
        settle_details(one, tables, notes)
    settle_base_quantity(table, orders)
    if listed:
        settle_times(table, orders, quantities, notes)
        settle_waits(table)
        steps_by_values(table)
    else:
        settle_matrix_times(table, orders, quantities)
    placed = bool(table.having(*PLACES, "times", "flag"))
    for one in (table, *orders):
        own = (*OF_AN_OPERATION, "unit") if one is table else ("machine",) * (one.role == "orders" and placed)
        _leave_out(
            one,
            (*OF_AN_ORDER, "time_of_day", "unkept", "skip", "key", *own),
            notes,
            say=listed or one is not table,
        )
    return table


def _is_list(table: Table, hints: Hints) -> bool:
    if hints.layout in ("jobs-down", "machines-down"):
        return False
    timed = set(table.having(*WORK_TIMES)) - set(unnamed_numbers(table))
    placed = table.having(*PLACES) and not unnamed_numbers(table)
    return (
        is_long(table, hints)
        or bool(hints.columns)
        or (bool(timed) and (has_one_time(table) or bool(placed)))
    )


def _give_list_roles(table: Table, tables: list[Table], hints: Hints, notes: Notes) -> None:
    orders = [other for other in tables if other.role in ("orders", "products") and other.rows]
    long = is_long(table, hints)
    settle_ids(table, products=True)
    settle_steps(table)
    if not table.having(*WORK_TIMES):
        table.give(runs_of(table) or table.having("days")[:1], "duration", BOTH)
    free = table.having(None, "tag", "family", "trait")
    if not table.having(*KEYS) and table.header and free:
        known = set().union(*(names_of(one, column) for one in orders for column in one.columns()))
        if shared := [column for column in free if names_of(table, column) & known]:
            table.give(shared[0], "product", VALUES)
        elif free[0] == table.columns()[0] and not orders and not long:
            table.give(free[0], "job", PLACE)
    found = {"job": KEYS, "machine": (*PLACES, "operation", "step"), "duration": WORK_TIMES}
    if long and (missing := tuple(role for role, roles in found.items() if not table.having(*roles))):
        # With no steps each row is a job, and needs no id.
        free = table.having(None)
        unsure = table.header and (free[:1] != table.columns()[:1] or len(free) > len(missing))
        unsure = unsure and not table.having("step", "operation")
        by_position(table, tuple(role for role in missing if role != "job" or not unsure), notes, plant=True)
    if not table.having(*PLACES) and not any(one.role == "eligibility" for one in tables):
        if table.having(*WORK_TIMES):
            ask_about_machines(table, table.having(*WORK_TIMES)[0])
        if long or has_steps(table):
            _take_steps_for_machines(table, notes)
    if table.having(*WORK_TIMES):
        check_widths(table, max(table.having(*WORK_TIMES, *PLACES)))


def _take_steps_for_machines(table: Table, notes: Notes) -> None:
    """An operation's name may be its work centre. A step's number seldom is."""
    if names := table.having("operation"):
        notes.assume(
            "column_as_machine",
            f"No column names machines, so each name in {table.named(names[0])} is one.",
            table.key,
            [table.column_key(names[0])],
        )
    elif table.having(*WORK_TIMES):
        cause = "numbers the steps, and no column names their machines. Add one. Or is each step a machine?"
        raise table.ask_of(table.having("step")[0], cause, "machine")


def _leave_out(table: Table, roles: tuple[str, ...], notes: Notes, *, say: bool) -> None:
    one_only(table, "quantity")
    for column in table.columns():
        role = table.roles.get(column)
        if role in _RULES and (role == "unkept" or role not in roles):
            note_unkept(table, column, notes)
        elif role not in (None, *roles):
            table.give(column, "skip")
    finish(table, notes if say else Notes(), kept=())


def note_unkept(table: Table, column: int, notes: Notes) -> None:
    table.give(column, "unkept")
    if not all(is_blank(cell) or as_number(cell) == 0 for cell in set(table.series(column).cells)):
        notes.rule(f"Left out {table.named(column)}: its rule is not kept. To keep it, give it a role.")
