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
from solvers.core.kernels.jit import helper
from solvers.core.kernels.vectors import (
    Vector,
    aligned,
    as_floats,
    as_integers,
    at,
    broadcast,
    greatest,
    lanes,
    less,
    load,
    load_like,
    maximum,
    maximum_so_far,
    minimum,
    mirror,
    select,
    splat,
    spread_last,
    store,
    sum_so_far,
    total,
)
from solvers.flow_shop.beam.guide_weights import Weights
from solvers.flow_shop.two_ended_nodes import (
    FRONT,
    Tables,
    block_offset,
    first_column,
    front_row,
    machine_count,
    rest_row,
    set_columns,
)

Singles = NDArray[np.float32]
Single: TypeAlias = Any
"""A float32 inside a kernel."""


_SOFTNESS, _BOUND, _IDLE, _LOOKAHEAD, _STRETCH, _CREDIT, _PER_JOB = range(7)


class Guide(NamedTuple):
    factors: Singles
    """[depth, term], for scoring the children of nodes at that depth."""
    shapes: Singles
    """[depth, side, column]: each machine's share of the idle term."""
    credits: Singles
    """[side, job]"""
    unit: float
    """1 / spread"""
    origin: int
    """The root's bound, from which scores are counted so that single precision is enough."""
    present: Lanes
    """[side, column]: 1 for a machine, 0 for padding."""
    longest_stride: float
    weights: Singles
    """[column]: scratch for the node at hand, in the columns of the side that it does not branch on."""
    strides: Lanes
    """[column]: likewise. How long the next job is taken to stay on each machine."""


def make_guide(tables: Tables, spread: float, weights: Weights) -> Guide:
    jobs, machines, columns = len(tables.original), tables.by_block.shape[1], tables.root.shape[1]
    lane = tables.root.dtype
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
    shape = np.exp(tilt[:, None] * route + np.float32(weights.idle_bend) * route**2) / np.float32(machines)
    shapes = aligned((jobs, 2, columns), np.float32)
    set_columns(shapes, np.broadcast_to(shape[:, None], (jobs, 2, machines)))
    present = aligned((2, columns), lane)
    set_columns(present, np.ones((2, machines)))
    return Guide(
        factors=np.stack(factors, axis=1).astype(np.float32),
        shapes=shapes,
        credits=_credits(tables, spread, weights, route),
        unit=1 / spread,
        origin=int((tables.root[FRONT] + tables.root[2 + FRONT]).max()),
        present=present,
        longest_stride=np.iinfo(lane).max / 2,
        weights=aligned(columns, np.float32),
        strides=aligned(columns, lane),
    )


def _credits(tables: Tables, spread: float, weights: Weights, route: Singles) -> Singles:
    durations = tables.by_job[:, FRONT, 1, : len(route)].astype(np.float32)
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
def _decay(distance: Vector) -> Vector:
    """Close enough to e to the power of −distance, and much cheaper."""
    value = maximum(splat(distance, 0), splat(distance, 1) - distance * splat(distance, 1 / 16))
    for _ in range(4):
        value = value * value
    return value


@helper
def _machines_at(guide: Guide, side: int, column: int) -> int:
    """The mask of the lanes that are no padding."""
    present = load(guide.present, side * guide.present.shape[1] + column)
    return int(less(splat(present, 0), present))


@helper
def _machine_bounds(tables: Tables, guide: Guide, nodes: Lanes, node: int, side: int, column: int) -> Vector:
    front = load(nodes, front_row(tables, node, side) + column)
    rest = load(nodes, rest_row(tables, node, side) + column)
    return select(_machines_at(guide, side, column), front + rest, splat(nodes, 0))


@helper
def _shape(guide: Guide, depth: int, side: int, column: int, model: Vector) -> Vector:
    return load_like(guide.shapes, (2 * depth + side) * guide.shapes.shape[2] + column, model)


@helper
def _soft_bound(
    tables: Tables, guide: Guide, nodes: Lanes, node: int, depth: int, side: int
) -> tuple[float, Single]:
    """The soft maximum, and the factor that turns what it leaves in `weights` into each machine's share."""
    width = lanes(nodes)
    highest = splat(nodes, 0)
    whole = nothing = as_floats(highest)
    for column in range(0, len(guide.weights), width):
        highest = maximum(highest, _machine_bounds(tables, guide, nodes, node, side, column))
    bound = greatest(highest)
    softness = _factor(guide, depth, _SOFTNESS)
    for column in range(0, len(guide.weights), width):
        slack = splat(nodes, bound) - _machine_bounds(tables, guide, nodes, node, side, column)
        pressure = _decay(as_floats(slack) * splat(whole, guide.unit / softness))
        pressure = select(_machines_at(guide, side, column), pressure, nothing)
        store(guide.weights, column, pressure)
        whole = whole + pressure
    pressures = total(whole)
    return (bound - guide.origin) * guide.unit + softness * math.log(pressures), 1 / pressures


