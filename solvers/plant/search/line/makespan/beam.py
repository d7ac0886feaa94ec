"""One pass of a beam that fills a window from the front, a job in each lane of a vector.

It works in single precision, since it only proposes: its sequence is timed exactly before it is offered.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.records import Records, item, layout, records
from solvers.core.kernels.vectors import (
    aligned,
    at,
    broadcast,
    first_bit,
    lanes_of,
    less,
    load,
    maximum,
    minimum,
    put,
    splat,
    store,
    whole_vectors,
)
from solvers.flow_shop.beam.shortlist import Shortlist, make_shortlist, prune
from solvers.plant.search.line.beams import Singles, traced
from solvers.plant.search.line.makespan.beam_guide import BeamGuide
from solvers.plant.search.line.makespan.times import EDGE, Times

_LANES = lanes_of(np.float32)
_POWER = 8
"""(1 + x/8)⁸ stands for the exponential in the soft maximum."""
_MOST_SCORE = 1e36
_STATE = layout(wide="depth nodes next_node children", floats="cutoff")
_NODE = layout(wide="key last")
_CELL_WORK, _CHILD_WORK = 0.002, 0.03


class Beam(NamedTuple):
    durations: Singles
    """[machine, job]"""
    changeovers: Singles
    """[job + 1, machine, next job]"""
    entering: Singles
    leaving: Singles
    rests: Singles
    scales: Singles
    """[depth]"""
    keys: Ints
    """[2, job]: their exclusive or is a hash of a set of jobs, and of its last."""
    nodes: Records
    """[2, node]"""
    fronts: Singles
    """[2, node, 2, machine]: its time, and the work and the prices of the node's jobs."""
    free: NDArray[np.uint16]
    """[2, node, vector of jobs]: a mask."""
    trail: NDArray[np.int32]
    scores: Singles
    """[lane]"""
    shortlist: Shortlist
    state: Records


def bytes_per_width(jobs: int, machines: int) -> int:
    return 9 * jobs + 24 * machines + 200


def work_per_width(jobs: int, machines: int) -> float:
    return jobs * ((jobs / _LANES + 2) * (machines + 2) * _CELL_WORK + 4 * _CHILD_WORK)


