"""Reads dates as people write them, and gives each its offset from UTC."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from app.files.cells.grid import Cell, Series, as_text, is_date
from app.files.cells.numbers import time_of_day
from app.files.cells.spelling import plain_date
from app.files.errors import ask
from solvers.core.values.faults import quoted

_ORDERS = ("day-first", "month-first")
_MONTHS = (
    "jan|ene|gen|янв",
    "feb|fév|fev|фев",
    "mar|mär|mrz|мар",
    "apr|avr|abr|апр",
    "may|mai|mag|ма[йя]",
    "jun|juin|giu|июн",
    "jul|juil|lug|июл",
    "aug|aoû|ago|авг",
    "sep|set|сен",
    "oct|okt|ott|out|окт",
    "nov|ноя",
    "dec|dez|déc|dic|дек",
)
_PARTS = re.compile(
    r"(?P<first>\w+?)[-/., ]+(?P<second>\w+?)[-/., ]+(?P<third>\d{1,4})"
    r"(?:(?:T|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<seconds>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[AP]M)? ?(?P<offset>Z|UTC|[-+]\d\d(?::?[0-5]\d)?)?)?",
    re.IGNORECASE,
)
_SERIAL_ZERO = datetime(1899, 12, 30)
DAYS_TO_1904 = 1462
_LAST_DAY = datetime(9900, 1, 1)
"""Leaves room to add any time of day."""
_SERIAL_DAYS = range(1, 2_900_000)


class Dates:
    """Looks at all the file's dates first: one 31/01 shows that 01/02 is in February."""

    def __init__(self, cells: Iterable[Cell], order: str | None, day_first: bool | None = None) -> None:
        """`day_first` holds where neither `order` nor any date shows it."""
        self._usually_day_first = day_first
        self.day_first: bool | None = None
        """How dates such as 01/02/2026 were read, if there were any."""
        texts = {plain_date(cell) for cell in cells if isinstance(cell, str) and is_date(cell)}
        pairs = [pair for text in texts if (pair := _day_and_month(text))]
        shown = [name for side, name in enumerate(_ORDERS) if any(pair[side] > 12 for pair in pairs)]
        self._order = order if order in _ORDERS else shown[0] if len(shown) == 1 else None
        self.notes: set[str] = set()

    def read(self, cell: Cell, place: str) -> datetime:
        """The date as it is written, with or without an offset. Raises ValueError."""
        if isinstance(cell, datetime):
            return cell
        match = _PARTS.fullmatch(plain_date(cell)) if isinstance(cell, str) and is_date(cell) else None
        if match is None:
            raise ValueError(f"{quoted(cell)} is not a date such as 2026-03-02 14:00.")
        try:
            return _at_time(datetime(*self._date(match, place)), match)
        except (ValueError, OverflowError):
            raise ValueError(f"{quoted(cell)} is not a valid date and time.") from None

    def _date(self, match: re.Match[str], place: str) -> tuple[int, int, int]:
        first, second, third = match["first"], match["second"], int(match["third"])
        if first.isdecimal() and len(first) == 4:
            return int(first), _month(second), third
        year = third + 2000 if third < 100 else third
        if first.isdecimal() and (not second.isdecimal() or self._day_first(match, place)):
            return year, _month(second), int(first)
        return year, _month(first), int(second)

    def _day_first(self, match: re.Match[str], place: str) -> bool:
        if self._order or int(match["first"]) == int(match["second"]):
            self.day_first = self._order == "day-first" if self._order else None
            return self._order != "month-first"
        if match.string[len(match["first"])] == ".":
            self.notes.add("Read dates with points, such as 02.03.2026, as day and then month.")
            return True
        if self._usually_day_first is not None:
            return self._usually_day_first
        cause = f"{place}: in {quoted(match.string)}, either the day or the month may come first."
        raise ask(cause, "dates", _ORDERS)


def from_serial(days: float, from_1904: bool) -> datetime:
    """A spreadsheet's count of days."""
    if int(days) not in _SERIAL_DAYS:
        raise ValueError(f"{days} is not a spreadsheet's date.")
    return _SERIAL_ZERO + timedelta(days=DAYS_TO_1904 * from_1904, seconds=round(days * 86_400))


def from_digits(cell: Cell) -> datetime | None:
    """20260313, as many ERP systems write a date."""
    match = re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", as_text(cell))
    try:
        return datetime(int(match[1]), int(match[2]), int(match[3])) if match else None
    except ValueError:
        return None


def on_days(days: Series, times: Series) -> Series:
    """Joins a column of dates and one of times of day. An empty time leaves the date as it is."""

    def joined(day: Cell, cell: Cell) -> Cell:
        since_midnight = time_of_day(cell)
        if not is_date(day) or (since_midnight is None and cell != ""):
            return cell if is_date(cell) else f"{day} {cell}".strip()
        if since_midnight is None:
            return day
        if isinstance(day, datetime):
            return datetime.combine(min(day, _LAST_DAY), time()) + since_midnight
        minutes, seconds = divmod(round(since_midnight.total_seconds()), 60)
        return f"{plain_date(str(day))} {minutes // 60}:{minutes % 60:02}:{seconds:02}"

    return times._replace(cells=list(map(joined, days.cells, times.cells)), unit=None)


def holds_days(series: Series) -> bool:
    """Whether it has dates, and none with a time of day."""
    days = [cell for cell in series.cells if is_date(cell)]
    return bool(days) and all(
        day.time() == time() if isinstance(day, datetime) else ":" not in plain_date(str(day)) for day in days
    )


def holds_times_of_day(series: Series) -> bool:
    return any(time_of_day(cell) is not None for cell in series.cells)


def _day_and_month(text: str) -> tuple[int, int] | None:
    match = re.match(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]", text)
    return (int(match[1]), int(match[2])) if match else None


def _month(text: str) -> int:
    named = (number for number, names in enumerate(_MONTHS, 1) if re.match(names, text.casefold()))
    return int(text) if text.isdecimal() else next(named, 0)


def _at_time(day: datetime, match: re.Match[str]) -> datetime:
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    seconds = float((match["seconds"] or "0").replace(",", "."))
    if minute > 59 or seconds >= 60 or (hour, minute, seconds) > (24, 0, 0) or (match["half"] and hour > 12):
        raise ValueError("There is no such time of day.")
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    moment = day + timedelta(hours=hour, minutes=minute, seconds=seconds)
    offset = (match["offset"] or "").upper().replace("UTC", "Z")
    return datetime.fromisoformat(moment.isoformat() + offset)
