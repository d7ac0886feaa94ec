"""Partial sequences that are fixed at both ends, for branch and bound and for beam search.

The back of a sequence is the front of the shop run backwards. So everything here has a `side`, and the back
side counts machines from the last. A node is four rows of one number a machine:

    front[side]    when the machine is done with the jobs fixed on that side
    rest[side]     the machine's remaining work, plus the other side's front

`front + rest` on any machine bounds the makespan (Gmys, Mezmaz, Melab and Tuyttens 2020).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints, Lanes
from solvers.core.jit import helper
from solvers.core.vectors import aligned, at, lane_type, lanes, lanes_of, put, whole_vectors
from solvers.flow_shop.shop import Shop, longest_path

FRONT, BACK = 0, 1

Masks = NDArray[np.uint32]
"""Sets of jobs: one word for each block of jobs that share a vector."""


class Tables(NamedTuple):
    """Jobs are renumbered here so that equal ones are neighbours."""

    original: Ints
    """[job]: its number in the shop."""
    by_job: Lanes
    """[job, side, machine]"""
    by_block: Lanes
    """[block, machine, lane]"""
    repeats: Masks
    """[block]: the jobs that equal the one in the lane before."""
    everything: Masks
    root: Lanes
    """[4, machine]"""


def make_tables(shop: Shop, ceiling: int) -> Tables:
    """For searches that expand only nodes whose bound is at most the ceiling."""
    # A child's bound exceeds its parent's by at most the length of the job that it adds.
    largest = min(ceiling + int(shop.durations.sum(axis=1).max()), longest_path(shop.durations))
    lane = lane_type(largest)
    original = _equal_jobs_together(shop.durations)
    durations = shop.durations[original]
    slots = whole_vectors(shop.jobs, lane)
    padded = np.zeros((slots, shop.machines), lane)
    padded[: shop.jobs] = durations
    by_block = aligned((slots // lanes_of(lane), shop.machines, lanes_of(lane)), lane)
    by_block[:] = padded.reshape(-1, lanes_of(lane), shop.machines).transpose(0, 2, 1)
    by_job = np.stack([durations, durations[:, ::-1]], axis=1)
    fronts = (np.cumsum(by_job, axis=2) - by_job).min(axis=0)
    rests = by_job.sum(axis=0) + fronts[::-1, ::-1]
    repeats = np.append(False, (durations[1:] == durations[:-1]).all(axis=1))
    return Tables(
        original=original,
        by_job=by_job.astype(lane, order="C"),
        by_block=by_block,
        repeats=_masks(repeats, lane) & ~np.uint32(1),
        everything=_masks(np.ones(shop.jobs, bool), lane),
        root=np.concatenate([fronts, rests]).astype(lane),
    )


def _equal_jobs_together(durations: Ints) -> Ints:
    groups: dict[bytes, list[int]] = {}
    for job, row in enumerate(durations):
        groups.setdefault(row.tobytes(), []).append(job)
    return np.array([job for group in groups.values() for job in group], np.int64)


def _masks(members: NDArray[np.bool_], lane: type) -> Masks:
    bits = np.zeros(whole_vectors(len(members), lane), np.int64)
    bits[: len(members)] = members
    words: Masks = (
        (bits.reshape(-1, lanes_of(lane)) << np.arange(lanes_of(lane))).sum(axis=1).astype(np.uint32)
    )
    return words


@helper
def candidates(tables: Tables, block: int, free: int, side: int) -> int:
    """The free jobs that may go next on a side. Equal jobs keep their order, since swapping them changes nothing."""
    repeats: int = at(tables.repeats, block)
    if side == FRONT:
        return free & ~((free << 1) & repeats)
    return free & ~((free & repeats) >> 1)


@helper
def fix_job(tables: Tables, nodes: Lanes, parent: int, child: int, side: int, job: int) -> None:
    """Write at offset `child` of `nodes` the node at offset `parent` with one more job on a side."""
    machines = tables.by_job.shape[2]
    durations = (2 * job + side) * machines
    own = side * machines
    other = (2 - side) * machines - 1
    rest = 2 * machines
    end = 0
    for machine in range(machines):
        duration = at(tables.by_job, durations + machine)
        front = at(nodes, parent + own + machine)
        start = max(end, front)
        end = start + duration
        put(nodes, child + own + machine, end)
        put(nodes, child + rest + own + machine, at(nodes, parent + rest + own + machine) - duration)
        put(nodes, child + other - machine, at(nodes, parent + other - machine))
        put(nodes, child + rest + other - machine, at(nodes, parent + rest + other - machine) + start - front)


@helper
def block_offset(tables: Tables, block: int) -> int:
    return int(block * tables.by_block.shape[1] * lanes(tables.by_block))
