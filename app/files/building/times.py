"""Turns the cells of durations and of points in time into a request's values, and builds its clock."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta
from functools import partial
from typing import Any, TypeVar

from app.files.cells.dates import DAYS_TO_1904, Dates, from_digits, from_serial, holds_times_of_day
from app.files.cells.grid import Cell, Series, Sheet, is_date
from app.files.cells.numbers import Number, Numbers, as_number, is_gap, time_of_day
from app.files.errors import Unreadable, ask, detail
from app.files.hints import Parameters
from solvers.core.values.clock import SECONDS, in_zone
from solvers.core.values.faults import MOST_FAULTS, quoted
from solvers.core.values.zones import known_zone, zone_named

Value = TypeVar("Value")
Moment = Number | str
"""A number, or an RFC 3339 timestamp."""

_NO_DATES = ("00000000", "00.00.0000", "0000-00-00")
_LIKELY_SERIALS = (43_831, 55_153)
"""The years 2020 to 2050, in a spreadsheet's count of days."""


class Times:
    """Collects the faults of all cells, so that one answer lists them. `finish` raises them."""

    _DAY_BEGINS = "Read a date with no time of day as 00:00, when that day begins."

    def __init__(
        self,
        durations: list[Series],
        moments: list[Series],
        hints: Parameters,
        sheet: Sheet,
        counts: Sequence[Series] = (),
        needs_clock: str = "",
    ) -> None:
        """`needs_clock` is a reason for a clock, if there is one beside the dates among the moments."""
        self._from_1904 = sheet.from_1904
        self._hints = hints
        self._in_digits = hints.dates != "numbers" and _are_digit_dates(durations, moments)
        counted = [one._replace(cells=[c for c in one.cells if not self._dated(c)]) for one in moments]
        self._numbers = Numbers(durations + counted, hints.decimal, hints.unit, sheet.delimiter, counts)
        self._dates = Dates(
            [hints.origin or "", *(c for one in moments for c in one.cells)], hints.dates, hints.day_first
        )
        self._faults: list[str] = []
        self._notes: set[str] = set()
        if self._in_digits:
            self._notes.add("Read numbers such as 20260313 as dates. If they are not, set dates=numbers.")
        self._known: dict[tuple[str, int | None], dict[Cell, Any]] = {}
        self._origin: datetime | None = None
        self.clock: dict[str, Any] | None = None
        if hints.dates is None:
            _doubt_serials(durations, moments, sheet.from_1904)
        dated = next(
            (one.place(at) for one in moments for at, c in enumerate(one.cells) if self._dated(c)), ""
        )
        if dated or needs_clock or hints.origin or hints.timezone:
            self._set_clock(
                f"{dated} is a date or a time of day" if dated else needs_clock or "A time zone is given"
            )

    @property
    def seconds(self) -> int | None:
        """The unit of the numbers that come out, if it is known."""
        return self._numbers.seconds

    @property
    def day_first(self) -> bool | None:
        return self._dates.day_first

    def counts(self, series: Series, needed: str = "") -> list[Number | None]:
        """Numbers that are no times. `needed` is the fault of an empty cell, if it is one."""

        def read(cell: Cell, at: int) -> Number | None:
            if is_gap(cell) and needed:
                raise ValueError(needed)
            return None if is_gap(cell) else self._numbers.count(cell, series, at)

        return self._each(series, f"count {needed}", read)

    def durations(self, series: Series, *, positive: bool) -> list[Number | None]:
        """None for an empty cell."""

        def read(cell: Cell, at: int) -> Number | None:
            if is_gap(cell):
                if cell != "":
                    self._notes.add(f"Read {quoted(str(cell).lower())} as an empty cell.")
                return None
            number = self._numbers.read(cell, series, at)
            if positive and number < 1e-6:
                raise ValueError("a duration must be above 0. Leave the cell empty where a job cannot run.")
            return number

        return self._each(series, "positive" if positive else "duration", read)

    def moments(self, series: Series, *, optional: bool = False, day_ends: str = "") -> list[Moment | None]:
        """`day_ends` is the note to give where a date with no time of day stands for the end of that day."""

        def read(cell: Cell, at: int) -> Moment | None:
            if optional and (is_gap(cell) or cell in _NO_DATES):
                return None
            if is_gap(cell):
                raise ValueError("the cell is empty.")
            if not self._dated(cell):
                return self._numbers.read(cell, series, at)
            if is_date(cell):
                moment = self._dates.read(cell, series.place(at))
            elif (since_midnight := time_of_day(cell)) is not None:
                self._notes.add("Read a time of day with no date as within 24 hours after the plan begins.")
                return self._with_offset(self._next(since_midnight, cell, self._origin)).isoformat()
            else:
                digits = from_digits(cell) if self._in_digits else None
                moment = digits or from_serial(self._numbers.bare(cell, series, at), self._from_1904)
            if moment.time() == time() and (not isinstance(cell, str) or ":" not in cell):
                self._notes.add(day_ends or self._DAY_BEGINS)
                moment += timedelta(days=bool(day_ends) and moment.year < 9999)
                if (day_ends or optional) and self._hints.timezone and moment.tzinfo is None:
                    # Where the clocks change at midnight, the day still has its end.
                    return moment.replace(tzinfo=zone_named(self._hints.timezone)).isoformat()
            return self._with_offset(moment).isoformat()

        return self._each(series, f"moment {optional} {day_ends}", read)

    def ends(self, series: Series, starts: list[Moment | None], day_ends: str = "") -> list[Moment | None]:
        """As `moments`, but a time of day is the first after its start, so 22:00 to 06:00 is a night."""
        if not holds_times_of_day(series):
            return self.moments(series, day_ends=day_ends)
        ends: list[Moment | None] = []
        for at, (cell, start) in enumerate(zip(series.cells, starts, strict=True)):
            since_midnight = time_of_day(cell) if self._dated(cell) else None
            if since_midnight is None or not isinstance(start, str):
                ends += self.moments(series._replace(cells=[cell], place=partial(_at, series, at)))
                continue
            try:
                end = self._next(since_midnight, cell, datetime.fromisoformat(start))
                ends.append(self._with_offset(end).isoformat())
            except (ValueError, OverflowError) as error:
                self.fault(series.place(at), str(error))
                ends.append(None)
        return ends

    def fault(self, place: str, cause: str, code: str = "invalid_value") -> None:
        if (found := detail(code, cause, place)) not in self._faults:
            self._faults.append(found)
        if len(self._faults) >= MOST_FAULTS:
            raise Unreadable(self._faults)

    def finish(self) -> list[str]:
        """What a person should know of how the times were read."""
        if self._faults:
            raise Unreadable(self._faults)
        notes = sorted(self._notes | self._dates.notes)
        if self._numbers.has_clock_faces:
            notes.append("Read times such as 1:30 as hours and minutes, unless their column is in minutes.")
        unit = next((name for name, seconds in SECONDS.items() if seconds == self._numbers.seconds), None)
        if unit:
            notes.append(
                f"Converted all times to {unit}." if self._numbers.mixed else f"Times are in {unit}."
            )
        if self._origin:
            notes.append(f"The plan begins at {self._origin:%Y-%m-%d %H:%M}, {self._origin.tzinfo}.")
        return notes

    def _each(self, series: Series, kind: str, read: Callable[[Cell, int], Value]) -> list[Value | None]:
        known = self._known.setdefault((kind, series.unit), {})
        values: list[Value | None] = []
        for at, cell in enumerate(series.cells):
            if cell not in known:
                try:
                    known[cell] = read(cell, at)
                except ValueError as error:
                    self.fault(series.place(at), str(error))
            values.append(known.get(cell))
        return values

    def _dated(self, cell: Cell) -> bool:
        if time_of_day(cell) is not None:
            return self._hints.dates != "numbers"
        if self._in_digits and from_digits(cell):
            return True
        return is_date(cell) or (self._hints.dates == "serial" and as_number(cell) is not None)

    def _set_clock(self, need: str) -> None:
        hints = self._hints
        if hints.timezone is not None:
            try:
                known_zone(hints.timezone)
            except ValueError as error:
                raise ask(str(error), "timezone", example="Europe/Berlin") from None
        if not hints.origin:
            raise ask(
                f"{need}, so the plan needs a beginning.", "origin", example="2026-03-02T06:00:00+01:00"
            )
        # In a query, an unescaped + arrives as a space.
        written = re.sub(r"(T\d\d:\d\d(?::[\d.]+)?) (\d\d:\d\d)$", r"\1+\2", hints.origin.strip())
        try:
            origin = self._dates.read(written, "The origin")
            if not 1900 <= origin.year <= 9998:
                raise ValueError("its year must be from 1900 to 9998.")
            if origin.tzinfo is None and hints.timezone is None:
                raise ask(f"The origin {quoted(written)} has no offset.", "timezone", example="Europe/Berlin")
            self._origin = self._with_offset(origin)
        except ValueError as error:
            raise ask(f"The origin: {error}", "origin", example="2026-03-02T06:00:00+01:00") from None
        self.clock = {"origin": self._origin.isoformat(), "unit": self._numbers.clock_unit()}
        if hints.timezone:
            self.clock["timezone"] = hints.timezone

    def _next(self, since_midnight: timedelta, cell: Cell, since: datetime | None) -> datetime:
        """When the plant's clocks first show this time of day, from a moment on."""
        if since is None or self._origin is None or not timedelta() <= since_midnight <= timedelta(days=1):
            raise ValueError(
                f"{quoted(cell)} is no time of day. If it counts from the origin, set dates=numbers."
            )
        zone = zone_named(self._hints.timezone) if self._hints.timezone else self._origin.tzinfo
        local = since.astimezone(zone).replace(tzinfo=None)
        moment = datetime.combine(local, time()) + since_midnight
        return moment + timedelta(days=moment < local)

    def _with_offset(self, moment: datetime) -> datetime:
        if moment.tzinfo is not None:
            return moment
        if self._hints.timezone:
            return in_zone(moment, self._hints.timezone)
        zone = self._origin.tzinfo if self._origin else None
        self._notes.add(
            f"Read times without an offset in {zone}, like the origin. If the clocks change, set timezone."
        )
        return moment.replace(tzinfo=zone)


