"""What the fixed operations leave to decide, as a shop of its own in which nothing is fixed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.replanning.fixed import Fixed
from solvers.plant.rules.changeovers import Changeovers
from solvers.plant.rules.objective import Costs
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import NONE, Shop, ranges


class Remainder(NamedTuple):
    shop: Shop
    """Its plans have the values of the whole plant's schedules."""
    jobs: Ints
    """The number in the whole plant of each of its jobs."""
    operations: Ints
    predecessors: list[list[int]]
    """[job] of the whole plant: those before it in any order of the jobs that keeps the fixed work."""


def remainder(shop: Shop, fixed: Fixed, predecessors: list[list[int]], now: int) -> Remainder:
    is_free = np.ones(shop.operations, bool)
    is_free[fixed.order] = False
    operations = np.flatnonzero(is_free)
    jobs, counts = np.unique(shop.job_of[operations], return_counts=True)
    free_from = np.maximum(fixed.free_from, now)
    if not fixed.rows:
        return Remainder(replace(shop, free_from=free_from), jobs, operations, predecessors)
    builder, kept = fixed.builder, jobs.tolist()
    new_job = {job: place for place, job in enumerate(kept)}
    # The extra place at the end turns NONE into NONE.
    new_operation = np.full(shop.operations + 1, NONE)
    new_operation[operations] = np.arange(len(operations))
    choices = ranges(shop.first_choice[operations], shop.first_choice[operations + 1])
    cells, *by_choice = shop.changeovers
    release, wait = _first_waits(shop, fixed, kept)
    rest = replace(
        shop,
        first_operation=np.append(0, np.cumsum(counts)),
        release=release,
        due=shop.due[jobs],
        after=[[new_job[part] for part in shop.after[job] if part in new_job] for job in kept],
        predecessors=among(predecessors, new_job),
        wait=wait[operations],
        unbroken=shop.unbroken[operations],
        family=shop.family[operations],
        first_choice=np.append(0, np.cumsum(np.diff(shop.first_choice)[operations])),
        old_machine=shop.old_machine[operations],
        old_previous=new_operation[shop.old_previous[operations]],
        machine=shop.machine[choices],
        duration=shop.duration[choices],
        changeovers=Changeovers(cells, *(array[choices] for array in by_choice)),
        free_from=free_from,
        first_family=np.array(builder.family, np.int64),
        first_row=np.array(builder.row, np.int64),
        costs=_costs(shop, fixed, jobs),
    )
    return Remainder(rest, jobs, operations, predecessors)


def among(predecessors: list[list[int]], new_job: dict[int, int]) -> list[list[int]]:
    """The order of the jobs that remain, also where it runs through jobs that do not."""
    nearest: dict[int, set[int]] = {}
    for job in in_order(predecessors):
        nearest[job] = set().union(
            *({new_job[one]} if one in new_job else nearest[one] for one in predecessors[job])
        )
    return [sorted(nearest[job]) for job in new_job]


def _first_waits(shop: Shop, fixed: Fixed, jobs: list[int]) -> tuple[Ints, Ints]:
    """Each job's new release, and all waits. What passed of a wait before the origin is taken off it."""
    ends, wait, releases = fixed.builder.job_end, shop.wait.copy(), []
    for job in jobs:
        operation, ready = int(shop.first_operation[job]), ends[job]
        if operation not in fixed.rows:
            done = (part for part in shop.after[job] if shop.first_operation[part + 1] - 1 in fixed.rows)
            ready = max([ready, *(ends[part] for part in done)])
        while operation in fixed.rows:
            operation += 1
        wait[operation] = max(0, wait[operation] + min(0, ready))
        releases.append(max(0, ready))
    return np.array(releases, np.int64), wait


def _costs(shop: Shop, fixed: Fixed, jobs: Ints) -> Costs:
    """Finished jobs and fixed changeovers become constants. An unfinished job ends after its fixed work."""
    costs, finished = shop.costs, np.setdiff1d(np.arange(shop.jobs), jobs)
    ends = [fixed.builder.job_end[job] for job in finished.tolist()]
    tardiness = [end - due for end, due in zip(ends, shop.due[finished].tolist(), strict=True)]
    sums = replace(costs.of_jobs(finished), makespan=0, max_tardiness=0)
    return replace(
        costs.of_jobs(jobs),
        constant=sums.value(ends, shop.due[finished], sum(fixed.builder.changeover), 0),
        least_makespan=max(ends, default=0),
        least_max_tardiness=max([0, *tardiness]),
    )
