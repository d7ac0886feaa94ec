"""Turns a request's calendars and downtime into the open time of each machine and resource."""

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple, get_args

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.clock import Clock
from solvers.core.values.faults import Fault, Refusal, quoted
from solvers.core.values.scaling import Scale
from solvers.core.values.warnings import Coded
from solvers.plant.fields import Fields
from solvers.plant.fields.calendars import Shift, Weekday, seconds_of_day
from solvers.plant.names import Names
from solvers.plant.request.times import Times
from solvers.plant.rules.open_time import FOREVER, NO_PERIODS, OpenTime, merged, without
from solvers.plant.rules.shifts import DAY, WallClock, WeeklyShift

MOST_STRETCHES = 5_000_000
"""Over all machines whose open times differ. They take 24 bytes each, and as much again in a search."""

_WEEKDAYS = get_args(Weekday)
_FIRST_DAYS = 28


class _Calendar(NamedTuple):
    shifts: list[WeeklyShift]
    closed: Ints
    overtime: Ints


class OpenTimes(NamedTuple):
    """As in a shop."""

    machines: list[OpenTime]
    planned: list[OpenTime]
    starts: list[OpenTime | None]
    resources: list[OpenTime]


def weekly(shifts: list[Shift]) -> list[WeeklyShift]:
    found = set()
    for shift in shifts:
        start, end = seconds_of_day(shift["start"]), seconds_of_day(shift["end"])
        while end <= start:
            end += DAY
        found |= {WeeklyShift(_WEEKDAYS.index(day), start, end) for day in shift.get("days") or _WEEKDAYS}
    return sorted(found)


class Calendars:
    def __init__(self, fields: Fields, names: Names, clock: Clock | None, times: Times) -> None:
        self._used = [one.get("calendar") for one in fields["machines"]]
        self._used += [one.get("calendar") for one in fields["resources"]]
        self._start_calendars = [machine.get("start_calendar") for machine in fields["machines"]]
        self._calendars: dict[str | None, _Calendar] = {None: _Calendar([], NO_PERIODS, NO_PERIODS)}
        for place, calendar in enumerate(fields["calendars"]):
            whose = f"calendar {quoted(calendar['id'])}"
            self._calendars[calendar["id"]] = _Calendar(
                weekly(calendar.get("shifts") or []),
                times.periods(calendar.get("closed"), ("calendars", place, "closed"), "Closed period", whose),
                times.periods(calendar.get("overtime"), ("calendars", place, "overtime"), "Overtime", whose),
            )
        self._downtime = [
            times.periods(
                one.get("downtime"), ("machines", place, "downtime"), "Downtime", names.machine(place)
            )
            for place, one in enumerate(fields["machines"])
        ]
        self._downtime += [
            times.periods(
                one.get("downtime"), ("resources", place, "downtime"), "Downtime", names.resource(place)
            )
            for place, one in enumerate(fields["resources"])
        ]
        shifts = [
            shift for name in {*self._used, *self._start_calendars} for shift in self._calendars[name].shifts
        ]
        self.wall = WallClock(clock) if clock and shifts else None
        self._clock = clock
        self._edges = self.wall.sample(shifts) if self.wall else []
        times.signed(self._edges)
        self.most_stretches: float = MOST_STRETCHES
        self._stretches: dict[tuple[str | None, bytes], int] = {}
        self._of_calendar = lru_cache(16)(self._calendar_periods)

    def warnings(self) -> Iterator[Coded]:
        if not (self.wall and self._clock):
            return
        if not self._clock.timezone:
            yield (
                Coded(
                    "timezone_assumed",
                    f"Shifts were read in {self._clock.zone}, like the origin. "
                    "If the plant's clocks differ or change, give clock.timezone.",
                )
            )
        if any(round(edge, 6) != edge for edge in self._edges):
            yield (
                Coded(
                    "shifts_rounded",
                    f"The shifts' times were rounded to 6 decimals of {self._clock.unit} from the origin, "
                    "so work that just fills one may not fit. "
                    "Count in minutes, from an origin on a whole minute.",
                )
            )

    def open_times(self, scale: Scale) -> OpenTimes:
        shared: dict[tuple[str | None, bytes], OpenTime] = {}
        weeks: dict[str | None, Ints | None] = {}

        def open_time(name: str | None, downtime: Ints = NO_PERIODS) -> OpenTime:
            key, shifts = (name, downtime.tobytes()), self._calendars[name].shifts
            if key not in shared:
                reach = limit = FOREVER
                if self.wall and shifts:
                    reach, limit = self.wall.ticks(_FIRST_DAYS * DAY, scale), self.wall.limit(scale)
                    if name not in weeks:
                        weeks[name] = self.wall.usual(shifts, scale)
                periods = partial(self._machine_periods, key, downtime, scale)
                shared[key] = OpenTime(periods, reach, limit, weeks.get(name))
            return shared[key]

        machines, own = len(self._start_calendars), [*map(open_time, self._used, self._downtime)]
        starts = [None if name is None else open_time(name) for name in self._start_calendars]
        return OpenTimes(own[:machines], [*map(open_time, self._used[:machines])], starts, own[machines:])

    def _calendar_periods(self, name: str | None, scale: Scale, until: int) -> Ints:
        shifts, closed, overtime = self._calendars[name]
        usual = self.wall.periods(shifts, until, scale) if self.wall and shifts else np.array([[0, until]])
        periods = without(merged(usual), closed, until)
        return merged(np.concatenate([periods, overtime])) if len(overtime) else periods

    def _machine_periods(
        self, key: tuple[str | None, bytes], downtime: Ints, scale: Scale, until: int
    ) -> Ints:
        periods = without(self._of_calendar(key[0], scale, until), downtime, until)
        self._stretches[key] = len(periods)
        if sum(self._stretches.values()) > self.most_stretches:
            detail = (
                f"Over the time that this plan may take, the machines open more than {MOST_STRETCHES:,} "
                "times. Machines count as one if they have the same calendar and the same downtime."
            )
            raise Refusal(Fault(("calendars",), detail))
        return periods
