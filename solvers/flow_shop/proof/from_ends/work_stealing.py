"""Threads search one tree together: each has a stack, and one that runs dry takes from another's.

They do so inside the kernel, since a handover through Python costs as much as a thousand nodes. A stack is
changed only under its lock. Its thread holds that while it searches and lets go when another asks, or when it
leaves for other work. Every wait is bounded, for the holder may have lost its core.

What makes it a proof: the limit only falls during a round, a find lowers it before its stack can count as
empty, and a split counts the taker as busy before the giver can stop being so. Hence once no stack is busy,
no sequence is shorter than the limit.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.atomics import add, exchange, lower_to, read
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.vectors import aligned, whole_vectors
from solvers.core.search.shared_state import NO_VALUE
from solvers.flow_shop.proof.from_ends.depth_first import (
    DEPTH,
    EMPTY,
    FLOOR,
    Path,
    Stack,
    next_node,
    open_node,
    retrace,
    split,
)
from solvers.flow_shop.two_ended_nodes import Masks, Tables, in_running_order

_LOCKED, _WANTED, _NODES = range(FLOOR + 1, FLOOR + 4)
_LIMIT, _BUSY, _ROOT = 0, 16, 17
"""Far apart, since the limit is read at every node."""
_SPINS = 100_000
"""Some tens of microseconds."""


class Forest(NamedTuple):
    """Each thread's `Stack` as a row of these arrays, and what they have in common."""

    sides: Ints
    jobs: Ints
    pending: Masks
    states: Ints
    """After a stack's own: its lock, whether another thread asks for that, and its nodes so far."""
    common: Ints
    """The limit; how many stacks are busy; whether the root is still to be taken."""


def make_forest(tables: Tables, threads: int) -> Forest:
    jobs = len(tables.original)
    forest = Forest(
        sides=aligned((threads, whole_vectors(jobs, np.int64) + 16), np.int64),
        jobs=aligned((threads, whole_vectors(jobs, np.int64) + 16), np.int64),
        pending=aligned((threads, whole_vectors(jobs * len(tables.everything), np.uint32) + 32), np.uint32),
        states=aligned((threads, 32), np.int64),
        common=aligned(32, np.int64),
    )
    forest.states[:, DEPTH] = EMPTY
    return forest


def limit_of(forest: Forest) -> int:
    return int(forest.common[_LIMIT])


def seems_busy(forest: Forest) -> bool:
    """A quick look. Only `settle` may be relied on."""
    return bool(forest.common[_BUSY])


def nodes_opened(forest: Forest) -> int:
    """By all threads in all rounds."""
    return sum(forest.states[:, _NODES].tolist())


def sequence(tables: Tables, forest: Forest, thread: int) -> Ints:
    """The one that the thread has just found."""
    jobs = len(tables.original)
    return in_running_order(tables, forest.jobs[thread, :jobs], forest.sides[thread, :jobs])


@kernel
def settle(forest: Forest, limit: int) -> int:
    """Lower the limit to this. Returns the value that no sequence is below if the round is over, else −1."""
    lower_to(forest.common, _LIMIT, limit)
    return -1 if read(forest.common, _BUSY) else int(read(forest.common, _LIMIT))


@kernel
def begin_round(forest: Forest, limit: int) -> None:
    """The last round must be over. The root counts as busy until a thread takes it."""
    exchange(forest.common, _LIMIT, limit)
    exchange(forest.common, _BUSY, 1)
    exchange(forest.common, _ROOT, 1)


@helper
def _stack(forest: Forest, thread: int) -> Stack:
    return Stack(forest.sides[thread], forest.jobs[thread], forest.pending[thread], forest.states[thread])


@helper
def _lock(stack: Stack) -> bool:
    return not read(stack.state, _LOCKED) and not exchange(stack.state, _LOCKED, 1)


@helper
def _lock_own(stack: Stack) -> bool:
    """Those who have asked go first."""
    for _ in range(_SPINS):
        if not read(stack.state, _WANTED) and _lock(stack):
            return True
    exchange(stack.state, _WANTED, 0)
    return _lock(stack)


@helper
def _retire(forest: Forest, stack: Stack) -> bool:
    """Mark a stack as empty, and say whether that ends the round."""
    exchange(stack.state, DEPTH, EMPTY)
    return bool(add(forest.common, _BUSY, -1) == 1)


@helper
def _take(tables: Tables, forest: Forest, thread: int) -> int:
    """Fill the thread's empty stack from another. Returns the row that it got, or EMPTY."""
    threads = len(forest.states)
    for spin in range(_SPINS if threads > 1 else 0):
        giver = _stack(forest, (thread + 1 + spin % (threads - 1)) % threads)
        if read(forest.common, _ROOT):
            break
        if read(giver.state, DEPTH) == EMPTY:
            continue
        if not _lock(giver):
            if not read(giver.state, _WANTED):
                exchange(giver.state, _WANTED, 1)
            continue
        depth = EMPTY
        is_over = False
        if giver.state[DEPTH] != EMPTY:
            depth = split(tables, giver, _stack(forest, thread))
            if depth == EMPTY:
                is_over = _retire(forest, giver)
            else:
                add(forest.common, _BUSY, 1)
        exchange(giver.state, _WANTED, 0)
        exchange(giver.state, _LOCKED, 0)
        if depth != EMPTY or is_over:
            return depth
    return EMPTY


@kernel
def explore(tables: Tables, forest: Forest, path: Path, thread: int, most_nodes: int) -> tuple[int, int]:
    """Search until a sequence below the limit turns up, enough nodes are open, or no work is to be had.

    Returns the number of nodes, and the makespan of the `sequence` or NO_VALUE.
    """
    stack = _stack(forest, thread)
    opened = 0
    found = NO_VALUE
    goes_on = True
    while goes_on and found == NO_VALUE and opened < most_nodes and _lock_own(stack):
        depth, floor = stack.state[DEPTH], stack.state[FLOOR]
        if depth != EMPTY:
            depth = next_node(tables, stack, path, depth, floor)
        elif read(forest.common, _ROOT) and exchange(forest.common, _ROOT, 0):
            depth = floor = 0
            retrace(tables, stack, path, 0)
        else:
            floor = _take(tables, forest, thread)
            if floor == EMPTY:
                exchange(stack.state, _LOCKED, 0)
                goes_on = bool(read(forest.common, _ROOT))
                continue
            retrace(tables, stack, path, floor)
            depth = next_node(tables, stack, path, floor, floor)
        stack.state[FLOOR] = floor
        exchange(stack.state, DEPTH, floor)
        before = opened
        while depth != EMPTY:
            found = open_node(tables, stack, path, depth, read(forest.common, _LIMIT))
            opened += 1
            if found != NO_VALUE or opened >= most_nodes or read(stack.state, _WANTED):
                break
            depth = next_node(tables, stack, path, depth, floor)
        stack.state[_NODES] += opened - before
        if found != NO_VALUE:
            lower_to(forest.common, _LIMIT, found)
        if depth == EMPTY:
            goes_on = not _retire(forest, stack)
        else:
            exchange(stack.state, DEPTH, depth)
        exchange(stack.state, _LOCKED, 0)
    return opened, found