@helper
def _strides(
    tables: Tables, guide: Guide, nodes: Lanes, node: int, depth: int, side: int, column: int
) -> Vector:
    """The mean duration of the free jobs on each machine, stretched."""
    mirrored = len(guide.weights) - lanes(nodes) - column
    other_front = mirror(load(nodes, front_row(tables, node, 1 - side) + mirrored))
    work = as_floats(load(nodes, rest_row(tables, node, side) + column) - other_front)
    stride = work * splat(work, _factor(guide, depth, _PER_JOB)) + splat(
        work, _factor(guide, depth, _STRETCH)
    )
    stride = minimum(maximum(stride, splat(work, 0)), splat(work, guide.longest_stride))
    return select(_machines_at(guide, side, column), as_integers(stride, nodes), splat(nodes, 0))


@helper
def prepare(tables: Tables, guide: Guide, nodes: Lanes, node: int, depth: int, side: int) -> float:
    """Set `weights` and `strides` for a node's children on a side. Returns what the node gives them all.

    That is its soft bound, and the idle time of one more job on the other side, which they leave as it is.
    """
    other = 1 - side
    width = lanes(nodes)
    soft_bound, share = _soft_bound(tables, guide, nodes, node, depth, other)
    passed = waited = splat(nodes, 0)
    ragged = as_floats(passed)
    idle_factor = splat(ragged, _factor(guide, depth, _IDLE))
    for column in range(0, len(guide.weights), width):
        strides = _strides(tables, guide, nodes, node, depth, other, column)
        through = passed + sum_so_far(strides)
        before = through - strides
        ready = load(nodes, front_row(tables, node, other) + column)
        waits = maximum(waited, maximum_so_far(maximum(ready, before) - before))
        passed = spread_last(through)
        waited = spread_last(waits)
        pressure = load_like(guide.weights, column, ragged) * splat(ragged, share)
        other_weights = pressure + idle_factor * _shape(guide, depth, other, column, ragged)
        ragged = ragged + other_weights * as_floats(before + waits - ready)
        own_shape = mirror(_shape(guide, depth, side, len(guide.weights) - width - column, ragged))
        store(guide.weights, column, pressure + idle_factor * own_shape)
        store(guide.strides, column, strides)
    return float(soft_bound + _factor(guide, depth, _LOOKAHEAD) * total(ragged) * guide.unit)


@helper
def history_score(guide: Guide, depth: int, idle: float, credit: float) -> float:
    return float(_factor(guide, depth, _IDLE) * idle - _factor(guide, depth, _CREDIT) * credit)


@helper
def child_scores(
    tables: Tables, guide: Guide, nodes: Lanes, node: int, depth: int, side: int, block: int, bounds: Vector
) -> Vector:
    """What each job of a block adds to its parent's score, with the soft maximum linear in idle time."""
    machines = machine_count(tables)
    width = lanes(nodes)
    durations = block_offset(tables, block) + side * (machines - 1) * width
    step = width - 2 * side * width
    fronts = front_row(tables, node, side) + first_column(tables, side)
    mirrored = len(guide.weights) - 1 - first_column(tables, side)
    end = arrival = splat(nodes, 0)
    idle = ragged = as_floats(end)
    for machine in range(machines):
        weight = splat(idle, at(guide.weights, mirrored - machine))
        front = broadcast(nodes, fronts + machine)
        start = maximum(end, front)
        end = start + load(tables.by_block, durations + machine * step)
        next_start = maximum(arrival, end)
        arrival = next_start + broadcast(guide.strides, mirrored - machine)
        idle = idle + weight * as_floats(start - front)
        ragged = ragged + weight * as_floats(next_start - end)
    above = as_floats(bounds - splat(nodes, guide.origin))
    ticks = idle + ragged * splat(idle, _factor(guide, depth, _LOOKAHEAD))
    ticks = ticks + above * splat(idle, _factor(guide, depth, _BOUND))
    credits = load_like(guide.credits, side * guide.credits.shape[1] + block * width, idle)
    return ticks * splat(idle, guide.unit) - credits * splat(idle, _factor(guide, depth, _CREDIT))


@helper
def added_idle(
    tables: Tables, guide: Guide, nodes: Lanes, parent: int, child: int, depth: int, side: int
) -> float:
    """The weighted idle time that a child adds on its side. `depth` is the parent's."""
    width = lanes(nodes)
    idle = as_floats(splat(nodes, 0))
    for column in range(0, len(guide.weights), width):
        # Idle time on one side is all that changes the other side's `rest`.
        rest = rest_row(tables, len(guide.weights) - width - column, 1 - side)
        added = mirror(load(nodes, child + rest) - load(nodes, parent + rest))
        idle = idle + _shape(guide, depth, side, column, idle) * as_floats(added)
    return float(total(idle) * guide.unit)
