"""Decides which of a file's tables are wide, and stacks them."""

from app.files import words
from app.files.cells.grid import Allowance
from app.files.guessing.columns.evidence import KEYS, WORK_TIMES, values_of
from app.files.guessing.layout.column_groups import spread_in_groups
from app.files.guessing.layout.finding import is_period
from app.files.guessing.layout.routes_in_cells import spread_in_cells, spread_in_numbers
from app.files.hints import Hints
from app.files.notes import Notes
from app.files.tables.stacked import Spread, Stacked
from app.files.tables.table import Table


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
        return _stacked(table, spread, allowance) if spread else table

    return list(map(stacked, tables))


def _stacked(table: Table, spread: Spread, allowance: Allowance) -> Stacked:
    own = [column for column in table.columns() if column not in spread.columns]
    meanings = {column: words.meaning(table.label(column)) for column in own}
    keys = [column for column in own if meanings[column] in KEYS] or [
        column for column in own[:1] if column < spread.columns[0] and not meanings[column]
    ]
    # Where a row is already one step, its machines are a choice.
    choice, unique = (
        spread.steps == "rows",
        len({tuple(map(r.cell, keys)) for r in table.rows}) == len(table.rows),
    )
    stepped = bool({"step", "operation"} & set(meanings.values())) and not unique
    stepped = stepped or (choice and "step" in meanings.values())
    spread.steps, spread.numbered_jobs = None if stepped else spread.steps, not keys
    found = Stacked(table, spread, [] if stepped or choice else keys, allowance)
    if found.header and keys and not meanings[keys[0]] and words.corner_role(found.label(0)) != "machine":
        found.header.cells[0] = "Job"
    return found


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
            notes.assume("layout", f"{table.spread.note} If that is wrong, set layout=jobs-down.", table.key)
