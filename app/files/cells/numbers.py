"""Reads numbers and lengths of time, with one decimal mark and one unit for the whole file."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import timedelta
from typing import cast

from app.files.cells.grid import LONGEST_VALUE, Cell, Formula, Series, is_date, own_unit
from app.files.errors import Unreadable, ask
from solvers.core.values.clock import SECONDS, Unit
from solvers.core.values.faults import quoted
from solvers.core.values.fields import LARGEST_TIME

Number = int | float

_GAPS = frozenset({"", "-", "–", "—", "--", "x", "×", "n/a", "na", "null", "none"})
_MARKS = {"point": ".", "comma": ","}
_FORMS = {
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+|(?=[{mark}]\d))([{mark}]\d*)?([eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other in ((".", ","), (",", "."))
}
_COUNTED = re.compile(r"([\d.,'’ ]{0,30}\d) ?(%|[^\W\d]{1,10}\.?)")
_CLOCK_FACE = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)


def is_gap(cell: Cell) -> bool:
    """Empty, or one of the signs that people write for empty."""
    return isinstance(cell, str) and cell.casefold() in _GAPS


def is_blank(cell: Cell) -> bool:
    """As `is_gap`, where an `x` may be a tick."""
    return is_gap(cell) and cell not in ("x", "X", "×")


def _readings(text: str) -> dict[str, Number]:
    """What the text is worth with each decimal mark that it allows."""
    if text.isascii() and text.isdecimal():
        return dict.fromkeys(_FORMS, int(text))
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    readings: dict[str, Number] = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(text):
            digits = re.sub(rf"[^-+\deE{mark}]", "", text).replace(mark, ".")
            readings[mark] = int(digits) if digits.isdecimal() else float(digits)
    return readings


def tidy(number: Number) -> Number:
    """Drops the noise of binary arithmetic, as a spreadsheet does when it shows 15 digits."""
    if isinstance(number, int) or not math.isfinite(number):
        return number
    number = float(f"{number:.15g}")
    return int(number) if number.is_integer() else number


def as_number(cell: Cell) -> Number | None:
    """A first look at a cell, before the file's decimal mark is known."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isdecimal() and len(cell) <= LONGEST_VALUE:
            return int(cell)
        return next(iter(_readings(cell).values()), None) if len(cell) <= LONGEST_VALUE else None
    return cell if isinstance(cell, int | float) else None


