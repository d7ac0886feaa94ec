"""A table as its profile describes it. This is all that the building of a request sees of a file."""

from collections.abc import Sequence
from functools import cached_property
from itertools import permutations

from app.files.cells.dates import holds_days, holds_times_of_day, on_days
from app.files.cells.grid import Allowance, Cell, Formula, Row, Series, as_text
from app.files.cells.numbers import as_number
from app.files.errors import Place, Unreadable, detail, fault
from app.files.notation.names import header_key, name_key
from app.files.profiles.checking import missing_role
from app.files.profiles.model import OTHERS, SECONDS_IN, ProfileColumn, ProfileTable
from app.files.tables.joined import Joined, exploded
from app.files.tables.table import Table, Turned
from solvers.core.values.faults import MOST_FAULTS, quoted

Match = tuple[ProfileColumn, int]
"""A column of the profile, and its place in the file's table."""

STATES = ("open", "held", "running", "done")
"""The later one wins where a cell has several."""
_MEANINGS = {"status": STATES, "kind": ("work", "break")}
_OF_PROGRESS = ("open", "waiting", "setup", "interrupted", "running", "done")


class Mapped:
    """Its columns are numbered in the order of the profile, and its cells have their `values` applied."""

    def __init__(self, table: Table, profile: ProfileTable, matches: list[Match], *, guessed: bool) -> None:
        self.table, self.profile, self.role, self.rows = table, profile, profile.role, table.rows
        self.sheet, self.source, self.key = table.sheet, table.source, table.key
        self.turned, self.guessed = isinstance(table, Turned), guessed
        self.columns = [column for column, _ in matches]
        self._places = [place for _, place in matches]
        self._having: dict[tuple[str, ...], tuple[int, ...]] = {}
        self._series: dict[int, Series] = {}

    @cached_property
    def top(self) -> Place:
        return self.table.top

    def having(self, *roles: str) -> tuple[int, ...]:
        if roles not in self._having:
            self._having[roles] = tuple(at for at, column in enumerate(self.columns) if column.role in roles)
        return self._having[roles]

    def first(self, *roles: str) -> Series | None:
        return next(map(self.series, self.having(*roles)), None)

    def needed(self, *roles: str) -> Series:
        series = self.first(*roles)
        if series is None:
            raise fault(self.top, f"the table needs a column with the role {roles[0]}.", "missing_column")
        return series

    def texts(self, *roles: str) -> list[str]:
        """Those of the first such column, or empty ones."""
        series = self.first(*roles)
        return series.texts() if series else [""] * len(self.rows)

    def place(self, row: Row, column: int | None = None) -> Place:
        return self.table.place(row, None if column is None else self._places[column])

    def named(self, *columns: int) -> str:
        return self.table.named(*(self._places[column] for column in columns))

    def column_key(self, column: int) -> str:
        return self.table.column_key(self._places[column])

    def names(self, columns: Sequence[int]) -> Series:
        """What these columns are for, as cells of the header."""
        header = self.table.header or self.rows[0]
        cells = ((header.cell(self._places[at]), self.series(at).label) for at in columns)
        names: list[Cell] = [cell if isinstance(cell, Formula) else name for cell, name in cells]
        return Series("", names, lambda at: self.place(header, columns[at]))

    def cell(self, row: int, column: int) -> Cell:
        return self.series(column).cells[row]

    def ask(self, cause: str, *settings: dict[str, str]) -> Unreadable:
        """With the caller's own profile, the answer belongs there and not in a parameter."""
        if self.guessed:
            return self.table.ask(cause, *settings)
        return fault("", f"{cause} Change the file or the profile.", "profile_does_not_fit")

    def series(self, column: int) -> Series:
        """With the unit of its column, or each cell with that of its row."""
        if column not in self._series:
            own = self.columns[column]
            series = self.table.cells_of(self._places[column])
            header = own.header if self.table.label(self._places[column]) else ""
            label = header if own.name is None else own.name
            series = series._replace(label=label, unit=SECONDS_IN.get(own.unit or "shifts"))
            if own.values or own.role in _MEANINGS:
                series = series._replace(cells=self._meanings(own, series))
            self._series[column] = series
            for other, units in enumerate(self.columns) if own.unit_column else ():
                if header_key(units.header) == header_key(own.unit_column or ""):
                    self._series[column] = _with_units(series, self.series(other))
        return self._series[column]

    def moments(self, role: str) -> Series | None:
        """Points in time, joined with the column that has their dates or their times of day."""
        columns = self.having(role)
        if not columns:
            return None
        if columns[0] + 1 in self.having("time_of_day"):
            return on_days(self.series(columns[0]), self.series(columns[0] + 1))
        for days, times in permutations(map(self.series, columns[:2]), 2):
            if holds_days(days) and holds_times_of_day(times):
                return on_days(days, times)
        series, dates = self.series(columns[0]), self.first("date")
        return on_days(dates, series) if dates and role == "start" and holds_times_of_day(series) else series

    def _meanings(self, column: ProfileColumn, series: Series) -> list[Cell]:
        allowed = _MEANINGS.get(column.role)
        allowed = _OF_PROGRESS if allowed and self.role == "progress" else allowed
        known: dict[str, Cell] = {word: word for word in allowed or ()}
        if allowed:
            known[""] = allowed[0]
        known |= {name_key(text): meaning for text, meaning in column.values.items()}
        texts, found, faults = series.texts(), dict[str, Cell | None](), list[str]()
        for at, text in enumerate(texts):
            if text not in found:
                found[text] = _meaning(text, known, allowed, column)
                if allowed and found[text] not in allowed and len(faults) < MOST_FAULTS:
                    cause = (
                        f"the profile does not say what the {column.role} {quoted(text)} means. "
                        f"Add it to the column's values, as one of {', '.join(allowed)}."
                    )
                    faults.append(detail(f"unknown_{column.role}", cause, series.place(at)))
        if faults:
            raise Unreadable(faults)
        pairs = zip(map(found.get, texts), series.cells, strict=True)
        return [cell if meaning is None else meaning for meaning, cell in pairs]


