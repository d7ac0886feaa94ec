"""Works out when a frePPLe calendar is open.

At each moment, of the buckets that hold, the one with the lowest priority gives the value. With none, the
calendar's default value does. It is open while that value is above 0.
"""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from app.files.cells.grid import Cell, as_text
from app.files.cells.lists import minute_of_day
from app.files.cells.numbers import as_number
from app.files.errors import Unreadable
from app.files.notation.values import weekday, yes_or_no
from app.files.systems.frepple.model import Model, Record, moment
from solvers.core.values.faults import quoted

Span = tuple[int, int]
"""In minutes of a day."""
DAYS_AHEAD = 366
_DAY, _MOST_BUCKETS = 1440, 100
"""That hold on one day."""


class Bucket(NamedTuple):
    priority: float
    first: datetime
    last: datetime
    days: frozenset[int]
    start: int
    end: int
    is_open: bool


class Calendar:
    def __init__(self, name: Cell, records: list[Record], model: Model, default: Cell) -> None:
        self._name, self._default = name, (as_number(default) or 0) > 0
        buckets = sorted(map(_bucket, records), key=lambda one: (one.priority, one.is_open))
        begins = model.origin or max((one.first for one in buckets), default=datetime.min)
        year = timedelta(days=DAYS_AHEAD)
        self._buckets = [one for one in buckets if one.last > begins and one.first - begins < year]
        self._weekly = [one for one in self._buckets if one.first <= begins and one.last - one.first >= year]
        self.is_weekly = all(one in self._weekly and one.last - begins >= year for one in self._buckets)

    def weekly(self, day: int) -> list[Span]:
        """By the buckets that hold for long."""
        return self._open([(one.start, one.end, one.is_open) for one in self._weekly if day in one.days])

    def on(self, date: datetime) -> list[Span]:
        own = (one for one in self._buckets if date.weekday() in one.days)
        spans = (
            (max(one.start, _minutes(one.first, date)), min(one.end, _minutes(one.last, date)), one)
            for one in own
        )
        return self._open([(start, end, one.is_open) for start, end, one in spans if start < end])

    def _open(self, spans: list[tuple[int, int, bool]]) -> list[Span]:
        if len(spans) > _MOST_BUCKETS:
            raise Unreadable(
                f"The calendar {quoted(self._name)} has more than {_MOST_BUCKETS} buckets for one day."
            )
        edges = sorted({0, _DAY, *(edge for start, end, _ in spans for edge in (start, end))})
        return joined(
            (first, last)
            for first, last in pairwise(edges)
            if next((is_open for start, end, is_open in spans if start <= first < end), self._default)
        )


def _minutes(when: datetime, date: datetime) -> int:
    return round((when - datetime.combine(date, time())).total_seconds() / 60)


def _bucket(record: Record) -> Bucket:
    flags = {day: as_text(cell) for name, cell in record.items() if (day := weekday(name)) is not None}
    start, end = (minute_of_day(record[name] or "00:00") for name in ("starttime", "endtime"))
    if start is None or end is None:
        raise Unreadable(
            f"A bucket of the calendar {quoted(record['calendar'])} has no times such as 08:00:00."
        )
    return Bucket(
        as_number(record["priority"]) or 0,
        moment(record["startdate"]) or datetime.min,
        moment(record["enddate"]) or datetime.max,
        frozenset(day for day in range(7) if yes_or_no(flags.get(day, "yes"))),
        start,
        end or _DAY,
        as_number(record["value"]) != 0,
    )


def joined(spans: Iterator[Span]) -> list[Span]:
    found: list[Span] = []
    for start, end in spans:
        if found and found[-1][1] == start:
            start = found.pop()[0]
        found.append((start, end))
    return found


def in_both(one: list[Span], other: list[Span]) -> list[Span]:
    pairs = ((max(a[0], b[0]), min(a[1], b[1])) for a in one for b in other)
    return [(start, end) for start, end in pairs if start < end]


def without(one: list[Span], other: list[Span]) -> list[Span]:
    edges = [0, *(edge for span in other for edge in span), _DAY]
    return in_both(one, list(zip(edges[::2], edges[1::2], strict=True)))
