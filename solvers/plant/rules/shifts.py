"""Weekly shifts on a plant's wall clock, as periods of elapsed time."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.clock import SECONDS, Clock
from solvers.core.values.scaling import Scale
from solvers.plant.rules.open_time import merged

CALENDAR_YEARS = 25
"""How far past the origin shifts are followed."""

DAY = 86_400
_WEEK = 7 * DAY
_MILLION = 10**6


class WeeklyShift(NamedTuple):
    weekday: int
    """0 is Monday."""
    start: int
    end: int
    """Both in seconds of the wall clock since that day's midnight."""


class WallClock:
    """Days count from two before the origin's, whose shifts have ended by then."""

    def __init__(self, clock: Clock) -> None:
        self._zone = clock.zone
        self._unit = SECONDS[clock.unit]
        local = clock.origin.astimezone(clock.zone)
        self._first_day = datetime(local.year, local.month, local.day) - timedelta(days=2)
        self._origin = (clock.origin - self._first_day.replace(tzinfo=UTC)) // timedelta(microseconds=1)
        self._days = min(CALENDAR_YEARS * 366, (datetime(9999, 1, 1) - self._first_day).days)
        self._midnight_offsets: list[int] = []

    def sample(self, shifts: Sequence[WeeklyShift]) -> list[float]:
        """Numbers in the request's unit. A tick that divides them divides all the edges of these shifts."""
        offsets = {self._offset(day * DAY) for day in range(0, self._days, 61)}
        times = {time for shift in shifts for time in (shift.start, shift.end)}
        seconds = [time + 4 * DAY - offset for time in times for offset in offsets]
        edges = [(second * _MILLION - self._origin) / (self._unit * _MILLION) for second in seconds]
        return [DAY // self._unit, *edges]

    def ticks(self, seconds: int, scale: Scale) -> int:
        """A length of time, rounded as the request's own numbers are."""
        return round(seconds * _MILLION / self._unit) // _millionths(scale)

    def usual(self, shifts: Sequence[WeeklyShift], scale: Scale) -> Ints | None:
        """[period, 2]: three ordinary weeks in ticks. None if the shifts never stop."""
        week = np.array([(day * DAY + start, day * DAY + end) for day, start, end in shifts], np.int64)
        stretches = merged(np.concatenate([week + number * _WEEK for number in range(3)]))
        if np.diff(stretches).max() >= _WEEK:
            return None
        return self._since_origin(stretches - self._offset(0), scale) + self.ticks(_WEEK, scale)

    def limit(self, scale: Scale) -> int:
        return self.ticks(self._days * DAY, scale)

    def periods(self, shifts: Sequence[WeeklyShift], until: int, scale: Scale) -> Ints:
        """[period, 2] in ticks, at least up to `until`."""
        days = until // self.ticks(DAY, scale) + 5
        weekdays, starts, ends = np.array(shifts, np.int64).T
        weeks = np.arange(-(-days // 7))[:, None]
        midnights = (weeks * 7 + (weekdays - self._first_day.weekday()) % 7) * DAY
        local = np.column_stack([(midnights + starts).ravel(), (midnights + ends).ravel()])
        return self._since_origin(local - self._offsets(local), scale)

    def _since_origin(self, seconds: Ints, scale: Scale) -> Ints:
        millionths = np.rint((seconds * _MILLION - self._origin) / self._unit).astype(np.int64)
        tick = _millionths(scale)
        return np.asarray((millionths + tick // 2) // tick)

    def _offsets(self, local: Ints) -> Ints:
        day = local // DAY
        needed = range(len(self._midnight_offsets), int(day.max()) + 3)
        known = self._midnight_offsets = self._midnight_offsets + [self._offset(one * DAY) for one in needed]
        at_midnight = np.array(known)
        offsets: Ints = at_midnight[day]
        changing = offsets != at_midnight[day + 1]
        offsets[changing] = [self._offset(second) for second in local[changing].tolist()]
        return offsets

    def _offset(self, local: int) -> int:
        """For a time that the clocks skip or show twice, `fold` 0 gives the offset from before the change."""
        offset = self._zone.utcoffset(self._first_day + timedelta(seconds=local))
        return (offset or timedelta()) // timedelta(seconds=1)


def _millionths(scale: Scale) -> int:
    return scale.numerator * _MILLION // scale.denominator
