"""How beam search ranks partial sequences: by a forecast of the makespan that they will lead to.

The bound alone is a poor forecast, since it sees only the worst machine. The score of a node adds up:

- a soft maximum of all machines' bounds, which hardens as the jobs run out, and a share of the true maximum;
- the idle time so far, which counts most on the machines that each side reaches first;
- the idle time that one more average job would cause, which a ragged front makes large;
- a credit for the awkward jobs already placed, or else the beam would leave them all to the end.

Scores are heuristic and in units of the shop's `spread`. No proof depends on them.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Lanes
from solvers.core.jit import helper
from solvers.core.vectors import (
    Vector,
    aligned,
    as_floats,
    at,
    broadcast,
    lanes,
    load,
    load_like,
    maximum,
    put,
    splat,
)
from solvers.flow_shop.nodes import FRONT, Tables, block_offset
from solvers.flow_shop.weights import Weights

Singles = NDArray[np.float32]
Single: TypeAlias = Any
"""A float32 inside a kernel."""


_SOFTNESS, _BOUND, _IDLE, _LOOKAHEAD, _STRETCH, _CREDIT, _PER_JOB = range(7)


class Guide(NamedTuple):
    factors: Singles
    """[depth, term], for scoring the children of nodes at that depth."""
    shapes: Singles
    """[depth, machine]: each machine's share of the idle term."""
    credits: Singles
    """[side, job]"""
    unit: float
    """1 / spread"""
    origin: int
    """The root's bound, from which scores are counted so that single precision is enough."""
    pressure: Singles
    """[machine]: scratch for the node at hand, as are the next two."""
    weights: Singles
    strides: Lanes


def make_guide(tables: Tables, spread: float, weights: Weights) -> Guide:
    jobs, _, machines = tables.by_job.shape
    left = np.arange(jobs - 1, -1, -1)
    trend = np.log((left + 1) / 50)
    fade = left / (left + math.exp(weights.log_fade))
    factors = [
        np.exp(weights.log_softness + weights.softness_trend * trend),
        np.exp(weights.log_bound + weights.bound_trend * trend),
        np.exp(weights.log_idle + weights.idle_trend * np.minimum(trend, 1)) * fade,
        np.maximum(0, weights.lookahead + weights.lookahead_trend * trend) * fade,
        (weights.stretch + weights.stretch_trend * trend) * spread,
        np.exp(weights.credit_trend * trend) * fade,
        1 / (left + 1),
    ]
    route = np.linspace(-1, 1, machines, dtype=np.float32)
    tilt = (weights.idle_tilt + weights.tilt_trend * np.minimum(trend, 1)).astype(np.float32)
    shapes = np.exp(tilt[:, None] * route + np.float32(weights.idle_bend) * route**2) / np.float32(machines)
    return Guide(
        factors=np.stack(factors, axis=1).astype(np.float32),
        shapes=shapes,
        credits=_credits(tables, spread, weights, route),
        unit=1 / spread,
        origin=int((tables.root[0] + tables.root[2]).max()),
        pressure=np.zeros(machines, np.float32),
        weights=np.zeros(machines, np.float32),
        strides=np.zeros(machines, tables.root.dtype),
    )


def _credits(tables: Tables, spread: float, weights: Weights, route: Singles) -> Singles:
    durations = tables.by_job[:, FRONT].astype(np.float32)
    excess = (durations - durations.mean(axis=0)) / np.float32(spread)
    roughness = np.sqrt((excess**2).mean(axis=1))
    either = weights.length_credit * excess.mean(axis=1) + weights.roughness_credit * (
        roughness - roughness.mean()
    )
    slope = weights.slope_credit * (excess * route).mean(axis=1)
    credits = aligned((2, tables.by_block.shape[0] * tables.by_block.shape[2]), np.float32)
    credits[:, : len(durations)] = either + slope, either - slope
    return credits


@helper
def _factor(guide: Guide, depth: int, term: int) -> Single:
    return at(guide.factors, depth * guide.factors.shape[1] + term)


@helper
def _decay(distance: Single) -> Single:
    """Close enough to e to the power of −distance, and much cheaper."""
    value = max(np.float32(0), np.float32(1) - distance * np.float32(1 / 16))
    for _ in range(4):
        value *= value
    return value


