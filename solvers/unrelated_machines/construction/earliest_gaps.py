"""Puts jobs into the earliest gaps that hold them. Every search builds its plans here."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.kernels.jit import helper, kernel, routine
from solvers.core.search.shared_state import Search
from solvers.unrelated_machines.schedule import UnrelatedInstance, plan_of
from solvers.unrelated_machines.windows import Windows


class Gaps(NamedTuple):
    """A schedule that grows job by job. A window fills from its start, so it has one gap, at its end."""

    durations: Ints
    windows: Windows
    room: Ints
    """A binary tree with its root at 1. Leaf `len(room) // 2 + window` is a gap; a node is its longest."""
    window_of: Ints
    start_of: Ints

    def plan(self) -> Plan:
        return plan_of(np.argsort(self.start_of, kind="stable"), self.windows.machine[self.window_of])


def empty_gaps(instance: UnrelatedInstance) -> Gaps:
    windows = instance.usable_windows
    room = np.zeros(2 << len(windows.start).bit_length(), np.int64)
    window_of, start_of = np.zeros((2, len(instance.durations)), np.int64)
    return Gaps(instance.durations, windows, room, window_of, start_of)


def offer_windows(search: Search, gaps: Gaps, window_of: Ints, algorithm: str) -> None:
    """Offer an assignment of jobs to windows, with each job in the earliest gap on its machine."""
    value = pack(gaps, np.argsort(window_of, kind="stable"), gaps.windows.machine[window_of])
    if value < search.value:
        search.offer(gaps.plan(), value, algorithm)


def packed(gaps: Gaps, plan: Plan) -> Ints:
    """The window of each job in a schedule that is no longer than the plan's."""
    order, machine_of = plan.reshape(2, -1)
    pack(gaps, order, machine_of)
    return gaps.window_of.copy()


@routine
def clear(gaps: Gaps) -> None:
    leaves = len(gaps.room) // 2
    for window in range(len(gaps.windows.start)):
        gaps.room[leaves + window] = gaps.windows.end[window] - gaps.windows.start[window]
    for node in range(leaves - 1, 0, -1):
        gaps.room[node] = max(gaps.room[2 * node], gaps.room[2 * node + 1])


@helper
def earliest_gap(gaps: Gaps, machine: int, duration: int) -> int:
    """The machine's first window with that much room. Its last always has."""
    room = gaps.room
    leaves = len(room) // 2
    node: int = leaves + gaps.windows.first[machine]
    while room[node] < duration:
        node += 1
        while node % 2 == 0:
            node //= 2
    while node < leaves:
        node *= 2
        if room[node] < duration:
            node += 1
    return node - leaves


@helper
def gap_start(gaps: Gaps, window: int) -> int:
    start: int = gaps.windows.end[window] - gaps.room[len(gaps.room) // 2 + window]
    return start


@routine
def place(gaps: Gaps, job: int, window: int) -> int:
    """Returns the job's end."""
    gaps.window_of[job] = window
    gaps.start_of[job] = gap_start(gaps, window)
    node = len(gaps.room) // 2 + window
    gaps.room[node] -= gaps.durations[job, gaps.windows.machine[window]]
    while node > 1:
        node //= 2
        gaps.room[node] = max(gaps.room[2 * node], gaps.room[2 * node + 1])
    return gap_start(gaps, window)


@kernel
def pack(gaps: Gaps, order: Ints, machine_of: Ints) -> int:
    """Schedule the jobs in order, each on its given machine, and return the makespan."""
    clear(gaps)
    makespan = 0
    for job in order:
        machine = machine_of[job]
        window = earliest_gap(gaps, machine, gaps.durations[job, machine])
        makespan = max(makespan, place(gaps, job, window))
    return makespan
