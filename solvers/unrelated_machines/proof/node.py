"""A node of the tree that asks whether a schedule ends by a target: which job may still use which window.

Each fact carries the depth at which it was learnt, so going back up forgets exactly what was learnt below.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Lanes
from solvers.core.kernels.jit import helper, routine

UNKNOWN = 2**31 - 1
"""In place of a depth."""
ANY_WINDOW = -1


class Columns(NamedTuple):
    """The durations as the tree reads them. Jobs, or machines, of one kind have the same durations."""

    durations: Ints
    """[machine, job]"""
    machine_kind: Ints
    job_kind: Ints


class Node(NamedTuple):
    columns: Columns
    machine: Ints
    """[window], rising"""
    capacity: Ints
    alone: Lanes
    """[window]: whether its machine has no other."""
    dropped_at: Lanes
    """[window, job]"""
    placed_at: Lanes
    window_of: Ints
    """For a job that is not yet placed, only a suggestion."""
    room: Ints
    candidates: Lanes
    """[window, place]: the first `candidate_count[window]` are the unplaced jobs that may go there."""
    candidate_count: Ints
    options: Ints
    """[job]: in how many windows it is a candidate."""
    branches: Ints
    """[depth, 2]: the job, and its window or ANY_WINDOW if it was only confined to a machine."""
    confined_to: Ints
    """[depth]: the branch's machine."""


def columns_of(durations: Ints) -> Columns:
    by_machine = np.ascontiguousarray(durations.T)
    return Columns(by_machine, _kinds(by_machine), _kinds(durations))


def _kinds(rows: Ints) -> Ints:
    seen: dict[bytes, int] = {}
    return np.array([seen.setdefault(row.tobytes(), len(seen)) for row in rows], np.int64)


def root(columns: Columns, machine: Ints, capacity: Ints) -> Node:
    windows, jobs = len(machine), len(columns.job_kind)
    return Node(
        columns,
        machine,
        capacity,
        alone=np.bincount(machine)[machine] == 1,
        dropped_at=np.full((windows, jobs), UNKNOWN, np.int32),
        placed_at=np.full(jobs, UNKNOWN, np.int32),
        window_of=np.zeros(jobs, np.int64),
        room=np.zeros(windows, np.int64),
        candidates=np.zeros((windows, jobs), np.int32),
        candidate_count=np.zeros(windows, np.int64),
        options=np.zeros(jobs, np.int64),
        branches=np.zeros((2 * jobs + 1, 2), np.int64),
        confined_to=np.zeros(2 * jobs + 1, np.int64),
    )


@routine
def propagate(node: Node, depth: int) -> int:
    """List the candidates, and place each job that has one window left.

    Returns how many jobs are unplaced, or −1 if the node holds no schedule.
    """
    while True:
        _measure_room(node)
        for job in range(len(node.options)):
            node.options[job] = 0
        for window in range(len(node.room)):
            if node.room[window] < 0:
                return -1
            _list_candidates(node, window)
        unplaced = 0
        forced = 0
        for job in range(len(node.options)):
            if node.placed_at[job] == UNKNOWN:
                unplaced += 1
                if node.options[job] == 0:
                    return -1
                if node.options[job] == 1:
                    node.placed_at[job] = depth
                    forced += 1
        if forced == 0:
            return unplaced


@helper
def _list_candidates(node: Node, window: int) -> None:
    durations = node.columns.durations[node.machine[window]]
    count = 0
    for job in range(len(durations)):
        possible = node.dropped_at[window, job] == UNKNOWN and node.placed_at[job] == UNKNOWN
        if possible and durations[job] <= node.room[window]:
            node.candidates[window, count] = job
            count += 1
            node.options[job] += 1
            node.window_of[job] = window
    node.candidate_count[window] = count


@routine
def _measure_room(node: Node) -> None:
    for window in range(len(node.room)):
        node.room[window] = node.capacity[window]
    for job in range(len(node.placed_at)):
        if node.placed_at[job] != UNKNOWN:
            window = node.window_of[job]
            node.room[window] -= node.columns.durations[node.machine[window], job]


@helper
def descend(node: Node, depth: int, job: int, machine: int, window: int) -> None:
    """Make the branch that leads to `depth`.

    A job may be put in a window only if that is alone on its machine or the job has no other machine left.
    """
    node.branches[depth, 0] = job
    node.branches[depth, 1] = window
    node.confined_to[depth] = machine
    if window != ANY_WINDOW:
        node.placed_at[job] = depth
        node.window_of[job] = window
        return
    for other in range(len(node.room)):
        if node.machine[other] != machine:
            _drop(node, other, job, depth)


@helper
def refute(node: Node, depth: int) -> None:
    """Go up from `depth`, below which there is no schedule, and rule out the branch that led there."""
    job = node.branches[depth, 0]
    window = node.branches[depth, 1]
    _forget(node, depth)
    _measure_room(node)
    for other in range(len(node.room)):
        if window == ANY_WINDOW:
            if node.machine[other] == node.confined_to[depth]:
                _drop(node, other, job, depth - 1)
        elif _interchangeable(node, window, other):
            for twin in range(len(node.placed_at)):
                if node.columns.job_kind[twin] == node.columns.job_kind[job]:
                    _drop(node, other, twin, depth - 1)


@helper
def _interchangeable(node: Node, window: int, other: int) -> bool:
    """Whether two windows can swap their unplaced jobs, with none leaving a machine it is confined to."""
    kind = node.columns.machine_kind
    machine = node.machine[window]
    alike = node.alone[window] and node.alone[other] and kind[node.machine[other]] == kind[machine]
    return bool(node.room[window] == node.room[other] and (alike or node.machine[other] == machine))


@helper
def _forget(node: Node, depth: int) -> None:
    for job in range(len(node.placed_at)):
        node.placed_at[job] = UNKNOWN if node.placed_at[job] >= depth else node.placed_at[job]
    for window in range(len(node.room)):
        dropped_at = node.dropped_at[window]
        for job in range(len(dropped_at)):
            dropped_at[job] = UNKNOWN if dropped_at[job] >= depth else dropped_at[job]


@helper
def _drop(node: Node, window: int, job: int, depth: int) -> None:
    node.dropped_at[window, job] = min(node.dropped_at[window, job], depth)
