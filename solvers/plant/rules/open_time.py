"""When a machine is open, and the count of its open ticks.

In that count a changeover and an operation are two additions, however often they pause.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import cache
from threading import RLock
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints

FOREVER = 2**61
"""No plan may end later than this tick."""

_BLOCK = 64

NO_PERIODS: Ints = np.zeros((0, 2), np.int64)


_EXPANDING = RLock()
"""A run's threads share their open times, and one must not put shorter stretches in place of another's."""


class PastTheLimit(Exception):
    """The work does not end within the time that the machine's calendar covers."""


def merged(periods: Ints) -> Ints:
    """[period, 2] from 0 on, in order, with those that touch or overlap as one."""
    starts, ends = np.maximum(periods[:, 0], 0), periods[:, 1]
    lasting = starts < ends
    if not lasting.any():
        return NO_PERIODS
    starts, ends = starts[lasting], ends[lasting]
    order = np.argsort(starts, kind="stable")
    starts, ends = starts[order], np.maximum.accumulate(ends[order])
    apart = starts[1:] > ends[:-1]
    return np.column_stack([starts[np.append(True, apart)], ends[np.append(apart, True)]])


def complement(periods: Ints, until: int) -> Ints:
    edges = np.concatenate([[0], merged(np.minimum(periods, until)).ravel(), [until]])
    return merged(edges.reshape(-1, 2))


def without(periods: Ints, removed: Ints, until: int) -> Ints:
    """What is left of merged periods before `until`. They may be millions, so they are copied only once."""
    windows = complement(removed, until)
    firsts = np.searchsorted(periods[:, 1], windows[:, 0], side="right")
    counts = np.searchsorted(periods[:, 0], windows[:, 1]) - firsts
    windows, firsts, counts = windows[counts > 0], firsts[counts > 0], counts[counts > 0]
    places = np.cumsum(counts) - counts
    left: Ints = periods.take(np.repeat(firsts - places, counts) + np.arange(counts.sum()), axis=0)
    left[places, 0] = np.maximum(left[places, 0], windows[:, 0])
    left[places + counts - 1, 1] = np.minimum(left[places + counts - 1, 1], windows[:, 1])
    return left


def overlap(lists: list[Ints], until: int) -> Ints:
    """The periods before `until` that are in all the lists."""
    return complement(np.concatenate([complement(periods, until) for periods in lists]), until)


class Stretches(NamedTuple):
    """All the open time before `until`, which may cut the last stretch short."""

    starts: Ints
    ends: Ints
    counts: Ints
    """[stretch + 1]: the open ticks before each stretch, and then all of them."""
    until: int

    @classmethod
    def endless(cls, periods: Ints) -> "Stretches":
        """Of merged periods, the last of which is taken to have no end."""
        starts, ends = periods[:, 0], np.append(periods[:-1, 1], FOREVER)
        return cls(starts, ends, np.append(0, np.cumsum(ends - starts)), FOREVER)

    def open_before(self, moments: Ints) -> Ints:
        """For moments up to `until`."""
        if not len(self.starts):
            return np.zeros_like(moments)
        stretch = np.maximum(np.searchsorted(self.starts, moments, side="right") - 1, 0)
        inside = np.clip(moments, self.starts[stretch], self.ends[stretch]) - self.starts[stretch]
        return np.asarray(self.counts[stretch] + inside)

    def moments_of(self, counts: Ints) -> Ints:
        """When the open ticks with these numbers begin."""
        stretch = np.searchsorted(self.counts, counts, side="right") - 1
        return np.asarray(self.starts[stretch] + counts - self.counts[stretch])


class _Lengths:
    """Finds a stretch that is long enough, without a step for each short one on the way."""

    def __init__(self, lengths: Ints) -> None:
        self._lengths = lengths
        self._longest = np.maximum.reduceat(lengths, np.arange(0, len(lengths), _BLOCK))

    def first_to_hold(self, duration: int, stretch: int) -> int:
        """From `stretch` on. The number of stretches if there is none."""
        lengths, block = self._lengths.data, stretch // _BLOCK + 1
        for near in range(stretch, min(len(lengths), block * _BLOCK)):
            if lengths[near] >= duration:
                return near
        holding = np.flatnonzero(self._longest[block:] >= duration)
        return (
            self.first_to_hold(duration, (block + int(holding[0])) * _BLOCK) if len(holding) else len(lengths)
        )


