"""Partial sequences that are fixed at both ends, for branch and bound and for beam search.

The back of a sequence is the front of the shop run backwards. So everything here has a `side`, and the back
side counts machines from the last. A node is four rows of one number a machine:

    front[side]    when the machine is done with the jobs fixed on that side
    rest[side]     the machine's remaining work, plus the other side's front

`front + rest` on any machine bounds the makespan (Gmys, Mezmaz, Melab and Tuyttens 2020).

Rows are padded to whole vectors: the front side's after the last machine, the back side's before its first.
So a machine's column on one side is the mirror image of its column on the other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints, Lanes
from solvers.core.kernels.jit import helper
from solvers.core.kernels.vectors import (
    Vector,
    aligned,
    as_floats,
    at,
    broadcast,
    count_bits,
    lane_type,
    lanes,
    lanes_of,
    less,
    load,
    maximum,
    maximum_so_far,
    mirror,
    put,
    select,
    splat,
    spread_last,
    store,
    total,
    whole_vectors,
)
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.schedule import end_times

FRONT, BACK = 0, 1

NO_JOBS = np.zeros(0, np.int64)

Masks = NDArray[np.uint32]
"""Sets of jobs: one word for each block of jobs that share a vector."""


class Tables(NamedTuple):
    """Jobs are renumbered here so that equal ones are neighbours."""

    original: Ints
    """[job]: its number in the shop."""
    by_job: Lanes
    """[job, side, 2, column]: the job's work before each machine, and on it."""
    by_block: Lanes
    """[block, machine, lane]"""
    repeats: Masks
    """[block]: the jobs that equal the job before them."""
    everything: Masks
    root: Lanes
    """[4, column]"""


class Children(NamedTuple):
    bounds: Lanes
    """[side, job]"""
    survivors: Masks
    """[side, block]: those whose bound is below the limit."""


