"""A list of operations that was made from a wide table, and still names that table's cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from app.files.cells.grid import Allowance, Cell, Row, as_text, is_value, row_of
from app.files.cells.numbers import as_number, is_gap
from app.files.cells.stops import stops_with_times
from app.files.errors import Place, Unreadable, fault
from app.files.tables.table import Table
from solvers.core.values.faults import quoted

STACKED = "Stacked "
"""It begins the headers of the columns that stacking makes."""
_NUMBER_PAIR = re.compile(r"[(\[]? ?(\d{1,3}) ?[,;/ ] ?(\d+(?:\.\d+)?) ?[)\]]?")


class Visit(NamedTuple):
    step: int
    cells: list[Cell]
    sources: list[int]
    """The column that each cell came from."""


@dataclass
class Spread:
    """How a table spreads the operations over its columns. A profile's `Stack` explains the fields."""

    groups: list[dict[str, int]] = field(default_factory=list)
    machines: list[str] = field(default_factory=list)
    cells: list[int] = field(default_factory=list)
    numbered_machines: bool = False
    numbered_jobs: bool = False
    steps: Literal["columns", "rows"] | None = "columns"
    note: str = ""
    sure: bool = True

    def __post_init__(self) -> None:
        self.columns = self.cells or sorted(column for group in self.groups for column in group.values())
        self._fields = list(dict.fromkeys(name for group in self.groups for name in group))
        self.labels = ["Machine", "Time"] if self.cells else ["Machine"] * bool(self.machines) + self._fields

    def visits(self, table: Table, row: Row) -> Iterator[Visit]:
        for at, group in enumerate(self.groups):
            cells: list[Cell] = [row.cell(group[name]) if name in group else "" for name in self._fields]
            if not all(is_gap(cell) or as_number(cell) == 0 for cell in cells):
                sources = [group.get(name, min(group.values())) for name in self._fields]
                named = self.machines[at : at + 1]
                yield Visit(at + 1, [*named, *cells], sources[: len(named)] + sources)
        step = 0
        for at, column in enumerate(self.cells):
            cell = row.cell(column)
            if is_gap(cell):
                continue
            pair = number_pair(cell) if self.numbered_machines else None
            stops = [[(f"M{pair[0]}", pair[1])]] if pair else stops_with_times(cell)
            if not stops:
                raise fault(
                    table.place(row, column), f"{quoted(cell)} is no machine with a time, as in M1(3)."
                )
            for ways in stops:
                step = at + 1 if pair else step + 1
                yield from (Visit(step, [*way], [column] * 2) for way in ways)


def number_pair(cell: Cell) -> tuple[str, str] | None:
    """`(0, 5)` is machine 0 for 5."""
    match = _NUMBER_PAIR.fullmatch(cell) if isinstance(cell, str) else None
    return (match[1], match[2]) if match else None


class Stacked(Table):
    def __init__(self, table: Table, spread: Spread, keys: list[int], allowance: Allowance) -> None:
        """No two rows may be alike in the columns `keys`."""
        spreading = set(spread.columns)
        own = [column for column in table.columns() if column not in spreading]
        if keys:
            _check_unique(table, keys)
        before, added = ["Job"] * spread.numbered_jobs, ["Step"] * bool(spread.steps)
        labels: list[Cell] = [*before, *map(table.label, own), *added, *spread.labels]
        header = Row((table.header or table.rows[0]).number, labels)
        super().__init__(
            table.sheet, header, [], table.title, key=table.key, alone=table.alone, role=table.role
        )
        self.original, self.spread, self.above, self.units = table, spread, table.above, table.units
        if table.units:
            lead: list[Cell] = [*[""] * len(before), *map(table.units.cell, own), *[""] * len(added)]
            first = next((one for row in table.rows for one in spread.visits(table, row)), Visit(0, [], []))
            self.units = Row(table.units.number, [*lead, *map(table.units.cell, first.sources)])
        self._sources: dict[int, list[int]] = {}
        self._own = [*spread.columns[:1] * len(before), *own, *spread.columns[:1] * len(added)]
        self._kept = dict(enumerate(own, len(before)))
        for number, row in enumerate(table.rows, 1):
            details: list[Cell] = [*[f"J{number}"] * len(before), *map(row.cell, own)]
            # A job with no work must not vanish.
            for visit in [*spread.visits(table, row)] or [Visit(1, [], [])]:
                step = row.number if spread.steps == "rows" else visit.step
                self.rows.append(row_of(row.number, details + [step] * len(added) + visit.cells))
                self._sources[id(self.rows[-1])] = visit.sources
            allowance.check(len(self.rows) * len(labels))

    def headers(self) -> dict[int, str]:
        own = self.original.headers()
        return {
            at: own[self._kept[at]] if at in self._kept else STACKED + self.label(at)
            for at in self.all_columns()
        }

    def _source(self, row: Row, column: int) -> int:
        sources = self._own + self._sources.get(id(row), [])
        return sources[column] if column < len(sources) else self.spread.columns[0]

    def place(self, row: Row, column: int | None = None) -> Place:
        return self.original.place(row, None if column is None else self._source(row, column))

    def column_name(self, column: int) -> str:
        if column in self._kept:
            return self.original.column_name(self._kept[column])
        return f"each operation's {quoted(self.label(column))}"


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
