"""Open time: of a machine, of a resource, or of several of them together."""

from bisect import bisect_left, bisect_right
from itertools import accumulate
from typing import NamedTuple

from tests.support.plant_oracle import DAY, MILLION, NEVER, Clock

_MONDAY = "2024-01-01T00:00:00+00:00"


class Calendar(NamedTuple):
    shifts: list
    closed: list
    overtime: list
    downtime: list


def _gaps(periods, until):
    """The stretches from 0 to `until` that lie in none of the periods."""
    found, reached = [], 0
    for start, end in [*sorted(period for period in periods if period[0] < period[1]), (until, until)]:
        if reached < min(start, until):
            found.append((reached, min(start, until)))
        reached = max(reached, end)
    return found


class Hours:
    """The time in which all these calendars are open. It begins at the origin."""

    def __init__(self, clock, calendars):
        self.clock, self.calendars = clock, calendars
        self.has_shifts = any(calendar.shifts for calendar in calendars)
        self._days = 8
        self._look_further()

    def worked(self, moment):
        """The open time before this moment."""
        while moment >= self._until:
            self._look_further()
        place = bisect_right(self._starts, moment) - 1
        return 0 if place < 0 else self._sums[place + 1] - max(0, self._open[place][1] - moment)

    def reached(self, work):
        """The first moment with this much open time before it, which is > 0."""
        while work > self._sums[-1]:
            self._look_further()
        place = bisect_left(self._sums, work)
        return self._open[place - 1][1] - (self._sums[place] - work)

    def resumed(self, work):
        """The open moment with this much open time before it."""
        return self.reached(work + 1) - 1

    def first(self, moment):
        """The first open moment from this one on."""
        return self.resumed(self.worked(moment))

    def end(self, start, work):
        return self.reached(self.worked(start) + work) if work else start

    def closes(self, moment):
        """The end of the stretch that holds this moment. A later open moment must have been asked for."""
        return self._open[bisect_right(self._starts, moment) - 1][1]

    def usual(self):
        """The stretches of three weeks with no exceptions and no change of the clocks."""
        if not self.has_shifts:
            return [(0, NEVER)]
        clock = Clock({"origin": _MONDAY, "unit": "seconds"})
        clock.seconds = self.clock.seconds
        plain = Hours(clock, [Calendar(calendar.shifts, [], [], []) for calendar in self.calendars])
        plain.worked(2 * self.week)
        return [(start, NEVER if end - start > self.week else end) for start, end in plain._open]

    @property
    def week(self):
        return 7 * DAY * MILLION // self.clock.seconds

    def _look_further(self):
        self._days *= 2
        assert self._days < 50 * 365, "The work outlasts the calendar."
        until = self._days * DAY * MILLION // self.clock.seconds if self.has_shifts else NEVER
        shut = []
        for shifts, closed, overtime, downtime in self.calendars:
            usual = map(tuple, self.clock.shifts(shifts, self._days)) if shifts else [(0, until)]
            shut += _gaps(_gaps(_gaps(usual, until) + closed, until) + overtime, until) + downtime
        self._until, self._open = until, _gaps(shut, until)
        self._starts = [start for start, _ in self._open]
        self._sums = [0, *accumulate(end - start for start, end in self._open)]
