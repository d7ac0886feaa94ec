"""Bounds on the largest of end + tail over a pool's operations: the makespan, or the greatest tardiness."""

from bisect import bisect_left

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.bounds.machine_pools import MachinePool
from solvers.plant.bounds.pools import Pool

_CELLS = 20_000
_FEWEST_TAILS = 4


def window_bound(pool: Pool, tails: Ints) -> int:
    """The operations with at least some head and some tail must all be done between the two.

    On one machine that is always open, and with every tail tried, this is Jackson's preemptive bound.
    """
    order = np.argsort(-pool.heads, kind="stable")
    distinct = np.unique(tails)
    tried = max(_FEWEST_TAILS, _CELLS // len(tails))
    least_tails = distinct[:: -(-len(distinct) // tried)]
    counted = tails[order] >= least_tails[:, None]
    needed = np.cumsum(counted * pool.work[order], axis=1) + pool.lost_before(pool.heads[order])
    return int((pool.moments_of((needed * counted).max(axis=1)) + least_tails).max())


def stage_bound(pool: MachinePool, tails: Ints, known: int) -> int:
    """Each machine in use has a first and a last operation of its own, and so a head and a tail to itself.

    It is for machines on one calendar, and gives `known` if it has no more.
    """
    times = {pool.shop.open_times[machine] for machine in pool.machines.tolist()}
    if len(times) > 1 or len(pool.machines) == 1:
        return known
    open_before = times.pop().stretches(pool.horizon).open_before
    free = pool.shop.free_from[pool.machines].min()
    lost = open_before(np.sort(pool.heads)[: len(pool.machines)].clip(free))
    least_tails = np.sort(tails)[: len(pool.machines)]
    needed = int(pool.work.sum()) - pool.rebate

    def suffices(bound: int) -> bool:
        if bound - int(least_tails[0]) > pool.horizon:
            return True
        rooms = open_before((bound - least_tails).clip(0)) - lost
        return int(rooms.clip(0).sum()) * int(pool.prices.max()) >= needed

    if suffices(known):
        return known
    return bisect_left(range(pool.horizon + int(least_tails.max()) + 1), True, known, key=suffices)
