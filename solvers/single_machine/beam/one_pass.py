"""One pass over sets of jobs that fills the positions from the last and keeps a limited number of states.

With no idle time the set of placed jobs fixes the clock, so only the cheapest way to each set is kept. A pass
that cuts no state for want of room is exact; otherwise the least bound that it cut holds for all the rest.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel, routine
from solvers.core.search.shared_state import NO_VALUE
from solvers.single_machine.beam.states import (
    Jobs,
    first_waiting,
    flip,
    latest_begins,
    numbered,
    release,
    words,
)
from solvers.single_machine.ranking import select

_STATE = np.dtype([(name, np.int64) for name in ("end", "released", "cost", "bound", "job", "parent")])
_CURSOR = np.dtype(
    [(name, np.int64) for name in ("placed", "parents", "next", "children", "cutoff", "least_cut", "nodes")]
)
_STEPS_PER_WORK = 100
_EMPTY = -1
_MIXER = 0x2545F4914F6CDD1D


class Beam(NamedTuple):
    jobs: Jobs
    states: NDArray[Any]
    """[2 × width] children, then [width] parents. `end` is when the jobs that are not yet placed end.

    `cost` is the sum of deadline − duration over all jobs, less the start times of the placed ones.
    """
    waiting: Ints
    """[state, word], and a last row to work in."""
    table: NDArray[np.int32]
    """The children by a hash of their sets, with linear probing."""
    trail: NDArray[np.int32]
    """[placed − 1, state, (job, parent)]"""
    begun: Ints
    bounds: Ints
    """[2 × width]"""
    cursor: NDArray[Any]


def widest(jobs: int, memory: int) -> int:
    """The width that fits in so many bytes."""
    return max(1, memory // (8 * jobs + 3 * (_STATE.itemsize + 8 * words(jobs)) + 48))


class Pass:
    """A search for the best order of some jobs that can all be on time if the last of them ends at `end`."""

    def __init__(self, durations: Ints, deadlines: Ints, jobs: Ints, end: int, width: int) -> None:
        count = len(jobs)
        order, ranked = numbered(durations[jobs], deadlines[jobs])
        self._jobs = jobs[order]
        self._beam = beam = Beam(
            jobs=ranked,
            states=np.zeros(3 * width, _STATE),
            waiting=np.zeros((3 * width + 1, words(count)), np.int64),
            table=np.full(4 << (width - 1).bit_length(), _EMPTY, np.int32),
            trail=np.empty((count, width, 2), np.int32),
            begun=np.empty(count + 1, np.int64),
            bounds=np.empty(2 * width, np.int64),
            cursor=np.array([(0, 1, 0, 0, NO_VALUE, NO_VALUE, 0)], _CURSOR),
        )
        cost = (deadlines[jobs] - durations[jobs]).sum()
        beam.states[2 * width] = (end, 0, cost, 0, _EMPTY, _EMPTY)
        self._cursor = beam.cursor[0]

    def advance(self, ceiling: int, work: int) -> int:
        """Go on looking for an earliness below `ceiling`, which may only fall. Returns the work done."""
        return _advance(self._beam, ceiling, work * _STEPS_PER_WORK) // _STEPS_PER_WORK

    @property
    def finished(self) -> bool:
        return bool(self._cursor["parents"] == 0 or self._cursor["placed"] == len(self._jobs))

    @property
    def least_cut(self) -> int:
        """Once finished: no order is below this, the ceiling and `best` all at once."""
        return int(self._cursor["least_cut"])

    def take_nodes(self) -> int:
        """The states bounded since the last call."""
        nodes, self._cursor["nodes"] = int(self._cursor["nodes"]), 0
        return nodes

    def best(self) -> tuple[Ints, int] | None:
        """Once finished: the order found and its earliness, if it got below the ceiling."""
        if self._cursor["parents"] == 0:
            return None
        order = np.empty_like(self._jobs)
        _trace(self._beam.trail, order)
        return self._jobs[order], int(self._beam.states[len(self._beam.bounds)]["cost"])


@kernel
def _trace(trail: NDArray[np.int32], order: Ints) -> None:
    state = 0
    for position in range(len(order)):
        order[position] = trail[len(order) - 1 - position, state, 0]
        state = trail[len(order) - 1 - position, state, 1]


@kernel
def _advance(beam: Beam, ceiling: int, most_steps: int) -> int:
    cursor = beam.cursor[0]
    if cursor.placed == 0:
        root = len(beam.bounds)
        flip(beam.waiting[root], len(beam.trail))
        beam.states[root].released = release(beam.jobs, beam.waiting[root], 0, beam.states[root].end)
    steps = 0
    while steps < most_steps and cursor.parents > 0 and cursor.placed < len(beam.trail):
        steps += _branch(beam, cursor.next, ceiling)
        cursor.next += 1
        if cursor.next == cursor.parents:
            steps += 4 * cursor.children
            _descend(beam)
    return steps


@helper
def _branch(beam: Beam, parent: int, ceiling: int) -> int:
    """Put each waiting job before the parent's jobs, shortest first. Returns the steps taken.

    A job that is longer by d has a bound higher by at least d for each shorter job that it holds up.
    """
    jobs = beam.jobs
    cursor = beam.cursor[0]
    row = len(beam.bounds) + parent
    bound = beam.states[row].bound
    steps = 1
    duration = 0
    job = -1
    for shorter in range(len(beam.trail)):
        job = first_waiting(beam.waiting[row], job + 1)
        if job == len(beam.trail):
            break
        longer_by = jobs.durations[job] - duration
        duration += longer_by
        bound += shorter * longer_by
        if bound >= min(ceiling, cursor.cutoff):
            break
        # Waiting jobs that are equally long can trade places.
        if longer_by == 0 or _better_swapped(jobs, beam.states[row], job):
            continue
        steps += 8 + beam.waiting.shape[1]
        child = _write_child(beam, row, job)
        slot = _slot(beam, child)
        if beam.table[slot] != _EMPTY:
            bound = _merge(beam.states[beam.table[slot]], beam.states[child])
            continue
        steps += (len(beam.trail) - cursor.placed) * (1 + beam.waiting.shape[1] // 64)
        cursor.nodes += 1
        bound = _bound(beam, child)
        if bound < min(ceiling, cursor.cutoff):
            beam.table[slot] = child
            cursor.children += 1
            if cursor.children == len(beam.bounds):
                _cut(beam)
    return steps


@helper
def _better_swapped(jobs: Jobs, state: Any, job: int) -> bool:
    """Whether the job is shorter than the one placed last and would be on time behind it."""
    if state.job == _EMPTY:
        return False
    last = jobs.durations[state.job]
    return bool(jobs.durations[job] < last and jobs.deadlines[job] >= state.end + last)


@helper
def _write_child(beam: Beam, row: int, job: int) -> int:
    """Write into the first free state, which counts only once `children` is raised."""
    child: int = beam.cursor[0].children
    _copy(beam, row, child)
    flip(beam.waiting[child], job)
    state = beam.states[child]
    state.end -= beam.jobs.durations[job]
    state.cost -= state.end
    state.released = release(beam.jobs, beam.waiting[child], state.released, state.end)
    state.job = job
    state.parent = row - len(beam.bounds)
    return child


@helper
def _bound(beam: Beam, child: int) -> int:
    state = beam.states[child]
    waiting = beam.waiting[-1]
    for word in range(len(waiting)):
        waiting[word] = beam.waiting[child, word]
    state.bound = state.cost - latest_begins(beam.jobs, waiting, state.released, state.end, beam.begun)
    return int(state.bound)


@helper
def _slot(beam: Beam, child: int) -> int:
    """The place in the table of the child's set, or the empty place where it belongs."""
    key = beam.states[child].end
    for word in beam.waiting[child]:
        key = (key ^ word ^ (word >> 32)) * _MIXER
    mask = len(beam.table) - 1
    slot: int = (key >> 32) & mask
    while beam.table[slot] != _EMPTY and not _same_set(beam, child, beam.table[slot]):
        slot = (slot + 1) & mask
    return slot


