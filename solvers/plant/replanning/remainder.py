"""What the fixed operations leave to decide, as a shop of its own in which nothing is fixed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.replanning.fixed import Fixed
from solvers.plant.replanning.fixed_floor import FixedFloor
from solvers.plant.replanning.least_ends import with_least_ends
from solvers.plant.rules.objective import NO_DUE, Costs
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import Shop


class Remainder(NamedTuple):
    shop: Shop
    """Its plans have the values of the whole plant's schedules."""
    jobs: Ints
    """The number in the whole plant of each of its jobs."""
    operations: Ints
    predecessors: list[list[int]]
    """[job] of the whole plant: those before it in any order of the jobs that keeps the fixed work."""
    is_narrowed: bool
    """Whether it lacks some of the plant's schedules, so that its bounds are not the plant's."""


def remainder(shop: Shop, fixed: Fixed, predecessors: list[list[int]], now: int) -> Remainder:
    is_free = np.ones(shop.operations, bool)
    is_free[fixed.order] = False
    operations = np.flatnonzero(is_free)
    jobs = np.unique(shop.job_of[operations])
    rest, is_narrowed = shop, False
    if fixed.rows:
        builder = fixed.builder
        waiting = (
            _floor_waits(shop, fixed.builder, is_free)
            if isinstance(fixed, FixedFloor)
            else _waits(shop, fixed, jobs)
        )
        rest = replace(
            waiting.part(operations),
            predecessors=among(predecessors, {job: place for place, job in enumerate(jobs.tolist())}),
            first_family=np.array(builder.family, np.int64),
            first_row=np.array(builder.row, np.int64),
            costs=_costs(shop, fixed, jobs),
        )
        behind = jobs[~is_free[shop.first_operation[jobs + 1] - 1]].tolist()
        ends = {int(np.searchsorted(jobs, job)): builder.job_end[job] for job in behind}
        rest, is_narrowed = with_least_ends(rest, ends, now)
    return Remainder(
        replace(rest, free_from=np.maximum(fixed.free_from, now)), jobs, operations, predecessors, is_narrowed
    )


def among(predecessors: list[list[int]], new_job: dict[int, int]) -> list[list[int]]:
    """The order of the jobs that remain, also where it runs through jobs that do not."""
    nearest: dict[int, set[int]] = {}
    for job in in_order(predecessors):
        nearest[job] = set().union(
            *({new_job[one]} if one in new_job else nearest[one] for one in predecessors[job])
        )
    return [sorted(nearest[job]) for job in new_job]


def _waits(shop: Shop, fixed: Fixed, jobs: Ints) -> Shop:
    """With each job released when its fixed work ends.

    What passed of a wait before the origin is taken off it.
    """
    ends = fixed.builder.job_end
    release, wait, not_before = shop.release.copy(), shop.wait.copy(), shop.not_before.copy()
    for job in jobs.tolist():
        operation, ready = int(shop.first_operation[job]), ends[job]
        if operation not in fixed.rows:
            done = (part for part in shop.after[job] if shop.first_operation[part + 1] - 1 in fixed.rows)
            ready = max([ready, *(ends[part] for part in done)])
        while operation in fixed.rows:
            operation += 1
        release[job], wait[operation] = max(0, ready), max(0, wait[operation] + min(0, ready))
        not_before[operation] = release[job] + wait[operation]
    return replace(shop, release=release, wait=wait, not_before=not_before)


def _floor_waits(shop: Shop, builder: FloorBuilder, is_free: NDArray[np.bool_]) -> Shop:
    """With the fixed work as moments to wait for, and as what it leaves of resources and materials."""
    not_before, batches = shop.not_before.copy(), shop.batches.copy()
    max_wait, wait_until, arrivals = shop.max_wait.copy(), shop.wait_until.copy(), {}
    for operation in np.flatnonzero(is_free[1:] & ~is_free[:-1] & (np.diff(shop.job_of) == 0)).tolist():
        following = operation + 1
        moments = builder.arrivals(following)
        not_before[following], batches[following] = max(not_before[following], moments[0]), len(moments)
        if len(moments) > 1:
            arrivals[following] = moments
        if max_wait[following] != NO_DUE:
            wait_until[following], max_wait[following] = builder.end[operation] + max_wait[following], NO_DUE
    for operation, parts in shop.parts.items():
        for last in (shop.first_operation[part + 1] - 1 for part in parts):
            if not is_free[last]:
                not_before[operation] = max(not_before[operation], builder.ended[last] + shop.wait[operation])
    return replace(
        shop,
        not_before=not_before,
        batches=batches,
        arrivals=arrivals,
        max_wait=max_wait,
        wait_until=wait_until,
        available=[profile.steps() for profile in builder.slots.profiles],
        stock=[stock.steps() for stock in builder.stock],
    )


def _costs(shop: Shop, fixed: Fixed, jobs: Ints) -> Costs:
    """Finished jobs and fixed changeovers become constants. An unfinished job ends after its fixed work."""
    costs, finished = shop.costs, np.setdiff1d(np.arange(shop.jobs), jobs)
    ends = [fixed.builder.job_end[job] for job in finished.tolist()]
    tardiness = [end - due for end, due in zip(ends, shop.due[finished].tolist(), strict=True)]
    sums = replace(costs.of_jobs(finished), makespan=0, max_tardiness=0)
    constant = sums.value(ends, shop.due[finished], sum(fixed.builder.changeover), 0)
    if isinstance(fixed, FixedFloor):
        terms = fixed.builder.terms(np.array(fixed.builder.job_end, np.int64))
        constant += terms.among(np.array(fixed.order, np.int64), finished).value(shop)
    return replace(
        costs.of_jobs(jobs),
        constant=constant,
        least_makespan=max(ends, default=0),
        least_max_tardiness=max([0, *tardiness]),
    )
