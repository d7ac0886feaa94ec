"""Decides which of a file's tables are wide, and stacks them."""

from app.files import words
from app.files.cells.grid import Allowance
from app.files.hints import Hints
from app.files.notes import Notes
from app.files.tables.evidence import WORK_TIMES, values_of
from app.files.tables.finding import is_period
from app.files.tables.table import Table
from app.files.tables.wide.groups import spread_in_groups
from app.files.tables.wide.stacked import Stacked
from app.files.tables.wide.stops import spread_in_cells, spread_in_numbers


def with_rows_stacked(tables: list[Table], hints: Hints, allowance: Allowance) -> list[Table]:
    """A caller who says that it is a matrix is believed."""
    if hints.layout not in (None, "long"):
        return tables
    timed = any(map(_has_times, tables))

    def stacked(table: Table) -> Table:
        if not table.rows or is_period(table):
            return table
        spread = spread_in_groups(table) or (
            None if hints.decimal else spread_in_numbers(table, hints.layout)
        )
        spread = spread or (None if timed else spread_in_cells(table))
        return Stacked(table, spread, allowance) if spread else table

    return list(map(stacked, tables))


def _has_times(table: Table) -> bool:
    """In a column that says so, or in a matrix."""
    meanings = {column: words.meaning(table.label(column)) for column in table.columns()[:100]}
    found = [
        meaning
        for column, meaning in meanings.items()
        if meaning in (None, "step", "machine", *WORK_TIMES)
        and meaning != "total"
        and values_of(table, column).kind in ("numbers", "lists")
    ]
    return not is_period(table) and (len(found) > 1 or bool(set(found) & set(WORK_TIMES)))


def note_stacking(table: Table, notes: Notes) -> None:
    if isinstance(table, Stacked):
        if table.spread.sure:
            notes.add(table.spread.note)
        else:
            notes.wish(f"{table.spread.note} If that is wrong, set layout=jobs-down.")
