"""One pass of a beam over two-ended nodes. It keeps two depths of nodes, and parent links for the rest."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Lanes
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.vectors import aligned, at, first_bit, lanes, less, load, put, splat, store
from solvers.core.search.shared_state import NO_VALUE
from solvers.flow_shop.beam.guide import Guide, Singles, added_idle, child_scores, history_score, prepare
from solvers.flow_shop.beam.shortlist import Shortlist, make_shortlist, prune
from solvers.flow_shop.two_ended_nodes import (
    Children,
    Masks,
    Tables,
    bound_children,
    fix_job,
    in_running_order,
    make_children,
    toggle,
)

EITHER = -1
"""In place of a side: each node branches where it has fewer children."""

_DEPTH, _NEXT, _COUNT, _LISTED, _CUT, _FOUND = range(6)
_CHOICE_BITS = 32


class Beam(NamedTuple):
    """Depths take turns in the two halves of each array of nodes."""

    sides: Ints
    """[depth]: where to branch."""
    nodes: Lanes
    """[2 × width, 4, column]"""
    free: Masks
    """[2 × width, block]"""
    history: Singles
    """[2 × width, 2]: the weighted idle time and the credit so far."""
    keys: Ints
    """[2 × width]"""
    links: Ints
    """[depth, width]: for each child chosen at that depth, its parent's place and 2 × job + side."""
    job_keys: Ints
    """[2 × job + side]: random numbers that make up the keys."""
    children: Children
    scores: Singles
    """[lane]"""
    shortlist: Shortlist
    cutoff: Singles
    """[1]: the score that a child must beat to be listed."""
    state: Ints
    """The depth; its next node; its node count; children listed; whether any was cut; the makespan."""


def make_beam(tables: Tables, width: int, sides: Ints, random: np.random.Generator) -> Beam:
    jobs = len(tables.original)
    beam = Beam(
        sides=sides,
        nodes=aligned((2 * width, *tables.root.shape), tables.root.dtype),
        free=np.zeros((2 * width, len(tables.everything)), np.uint32),
        history=np.zeros((2 * width, 2), np.float32),
        keys=np.zeros(2 * width, np.int64),
        links=np.zeros((jobs, width), np.int64),
        job_keys=random.integers(0, 2**63, 2 * jobs),
        children=make_children(tables),
        scores=np.zeros(tables.by_block.shape[2], np.float32),
        shortlist=make_shortlist(width, jobs),
        cutoff=np.full(1, np.inf, np.float32),
        state=np.array([0, 0, 1, 0, 0, NO_VALUE]),
    )
    beam.nodes[0] = tables.root
    beam.free[0] = tables.everything
    return beam


def bytes_per_width(tables: Tables) -> int:
    return 2 * (tables.root.nbytes + tables.everything.nbytes) + 8 * len(tables.original) + 88


def node_work(tables: Tables) -> float:
    blocks, machines, _ = tables.by_block.shape
    return _node_work(blocks, machines)