def _meaning(
    text: str, known: dict[str, Cell], allowed: tuple[str, ...] | None, column: ProfileColumn
) -> Cell | None:
    if name_key(text) in known:
        return known[name_key(text)]
    if not allowed:
        return known.get(OTHERS) if text else None
    share = as_number(text.removesuffix("%").strip())
    if share is not None and column.unit in ("percent", "fraction"):
        whole = 1 if column.unit == "fraction" and "%" not in text else 100
        return "done" if share >= whole else "running" if share else "open"
    # SAP writes several statuses in one cell.
    parts = {known.get(name_key(word), known.get(OTHERS)) for word in text.split()}
    return next((one for one in reversed(allowed) if one in parts), None) if parts <= {*allowed} else None


def _with_units(series: Series, units: Series) -> Series:
    pairs = zip(series.cells, (as_text(cell).lower() for cell in units.cells), strict=True)
    return series._replace(
        cells=[
            f"{as_text(cell)} {name}" if name and as_number(cell) is not None else cell
            for cell, name in pairs
        ]
    )


def matches_of(headers: dict[int, str], profile: ProfileTable) -> tuple[list[Match], list[ProfileColumn]]:
    """The profile's columns that the table has, and those that it must have and lacks."""
    places = {header_key(header): place for place, header in reversed(headers.items())}
    found = [
        next((places[key] for name in (one.header, *one.also) if (key := header_key(name)) in places), None)
        for one in profile.columns
    ]
    matches: list[Match] = []
    missing = []
    for column, place in zip(profile.columns, found, strict=True):
        if column.header == OTHERS and place is None:
            taken = set(found)
            others = (other for other in headers if other not in taken)
            matches += [(column.model_copy(update={"header": headers[at]}), at) for at in others]
        elif place is not None:
            matches.append((column, place))
        elif not column.optional and column.role != "skip":
            missing.append(column)
    return matches, missing


def mapped(pairs: list[tuple[ProfileTable, Table]], allowance: Allowance, *, guessed: bool) -> list[Mapped]:
    """The tables in use, each with its tables of details joined to it."""
    found = []
    for profile, table in pairs:
        if profile.role in ("unused", "details"):
            continue
        matches = matches_of(table.headers(), profile)[0]
        for details, other in pairs:
            if details.role == "details" and details.joins == profile.name:
                table, matches = _joined(table, matches, other, details, allowance)
        for column, place in matches:
            if column.split and column.role in ("product", "routing", "job"):
                table = exploded(table, place, allowance)
        roles = {column.role for column, _ in matches}
        if not guessed and (lack := missing_role(profile.role, roles)):
            raise fault(table.top, f"the table {quoted(profile.name)} {lack}.", "missing_column")
        found.append(Mapped(table, profile, matches, guessed=guessed))
    return found


def _joined(
    table: Table, matches: list[Match], other: Table, details: ProfileTable, allowance: Allowance
) -> tuple[Table, list[Match]]:
    places = {header_key(column.header): place for column, place in reversed(matches)}
    own, keys = matches_of(other.headers(), details)[0], []
    for column, place in own:
        if column.joins and header_key(column.joins) in places:
            keys.append((places[header_key(column.joins)], place))
    if len(keys) < sum(bool(column.joins) for column in details.columns):
        cause = f"a column that joins the table {quoted(details.name)} to {quoted(details.joins)} is missing."
        raise fault(other.top, cause, "missing_column")
    joined = Joined(table, other, keys, allowance)
    return joined, matches + [(column, joined.offset + place) for column, place in own]
