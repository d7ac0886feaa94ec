"""Depth-first search for sequences shorter than a limit, on a stack that can pause and be shared out."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Lanes
from solvers.core.jit import helper, kernel
from solvers.core.search import NO_VALUE
from solvers.core.vectors import (
    aligned,
    at,
    first_bit,
    lanes,
    put,
)
from solvers.flow_shop.nodes import (
    Children,
    Masks,
    Tables,
    bound_children,
    fix_job,
    in_running_order,
    make_children,
    toggle,
)

_DEPTH, _FLOOR, _FOUND = range(3)
_UNOPENED = -1


class Tree(NamedTuple):
    """Row d of each array belongs to the node with d jobs fixed on the present path."""

    nodes: Lanes
    """[depth, 4, column]"""
    sides: Ints
    """[depth]: the side on which the node branches, once it has been opened."""
    jobs: Ints
    """[depth]: the job of the child that is being searched."""
    pending: Masks
    """[depth, block]: the children that are still to search."""
    free: Masks
    """[block]: the jobs that the deepest node has not fixed."""
    children: Children
    """Of the node that was opened last."""
    state: Ints
    """The present depth; the depth at which this tree's share ends; the makespan of the last find."""


class Share(NamedTuple):
    """Some children of one node, which another thread can search."""

    sides: Ints
    jobs: Ints
    children: Masks | None
    """None for the whole of the node."""


WHOLE = Share(np.zeros(0, np.int64), np.zeros(0, np.int64), None)


def make_tree(tables: Tables) -> Tree:
    jobs = len(tables.original)
    blocks = len(tables.everything)
    nodes = aligned((jobs + 1, *tables.root.shape), tables.root.dtype)
    nodes[0] = tables.root
    return Tree(
        nodes=nodes,
        sides=aligned(jobs + 1, np.int64),
        jobs=aligned(jobs, np.int64),
        pending=aligned((jobs, blocks), np.uint32),
        free=aligned(blocks, np.uint32),
        children=make_children(tables),
        state=np.array([-1, 0, NO_VALUE]),
    )


def tree_bytes(tables: Tables) -> int:
    return len(tables.by_job) * (tables.root.nbytes + tables.everything.nbytes)


def node_work(tables: Tables) -> float:
    blocks, machines, _ = tables.by_block.shape
    return float(0.02 + 0.001 * machines * (1 + blocks))


def is_finished(tree: Tree) -> bool:
    return bool(tree.state[_DEPTH] < tree.state[_FLOOR])


def take_on(tables: Tables, tree: Tree, share: Share) -> None:
    depth = len(share.jobs)
    tree.sides[: len(share.sides)] = share.sides
    tree.jobs[:depth] = share.jobs
    tree.free[:] = tables.everything
    _replay(tables, tree, depth)
    if share.children is None:
        tree.sides[depth] = _UNOPENED
    else:
        tree.pending[depth] = share.children
    tree.state[:] = depth, depth, NO_VALUE


def give_away(tree: Tree) -> Share | None:
    """Split off half of the pending children nearest the root, where the subtrees are largest."""
    floor = int(tree.state[_FLOOR])
    levels = np.flatnonzero(tree.pending[floor : tree.state[_DEPTH]].any(axis=1))
    if not len(levels):
        return None
    depth = floor + int(levels[0])
    bits = np.unpackbits(tree.pending[depth].view(np.uint8))
    bits[bits.nonzero()[0][1::2]] = 0
    children = np.packbits(bits).view(np.uint32)
    tree.pending[depth] ^= children
    return Share(tree.sides[: depth + 1].copy(), tree.jobs[:depth].copy(), children)


def find(tables: Tables, tree: Tree) -> tuple[Ints, int] | None:
    """The sequence and makespan at which `explore` paused, if it paused for one."""
    if tree.state[_FOUND] == NO_VALUE:
        return None
    return in_running_order(tables, tree.jobs, tree.sides[:-1]), int(tree.state[_FOUND])


@kernel
def _replay(tables: Tables, tree: Tree, depth: int) -> None:
    size = tables.root.size
    for level in range(depth):
        fix_job(tables, tree.nodes, level * size, (level + 1) * size, tree.sides[level], tree.jobs[level])
        toggle(tree.free, 0, tree.jobs[level], lanes(tree.nodes))


@helper
def _open(tables: Tables, tree: Tree, depth: int, limit: int) -> None:
    """Make the node's children on its better side pending."""
    blocks = len(tree.free)
    side, _ = bound_children(tables, tree.nodes, depth * tables.root.size, tree.free, 0, limit, tree.children)
    put(tree.sides, depth, side)
    for block in range(blocks):
        put(tree.pending, depth * blocks + block, at(tree.children.survivors, side * blocks + block))


@helper
def _next_child(tree: Tree, depth: int) -> int:
    """Any pending child, or −1. Their order does not matter to a proof, and heuristics find the records."""
    blocks = len(tree.free)
    for block in range(blocks):
        pending = at(tree.pending, depth * blocks + block)
        if pending:
            return int(block * lanes(tree.nodes) + first_bit(pending))
    return -1


@kernel
def explore(tables: Tables, tree: Tree, limit: int, most_nodes: int) -> int:
    """Search on until the share ends, a sequence below the limit turns up, or enough nodes have been opened.

    Returns the number opened. The limit may fall between calls.
    """
    last = len(tree.jobs) - 1
    blocks = len(tree.free)
    width = lanes(tree.nodes)
    size = tables.root.size
    depth = tree.state[_DEPTH]
    floor = tree.state[_FLOOR]
    opened = 0
    tree.state[_FOUND] = NO_VALUE
    while depth >= floor and opened < most_nodes:
        if at(tree.sides, depth) == _UNOPENED:
            opened += 1
            _open(tables, tree, depth, limit)
        job = _next_child(tree, depth)
        if job < 0:
            depth -= 1
            if depth >= floor:
                toggle(tree.free, 0, at(tree.jobs, depth), width)
            continue
        side = at(tree.sides, depth)
        put(tree.jobs, depth, job)
        toggle(tree.pending, depth * blocks, job, width)
        if depth == last:
            # With one job left, its bound is the makespan.
            tree.state[_FOUND] = at(tree.children.bounds, side * blocks * width + job)
            break
        fix_job(tables, tree.nodes, depth * size, (depth + 1) * size, side, job)
        toggle(tree.free, 0, job, width)
        depth += 1
        put(tree.sides, depth, _UNOPENED)
    tree.state[_DEPTH] = depth
    return opened
