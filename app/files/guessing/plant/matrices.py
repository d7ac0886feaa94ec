"""Gives roles to the matrices that stand beside a matrix of times."""

from app.files import words
from app.files.errors import Unreadable
from app.files.tables.table import BOTH, Table


def give_setup_roles(table: Table) -> None:
    ids, *columns = table.columns()
    table.give(ids, "job", BOTH)
    table.give(columns, "times", BOTH)


def give_order_roles(order: Table, times: Table) -> None:
    """It has the machine of each step, in a table of the same shape as the times."""
    columns, steps = order.columns(), [times.series(column).label for column in times.having("times")]
    if order.header is None and len(order.rows) == len(times.rows) + 1:
        order.header = order.rows.pop(0)
    labels = {words.key(order.label(column)): column for column in columns}
    if all(steps) and all(words.key(step) in labels for step in steps):
        # The same headers say which columns belong together.
        same = [labels[words.key(step)] for step in steps]
        columns = (order.having("job", "id", "product") or [c for c in columns if c not in same])[:1] + same
        order.settled["order"] = columns
    ids = columns[: len(columns) - len(steps)]
    if len(ids) > 1 or len(columns) < len(steps):
        raise Unreadable(f"{order.top}: the machines' order needs the same rows and columns as the times.")
    by_machine = not all(steps) or all(map(words.names_a_machine, steps))
    order.give(order.columns(), "skip")
    order.give(ids, "job", BOTH)
    order.give(columns[len(ids) :], "route" if by_machine else "machine", BOTH)
