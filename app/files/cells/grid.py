"""Rows of cells, whatever kind of file they came from, and where each cell was."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import islice
from typing import NamedTuple, TypeAlias

from app.files.cells.spelling import ISO_DATE, minutes_in, plain_date
from app.files.errors import Unreadable
from app.files.notation.units import unit_of
from solvers.core.values.faults import MOST_FAULTS, quoted
from solvers.core.values.limits import Limits

Cell: TypeAlias = str | int | float | datetime | timedelta
"""An empty cell is the empty string."""

LONGEST_VALUE = 64
ERROR_VALUES = frozenset({"#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"})

_NUMBER = re.compile(r"[-+−]?(\d[\d.,'’   ]*|[.,]\d+)([eE][-+]?\d+)?")
_TIME = re.compile(r"\d+:\d\d(:\d\d([.,]\d+)?)?")
_DATE = re.compile(r"(\d{1,4}[-/. ]+(\d\d?|[^\W\d]{3,9})[-/., ]+|[^\W\d]{3,9}\.? \d\d?,? )\d{1,4}([ T,].*)?")
_MAY_BE_A_DATE = re.compile(r"\d\D+\d+\D+\d|\d[^\d.,]\D*\d\d|\d\.\D+\d\d|\d, \d")
_WITH_UNIT = re.compile(r"([\d.,]+) ?([^\W\d]+)\.?")


def heads_our_schedule(names: Sequence[object]) -> bool:
    """Whether they are the header of a schedule that we export.

    No row of that is a comment, whatever its id.
    """
    return list(names[:5]) == ["job", "operation", "machine", "start", "end"]


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    """Without the empty ones at the end."""
    width: int | None = None
    """In a text file, how many cells were written, empty or not."""

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


class Sheet(NamedTuple):
    name: str | None
    """None for a text file."""
    rows: list[Row]
    """Without the blank ones."""
    delimiter: str | None = None
    from_1904: bool = False
    """Whether its workbook counts days from 1904, as old Macs did."""
    file: str | None = None
    """Where several files are read together."""
    adapter: str | None = None
    """The one that made it from a system's own sheets."""


class Formula(str):
    """The text of a formula that was never calculated."""

    __slots__ = ()

    @property
    def fault(self) -> str:
        return f"the formula {quoted(self)} has no value. Open the file, recalculate it and save it again."


class Series(NamedTuple):
    """The cells of one column or row that hold the same kind of thing."""

    label: str
    cells: list[Cell]
    place: Callable[[int], str]
    unit: int | None = None
    """In seconds, where the file names one."""

    def at(self, rows: list[int]) -> "Series":
        """Some of its cells."""
        return self._replace(cells=[self.cells[at] for at in rows], place=lambda at: self.place(rows[at]))

    def texts(self) -> list[str]:
        """The cells as ids or words."""
        faults = (
            f"{self.place(at)}: {cell.fault if isinstance(cell, Formula) else f'{cell} is an error value.'}"
            for at, cell in enumerate(self.cells)
            if type(cell) is Formula or cell in ERROR_VALUES
        )
        if details := list(islice(faults, MOST_FAULTS)):
            raise Unreadable(details)
        return list(map(as_text, self.cells))


def row_of(number: int, cells: list[Cell], width: int | None = None) -> Row:
    while cells and cells[-1] == "":
        cells.pop()
    return Row(number, cells, width)


def as_text(cell: Cell) -> str:
    """A cell as an id. A spreadsheet shows the number 1001.0 as 1001."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def is_date(cell: Cell) -> bool:
    if isinstance(cell, str):
        if ISO_DATE.fullmatch(cell):
            return True
        if len(cell) > LONGEST_VALUE or not _MAY_BE_A_DATE.search(cell):
            return False
        text = plain_date(cell)
        return _DATE.fullmatch(text) is not None and _has_year(text)
    return isinstance(cell, datetime)


def _has_year(text: str) -> bool:
    """Tells 02.03.2026 and 2/3/26 from 1.234.567 and from "Line 2 51"."""
    return bool(re.search(r"(19|20|21)\d\d(?!\d)|^\d\d?[-/.]\w\w?\w?[-/.]\d\d\b", text))


def is_value(cell: Cell) -> bool:
    """Whether it is a number, a length of time or a date."""
    if not isinstance(cell, str):
        return True
    return len(cell) <= LONGEST_VALUE and (cell.isdecimal() or _reads_as_value(cell))


@lru_cache(maxsize=4096)
def _reads_as_value(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text) or _TIME.fullmatch(text) or own_unit(text) or is_date(text))


def own_unit(text: str) -> tuple[str, int] | None:
    """`1.5 h` is `1.5` and 3600."""
    if (minutes := minutes_in(text)) is not None:
        return str(minutes), 60
    match = _WITH_UNIT.fullmatch(text)
    seconds = unit_of(match[2]) if match and not match[2].isupper() else None
    return (match[1], seconds) if match and seconds else None


class Allowance:
    """Refuses a file as soon as it has more cells than any request within the limits needs."""

    def __init__(self, limits: Limits | None) -> None:
        self.most = self._widest = 2**62
        if limits:
            rows = max(limits.max_durations, limits.max_single_machine_jobs) + limits.max_downtime_periods
            self.most = 4 * rows + 10_000
            self._widest = 2 * max(limits.max_jobs, limits.max_machines) + 100
        self._spent = 0

    def check(self, cells: int) -> None:
        if cells > self.most:
            raise Unreadable(f"The file has more than {self.most:,} cells, which is the limit.")

    def row(self, number: int, cells: list[Cell], width: int | None = None) -> Row:
        # A row costs as much as several cells, however short it is.
        self._spent += max(len(cells), 4)
        self.check(self._spent)
        row = row_of(number, cells, width)
        if len(row.cells) > self._widest:
            raise Unreadable(f"Row {number} has more than {self._widest:,} cells, which is the limit.")
        return row
