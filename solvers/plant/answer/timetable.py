"""Puts the fixed work and a plan of the rest together, as the whole plant's timetable."""

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.schedules.instance import Timetable
from solvers.plant.floor.placed import Placed
from solvers.plant.floor.plans import Decisions, Times, times_of
from solvers.plant.replanning.fixed import Fixed
from solvers.plant.replanning.fixed_floor import FixedFloor
from solvers.plant.replanning.remainder import Remainder
from solvers.plant.rules.builder import ScheduleBuilder, build_schedule
from solvers.plant.rules.shop import Shop


def timetable_of(
    whole: Shop, fixed: Fixed, rest: Remainder, plan: Plan, known: ScheduleBuilder | None
) -> Timetable:
    """`known` has timed this plan already."""
    order, more = np.array(fixed.order, np.int64), None
    if isinstance(fixed, FixedFloor):
        decisions = Decisions.of(rest.shop, plan)
        free = known.times() if isinstance(known, Placed) else times_of(rest.shop, decisions)
        more = _joined(whole, fixed.builder.times(), rest, free) if fixed.rows else free
        more = more._replace(held_until=fixed.worked_until)
        columns = np.array(more[:4])
        order = np.append(
            order, rest.operations[decisions.order[np.argsort(free.start[decisions.order], kind="stable")]]
        )
    else:
        builder = known or build_schedule(rest.shop, plan)
        columns = _columns(builder)
        columns[0] += whole.first_choice[rest.operations] - rest.shop.first_choice[:-1]
        if fixed.rows:
            columns, of_rest = _columns(fixed.builder), columns
            columns[:, rest.operations] = of_rest
        order = np.append(order, rest.operations[builder.order])
    operation = order[_by_start(whole, whole.machine[columns[0, order]], columns[1, order])]
    choice, start, end, changeover = columns[:, operation]
    job = whole.job_of[operation]
    by_start = job[np.sort(np.unique(job, return_index=True)[1])]
    return Timetable(by_start, job, whole.machine[choice], start, end, None, operation, changeover, more)


def _columns(builder: ScheduleBuilder) -> Ints:
    return np.array([builder.choice, builder.start, builder.end, builder.changeover], np.int64)


def _joined(whole: Shop, times: Times, rest: Remainder, free: Times) -> Times:
    """The fixed work's `times`, with those of the rest put in under the whole plant's numbers."""
    choice = free.choice + whole.first_choice[rest.operations] - rest.shop.first_choice[:-1]
    for column, own in zip(
        times[:-2], free._replace(choice=choice, leader=rest.operations[free.leader])[:-2], strict=True
    ):
        column[rest.operations] = own
    for operation, uses in zip(rest.operations.tolist(), free.uses, strict=True):
        times.uses[operation] = uses
    return times


def _by_start(whole: Shop, machine: Ints, start: Ints) -> Ints:
    """A fixed operation can slip past a fact that is after it on its machine, and stays before it."""
    rows = np.argsort(machine, kind="stable")
    keys = start[rows]
    for own, unlimited in zip(
        np.split(keys, np.searchsorted(machine[rows], np.arange(1, whole.machines))),
        whole.unlimited,
        strict=True,
    ):
        if not unlimited:
            np.maximum.accumulate(own, out=own)
    return rows[np.argsort(keys, kind="stable")]