def rough_work(jobs: int, machines: int) -> float:
    """Of a pass of width 1, before its tables have been made."""
    return jobs * _node_work(jobs // 16 + 1, machines)


def _node_work(blocks: int, machines: int) -> float:
    return 0.12 + machines * (0.008 + 0.0035 * blocks)


def is_finished(beam: Beam) -> bool:
    return not beam.state[_COUNT]


def was_exhaustive(beam: Beam) -> bool:
    """Whether only the limit has removed nodes. A finished pass has then missed nothing below it."""
    return not beam.state[_CUT]


def find(tables: Tables, beam: Beam) -> tuple[Ints, int] | None:
    """The best order of the tables' jobs that a finished pass came to, and its makespan."""
    if beam.state[_FOUND] == NO_VALUE:
        return None
    choices = np.zeros(len(beam.links), np.int64)
    place = 0
    for depth in reversed(range(len(choices))):
        place, choices[depth] = divmod(int(beam.links[depth, place]), 1 << _CHOICE_BITS)
    return in_running_order(tables, choices >> 1, choices & 1), int(beam.state[_FOUND])


@helper
def _build(tables: Tables, guide: Guide, beam: Beam, depth: int, place: int) -> None:
    """Make the node that was chosen for this place, just before it is opened and so while it is in cache."""
    width = beam.shortlist.width
    blocks = len(tables.everything)
    size = tables.root.size
    link = at(beam.links, (depth - 1) * width + place)
    choice = link & ((1 << _CHOICE_BITS) - 1)
    job = choice >> 1
    side = choice & 1
    parent = (depth - 1) % 2 * width + (link >> _CHOICE_BITS)
    child = depth % 2 * width + place
    fix_job(tables, beam.nodes, parent * size, child * size, side, job)
    for block in range(blocks):
        put(beam.free, child * blocks + block, at(beam.free, parent * blocks + block))
    toggle(beam.free, child * blocks, job, lanes(beam.nodes))
    idle = added_idle(tables, guide, beam.nodes, parent * size, child * size, depth - 1, side)
    credit = at(guide.credits, side * guide.credits.shape[1] + job)
    put(beam.history, 2 * child, at(beam.history, 2 * parent) + idle)
    put(beam.history, 2 * child + 1, at(beam.history, 2 * parent + 1) + credit)
    put(beam.keys, child, at(beam.keys, parent) ^ at(beam.job_keys, choice))


@helper
def _list_children(tables: Tables, guide: Guide, beam: Beam, depth: int, place: int, side: int) -> None:
    shortlist = beam.shortlist
    blocks = len(tables.everything)
    width = lanes(beam.nodes)
    row = depth % 2 * shortlist.width + place
    node = row * tables.root.size
    shared = prepare(tables, guide, beam.nodes, node, depth, side)
    shared += history_score(guide, depth, at(beam.history, 2 * row), at(beam.history, 2 * row + 1))
    listed = beam.state[_LISTED]
    for block in range(blocks):
        survivors = at(beam.children.survivors, side * blocks + block)
        if not survivors:
            continue
        bounds = load(beam.children.bounds, (side * blocks + block) * width)
        scores = child_scores(tables, guide, beam.nodes, node, depth, side, block, bounds)
        scores = scores + splat(scores, shared)
        store(beam.scores, 0, scores)
        if beam.cutoff[0] < np.inf:
            survivors &= less(scores, splat(scores, beam.cutoff[0]))
        while survivors:
            lane = first_bit(survivors)
            survivors &= survivors - 1
            choice = 2 * (block * width + lane) + side
            put(shortlist.scores, listed, at(beam.scores, lane))
            put(shortlist.links, listed, place << _CHOICE_BITS | choice)
            put(shortlist.keys, listed, at(beam.keys, row) ^ at(beam.job_keys, choice))
            listed += 1
    beam.state[_LISTED] = listed


@helper
def _complete(tables: Tables, beam: Beam, depth: int, place: int, side: int) -> None:
    """With one job left its bound is the makespan. The best so far takes place 0 of the last links."""
    blocks = len(tables.everything)
    for block in range(blocks):
        survivors = at(beam.children.survivors, side * blocks + block)
        if survivors:
            job = block * lanes(beam.nodes) + first_bit(survivors)
            beam.state[_FOUND] = at(beam.children.bounds, side * beam.children.bounds.shape[1] + job)
            put(beam.links, depth * beam.shortlist.width, place << _CHOICE_BITS | (2 * job + side))


@helper
def _descend(beam: Beam) -> None:
    state = beam.state
    for place in range(state[_LISTED]):
        put(beam.links, state[_DEPTH] * beam.shortlist.width + place, at(beam.shortlist.links, place))
    state[_DEPTH] += 1
    state[_NEXT] = 0
    state[_COUNT] = state[_LISTED]
    state[_LISTED] = 0
    beam.cutoff[0] = np.inf


@kernel
def advance(tables: Tables, guide: Guide, beam: Beam, limit: int, most_nodes: int) -> int:
    """Open nodes until the pass ends or there are enough, and return how many. The limit may fall later."""
    state = beam.state
    width = beam.shortlist.width
    opened = 0
    while state[_COUNT] and opened < most_nodes:
        depth = state[_DEPTH]
        place = state[_NEXT]
        if depth:
            _build(tables, guide, beam, depth, place)
        limit = min(limit, state[_FOUND])
        row = depth % 2 * width + place
        masks = row * len(tables.everything)
        side, count = bound_children(
            tables, beam.nodes, row * tables.root.size, beam.free, masks, limit, beam.children
        )
        if count and depth == len(beam.sides) - 1:
            _complete(tables, beam, depth, place, side)
        elif count:
            _list_children(
                tables, guide, beam, depth, place, side if beam.sides[depth] == EITHER else beam.sides[depth]
            )
        opened += 1
        state[_NEXT] += 1
        is_last = state[_NEXT] == state[_COUNT]
        if state[_LISTED] > (width if is_last else 2 * width):
            state[_LISTED], cutoff = prune(beam.shortlist, state[_LISTED])
            beam.cutoff[0] = min(cutoff, beam.cutoff[0])
            state[_CUT] = 1
        if is_last:
            _descend(beam)
    return opened
