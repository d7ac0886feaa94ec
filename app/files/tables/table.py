"""A table of cells, the roles that it and its columns have, and how to ask for others."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from app.files import words
from app.files.cells.grid import Cell, Row, Series, Sheet, as_text
from app.files.errors import Unreadable, ask
from app.files.notes import capital, some
from solvers.core.values.faults import quoted

HEADER, VALUES, BOTH, PLACE, GIVEN = "header", "values", "header and values", "position", "set by you"

Setting = Mapping[str, str]
"""Roles by the keys of tables, columns or rows."""


@dataclass(eq=False)
class Table:
    sheet: Sheet
    header: Row | None = None
    rows: list[Row] = field(default_factory=list)
    title: str = ""
    units: Row | None = None
    above: Row | None = None
    """The upper row of a header of two."""
    ignored: set[int] = field(default_factory=set)

    key: str = "1"
    alone: bool = True
    """Whether it is the file's only table."""
    role: str = "jobs"
    role_is_given: bool = False
    roles: dict[int, str] = field(default_factory=dict)
    """By column. Until it is settled, an entry may be a meaning that is no role, such as `priority`."""
    evidence: dict[int, str] = field(default_factory=dict)
    explained: set[int] = field(default_factory=set)
    """The columns that are left out for a known cause, such as sums."""
    given_rows: dict[int, str] = field(default_factory=dict)
    """The caller's roles, by the rows' numbers."""
    earlier: str = ""
    """The caller's `roles`, which advice must keep."""

    _used: tuple[tuple[int, int], list[int]] | None = None
    _cells: dict[int, list[Cell]] = field(default_factory=dict)
    """Both are kept for speed. Rows are only ever added or only dropped, so their count shows a change."""

    def columns(self) -> list[int]:
        """Those that have a name or a value, and are not ignored."""
        return [column for column in self.all_columns() if column not in self.ignored]

    def all_columns(self) -> list[int]:
        state = (len(self.rows), id(self.header))
        if self._used is None or self._used[0] != state:
            rows = [self.header, *self.rows] if self.header else self.rows
            used = set(range(max((len(row.cells) for row in rows if "" not in row.cells), default=0)))
            for row in rows:
                if len(row.cells) > len(used) or len(used) <= max(used, default=0):
                    used.update(column for column, cell in enumerate(row.cells) if cell != "")
            self._used = state, sorted(used)
        return self._used[1]

    def label(self, column: int) -> str:
        return as_text(self.header.cell(column)) if self.header else ""

    def place(self, row: Row, column: int | None = None) -> str:
        sheet = f"{capital(self.source)}, row" if self.source else "Row"
        return f"{sheet} {row.number}" + ("" if column is None else f", {self.column_name(column)}")

    @property
    def source(self) -> str:
        return source_of(self.sheet)

    @property
    def top(self) -> str:
        """Where it begins."""
        return self.place(self.header or self.rows[0])

    def column_name(self, column: int) -> str:
        label = self.label(column)
        details = [_letters(column)] * bool(self.sheet.name) + [quoted(label)] * bool(label)
        return f"column {column + 1}" + (f" ({', '.join(details)})" if details else "")

    def named(self, *columns: int) -> str:
        """For a sentence that stands alone."""
        names = some([self.column_name(column) for column in columns])
        return f"{names} of {self.source}" if self.source and not self.alone else names

    def series(self, column: int) -> Series:
        label, unit = words.without_unit(self.label(column))
        unit = unit or (words.unit(self.units.cell(column)) if self.units else None)
        rows = self.rows
        if len(self._cells.get(column, ())) != len(rows) or not rows:
            self._cells[column] = [row.cell(column) for row in rows]
        return Series(label, self._cells[column], lambda at: self.place(rows[at], column), unit)

    def having(self, *roles: str | None) -> list[int]:
        return [column for column in self.columns() if self.roles.get(column) in roles]

    def first(self, *roles: str) -> Series | None:
        columns = self.having(*roles)
        return self.series(columns[0]) if columns else None

    def texts(self, *roles: str) -> list[str]:
        """Those of the first such column, or empty ones."""
        series = self.first(*roles)
        return series.texts() if series else [""] * len(self.rows)

    def is_given(self, column: int) -> bool:
        return self.evidence.get(column) == GIVEN

    def give(self, columns: int | Iterable[int], role: str, evidence: str | None = None) -> None:
        """What the caller has set stays."""
        for column in [columns] if isinstance(columns, int) else columns:
            if evidence == GIVEN or not self.is_given(column):
                self.roles[column] = role
                self.evidence[column] = evidence or self.evidence.get(column, HEADER)

    def leave_out(self, columns: Iterable[int], evidence: str | None = None) -> None:
        """For a known cause, so that nothing more need be said of them."""
        for column in columns:
            self.give(column, "skip", evidence)
            self.explained.add(column)

    def column_key(self, column: int) -> str:
        name = token(self.label(column))
        alike = [other for other in self.all_columns() if spelling(self.label(other)) == spelling(name)]
        return self.within(name if name and alike == [column] else str(column + 1))

    def within(self, key: str) -> str:
        return key if self.alone else f"{self.key}/{key}"

    def setting(self, roles: Mapping[int, str]) -> Setting:
        return {self.column_key(column): role for column, role in roles.items()}

    def advice(self, setting: Setting) -> str:
        """A whole value for the parameter `roles`."""
        return ",".join(filter(None, [self.earlier, *(f"{key}:{role}" for key, role in setting.items())]))

    def ask(self, cause: str, *settings: Setting) -> Unreadable:
        return ask(cause, "roles", dict.fromkeys(map(self.advice, settings)))

    def ask_of(self, column: int, cause: str, *roles: str) -> Unreadable:
        self.roles.pop(column, None)
        settings = (self.setting({column: role}) for role in roles)
        return self.ask(f"{capital(self.named(column))} {cause}", *settings)


