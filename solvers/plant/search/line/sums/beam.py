"""One pass of a beam that fills a line from the front, a job in each lane of a vector.

It works in single precision, since it only proposes: its sequence is timed exactly before it is offered.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Floats, Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.records import Records, item, layout, records
from solvers.core.kernels.vectors import (
    aligned,
    at,
    broadcast,
    first_bit,
    lanes,
    less,
    load,
    maximum,
    put,
    splat,
    store,
    whole_vectors,
)
from solvers.flow_shop.beam.shortlist import Shortlist, make_shortlist, prune
from solvers.plant.search.line.beams import Singles, traced

RELEASE, DUE, TARDINESS, END, PRICE, LOAD, COLUMNS = range(7)
"""A job's figures, which its durations follow."""
_COST, _PRICES, _LOADS, _FRONT = range(4)

_STATE = layout(wide="depth nodes next_node children candidates overdue", floats="cutoff")
_CELL_WORK, _CHILD_WORK = 0.002, 0.03


class Beam(NamedTuple):
    jobs: Singles
    """[job, column]"""
    prices: Singles
    """[depth + 1, job]: of a job that is still free there. It rises once its best place has passed."""
    weights: Singles
    """[depth, column]: a node's score is its columns by these."""
    keys: Ints
    """[job]: their exclusive or is a hash of a set of jobs."""
    nodes: Singles
    """[2, node, column]: the cost, the prices and the loads of its jobs, then when each machine is free."""
    placed: NDArray[np.uint8]
    """[2, node, job]"""
    node_keys: Ints
    """[2, node]"""
    trail: NDArray[np.int32]
    """[depth, node, 2]: the parent and the job."""
    candidates: Ints
    """The jobs that are free in any node of this depth."""
    overdue: Ints
    """Those of them whose price rises here."""
    blocks: Singles
    """[block, column, lane]: their figures."""
    scores: Singles
    """[lane]"""
    shortlist: Shortlist
    state: Records


def bytes_per_width(jobs: int, machines: int) -> int:
    return 10 * jobs + 8 * machines + 200


def work_per_width(jobs: int, machines: int) -> float:
    return jobs * ((jobs / 32 + 2) * (machines + 6) * _CELL_WORK + 4 * _CHILD_WORK + jobs / 30_000)


def make_beam(
    jobs: Floats, prices: Floats, weights: Floats, free: Floats, width: int, random: np.random.Generator
) -> Beam:
    count, size = len(jobs), whole_vectors(len(jobs), np.float32)
    beam = Beam(
        jobs=np.ascontiguousarray(jobs, np.float32),
        prices=np.ascontiguousarray(prices, np.float32),
        weights=np.ascontiguousarray(weights, np.float32),
        keys=random.integers(0, 2**62, count),
        nodes=np.zeros((2, width, _FRONT + len(free)), np.float32),
        placed=np.zeros((2, width, count), np.uint8),
        node_keys=np.zeros((2, width), np.int64),
        trail=np.empty((count, width, 2), np.int32),
        candidates=np.arange(count),
        overdue=np.zeros(count, np.int64),
        blocks=aligned(size * jobs.shape[1], np.float32),
        scores=aligned(16, np.float32),
        shortlist=make_shortlist(width, size),
        state=records(_STATE, 1, nodes=1, candidates=count),
    )
    beam.nodes[0, 0, _FRONT:] = free
    return beam


def best_sequence(beam: Beam) -> Ints:
    """Once the state's `depth` has reached the number of jobs."""
    costs = beam.nodes[len(beam.jobs) & 1, : beam.state["nodes"][0], _COST]
    return traced(beam.trail, int(np.argmin(costs)))