def make_tables(shop: Shop, ceiling: int, prefix: Ints = NO_JOBS, suffix: Ints = NO_JOBS) -> Tables:
    """For searches that open only nodes whose bound is at most the ceiling.

    The root has the prefix and the suffix fixed, and the tables hold the other jobs.
    """
    # A child's bound exceeds its parent's by at most the length of the job that it adds.
    lane = lane_type(min(ceiling + shop.longest_job, shop.longest_path))
    original = shop.grouped[~np.isin(shop.grouped, np.concatenate([prefix, suffix]), kind="table")]
    durations = shop.durations[original]
    jobs = len(original)
    slots = whole_vectors(jobs, lane)
    padded = np.zeros((slots, shop.machines), lane)
    padded[:jobs] = durations
    by_block = aligned((slots // lanes_of(lane), shop.machines, lanes_of(lane)), lane)
    by_block[:] = padded.reshape(-1, lanes_of(lane), shop.machines).transpose(0, 2, 1)
    on_machine = np.stack([durations, durations[:, ::-1]], axis=1)
    before = np.cumsum(on_machine, axis=2) - on_machine
    # Even with nothing fixed, a machine must wait for the job that can reach it soonest.
    fronts = before.min(axis=0)
    if len(prefix):
        fronts[FRONT] = end_times(shop.durations, prefix)[-1]
    if len(suffix):
        fronts[BACK] = end_times(shop.durations[:, ::-1], suffix[::-1])[-1]
    rests = on_machine.sum(axis=0) + fronts[::-1, ::-1]
    by_job = aligned((jobs, 2, 2, whole_vectors(shop.machines, lane)), lane)
    set_columns(by_job[:, :, 0], before)
    set_columns(by_job[:, :, 1], on_machine)
    root = np.zeros((2, 2, by_job.shape[-1]), lane)
    set_columns(root, np.stack([fronts, rests]))
    return Tables(
        original=original,
        by_job=by_job,
        by_block=by_block,
        repeats=_masks(shop.repeats(original), lane),
        everything=_masks(np.ones(jobs, bool), lane),
        root=root.reshape(4, -1),
    )


def set_columns(rows: Lanes, values: Lanes) -> None:
    """Write values[…, side, machine] into rows[…, side, column]."""
    machines = values.shape[-1]
    rows[..., FRONT, :machines] = values[..., FRONT, :]
    rows[..., BACK, -machines:] = values[..., BACK, :]


def make_children(tables: Tables) -> Children:
    blocks, _, width = tables.by_block.shape
    return Children(aligned((2, blocks * width), tables.root.dtype), aligned((2, blocks), np.uint32))


def in_running_order(tables: Tables, jobs: Ints, sides: Ints) -> Ints:
    """The shop's numbers of jobs that were fixed in this order on these sides."""
    order: Ints = np.concatenate([jobs[sides == FRONT], jobs[sides == BACK][::-1]])
    return tables.original[order]


def _masks(members: NDArray[np.bool_], lane: type) -> Masks:
    bits = np.zeros(whole_vectors(len(members), lane), np.int64)
    bits[: len(members)] = members
    words: Masks = (
        (bits.reshape(-1, lanes_of(lane)) << np.arange(lanes_of(lane))).sum(axis=1).astype(np.uint32)
    )
    return words


@helper
def _candidates(tables: Tables, masks: Masks, row: int, block: int) -> tuple[int, int]:
    """The free jobs that may go next on each side. Equal jobs keep their order: a swap changes nothing."""
    top = lanes(tables.by_block) - 1
    free = at(masks, row + block)
    repeats = at(tables.repeats, block)
    follow_free = free << 1
    precede_free_twin = (free & repeats) >> 1
    if block > 0:
        follow_free |= at(masks, row + block - 1) >> top
    if block + 1 < len(tables.repeats):
        precede_free_twin |= (at(masks, row + block + 1) & at(tables.repeats, block + 1) & 1) << top
    return free & ~(follow_free & repeats), free & ~precede_free_twin


@helper
def machine_count(tables: Tables) -> int:
    return int(tables.by_block.shape[1])


@helper
def first_column(tables: Tables, side: int) -> int:
    return int(side * (tables.root.shape[1] - machine_count(tables)))


@helper
def front_row(tables: Tables, node: int, side: int) -> int:
    return int(node + side * tables.root.shape[1])


@helper
def rest_row(tables: Tables, node: int, side: int) -> int:
    return front_row(tables, node, 2 + side)


@helper
def fix_job(tables: Tables, nodes: Lanes, parent: int, child: int, side: int, job: int) -> None:
    """Write at offset `child` of `nodes` the node at offset `parent` with one more job on a side.

    One machine a lane: the job starts on each after its own earlier work and the longest wait so far.
    """
    columns = tables.root.shape[1]
    width = lanes(nodes)
    own = (2 * job + side) * 2 * columns
    waited = splat(nodes, 0)
    for column in range(0, columns, width):
        before = load(tables.by_job, own + column)
        duration = load(tables.by_job, own + columns + column)
        front = front_row(tables, column, side)
        rest = rest_row(tables, column, side)
        other_front = front_row(tables, columns - width - column, 1 - side)
        other_rest = rest_row(tables, columns - width - column, 1 - side)
        ready = load(nodes, parent + front)
        waits = maximum(waited, maximum_so_far(maximum(ready, before) - before))
        waited = spread_last(waits)
        start = before + waits
        store(nodes, child + front, start + duration)
        store(nodes, child + rest, load(nodes, parent + rest) - duration)
        store(nodes, child + other_front, load(nodes, parent + other_front))
        store(nodes, child + other_rest, load(nodes, parent + other_rest) + mirror(start - ready))


@helper
def block_offset(tables: Tables, block: int) -> int:
    return int(block * tables.by_block.shape[1] * lanes(tables.by_block))


@helper
def toggle(masks: Masks, row: int, job: int, width: int) -> None:
    """Add a job to the set that starts at offset `row`, or take it out."""
    word = row + job // width
    put(masks, word, at(masks, word) ^ (1 << job % width))


@helper
def _child_bounds(tables: Tables, nodes: Lanes, node: int, block: int) -> tuple[Vector, Vector]:
    """The node's bound with each job of a block fixed at the front, and with it fixed at the back."""
    machines = machine_count(tables)
    width = lanes(nodes)
    back = node + first_column(tables, BACK)
    first = block_offset(tables, block)
    last = first + (machines - 1) * width
    front_end = back_end = front_bound = back_bound = splat(nodes, 0)
    for machine in range(machines):
        front_start = maximum(front_end, broadcast(nodes, front_row(tables, node, FRONT) + machine))
        back_start = maximum(back_end, broadcast(nodes, front_row(tables, back, BACK) + machine))
        front_bound = maximum(
            front_bound, front_start + broadcast(nodes, rest_row(tables, node, FRONT) + machine)
        )
        back_bound = maximum(
            back_bound, back_start + broadcast(nodes, rest_row(tables, back, BACK) + machine)
        )
        front_end = front_start + load(tables.by_block, first + machine * width)
        back_end = back_start + load(tables.by_block, last - machine * width)
    return front_bound, back_bound


@helper
def bound_children(
    tables: Tables, nodes: Lanes, node: int, masks: Masks, row: int, limit: int, children: Children
) -> tuple[int, int]:
    """Bound the children on both sides of the node at offset `node`, whose free jobs are at offset `row`.

    Returns the side with fewer below the limit, on a tie the one nearer to it, and their number.
    """
    blocks = len(tables.everything)
    width = lanes(nodes)
    limits = splat(nodes, limit)
    front_count = back_count = 0
    front_room = back_room = no_room = as_floats(splat(nodes, 0))
    for block in range(blocks):
        front, back = _candidates(tables, masks, row, block)
        if front | back:
            front_bound, back_bound = _child_bounds(tables, nodes, node, block)
            store(children.bounds, block * width, front_bound)
            store(children.bounds, (blocks + block) * width, back_bound)
            front &= less(front_bound, limits)
            back &= less(back_bound, limits)
            front_count += count_bits(front)
            back_count += count_bits(back)
            front_room = front_room + select(front, as_floats(limits - front_bound), no_room)
            back_room = back_room + select(back, as_floats(limits - back_bound), no_room)
        put(children.survivors, block, front)
        put(children.survivors, blocks + block, back)
    if front_count == back_count:
        return (FRONT if total(front_room - back_room) <= 0 else BACK), front_count
    return (FRONT if front_count < back_count else BACK), min(front_count, back_count)