class Numbers:
    """Looks at all the file's times first, because one cell can show how all the others are meant."""

    def __init__(
        self,
        times: list[Series],
        decimal: str | None,
        unit: Unit | None,
        delimiter: str | None,
        counts: Iterable[Series] = (),
    ) -> None:
        """`counts` are numbers that are no times, such as quantities."""
        others = {cell for series in counts for cell in series.cells if isinstance(cell, str)}
        texts = {
            cell
            for series in times
            for cell in set(series.cells)
            if isinstance(cell, str) and not cell.isdecimal() and len(cell) <= LONGEST_VALUE
        }
        self._forced = decimal is not None
        self._mark = _MARKS[decimal] if decimal else _shown_mark(texts | {c[:LONGEST_VALUE] for c in others})
        self._point_by_default = delimiter == "comma"
        self._stated = SECONDS[unit] if unit else None
        self._headed = {series.unit for series in times if series.unit}
        self._in_cells = {found[1] for text in texts if (found := own_unit(text))}
        spans = [_seconds(cell, series.unit) for series in times for cell in _spans(series.cells, texts)]
        if spans:
            self._in_cells.add(1 if any(span % 60 for span in spans) else 60)
        self.has_clock_faces = any(_CLOCK_FACE.fullmatch(text) and text.count(":") == 1 for text in texts)
        self.seconds = self._stated or min(self._headed | self._in_cells, default=None)
        """The unit of the numbers that come out, if it is known."""

    @property
    def mixed(self) -> bool:
        """Whether some times are converted."""
        return bool((self._headed | self._in_cells) - {self.seconds})

    def clock_unit(self) -> Unit:
        """Settles on a unit that a clock can have."""
        if self.seconds is None:
            raise ask("The file does not say in which unit its durations are.", "unit", SECONDS)
        self.seconds = min(self.seconds, SECONDS["hours"])
        return next(unit for unit, seconds in SECONDS.items() if seconds == self.seconds)

    def read(self, cell: Cell, series: Series, at: int) -> Number:
        """Raises ValueError with the end of a sentence, or Unreadable if a hint is needed."""
        number, unit = self._split(cell, series, at)
        if unit is None and self.seconds is not None:
            unit = self._plain_unit(cell, series, at)
        if unit and self.seconds and unit != self.seconds and abs(number) <= LARGEST_TIME:
            number = number * unit / self.seconds
        if not 0 <= number <= LARGEST_TIME:
            raise ValueError(f"{quoted(cell)} is {'negative' if number < 0 else 'too large'}.")
        return tidy(number)

    def bare(self, cell: Cell, series: Series, at: int) -> float:
        """The number in a cell, whatever it counts."""
        return min(max(self._split(cell, series, at)[0], 0), LARGEST_TIME)

    def count(self, cell: Cell, series: Series, at: int) -> Number:
        """A quantity, a weight or the like: `40`, `40 pcs` or `85%`. Raises as `read` does."""
        if isinstance(cell, str) and not cell.isdecimal() and (match := _COUNTED.fullmatch(cell)):
            cell = match[1]
        if isinstance(cell, timedelta) or is_date(cell):
            raise ValueError(f"{quoted(cell)} is not a number.")
        number = self._split(cell, series, at)[0]
        if not 0 <= number <= LARGEST_TIME:
            raise ValueError(f"{quoted(cell)} is {'negative' if number < 0 else 'too large'}.")
        return tidy(number)

    def _split(self, cell: Cell, series: Series, at: int) -> tuple[Number, int | None]:
        if isinstance(cell, int | float):
            return cell, series.unit
        if isinstance(cell, timedelta) or (isinstance(cell, str) and _is_clock_face(cell)):
            return _seconds(cell, series.unit), 1
        if is_date(cell):
            raise ValueError(f"{quoted(cell)} is a date, where a length of time is needed.")
        text = cast(str, cell)
        if len(text) <= LONGEST_VALUE:
            digits, unit = own_unit(text) or (text, series.unit)
            if readings := _readings(digits):
                return self._chosen(readings, f"{series.place(at)}: {quoted(text)}"), unit
        if text.startswith("="):
            raise ValueError(Formula(text).fault)
        raise ValueError(f"{quoted(text)} is not a number.")

    def _chosen(self, readings: dict[str, Number], subject: str) -> Number:
        if self._mark in readings:
            return readings[self._mark]
        if self._forced:
            raise Unreadable(f"{subject} is not a number with the decimal mark {quoted(self._mark)}.")
        values = [tidy(value) for value in readings.values()]
        if len(set(values)) == 1 or (self._point_by_default and values[0] < values[1]):
            return values[0]
        raise ask(f"{subject} is {values[0]} or {values[1]}, by the decimal mark.", "decimal", _MARKS)

    def _plain_unit(self, cell: Cell, series: Series, at: int) -> int:
        """The unit of a number that has none in its cell or its column."""
        if self._stated:
            return self._stated
        if len(self._headed) == 1:
            return next(iter(self._headed))
        raise ask(f"{series.place(at)}: {quoted(cell)} has no unit, but other times have.", "unit", SECONDS)


def _shown_mark(texts: Iterable[str]) -> str | None:
    """The one decimal mark that some numbers allow alone."""
    readings = (_readings((own_unit(text) or (text,))[0]) for text in texts)
    marks = {next(iter(reading)) for reading in readings if len(reading) == 1}
    return marks.pop() if len(marks) == 1 else None


def _is_clock_face(text: str) -> bool:
    return len(text) <= LONGEST_VALUE and _CLOCK_FACE.fullmatch(text) is not None


def time_of_day(cell: Cell) -> timedelta | None:
    """What `14:30` is where a point in time is needed."""
    if isinstance(cell, timedelta) or (isinstance(cell, str) and _is_clock_face(cell)):
        return timedelta(seconds=min(_seconds(cell, None), 10**9))
    return None


def _spans(cells: list[Cell], texts: set[str]) -> list[str | timedelta]:
    return [
        cell
        for cell in set(cells)
        if isinstance(cell, timedelta) or (isinstance(cell, str) and cell in texts and _is_clock_face(cell))
    ]


def _seconds(span: str | timedelta, unit: int | None) -> float:
    """`1:30` is hours and minutes, as in a spreadsheet, unless its column is in minutes or seconds."""
    if isinstance(span, timedelta):
        return round(span.total_seconds(), 3)
    parts = [float(part.replace(",", ".")) for part in span.split(":")]
    if len(parts) == 2:
        parts = [0, *parts] if unit in (1, 60) else [*parts, 0]
    return parts[0] * 3600 + parts[1] * 60 + parts[2]