@helper
def _lay_out(beam: Beam) -> None:
    state, columns, size = item(beam.state, 0), beam.jobs.shape[1], lanes(beam.blocks)
    placed, count = beam.placed[state.depth & 1], 0
    state.overdue = 0
    for place in range(state.candidates):
        job, node = beam.candidates[place], 0
        while node < state.nodes and placed[node, job]:
            node += 1
        if node < state.nodes:
            beam.candidates[count] = job
            beam.jobs[job, PRICE] = beam.prices[state.depth + 1, job]
            beam.overdue[state.overdue] = job
            state.overdue += beam.jobs[job, PRICE] > beam.prices[state.depth, job]
            for column in range(columns):
                put(
                    beam.blocks,
                    (count // size * columns + column) * size + count % size,
                    beam.jobs[job, column],
                )
            count += 1
    state.candidates = count
    state.children = 0
    state.cutoff = np.inf


@helper
def _charge_overdue(beam: Beam, node: int) -> None:
    """Or a job that is late already would be put off for ever, as its cost comes only with its place."""
    depth, rise = item(beam.state, 0).depth, 0.0
    placed, old, new = beam.placed[depth & 1, node], beam.prices[depth], beam.prices[depth + 1]
    for place in range(item(beam.state, 0).overdue):
        job = at(beam.overdue, place)
        rise += (1 - at(placed, job)) * (at(new, job) - at(old, job))
    beam.nodes[depth & 1, node, _PRICES] -= rise


@helper
def _expand(beam: Beam, node: int) -> int:
    """Shortlist the node's children that beat the cutoff, and return how many there were."""
    state, blocks, size = item(beam.state, 0), beam.blocks, lanes(beam.blocks)
    columns, row = beam.nodes.shape[2], (state.depth & 1) * beam.nodes.shape[1] + node
    own, weights, before = row * columns, state.depth * columns, state.children
    zero = splat(blocks, 0)
    for first in range(0, state.candidates, size):
        block = first * beam.jobs.shape[1]
        end, score = load(blocks, block + RELEASE * size), zero
        for machine in range(columns - _FRONT):
            end = maximum(end, broadcast(beam.nodes, own + _FRONT + machine))
            end = end + load(blocks, block + (COLUMNS + machine) * size)
            score = score + end * broadcast(beam.weights, weights + _FRONT + machine)
        tardiness = maximum(zero, end - load(blocks, block + DUE * size))
        cost = tardiness * load(blocks, block + TARDINESS * size) + end * load(blocks, block + END * size)
        score = score + (cost + broadcast(beam.nodes, own + _COST)) * broadcast(beam.weights, weights + _COST)
        for column in range(2):
            total = load(blocks, block + (PRICE + column) * size) + broadcast(
                beam.nodes, own + _PRICES + column
            )
            score = score + total * broadcast(beam.weights, weights + _PRICES + column)
        better = less(score, splat(blocks, state.cutoff))
        if better:
            store(beam.scores, 0, score)
        while better:
            lane = first_bit(better)
            better &= better - 1
            if first + lane < state.candidates:
                job = at(beam.candidates, first + lane)
                if not at(beam.placed, row * len(beam.jobs) + job):
                    put(beam.shortlist.scores, state.children, at(beam.scores, lane))
                    put(beam.shortlist.links, state.children, (node << 32) | job)
                    put(beam.shortlist.keys, state.children, at(beam.node_keys, row) ^ at(beam.keys, job))
                    state.children += 1
    return int(state.children - before)


@helper
def _build(beam: Beam, child: int) -> None:
    depth, link = item(beam.state, 0).depth, beam.shortlist.links[child]
    parent, job = link >> 32, link & 0xFFFFFFFF
    old, new, figures = beam.nodes[depth & 1, parent], beam.nodes[1 - (depth & 1), child], beam.jobs[job]
    end = figures[RELEASE]
    for machine in range(len(new) - _FRONT):
        end = max(end, at(old, _FRONT + machine)) + at(figures, COLUMNS + machine)
        put(new, _FRONT + machine, end)
    new[_COST] = old[_COST] + max(0, end - figures[DUE]) * figures[TARDINESS] + end * figures[END]
    new[_PRICES] = old[_PRICES] + figures[PRICE]
    new[_LOADS] = old[_LOADS] + figures[LOAD]
    had, has = beam.placed[depth & 1, parent], beam.placed[1 - (depth & 1), child]
    for other in range(len(has)):
        put(has, other, at(had, other))
    has[job] = 1
    beam.node_keys[1 - (depth & 1), child] = beam.shortlist.keys[child]
    beam.trail[depth, child, 0] = parent
    beam.trail[depth, child, 1] = job


@kernel
def advance(beam: Beam, most_work: int) -> float:
    """Returns the work that it did."""
    state, work = item(beam.state, 0), 0.0
    columns = beam.jobs.shape[1]
    while state.depth < len(beam.jobs) and work < most_work:
        if state.next_node == 0:
            _lay_out(beam)
            work += 0.001 * state.candidates * columns
        _charge_overdue(beam, state.next_node)
        work += 0.001 * state.overdue
        work += _CHILD_WORK * _expand(beam, state.next_node) + _CELL_WORK * columns * (
            state.candidates // 16 + 1
        )
        state.next_node += 1
        is_last = state.next_node == state.nodes
        if is_last or state.children >= 2 * beam.shortlist.width:
            state.children, cutoff = prune(beam.shortlist, state.children)
            state.cutoff = min(state.cutoff, cutoff)
        if is_last:
            for child in range(state.children):
                _build(beam, child)
            work += state.children * (_CHILD_WORK + _CELL_WORK * columns)
            state.nodes = state.children
            state.next_node = 0
            state.depth += 1
    return work