class OpenTime:
    """Shifts go on for ever, so the stretches are worked out only as far as they are asked for."""

    def __init__(
        self, periods: Callable[[int], Ints], first_reach: int, limit: int, usual: Ints | None = None
    ) -> None:
        """`periods` gives the merged open periods before a tick. Nothing may end after `limit`."""
        self.limit = limit
        self.usual = usual
        """The periods of three ordinary weeks of its shifts. None if they never stop."""
        self._periods = periods
        self._expand(min(first_reach, limit))
        self.always = limit == FOREVER and int(self._known.counts[-1]) == FOREVER

    def stretches(self, until: int) -> Stretches:
        """At least as far as `until`, or as the limit if that is earlier."""
        if self._known.until < min(until, self.limit):
            with _EXPANDING:
                if (known := self._known.until) < min(until, self.limit):
                    self._expand(min(max(until, 2 * known), self.limit))
        return self._known

    def open_before(self, moment: int) -> int:
        if self.always:
            return max(moment, 0)
        if moment > self._known.until:
            self.stretches(moment)
        starts, ends, counts, _ = self._views
        stretch = bisect_right(starts, moment) - 1
        return counts[stretch] + min(moment, ends[stretch]) - starts[stretch] if stretch >= 0 else 0

    def moment_of(self, count: int) -> int:
        """When the open tick with this number begins."""
        return self.run(count, 1, False)[0]

    def next_open(self, moment: int) -> int:
        return self.run(self.open_before(moment), 1, False)[0]

    def run_back(self, done: int, duration: int, unbroken: int) -> tuple[int, int] | None:
        """The start and the end of the latest work within the first `done` open ticks, if any fits.

        `done` must be an answer of `open_before`, or less.
        """
        if done < duration:
            return None
        if self.always:
            return done - duration, done
        starts, _, counts, lengths = self._views
        last = bisect_left(counts, done) - 1
        if unbroken and done - duration < counts[last]:
            last = len(starts) - 1 - lengths(-1).first_to_hold(duration, len(starts) - last)
            if last < 0:
                return None
            done = counts[last + 1]
        first = bisect_right(counts, done - duration) - 1
        return starts[first] + done - duration - counts[first], starts[last] + done - counts[last]

    def run(self, first: int, duration: int, unbroken: int) -> tuple[int, int, int]:
        """The earliest work from open tick `first` on: its start, its end, and the open ticks by its end."""
        if first + duration > self.limit:
            raise PastTheLimit
        if self.always:
            return first, first + duration, first + duration
        while True:
            starts, _, counts, lengths = self._views
            size = len(starts)
            stretch = bisect_right(counts, first) - 1
            begun = first
            if unbroken and stretch < size and begun + duration > counts[stretch + 1]:
                stretch = lengths(1).first_to_hold(duration, stretch + 1)
                begun = counts[stretch]
            done = begun + duration
            if done <= counts[size]:
                last = stretch if done <= counts[stretch + 1] else bisect_left(counts, done, stretch) - 1
                return starts[stretch] + begun - counts[stretch], starts[last] + done - counts[last], done
            if self._known.until >= self.limit:
                raise PastTheLimit
            self.stretches(self._known.until + 1)

    def _expand(self, until: int) -> None:
        starts, ends = self._periods(until).T.copy()
        counts = np.append(0, np.cumsum(ends - starts))
        # In order for a direction of 1, and the last first for −1.
        lengths = cache(lambda direction: _Lengths(np.diff(counts)[::direction]))
        # A memoryview gives plain ints, several times as fast as an array does.
        self._views = starts.data, ends.data, counts.data, lengths
        self._known = Stretches(starts, ends, counts, until)
