"""Bounds on the terms that add over the jobs, from a relaxation to one pool.

By any moment, the jobs that have left the pool fit into its supply. The least weight of the others is a
knapsack problem, and a job that should have left costs its weight for that tick.
"""

from collections.abc import Callable, Sequence

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.bounds.paths import Paths
from solvers.plant.bounds.pools import Pool

_COARSE_MOMENTS, _MOST_MOMENTS = 12, 1_000
_CELLS = 150_000
_REFINED_POOLS = 2
_ROUNDING = 1e-9
"""Far more than doubles lose in a sum over the jobs, as a share of all weights."""


class Queue:
    """The jobs that pass through a pool and have a weight, by falling weight for their work."""

    def __init__(self, pool: Pool, paths: Paths, weights: Ints, deadlines: Ints) -> None:
        """`weights` and `deadlines` are by job of the shop."""
        job = pool.shop.job_of[pool.operations]
        firsts = np.flatnonzero(np.diff(job, prepend=-1))
        jobs, work = job[firsts], np.add.reduceat(pool.work, firsts)
        leave_by = deadlines[jobs] - np.minimum.reduceat(paths.tails[pool.operations], firsts)
        ratios = weights[jobs] / work
        order = np.argsort(-ratios, kind="stable")[: np.count_nonzero(ratios)]
        self.size = len(order)
        self._pool, self._work, self._ratios, self._leave_by = (
            pool,
            work[order],
            ratios[order],
            leave_by[order],
        )
        self._lost = pool.lost_before(pool.heads[firsts][order].min(initial=pool.horizon, keepdims=True))
        self._rounding = _ROUNDING * weights[jobs].sum(dtype=float)

    def ticks_behind(self, count: int) -> int:
        """The least sum of weight × ticks past the deadline, from this many moments."""
        first = int(self._leave_by.min())
        last = int(self._pool.moments_of(self._lost + self._work.sum())[0])
        if last <= first:
            return 0
        moments = np.append(np.arange(first, last, -(-(last - first) // count)), last)
        weights = self._behind(moments[:-1], moments[1:] - 1)
        return sum(weight * ticks for weight, ticks in zip(weights, np.diff(moments).tolist(), strict=True))

    def weight_behind(self, count: int) -> int:
        """The least weight of the jobs that pass their deadline, from this many moments."""
        moments = np.unique(self._leave_by)[::-1]
        moments = moments[:: -(-len(moments) // count)]
        return max(self._behind(moments, moments))

    def _behind(self, due_by: Ints, moments: Ints) -> list[int]:
        """Of the jobs that should have left by `due_by`, the least weight still there at each moment."""
        work = (self._leave_by <= due_by[:, None]) * self._work
        room = (self._pool.supply(moments) - self._lost).clip(0)
        undone = np.minimum(np.maximum(np.cumsum(work, axis=1) - room[:, None], 0), work)
        weights = np.ceil((undone * self._ratios).sum(axis=1) - self._rounding)
        return [max(0, int(weight)) for weight in weights.tolist()]


def best_of(
    measure: Callable[[Queue, int], int], pools: Sequence[Pool], paths: Paths, weights: Ints, deadlines: Ints
) -> int:
    """A coarse look at every pool picks those that are worth a fine one."""
    queues = [Queue(pool, paths, weights, deadlines) for pool in pools]
    queues = [queue for queue in queues if queue.size]
    if len(queues) > _REFINED_POOLS:
        queues.sort(key=lambda queue: -measure(queue, _COARSE_MOMENTS))
    return max((measure(queue, _fine(queue)) for queue in queues[:_REFINED_POOLS]), default=0)


def _fine(queue: Queue) -> int:
    return int(np.clip(_CELLS // queue.size, 4 * _COARSE_MOMENTS, _MOST_MOMENTS))