def make_beam(window: Times, guide: BeamGuide, width: int, random: np.random.Generator) -> Beam:
    jobs, machines = window.durations.shape
    size = whole_vectors(jobs, np.float32)

    def in_lanes(table: np.ndarray) -> Singles:
        padded = aligned((*table.shape[:-1], size), np.float32)
        padded[..., :jobs] = table
        return padded

    beam = Beam(
        durations=in_lanes(window.durations.T),
        changeovers=in_lanes(window.changeovers[:, :-1].transpose(0, 2, 1)),
        entering=in_lanes(guide.entering),
        leaving=in_lanes(guide.leaving),
        rests=np.ascontiguousarray(guide.rests - window.after.min(), np.float32),
        scales=(1 / (_POWER * guide.doubts)).astype(np.float32),
        keys=random.integers(0, 2**62, (2, jobs)),
        nodes=records(_NODE, 2 * width, last=jobs),
        fronts=np.zeros((2, width, 2, machines), np.float32),
        free=np.zeros((2, width, size // _LANES), np.uint16),
        trail=np.empty((jobs, width, 2), np.int32),
        scores=aligned(_LANES, np.float32),
        shortlist=make_shortlist(width, size),
        state=records(_STATE, 1, nodes=1),
    )
    beam.fronts[0, 0, 0] = window.before - window.before.min()
    beam.free[0, 0] = (np.arange(size) < jobs).reshape(-1, _LANES) @ (1 << np.arange(_LANES))
    return beam


def best_sequence(beam: Beam, window: Times) -> Ints:
    """Once the state's `depth` has reached the number of jobs."""
    side, count = len(beam.trail) & 1, beam.state["nodes"][0]
    closing = window.changeovers[beam.trail[-1, :count, 1], EDGE] + window.after
    return traced(beam.trail, int(np.argmin((beam.fronts[side, :count, 0] + closing).max(axis=1))))


@helper
def _centre(beam: Beam) -> None:
    """Shift this depth's forecasts, so that the first node's highest one scales to 1."""
    depth, machines = item(beam.state, 0).depth, len(beam.durations)
    own, highest = (depth & 1) * beam.shortlist.width * 2 * machines, -np.inf
    for machine in range(machines):
        lost = at(beam.fronts, own + machine) - at(beam.fronts, own + machines + machine)
        highest = max(highest, lost + at(beam.rests, depth * machines + machine))
    for cell in range(depth * machines, (depth + 1) * machines):
        put(beam.rests, cell, (at(beam.rests, cell) - highest) * at(beam.scales, depth) + 1)


@helper
def _expand(beam: Beam, node: int) -> float:
    """Shortlist the node's children that beat the cutoff. Returns the work."""
    state, (machines, size) = item(beam.state, 0), beam.durations.shape
    row = (state.depth & 1) * beam.shortlist.width + node
    parent, own, rests = item(beam.nodes, row), row * 2 * machines, state.depth * machines
    zero, scale, work = splat(beam.scores, 0), broadcast(beam.scales, state.depth), 0.0
    for first in range(0, size, _LANES):
        free = at(beam.free, (row * size + first) // _LANES)
        if not free:
            continue
        end, score, price = zero, zero, load(beam.entering, first)
        for machine in range(machines):
            changeover = load(beam.changeovers, (parent.last * machines + machine) * size + first)
            start = maximum(end, broadcast(beam.fronts, own + machine) + changeover)
            end = start + load(beam.durations, machine * size + first)
            lost = start - broadcast(beam.fronts, own + machines + machine) - price
            root = maximum(zero, lost * scale + broadcast(beam.rests, rests + machine))
            root = root * root
            root = root * root
            score = score + root * root
        score = minimum(score, splat(score, _MOST_SCORE))
        store(beam.scores, 0, score)
        better = less(score, splat(score, state.cutoff)) & free
        work += _CELL_WORK * (machines + 2)
        while better:
            lane = first_bit(better)
            better &= better - 1
            job = first + lane
            put(beam.shortlist.scores, state.children, at(beam.scores, lane))
            put(beam.shortlist.links, state.children, (node << 32) | job)
            put(beam.shortlist.keys, state.children, parent.key ^ at(beam.keys, len(beam.trail) + job))
            state.children += 1
            work += _CHILD_WORK
    return work


@helper
def _build(beam: Beam, child: int) -> None:
    depth, link, width = item(beam.state, 0).depth, at(beam.shortlist.links, child), beam.shortlist.width
    (machines, size), job = beam.durations.shape, link & 0xFFFFFFFF
    old, new = (depth & 1) * width + (link >> 32), (1 - (depth & 1)) * width + child
    parent, price = item(beam.nodes, old), at(beam.entering, job) + at(beam.leaving, job)
    end = np.float32(0)
    for machine in range(machines):
        duration = at(beam.durations, machine * size + job)
        changeover = at(beam.changeovers, (parent.last * machines + machine) * size + job)
        end = max(end, at(beam.fronts, 2 * old * machines + machine) + changeover) + duration
        done = at(beam.fronts, (2 * old + 1) * machines + machine) + duration + price
        put(beam.fronts, 2 * new * machines + machine, end)
        put(beam.fronts, (2 * new + 1) * machines + machine, done)
    for vector in range(size // _LANES):
        taken = int(vector == job // _LANES) << job % _LANES
        put(beam.free, new * size // _LANES + vector, at(beam.free, old * size // _LANES + vector) ^ taken)
    item(beam.nodes, new).key = parent.key ^ at(beam.keys, job)
    item(beam.nodes, new).last = job
    put(beam.trail, 2 * (depth * width + child), link >> 32)
    put(beam.trail, 2 * (depth * width + child) + 1, job)


@kernel
def advance(beam: Beam, most_work: int) -> float:
    """Returns the work that it did."""
    state, work = item(beam.state, 0), 0.0
    while state.depth < len(beam.trail) and work < most_work:
        if state.next_node == 0:
            _centre(beam)
            state.children = 0
            state.cutoff = np.inf
        work += _expand(beam, state.next_node)
        state.next_node += 1
        is_last = state.next_node == state.nodes
        if is_last or state.children >= 2 * beam.shortlist.width:
            state.children, cutoff = prune(beam.shortlist, state.children)
            state.cutoff = min(state.cutoff, cutoff)
        if is_last:
            for child in range(state.children):
                _build(beam, child)
            work += state.children * (_CHILD_WORK + _CELL_WORK * len(beam.durations))
            state.nodes = state.children
            state.next_node = 0
            state.depth += 1
    return work