@helper
def _soft_bound(guide: Guide, nodes: Lanes, node: int, depth: int, side: int) -> tuple[float, Single]:
    """The soft maximum, and the factor that turns `pressure` into each machine's share of it."""
    machines = len(guide.pressure)
    front = node + side * machines
    rest = front + 2 * machines
    highest = 0
    for machine in range(machines):
        highest = max(highest, at(nodes, front + machine) + at(nodes, rest + machine))
    softness = _factor(guide, depth, _SOFTNESS)
    rate = np.float32(guide.unit) / softness
    whole = np.float32(0)
    for machine in range(machines):
        pressure = _decay(np.float32(highest - at(nodes, front + machine) - at(nodes, rest + machine)) * rate)
        put(guide.pressure, machine, pressure)
        whole += pressure
    return (highest - guide.origin) * guide.unit + softness * math.log(whole), np.float32(1) / whole


@helper
def prepare(
    guide: Guide, nodes: Lanes, node: int, depth: int, side: int, idle: float, credit: float
) -> Single:
    """Set `weights` and `strides` for a node's children on one side, and return the score that they share."""
    machines = len(guide.pressure)
    last = machines - 1
    soft_bound, share = _soft_bound(guide, nodes, node, depth, side)
    rest = node + (2 + side) * machines
    opposite = node + (1 - side) * machines
    idle_factor = _factor(guide, depth, _IDLE)
    stretch = _factor(guide, depth, _STRETCH)
    per_job = _factor(guide, depth, _PER_JOB)
    ragged = np.float32(0)
    arrival = 0
    for machine in range(machines):
        # This walks the opposite side's machines in its order, which is this side's from the last.
        own = last - machine
        front = at(nodes, opposite + machine)
        pressure = at(guide.pressure, own) * share
        start = max(arrival, front)
        ragged += (pressure + idle_factor * at(guide.shapes, depth * machines + machine)) * np.float32(
            start - front
        )
        stride = max(0, int(np.float32(at(nodes, rest + own) - front) * per_job + stretch))
        arrival = start + stride
        put(guide.strides, own, stride)
        put(guide.weights, own, pressure + idle_factor * at(guide.shapes, depth * machines + own))
    ahead = _factor(guide, depth, _LOOKAHEAD) * ragged * guide.unit
    return soft_bound + idle_factor * idle + ahead - _factor(guide, depth, _CREDIT) * credit


@helper
def child_scores(
    tables: Tables, guide: Guide, nodes: Lanes, node: int, depth: int, side: int, block: int, bounds: Vector
) -> Vector:
    """What each job of a block adds to the shared score. The soft maximum is taken as linear in idle time."""
    machines = len(guide.pressure)
    width = lanes(nodes)
    durations = block_offset(tables, block) + side * (machines - 1) * width
    step = width - 2 * side * width
    end = arrival = splat(nodes, 0)
    idle = ragged = as_floats(end)
    for machine in range(machines):
        weight = splat(idle, at(guide.weights, machine))
        front = broadcast(nodes, node + side * machines + machine)
        start = maximum(end, front)
        end = start + load(tables.by_block, durations + machine * step)
        next_start = maximum(arrival, end)
        arrival = next_start + broadcast(guide.strides, machine)
        idle = idle + weight * as_floats(start - front)
        ragged = ragged + weight * as_floats(next_start - end)
    ticks = idle + ragged * splat(idle, _factor(guide, depth, _LOOKAHEAD))
    ticks = ticks + as_floats(bounds - splat(nodes, guide.origin)) * splat(
        idle, _factor(guide, depth, _BOUND)
    )
    credits = load_like(guide.credits, side * guide.credits.shape[1] + block * width, idle)
    return ticks * splat(idle, guide.unit) - credits * splat(idle, _factor(guide, depth, _CREDIT))


@helper
def added_idle(guide: Guide, nodes: Lanes, parent: int, child: int, depth: int, side: int) -> Single:
    """The weighted idle time that a child adds on its side. `depth` is the parent's."""
    machines = len(guide.pressure)
    # Idle time on one side is all that changes the other side's `rest`.
    last = (4 - side) * machines - 1
    idle = np.float32(0)
    for machine in range(machines):
        added = at(nodes, child + last - machine) - at(nodes, parent + last - machine)
        idle += at(guide.shapes, depth * machines + machine) * np.float32(added)
    return idle * guide.unit