def _at(series: Series, at: int, _: int) -> str:
    return series.place(at)


def _written(moments: list[Series]) -> list[list[Cell]]:
    return [
        [cell for cell in series.cells if not is_gap(cell) and cell not in _NO_DATES] for series in moments
    ]


def _are_digit_dates(durations: list[Series], moments: list[Series]) -> bool:
    """Whether a whole column reads as dates such as 20260313, far beyond the work there is to do."""
    if not any(cells and all(map(from_digits, cells)) for cells in _written(moments)):
        return False
    return sum(min(as_number(cell) or 0, 10**7) for series in durations for cell in series.cells) < 10**7


def _doubt_serials(durations: list[Series], moments: list[Series], from_1904: bool) -> None:
    """A column of dates that has lost its format looks like numbers far beyond the work there is to do."""
    least, most = (days - DAYS_TO_1904 * from_1904 for days in _LIKELY_SERIALS)
    for series, cells in zip(moments, _written(moments), strict=True):
        if not cells or not all(least <= (as_number(cell) or 0) <= most for cell in cells):
            continue
        work = sum(min(as_number(cell) or 0, most) for one in durations for cell in one.cells)
        # A large plant has that much work, but its due dates would not all lie within a thousand units.
        numbers = [as_number(cell) or 0 for cell in cells]
        if work < least / 2 or (len(numbers) > 20 and max(numbers) - min(numbers) < 1000):
            place = series.place(series.cells.index(cells[0]))
            cause = f"{place}: {quoted(cells[0])} is a number, or a date in a spreadsheet's days."
            raise ask(cause, "dates", ("serial", "numbers"))