@helper
def _same_set(beam: Beam, one: int, other: int) -> bool:
    difference = beam.states[one].released ^ beam.states[other].released
    for word in range(beam.waiting.shape[1]):
        difference |= beam.waiting[one, word] ^ beam.waiting[other, word]
    return bool(difference == 0)


@helper
def _merge(kept: Any, twin: Any) -> int:
    """Keep the cheaper way to one set, and return the twin's bound."""
    bound: int = kept.bound - kept.cost + twin.cost
    if twin.cost < kept.cost:
        kept.bound = bound
        kept.cost = twin.cost
        kept.job = twin.job
        kept.parent = twin.parent
    return bound


@routine
def _cut(beam: Beam) -> None:
    """Keep the `width` children with the least bounds, and from now on only admit better ones."""
    cursor = beam.cursor[0]
    width = len(beam.bounds) // 2
    for child in range(cursor.children):
        beam.bounds[child] = beam.states[child].bound
    cutoff = select(beam.bounds, cursor.children, width)
    cursor.cutoff = min(cursor.cutoff, cutoff)
    cursor.least_cut = min(cursor.least_cut, cutoff)
    ties = 0
    for at in range(width):
        ties += beam.bounds[at] == cutoff
    for slot in range(len(beam.table)):
        beam.table[slot] = _EMPTY
    kept = 0
    for child in range(cursor.children):
        bound = beam.states[child].bound
        if bound < cutoff or (bound == cutoff and ties > 0):
            ties -= bound == cutoff
            _copy(beam, child, kept)
            beam.table[_slot(beam, kept)] = kept
            kept += 1
    cursor.children = kept


@helper
def _descend(beam: Beam) -> None:
    """The children become the parents."""
    cursor = beam.cursor[0]
    if cursor.children > len(beam.bounds) // 2:
        _cut(beam)
    for child in range(cursor.children):
        _copy(beam, child, len(beam.bounds) + child)
        beam.trail[cursor.placed, child, 0] = beam.states[child].job
        beam.trail[cursor.placed, child, 1] = beam.states[child].parent
    for slot in range(len(beam.table)):
        beam.table[slot] = _EMPTY
    cursor.placed += 1
    cursor.parents = cursor.children
    cursor.next = 0
    cursor.children = 0
    cursor.cutoff = NO_VALUE


@helper
def _copy(beam: Beam, source: int, target: int) -> None:
    beam.states[target] = beam.states[source]
    for word in range(beam.waiting.shape[1]):
        beam.waiting[target, word] = beam.waiting[source, word]
