"""Depth-first search for sequences shorter than a limit, on a stack that can pause and be split."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Lanes
from solvers.core.kernels.jit import helper
from solvers.core.kernels.vectors import aligned, at, first_bit, lanes, put
from solvers.core.search.shared_state import NO_VALUE
from solvers.flow_shop.two_ended_nodes import (
    Children,
    Masks,
    Tables,
    bound_children,
    fix_job,
    make_children,
    toggle,
)

DEPTH, FLOOR = range(2)
EMPTY = -1
"""The depth of a stack with nothing left to search."""


class Stack(NamedTuple):
    """The work that a thread has yet to do. Row d belongs to the node with d jobs fixed on its path."""

    sides: Ints
    """[depth]: the side on which the node branches."""
    jobs: Ints
    """[depth]: the job of the child that is being searched."""
    pending: Masks
    """[depth × blocks + block]: the children that are still to search."""
    state: Ints
    """The deepest row, and the first that may have pending children."""


class Path(NamedTuple):
    """The nodes along a stack, which only its own thread needs."""

    nodes: Lanes
    """[depth, 4, column]"""
    free: Masks
    """[block]: the jobs that the deepest node has not fixed."""
    children: Children
    """Of the node that was opened last."""


def make_path(tables: Tables) -> Path:
    nodes = aligned((len(tables.original), *tables.root.shape), tables.root.dtype)
    nodes[0] = tables.root
    return Path(nodes, aligned(len(tables.everything), np.uint32), make_children(tables))


def tree_bytes(tables: Tables) -> int:
    return len(tables.by_job) * (tables.root.nbytes + tables.everything.nbytes)


def node_work(tables: Tables) -> float:
    blocks, machines, _ = tables.by_block.shape
    return float(0.02 + 0.001 * machines * (1 + blocks))


@helper
def retrace(tables: Tables, stack: Stack, path: Path, depth: int) -> None:
    """Build the path that the stack's first rows describe."""
    for block in range(len(path.free)):
        put(path.free, block, at(tables.everything, block))
    for level in range(depth):
        _descend(tables, stack, path, level)


@helper
def _descend(tables: Tables, stack: Stack, path: Path, depth: int) -> None:
    size = tables.root.size
    job = at(stack.jobs, depth)
    fix_job(tables, path.nodes, depth * size, (depth + 1) * size, at(stack.sides, depth), job)
    toggle(path.free, 0, job, lanes(path.nodes))


@helper
def first_pending(tables: Tables, stack: Stack, depth: int) -> int:
    """Any pending child, or −1. Their order does not matter to a proof, and heuristics find the records."""
    blocks = len(tables.everything)
    for block in range(blocks):
        pending = at(stack.pending, depth * blocks + block)
        if pending:
            return int(block * lanes(tables.root) + first_bit(pending))
    return -1


@helper
def open_node(tables: Tables, stack: Stack, path: Path, depth: int, limit: int) -> int:
    """Make the node's children on its better side pending.

    If that completes a sequence below the limit, the stack spells it out and its makespan is returned.
    """
    blocks = len(path.free)
    children = path.children
    side, count = bound_children(tables, path.nodes, depth * tables.root.size, path.free, 0, limit, children)
    put(stack.sides, depth, side)
    for block in range(blocks):
        put(stack.pending, depth * blocks + block, at(children.survivors, side * blocks + block))
    if not count or depth + 1 < len(tables.original):
        return NO_VALUE
    # With one job left, its bound is the makespan.
    job = _take_child(tables, stack, depth)
    return int(at(children.bounds, side * children.bounds.shape[1] + job))


@helper
def _take_child(tables: Tables, stack: Stack, depth: int) -> int:
    job = first_pending(tables, stack, depth)
    if job >= 0:
        put(stack.jobs, depth, job)
        toggle(stack.pending, depth * len(tables.everything), job, lanes(tables.root))
    return job


@helper
def next_node(tables: Tables, stack: Stack, path: Path, depth: int, floor: int) -> int:
    """Go to the deepest pending child, and return its depth, or EMPTY."""
    while _take_child(tables, stack, depth) < 0:
        depth -= 1
        if depth < floor:
            return EMPTY
        toggle(path.free, 0, at(stack.jobs, depth), lanes(path.nodes))
    _descend(tables, stack, path, depth)
    return depth + 1


@helper
def split(tables: Tables, giver: Stack, taker: Stack) -> int:
    """Move half of the pending children nearest the root, where the subtrees are largest.

    Returns their row, or EMPTY if there are none. The taker's `state` is left to the caller.
    """
    blocks = len(tables.everything)
    depth = giver.state[FLOOR]
    while first_pending(tables, giver, depth) < 0:
        depth += 1
        if depth > giver.state[DEPTH]:
            return EMPTY
    giver.state[FLOOR] = depth
    for level in range(depth + 1):
        put(taker.sides, level, at(giver.sides, level))
        put(taker.jobs, level, at(giver.jobs, level))
    takes = 1
    for word in range(depth * blocks, (depth + 1) * blocks):
        left = at(giver.pending, word)
        taken = 0
        while left:
            taken |= takes << first_bit(left)
            takes ^= 1
            left &= left - 1
        put(taker.pending, word, taken)
        put(giver.pending, word, at(giver.pending, word) ^ taken)
    return int(depth)
