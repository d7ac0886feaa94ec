"""The timing of an assignment to unrelated machines and its check, in plain Python and NumPy."""

from dataclasses import dataclass
from functools import cached_property
from math import isqrt

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.schedules.instance import Instance, Timetable, require
from solvers.unrelated_machines.bounds import root_bound
from solvers.unrelated_machines.windows import BARRED, Windows


def plan_of(order: Ints, machine_of: Ints) -> Plan:
    """The jobs in running order, followed by the machine of each job of the request."""
    return np.concatenate([order, machine_of])


def decode(durations: Ints, windows: Windows, order: Ints) -> Plan:
    """Hulianytskyi and Turinsky's Algorithm 1: each job takes the earliest gap that holds it.

    Each machine's windows are cut into blocks, so that a job looks inside only one block a machine.
    """
    size = isqrt(len(windows.start) // durations.shape[1])
    counts = -(-np.diff(windows.first) // size)
    first_block = np.cumsum(counts) - counts
    slots = np.arange(len(windows.start)) + (first_block * size - windows.first[:-1])[windows.machine]
    free_from, room = np.zeros((2, counts.sum(), size), np.int64)
    free_from.flat[slots], room.flat[slots] = windows.start, windows.end - windows.start
    most_room = room.max(axis=1)
    starts, machine_of = np.empty_like(order), np.empty_like(order)
    for job in order.tolist():
        able = np.flatnonzero(durations[job] != BARRED)
        roomy = np.flatnonzero(most_room >= durations[job].repeat(counts))
        blocks = roomy[roomy.searchsorted(first_block[able])]
        columns = (room[blocks] >= durations[job, able, None]).argmax(axis=1)
        best = free_from[blocks, columns].argmin()
        gap = blocks[best], columns[best]
        starts[job], machine_of[job] = free_from[gap], able[best]
        free_from[gap] += durations[job, able[best]]
        room[gap] -= durations[job, able[best]]
        most_room[blocks[best]] = room[blocks[best]].max()
    return plan_of(np.argsort(starts, kind="stable"), machine_of)


@dataclass(frozen=True, eq=False, kw_only=True)
class UnrelatedInstance(Instance):
    """A plan is laid out by `plan_of`. Each job starts as early as it can after the last on its machine."""

    durations: Ints
    """[job, machine], or BARRED"""
    windows: Windows

    @cached_property
    def usable_windows(self) -> Windows:
        return self.windows.holding(self.durations.min(axis=0))

    def timetable(self, plan: Plan) -> Timetable:
        order, machine_of = plan.reshape(2, -1)
        machines = machine_of[order]
        lengths = self.durations[order, machines]
        require((lengths != BARRED).all(), "A job is on a machine that cannot run it.")
        windows = self.usable_windows
        opens, closes = windows.start.tolist(), windows.end.tolist()
        current = windows.first.tolist()
        starts = []
        for machine, length in zip(machines.tolist(), lengths.tolist(), strict=True):
            while opens[current[machine]] + length > closes[current[machine]]:
                current[machine] += 1
            starts.append(opens[current[machine]])
            opens[current[machine]] += length
        start = np.array(starts, np.int64)
        rows = np.lexsort((machines, start))
        return Timetable(order[rows], order[rows], machines[rows], start[rows], (start + lengths)[rows])

    def verify(self, timetable: Timetable) -> int:
        _, job, machine, start, end, *_ = timetable
        require(np.array_equal(job, timetable.sequence), "A job does not run exactly once.")
        require((end - start == self.durations[job, machine]).all(), "An operation has the wrong length.")
        rows = timetable.by_machine()
        edges = np.searchsorted(machine[rows], np.arange(1, len(self.machine_ids)))
        for at, own in enumerate(np.split(rows, edges)):
            free = self.windows.of(at)
            window = np.searchsorted(self.windows.start[free], start[own], side="right") - 1
            inside = (window >= 0) & (end[own] <= self.windows.end[free][window])
            require(inside.all(), "An operation overlaps a downtime.")
        return int(end.max())

    def root_bound(self) -> int:
        return root_bound(self.durations, self.usable_windows)

    def available(self, start: int, end: int) -> list[int]:
        free: list[int] = (self.windows.free_time(end) - self.windows.free_time(start)).tolist()
        return free
