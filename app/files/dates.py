"""Reads dates as people write them, and gives each its offset from UTC."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from app.files.errors import ask
from app.files.grid import Cell, is_date
from solvers.core.faults import quoted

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
_SERIAL_DAYS = range(1, 2_900_000)


class Dates:
    """Looks at all the file's dates first: one 31/01 shows that 01/02 is in February."""

    def __init__(self, cells: Iterable[Cell], order: str | None) -> None:
        texts = {cell for cell in cells if isinstance(cell, str) and is_date(cell)}
        pairs = [pair for text in texts if (pair := _day_and_month(text))]
        shown = [name for side, name in enumerate(_ORDERS) if any(pair[side] > 12 for pair in pairs)]
        self._order = order if order in _ORDERS else shown[0] if len(shown) == 1 else None
        self.notes: set[str] = set()

    def read(self, cell: Cell, place: str) -> datetime:
        """The date as it is written, with or without an offset. Raises ValueError."""
        if isinstance(cell, datetime):
            return cell
        match = _PARTS.fullmatch(cell) if isinstance(cell, str) and is_date(cell) else None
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
            return self._order != "month-first"
        if match.string[len(match["first"])] == ".":
            self.notes.add("Read dates with points, such as 02.03.2026, as day and then month.")
            return True
        cause = f"{place}: in {quoted(match.string)}, either the day or the month may come first."
        raise ask(cause, "dates", _ORDERS)


def from_serial(days: float) -> datetime:
    """A spreadsheet's count of days."""
    if int(days) not in _SERIAL_DAYS:
        raise ValueError(f"{days} is not a spreadsheet's date.")
    return _SERIAL_ZERO + timedelta(seconds=round(days * 86_400))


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
