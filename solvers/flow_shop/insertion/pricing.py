"""A sequence that prices one more job at all its places at once (Taillard 1990), one place a lane.

Slot r is the place before the job at position r. With `worked` as a running sum, the recurrence along a
machine turns into a running maximum, which a vector does in a few steps:

    head[i][r] = worked[i][r] + max over q ≤ r of (head[i − 1][q] − worked[i][q − 1])
    tail[i][r] = max over q ≥ r of (worked[i][q + 1] + tail[i + 1][q]) − worked[i][r]

Past the last job `worked` stays level, as if jobs of no length followed.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Lanes
from solvers.core.kernels.jit import helper, kernel, routine
from solvers.core.kernels.random import Random, below
from solvers.core.kernels.vectors import (
    aligned,
    at,
    broadcast,
    count_bits,
    first_bit,
    from_lane,
    lanes,
    lanes_of,
    least,
    less,
    load,
    maximum,
    maximum_from_here,
    maximum_so_far,
    minimum,
    none_like,
    put,
    select,
    splat,
    spread_first,
    spread_last,
    store,
    whole_vectors,
)
from solvers.flow_shop.prepared_shop import Shop


class Line(NamedTuple):
    durations: Lanes
    """[job, machine]"""
    sequence: Ints
    """[position], of which the first `length[0]` are in use."""
    length: Ints
    worked: Lanes
    """[machine, one vector of zeros + slot]: the machine's work before the slot."""
    heads: Lanes
    """[1 + machine, slot]: when the machine has done the jobs before the slot. Row 0 is zeros."""
    tails: Lanes
    """[machine, slot]: from the machine's start on the later jobs to the end. Then a row of zeros."""
    prices: Lanes
    """[slot]: the makespan with the priced job there."""


def empty_line(shop: Shop) -> Line:
    lane = shop.narrow.dtype
    slots = whole_vectors(shop.jobs + 1, lane)
    return Line(
        durations=shop.narrow,
        sequence=np.zeros(shop.jobs, np.int64),
        length=np.zeros(1, np.int64),
        worked=aligned((shop.machines, slots + 2 * lanes_of(lane)), lane),
        heads=aligned((shop.machines + 1, slots), lane),
        tails=aligned((shop.machines + 1, slots), lane),
        prices=aligned(slots, lane),
    )