class Turned(Table):
    """A table whose jobs run across, turned to a row for each. Messages still name the file's own cells."""

    def __init__(self, table: Table, labels: int | None, columns: list[int]) -> None:
        def cells(corner: Cell, column: int) -> list[Cell]:
            return [corner, *(row.cell(column) for row in table.rows)]

        header = None
        if labels is not None:
            names = cells(table.label(labels), labels)
            header = Row(labels, [as_text(name).removesuffix(":").rstrip() or name for name in names])
        rows = [
            Row(column, cells(table.header.cell(column) if table.header else "", column))
            for column in columns
        ]
        super().__init__(table.sheet, header, rows, table.title, key=table.key, alone=table.alone)
        self.role, self.role_is_given, self.earlier = table.role, table.role_is_given, table.earlier
        self.original = table
        self._lines = [table.header or table.rows[0], *table.rows]
        self.ignored = set() if table.header else {0}
        for column, row in enumerate(table.rows, 1):
            if (role := table.given_rows.get(row.number, "keep")) != "keep":
                self.give(column, role, GIVEN)

    def place(self, row: Row, column: int | None = None) -> str:
        return self.original.place(self._lines[1 if column is None else column], row.number)

    def column_name(self, column: int) -> str:
        label = self.label(column)
        return f"row {self._lines[column].number}" + (f" ({quoted(label)})" if label else "")

    def column_key(self, column: int) -> str:
        return self.within(f"row{self._lines[column].number}")


def source_of(sheet: Sheet) -> str:
    """Such as `sheet 'Orders'`. Nothing for a lone text file."""
    parts = [f"{kind} {quoted(name)}" for kind, name in (("file", sheet.file), ("sheet", sheet.name)) if name]
    return ", ".join(parts)


def name_of(sheet: Sheet) -> str:
    """Among several files, one whose sheet is called `Sheet1` goes by its own name."""
    file = (sheet.file or "").rsplit(".", 1)[0]
    return file if not sheet.name or (file and re.fullmatch(r"[^\W\d]{4,} ?1", sheet.name)) else sheet.name


def token(name: str) -> str:
    """The name as it can be pasted into a query or a shell. Nothing if it could be taken for a number."""
    text = re.sub(r"\W+", "_", name[:200]).strip("_")
    return "" if len(text) > 40 or re.fullmatch(r"(row)?[\d_]*", text, re.IGNORECASE) else text


def spelling(name: str) -> str:
    return re.sub(r"[\W_]+", "", name[:200].casefold())


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
