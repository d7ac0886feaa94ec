"""A list of operations that was made from a wide table, and still names that table's cells."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from app.files import words
from app.files.cells.grid import Allowance, Cell, Row, as_text, is_value, row_of
from app.files.errors import Unreadable
from app.files.tables.evidence import KEYS
from app.files.tables.table import Table
from solvers.core.values.faults import quoted


class Visit(NamedTuple):
    step: int
    cells: list[Cell]
    sources: list[int]
    """The column that each cell came from."""


class Spread(NamedTuple):
    """How a table spreads the operations over its columns."""

    columns: list[int]
    labels: list[str]
    """For the cells of a visit."""
    visits: Callable[[Row], Iterable[Visit]]
    note: str
    in_turn: bool = True
    """False under the names of machines, which a job may visit or choose from."""
    sure: bool = True
    choice: bool = False
    """Whether a row is one step, and its visits are alternatives."""


class Stacked(Table):
    def __init__(self, table: Table, spread: Spread, allowance: Allowance) -> None:
        own = [column for column in table.columns() if column not in spread.columns]
        meanings = {column: words.meaning(table.label(column)) for column in own}
        keys = [column for column in own if meanings[column] in KEYS] or [
            column for column in own[:1] if column < spread.columns[0] and not meanings[column]
        ]
        # Where a row is already one step, its machines are a choice.
        stepped = bool({"step", "operation"} & set(meanings.values())) and not _are_unique(table, keys)
        stepped = stepped or (spread.choice and "step" in meanings.values())
        self.has_routes = spread.in_turn and not stepped
        if keys and not stepped and not spread.choice:
            _check_unique(table, keys)
        before, added = ["Job"] * (not keys), ["Step"] * self.has_routes
        labels: list[Cell] = [*before, *map(table.label, own), *added, *spread.labels]
        if keys and not meanings[keys[0]] and words.corner_role(labels[0]) != "machine":
            labels[0] = "Job"
        super().__init__(table.sheet, Row((table.header or table.rows[0]).number, labels), [], table.title)
        self.original, self.spread, self.above, self.units = table, spread, table.above, table.units
        if table.units:
            lead: list[Cell] = [*[""] * len(before), *map(table.units.cell, own), *[""] * len(added)]
            first = next((visit for row in table.rows for visit in spread.visits(row)), Visit(0, [], []))
            self.units = Row(table.units.number, [*lead, *map(table.units.cell, first.sources)])
        self._sources: dict[int, list[int]] = {}
        self._own = [*spread.columns[:1] * len(before), *own, *spread.columns[:1] * len(added)]
        for number, row in enumerate(table.rows, 1):
            details: list[Cell] = [*[f"J{number}"] * len(before), *map(row.cell, own)]
            # A job with no work must not vanish.
            for visit in [*spread.visits(row)] or [Visit(1, [], [])]:
                step = row.number if spread.choice else visit.step
                self.rows.append(row_of(row.number, details + [step] * len(added) + visit.cells))
                self._sources[id(self.rows[-1])] = visit.sources
            allowance.check(len(self.rows) * len(labels))

    def _source(self, row: Row, column: int) -> int:
        sources = self._own + self._sources.get(id(row), [])
        return sources[column] if column < len(sources) else self.spread.columns[0]

    def place(self, row: Row, column: int | None = None) -> str:
        return self.original.place(row, None if column is None else self._source(row, column))

    def column_name(self, column: int) -> str:
        if column < len(self._own) and self._own[column] not in self.spread.columns:
            return self.original.column_name(self._own[column])
        return f"each operation's {quoted(self.label(column))}"


def _are_unique(table: Table, keys: list[int]) -> bool:
    return len({tuple(map(row.cell, keys)) for row in table.rows}) == len(table.rows)


def _check_unique(table: Table, keys: list[int]) -> None:
    """Two rows of one job would merge, step by step."""
    first: dict[tuple[Cell, ...], Row] = {}
    for row in table.rows:
        key = tuple(map(row.cell, keys))
        if not any(cell != "" for cell in key) and any(map(is_value, row.cells)):
            raise Unreadable(f"{table.place(row, keys[0])}: the job has no id.")
        if (earlier := first.setdefault(key, row)) is not row:
            name = quoted(as_text(key[0]))
            raise Unreadable(f"{table.place(row, keys[0])}: {name} is already in row {earlier.number}.")