def pricing_work(shop: Shop, count: int) -> float:
    """The units of work of pricing one job against `count` others and placing it."""
    return 0.03 + 0.006 * shop.machines * (count // lanes_of(shop.narrow.dtype) + 2)


@helper
def _slots_in_use(line: Line) -> int:
    width: int = lanes(line.worked)
    return int(line.length[0]) // width * width + width


@helper
def _row(line: Line, machine: int) -> int:
    """The offset of a machine's slot 0 in `worked`."""
    return int(machine * line.worked.shape[1] + lanes(line.worked))


@kernel
def fill(line: Line, sequence: Ints, count: int) -> None:
    """Make the line hold the first `count` jobs of the sequence."""
    machines = line.durations.shape[1]
    line.length[0] = count
    for position in range(count):
        line.sequence[position] = sequence[position]
    for machine in range(machines):
        worked = 0
        for position in range(_slots_in_use(line)):
            if position < count:
                worked += at(line.durations, sequence[position] * machines + machine)
            put(line.worked, _row(line, machine) + position + 1, worked)


@routine
def insert(line: Line, job: int, slot: int) -> None:
    machines = line.durations.shape[1]
    width = lanes(line.worked)
    count = line.length[0]
    for position in range(count, slot, -1):
        put(line.sequence, position, at(line.sequence, position - 1))
    line.sequence[slot] = job
    line.length[0] = count + 1
    for block in range(_slots_in_use(line) - width, slot - width, -width):
        later = from_lane(slot + 1 - block)
        for machine in range(machines):
            here = _row(line, machine) + block
            moved = load(line.worked, here - 1) + broadcast(line.durations, job * machines + machine)
            store(line.worked, here, select(later, moved, load(line.worked, here)))
    _level_end(line)


@routine
def remove(line: Line, position: int) -> int:
    """Take out the job at a position, and return it."""
    machines = line.durations.shape[1]
    width = lanes(line.worked)
    job: int = at(line.sequence, position)
    for block in range(position // width * width, _slots_in_use(line), width):
        later = from_lane(position + 1 - block)
        for machine in range(machines):
            here = _row(line, machine) + block
            moved = load(line.worked, here + 1) - broadcast(line.durations, job * machines + machine)
            store(line.worked, here, select(later, moved, load(line.worked, here)))
    line.length[0] -= 1
    for after in range(position, line.length[0]):
        put(line.sequence, after, at(line.sequence, after + 1))
    _level_end(line)
    return job


@helper
def _level_end(line: Line) -> None:
    """Give the last vector in use, and the element after it, the machine's whole work past the last job."""
    width = lanes(line.worked)
    block = _slots_in_use(line) - width
    past = from_lane(line.length[0] - block)
    for machine in range(line.durations.shape[1]):
        row = _row(line, machine)
        whole = broadcast(line.worked, row + line.length[0])
        store(line.worked, row + block, select(past, whole, load(line.worked, row + block)))
        store(line.worked, row + block + width, whole)


@routine
def update_times(line: Line) -> int:
    """Bring `heads` and `tails` up to date with the sequence, and return its makespan."""
    machines = line.durations.shape[1]
    width = lanes(line.worked)
    stride = line.heads.shape[1]
    slots = _slots_in_use(line)
    # The two passes share a loop because each alone would leave the processor waiting for its last result.
    for machine in range(machines):
        opposite = machines - 1 - machine
        idle = splat(line.worked, 0)
        longest = idle
        for block in range(0, slots, width):
            here = _row(line, machine) + block
            before = load(line.worked, here - 1)
            ready = load(line.heads, machine * stride + block)
            waits = maximum_so_far(maximum(ready, before) - before)
            store(line.heads, (machine + 1) * stride + block, load(line.worked, here) + maximum(waits, idle))
            idle = maximum(idle, spread_last(waits))

            mirrored = slots - width - block
            there = _row(line, opposite) + mirrored
            onward = load(line.tails, (opposite + 1) * stride + mirrored)
            paths = maximum_from_here(load(line.worked, there + 1) + onward)
            store(
                line.tails, opposite * stride + mirrored, maximum(paths, longest) - load(line.worked, there)
            )
            longest = maximum(longest, spread_first(paths))
    return int(at(line.tails, 0))


@routine
def price(line: Line, job: int) -> int:
    """Set `prices` for a job that is not in the line, and return the least. Times must be up to date."""
    machines = line.durations.shape[1]
    width = lanes(line.worked)
    stride = line.heads.shape[1]
    none = none_like(line.worked)
    cheapest = none
    for block in range(0, _slots_in_use(line), width):
        end = splat(line.worked, 0)
        makespan = end
        for machine in range(machines):
            start = maximum(end, load(line.heads, (machine + 1) * stride + block))
            end = start + broadcast(line.durations, job * machines + machine)
            makespan = maximum(makespan, end + load(line.tails, machine * stride + block))
        makespan = select(from_lane(line.length[0] + 1 - block), none, makespan)
        store(line.prices, block, makespan)
        cheapest = minimum(cheapest, makespan)
    return int(least(cheapest))


@helper
def first_slot_within(line: Line, limit: int) -> int:
    """The first slot whose price is at most the limit. There must be one."""
    block = 0
    while True:
        mask = less(load(line.prices, block), splat(line.prices, limit + 1))
        if mask:
            return int(block + first_bit(mask))
        block += lanes(line.prices)


@helper
def any_slot_within(line: Line, limit: int, random: Random) -> int:
    """Like `first_slot_within`, with equal chances for all such slots."""
    width = lanes(line.prices)
    above = splat(line.prices, limit + 1)
    count = 0
    for block in range(0, _slots_in_use(line), width):
        count += count_bits(less(load(line.prices, block), above))
    skip = below(random, count)
    block = 0
    mask = less(load(line.prices, block), above)
    while skip >= count_bits(mask):
        skip -= count_bits(mask)
        block += width
        mask = less(load(line.prices, block), above)
    for _ in range(skip):
        mask &= mask - 1
    return int(block + first_bit(mask))


@kernel
def insert_greedily(line: Line, jobs: Ints) -> int:
    """Insert each job in turn at the first of its best slots, and return the makespan."""
    makespan = 0
    for job in jobs:
        update_times(line)
        makespan = price(line, job)
        insert(line, job, first_slot_within(line, makespan))
    return makespan
