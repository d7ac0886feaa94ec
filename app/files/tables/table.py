"""A table of cells, the roles that it and its columns have, and how to ask for others."""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from app.files.cells.grid import Allowance, Cell, Row, Series, Sheet, as_text, row_of
from app.files.errors import Place, Unreadable, ask, detail
from app.files.notation.names import header_key, spelling
from app.files.notation.units import unit_of, without_unit
from app.files.notes import capital, some
from solvers.core.values.faults import MOST_FAULTS, quoted

HEADER, VALUES, BOTH, PLACE, GIVEN = "header", "values", "header and values", "position", "set by you"

KNOWN = "exact header"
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

    options: dict[int, dict[str, Any]] = field(default_factory=dict)
    """Fields of a profile's column that are already settled, such as its unit."""
    settled: dict[str, Any] = field(default_factory=dict)
    """The same for the fields of a profile's table."""
    dropped: list[Row] = field(default_factory=list)
    """The rows that were taken out, such as totals."""
    skips_the_rest: bool = False
    """Whether the caller has said to leave out the columns that are not known."""
    _having: dict[tuple[str | None, ...], list[int]] | None = None
    _keys: tuple[int, Counter[str]] | None = None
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

    def headers(self) -> dict[int, str]:
        """What a profile calls each column: `#3` has no header, and `Time #2` is the second Time."""
        labels = {column: self.label(column) for column in self.all_columns()}
        counts, seen = Counter(map(header_key, labels.values())), Counter[str]()
        headers, heading = {}, ""
        for number, (column, label) in enumerate(labels.items(), 1):
            heading = (as_text(self.above.cell(column)) if self.above else "") or heading
            if label and heading and counts[header_key(label)] > 1:
                label = f"{heading} / {label}"
            seen[key := header_key(label)] += 1
            headers[column] = (
                f"#{number}" if not label else f"{label} #{seen[key]}" if seen[key] > 1 else label
            )
        return headers

    def forget(self) -> None:
        """After its rows were replaced."""
        self._used, self._cells = None, {}

    def place(self, row: Row, column: int | None = None) -> Place:
        sheet = f"{capital(self.source)}, row" if self.source else "Row"
        place = Place(f"{sheet} {row.number}" + ("" if column is None else f", {self.column_name(column)}"))
        place.table, place.row = self.key, row.number
        place.column = None if column is None else self.label(column) or f"#{column + 1}"
        return place

    @property
    def source(self) -> str:
        return source_of(self.sheet)

    @property
    def top(self) -> Place:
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

    def cells_of(self, column: int) -> Series:
        rows = self.rows
        if len(self._cells.get(column, ())) != len(rows) or not rows:
            self._cells[column] = [row.cell(column) for row in rows]
        return Series("", self._cells[column], lambda at: self.place(rows[at], column))

    def series(self, column: int) -> Series:
        """With the name and the unit that its header shows."""
        label, unit = without_unit(self.label(column))
        unit = unit or (unit_of(self.units.cell(column)) if self.units else None)
        return self.cells_of(column)._replace(label=label, unit=unit)

    def having(self, *roles: str | None) -> list[int]:
        if self._having is not None and roles in self._having:
            return self._having[roles]
        found = [column for column in self.columns() if self.roles.get(column) in roles]
        return found if self._having is None else self._having.setdefault(roles, found)

    @contextmanager
    def with_fixed_roles(self) -> Iterator[None]:
        """Meanwhile `having` remembers its answers, so that it can be asked for each column."""
        self._having = {}
        try:
            yield
        finally:
            self._having = None

    def first(self, *roles: str) -> Series | None:
        columns = self.having(*roles)
        return self.series(columns[0]) if columns else None

    def texts(self, *roles: str) -> list[str]:
        """Those of the first such column, or empty ones."""
        series = self.first(*roles)
        return series.texts() if series else [""] * len(self.rows)

    def is_given(self, column: int) -> bool:
        return self.evidence.get(column) in (GIVEN, KNOWN)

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
        if self._keys is None or self._keys[0] != id(self.header):
            self._keys = id(self.header), Counter(spelling(self.label(one)) for one in self.all_columns())
        return self.within(name if name and self._keys[1][spelling(name)] == 1 else str(column + 1))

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
        self.original, self.skips_the_rest = table, table.skips_the_rest
        self._lines = [table.header or table.rows[0], *table.rows]
        self.ignored = set() if table.header else {0}
        for column, row in enumerate(table.rows, 1):
            if (role := table.given_rows.get(row.number, "keep")) != "keep":
                self.give(column, role, GIVEN)

    def place(self, row: Row, column: int | None = None) -> Place:
        return self.original.place(self._lines[1 if column is None else column], row.number)

    def column_name(self, column: int) -> str:
        label = self.label(column)
        return f"row {self._lines[column].number}" + (f" ({quoted(label)})" if label else "")

    def column_key(self, column: int) -> str:
        return self.within(f"row{self._lines[column].number}")


def merged_header(upper: Row, lower: Row) -> Row:
    """A header of two rows. The upper one fills the gaps of the lower."""
    names = [cell or upper.cell(column) for column, cell in enumerate(lower.cells)]
    return lower._replace(cells=names + upper.cells[len(names) :])


def parted(sheet: Sheet, edges: list[int], allowance: Allowance | None = None) -> list[Sheet]:
    """Tables that stand side by side, as sheets of their own. Their cells keep their columns."""
    if allowance:
        allowance.check(len(sheet.rows) * sum(edges))
    parts = []
    for start, stop in pairwise([0, *edges, sys.maxsize]):
        rows = (row_of(row.number, [""] * start + row.cells[start:stop]) for row in sheet.rows)
        parts.append(sheet._replace(rows=[row for row in rows if row.cells]))
    return parts if edges else [sheet]


def check_widths(table: Table, needed: int) -> None:
    """In a text file, a row of another length has lost or gained a separator, and its cells have shifted."""
    named = len(table.header.cells) if table.header else None
    faults: list[str] = []
    for row in table.rows:
        if row.width is not None and row.width <= needed:
            faults.append(
                detail(
                    "row_width",
                    f"the row has {row.width} cells, not {needed + 1}.",
                    table.place(row, row.width),
                )
            )
        elif named and table.header and row.width and len(row.cells) > (table.header.width or named):
            cell = quoted(row.cells[-1])
            faults.append(
                detail(
                    "row_width",
                    f"{cell} is past the header's last column.",
                    table.place(row, len(row.cells) - 1),
                )
            )
        if len(faults) > MOST_FAULTS:
            break
    if faults:
        raise Unreadable(faults)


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


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
