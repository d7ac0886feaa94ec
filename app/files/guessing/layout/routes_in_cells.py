"""Finds columns whose cells hold a machine together with its time, such as `M1(3)` or `Saw 5 > Mill 3`."""

import re

from app.files import words
from app.files.cells.grid import Row, as_text
from app.files.cells.numbers import is_gap
from app.files.cells.stops import stops_with_times
from app.files.errors import ask
from app.files.guessing.columns.evidence import values_of
from app.files.tables.stacked import Spread, number_pair
from app.files.tables.table import Table
from solvers.core.values.faults import quoted

_MOST_COLUMNS = 300


def spread_in_cells(table: Table) -> Spread | None:
    """For a file with no other times, so that `Press (2)` elsewhere stays a name."""
    columns = [column for column in table.columns()[:_MOST_COLUMNS] if _holds_stops(table, column)]
    # The ids may look like stops, as `Job 1` does.
    columns = [c for c in columns if c != table.columns()[0] or _heads_a_step(table.label(c) or "ids")]
    cells = [cell for column in columns for cell in values_of(table, column).cells]
    if len(columns) < 2 and not any(len(stops_with_times(cell, words.role)) > 1 for cell in cells):
        return None

    example = quoted(next(filter(stops_with_times, cells)))
    note = f"Read each cell such as {example} as a machine and its time, visited from left to right."
    marked = all(re.search(r"[(\[:=>→]", as_text(cell)) for cell in cells if not is_gap(cell))
    sure = marked and all(_heads_a_step(table.label(column)) for column in columns)
    return Spread(cells=columns, note=note, sure=sure)


def _holds_stops(table: Table, column: int) -> bool:
    if not _heads_a_step(table.label(column)) and words.meaning(table.label(column)) is not None:
        return False
    cells = [cell for cell in values_of(table, column).cells if not is_gap(cell)]
    return 2 * sum(bool(stops_with_times(cell, words.role)) for cell in cells) > len(cells)


def _heads_a_step(label: str) -> bool:
    stem = re.sub(r"\d+(st|nd|rd|th)?|[(\[].*", "", label).strip()
    return words.plain(stem) in ("", "o", "task") or words.meaning(stem) in ("step", "operation", "route")


def spread_in_numbers(table: Table, layout: str | None) -> Spread | None:
    """`(0, 5)` under `Op 1` is machine 0 for 5. So may `4,3` be, unless it is a decimal."""
    columns = [
        c for c in table.columns()[1:_MOST_COLUMNS] if table.label(c) and _heads_a_step(table.label(c))
    ]
    if len(columns) < 2:
        return None
    for row in table.rows:
        pairs = [number_pair(row.cell(column)) for column in columns if not is_gap(row.cell(column))]
        machines = {pair[0] for pair in pairs if pair}
        if not all(pairs) or (len(machines) < len(pairs) and layout != "long" and _is_decimal(row, columns)):
            return None
    written = next((row for row in table.rows if not is_gap(row.cell(columns[0]))), None)
    if written is None:
        return None
    example = quoted(written.cell(columns[0]))
    if layout != "long" and all(_is_decimal(row, columns) for row in table.rows):
        cause = (
            f"{example} may be a time with decimals (jobs-down), or a machine's number and its time (long)."
        )
        raise ask(f"{table.place(written, columns[0])}: {cause}", "layout", ("jobs-down", "long"))

    note = f"Read each cell such as {example} as a machine's number and then its time."
    return Spread(cells=columns, numbered_machines=True, note=note, sure=layout == "long")


def _is_decimal(row: Row, columns: list[int]) -> bool:
    return all(is_gap(cell) or re.fullmatch(r"\d+[, ]\d+", str(cell)) for cell in map(row.cell, columns))
