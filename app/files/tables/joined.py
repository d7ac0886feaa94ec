"""Joins two tables by a key. Messages still name the files' own cells."""

from copy import copy

from app.files.cells.grid import Allowance, Cell, Row, as_text, row_of
from app.files.cells.lists import names_in
from app.files.errors import Place
from app.files.notation.names import name_key
from app.files.tables.table import Table


class Joined(Table):
    """Each row of `left` comes once for each row of `right` that matches it, and once if none does.

    `keys` are the pairs of columns that must match. A cell that lists several names matches each.
    """

    def __init__(self, left: Table, right: Table, keys: list[tuple[int, int]], allowance: Allowance) -> None:
        self.left, self.right, self.keys = left, right, keys
        self.offset = max(left.all_columns(), default=0) + 1
        self._partners: dict[int, tuple[Row, Row | None]] = {}
        top = left.header or Row(0, [])
        header = self._beside(top, right.header)
        super().__init__(left.sheet, header, [], left.title, key=left.key, alone=False, role=left.role)
        self.earlier, self.role_is_given = left.earlier, left.role_is_given
        self.skips_the_rest = left.skips_the_rest
        self.units = self._beside(left.units or Row(0, []), right.units)
        own, theirs = zip(*keys, strict=True)
        wanted = {_key(row, own) for row in left.rows}
        index: dict[tuple[str, ...], list[Row]] = {}
        for row in right.rows:
            for key in [_key(row, theirs)] if _key(row, theirs) in wanted else _each(row, theirs):
                index.setdefault(key, []).append(row)
        width = self.offset + max(right.all_columns(), default=0) + 1
        for row in left.rows:
            whole = _key(row, own) in index
            pairs = [
                (key, one)
                for key in ([_key(row, own)] if whole else _each(row, own))
                for one in index.get(key, ())
            ]
            allowance.check((len(self.rows) + len(pairs)) * width)
            others: list[Row | None] = [one for _, one in pairs]
            for other in others or [None]:
                self.rows.append(joined := self._beside(row, other))
                self._partners[id(joined)] = row, other
                if other and not whole:
                    joined.cells[own[-1]] = other.cell(theirs[-1])

    def _beside(self, row: Row, other: Row | None) -> Row:
        gap: list[Cell] = [""] * (self.offset - len(row.cells))
        return row_of(row.number, [*row.cells[: self.offset], *gap, *(other.cells if other else ())])

    def side(self, column: int) -> tuple[Table, int]:
        """The table that a column came from, and its place there."""
        return (self.left, column) if column < self.offset else (self.right, column - self.offset)

    def place(self, row: Row, column: int | None = None) -> Place:
        own, other = self._partners.get(id(row), (row, None))
        if column is None or column < self.offset:
            return self.left.place(own, column)
        return self.right.place(other, column - self.offset) if other else self.left.place(own)

    def column_name(self, column: int) -> str:
        table, place = self.side(column)
        return table.column_name(place)

    def named(self, *columns: int) -> str:
        sides = [self.side(column) for column in columns]
        own = ((one, [place for table, place in sides if table is one]) for one in (self.left, self.right))
        return ", ".join(table.named(*places) for table, places in own if places)

    def column_key(self, column: int) -> str:
        table, place = self.side(column)
        return table.column_key(place)


def _key(row: Row, columns: tuple[int, ...]) -> tuple[str, ...]:
    return tuple(name_key(as_text(row.cell(column))) for column in columns)


def _each(row: Row, columns: tuple[int, ...]) -> list[tuple[str, ...]]:
    """The keys of a row whose last key may list several names."""
    first = _key(row, columns[:-1])
    return list(dict.fromkeys((*first, name_key(name)) for name in names_in(as_text(row.cell(columns[-1])))))


def exploded(table: Table, column: int, allowance: Allowance) -> Table:
    """With a row for each name in the cells of a column."""
    rows: list[Row] = []
    for row in table.rows:
        names = names_in(as_text(row.cell(column)))
        allowance.check((len(rows) + len(names)) * len(row.cells))
        each = (row._replace(cells=[*row.cells[:column], name, *row.cells[column + 1 :]]) for name in names)
        rows += each if len(names) > 1 else [row]
    longer = copy(table)
    longer.rows = rows
    longer.forget()
    return longer
