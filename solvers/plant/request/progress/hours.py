"""Open time in the request's own unit, also before the origin, where a shop has no calendars."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import cache

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.clock import FIRST_DATE, SECONDS, Clock, as_number
from solvers.core.values.scaling import Scale
from solvers.plant.fields import Fields
from solvers.plant.fields.calendars import Period
from solvers.plant.request.calendars import weekly
from solvers.plant.rules.open_time import merged, overlap, without
from solvers.plant.rules.resources import MILLION
from solvers.plant.rules.shifts import DAY, WallClock

_MOST_DAYS = 400
"""How far back from `now` shifts are followed."""
_MOMENT = 1 / MILLION
_MILLIONTHS = Scale(1, MILLION, False)


class Hours:
    """Its periods count from `_first`, and reach just past `now`."""

    def __init__(self, fields: Fields, clock: Clock | None, since: float, now: float) -> None:
        self._clock, self._now = clock, now
        self._calendars = {calendar["id"]: calendar for calendar in fields["calendars"]}
        self._owners = [*fields["machines"], *fields["resources"]]
        self._machines = len(fields["machines"])
        self._first = math.floor(min(since, now))
        self._wall = None
        if clock and clock.reaches(now) and any(one.get("shifts") for one in fields["calendars"]):
            unit = SECONDS[clock.unit]
            earliest = max(now - _MOST_DAYS * DAY / unit, clock.number(FIRST_DATE) + 5 * DAY / unit)
            self._first = max(self._first, math.floor(earliest))
            origin = clock.origin + timedelta(seconds=self._first * unit)
            self._wall = WallClock(clock.model_copy(update={"origin": origin}))
        self._until = math.ceil(now) - self._first + 1
        self._of_calendar, self._of_owner = cache(self._calendar_periods), cache(self._owner_periods)

    def worked(self, machine: int | None, resources: Iterable[int], start: float, end: float) -> float:
        """The time between two moments in which the machine and these resources were all open."""
        owners = [self._machines + one for one in resources] + ([] if machine is None else [machine])
        if not owners:
            return round(end - start, 6)
        return round(float(np.diff(self._joint(owners, start, end)).sum()), 6)

    def done_by(self, machine: int, resources: Iterable[int], start: float, work: float) -> float:
        """When work that is done by `now` was."""
        owners = [machine, *(self._machines + one for one in resources)]
        for first, last in self._joint(owners, start, self._now).tolist():
            if last > first and round(work - (last - first), 6) <= 0:
                return round(float(self._first + first + work), 6)
            work -= last - first
        return start

    def is_there(self, resource: int) -> bool:
        """Now."""
        return self.worked(None, [resource], self._now, self._now + _MOMENT) > 0

    def is_down(self, machine: int) -> bool:
        """Now, by its `downtime`."""
        starts, ends = self._periods(self._owners[machine].get("downtime")).T + self._first
        return bool(((starts <= self._now) & (self._now < ends)).any())

    def _joint(self, owners: list[int], start: float, end: float) -> Ints:
        periods = overlap([*map(self._of_owner, owners)], self._until)
        return np.asarray(periods.clip(start - self._first, end - self._first))

    def _owner_periods(self, owner: int) -> Ints:
        one = self._owners[owner]
        return without(
            self._of_calendar(one.get("calendar")), self._periods(one.get("downtime")), self._until
        )

    def _calendar_periods(self, name: str | None) -> Ints:
        usual = np.array([[0, self._until]])
        if name is None:
            return usual
        calendar = self._calendars[name]
        if self._wall and (shifts := weekly(calendar.get("shifts") or [])):
            usual = self._wall.periods(shifts, self._until * MILLION, _MILLIONTHS) / MILLION
        usual = without(usual, self._periods(calendar.get("closed")), self._until)
        return merged(np.concatenate([usual, self._periods(calendar.get("overtime"))]))

    def _periods(self, periods: Sequence[Period] | None) -> Ints:
        edges = []
        for period in periods or ():
            # The shop's own reading refuses a faulty timestamp.
            with suppress(ValueError):
                end = self._now + 1 if (given := period.get("end")) is None else as_number(given, self._clock)
                edges.append([as_number(period["start"], self._clock), end])
        return np.asarray(np.array(edges, float).reshape(-1, 2) - self._first)
