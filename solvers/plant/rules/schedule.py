"""A whole plant's schedule by operation, with what follows from it."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.instance import Timetable, require
from solvers.plant.rules.open_time import OpenTime, Stretches
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import NONE, Shop


class OpenCounts:
    """Counts the open ticks of each operation's own open time, for all operations at once."""

    def __init__(self, groups: dict[OpenTime, Ints], last: int) -> None:
        """`groups` has the operations of each open time. No moment will be later than `last`."""
        self._groups = [(own, time.stretches(last + 1)) for time, own in groups.items()]

    @classmethod
    def of(cls, times: list[OpenTime], last: int) -> "OpenCounts":
        groups: dict[OpenTime, list[int]] = {}
        for operation, time in enumerate(times):
            groups.setdefault(time, []).append(operation)
        return cls({time: np.array(own, np.int64) for time, own in groups.items()}, last)

    def open_before(self, moments: Ints) -> Ints:
        counts = np.zeros_like(moments)
        for own, stretches in self._groups:
            counts[own] = stretches.open_before(moments[own])
        return counts

    def moments_of(self, counts: Ints) -> Ints:
        """When each open tick begins. A negative count gives 0."""
        moments = np.zeros_like(counts)
        for own, stretches in self._groups:
            own = own[counts[own] >= 0]
            moments[own] = stretches.moments_of(counts[own])
        return moments


class Schedule:
    """Unless they say otherwise, its arrays are by operation."""

    def __init__(self, shop: Shop, timetable: Timetable) -> None:
        assert timetable.operation is not None and timetable.changeover is not None
        rows = np.argsort(timetable.operation, kind="stable")
        complete = np.array_equal(timetable.operation[rows], np.arange(shop.operations))
        require(complete, "An operation is missing or repeated.")
        self.shop = shop
        self.machine, self.start, self.end = (
            timetable.machine[rows],
            timetable.start[rows],
            timetable.end[rows],
        )
        self.changeover = timetable.changeover[rows]
        running = timetable.operation[timetable.by_machine()]
        self.lists = np.split(running, np.searchsorted(self.machine[running], np.arange(1, shop.machines)))
        """[machine]: its operations in running order."""
        self.previous = np.full(shop.operations, NONE)
        """The one before it on its machine."""
        self.covered = np.zeros(shop.operations, np.int64)
        """When all before it in its machine's list have ended."""
        for own in self.lists:
            self.previous[own[1:]] = own[:-1]
            self.covered[own[1:]] = np.maximum.accumulate(np.maximum(self.end[own[:-1]], 0))
        self.free = self.covered.copy()
        """When its machine is free for it."""

    @cached_property
    def job_start(self) -> Ints:
        """[job]"""
        return np.minimum.reduceat(self.start, self.shop.first_operation[:-1])

    @cached_property
    def job_end(self) -> Ints:
        """[job]"""
        return np.maximum.reduceat(self.end, self.shop.first_operation[:-1])

    @cached_property
    def tardiness(self) -> Ints:
        """[job]"""
        return np.asarray(np.maximum(self.job_end - self.shop.due, 0))

    @cached_property
    def ended(self) -> Ints:
        """The latest end of it and the operations before it in its job."""
        shop, latest = self.shop, self.end.copy()
        # Only reported work can end before an operation that is earlier in its route.
        for job in np.unique(shop.job_of[1:][(np.diff(self.end) < 0) & (np.diff(shop.job_of) == 0)]):
            own = slice(shop.first_operation[job], shop.first_operation[job + 1])
            latest[own] = np.maximum.accumulate(latest[own])
        return latest

    @cached_property
    def ready(self) -> Ints:
        """When all that is before it in its job, and its parts, have ended. Its wait follows."""
        shop, ready, ends = self.shop, np.roll(self.ended, 1), self.job_end.tolist()
        ready[shop.first_operation[:-1]] = shop.release
        waiting = list(shop.parts)
        ready[waiting] = np.maximum(
            ready[waiting], [max(ends[one] for one in own) for own in shop.parts.values()]
        )
        return ready

    @cached_property
    def first_moments(self) -> Ints:
        """When its changeover starts, or else itself."""
        counts = np.where(self.changeover > 0, self.open_before(self.start) - self.changeover, -1)
        return np.where(counts >= 0, self.machine_time.moments_of(counts), self.start)

    @cached_property
    def changes(self) -> int:
        shop, count = self.shop, 0
        for own, ordered in zip(self.lists, shop.ordered, strict=True):
            own = own[shop.old_machine[own] != NONE]
            moved = ordered & (shop.old_previous[own] != np.append(NONE, own)[:-1])
            count += int((moved | (shop.old_machine[own] != self.machine[own])).sum())
        return count

    def open_before(self, moments: Ints) -> Ints:
        """For a moment of each operation, its machine's open ticks before it."""
        return self.machine_time.open_before(moments)

    def machines(self) -> Iterator[tuple[Ints, Stretches]]:
        last = int(self.end.max())
        return (
            (own, time.stretches(last)) for own, time in zip(self.lists, self.shop.open_times, strict=True)
        )

    @cached_property
    def machine_time(self) -> OpenCounts:
        shared: dict[OpenTime, list[Ints]] = {}
        for own, time in zip(self.lists, self.shop.open_times, strict=True):
            shared.setdefault(time, []).append(own)
        return OpenCounts(
            {time: np.concatenate(lists) for time, lists in shared.items()}, int(self.end.max())
        )

    def job_order(self, predecessors: list[list[int]], facts: list[int]) -> list[int]:
        """By first start, but behind these jobs and those before it on a machine. Raises Circle.

        What is before a reported fact does not count: facts need not keep one order.
        """
        predecessors = [list(own) for own in predecessors]
        later = np.setdiff1d(np.flatnonzero(self.previous != NONE), np.array(facts, np.int64))
        pairs = np.unique(self.shop.job_of[self.previous[later]] * self.shop.jobs + self.shop.job_of[later])
        for first, second in zip(*(part.tolist() for part in np.divmod(pairs, self.shop.jobs)), strict=True):
            if first != second:
                predecessors[second].append(first)
        return in_order(predecessors, self.job_start.tolist())
