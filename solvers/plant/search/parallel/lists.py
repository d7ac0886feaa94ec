"""A list for each machine, with running totals, so that any stretch of it is priced in a few steps."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import Random
from solvers.core.kernels.records import Record, Records, item, layout, records
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.guide import BEST, Guide, guide_cost, guide_slope
from solvers.plant.search.kin import kin_by
from solvers.plant.search.packing import Packed
from solvers.plant.search.timing import changeover, finish, job_cost, open_before

_STOP = layout(
    wide="done end changeover ready duration due tardiness late per_end idle sums max_tardiness",
    floats="cost slope",
    narrow="operation choice family row last_with_row unbroken",
)
_LIST = layout(narrow="head last limit")
_PLACE = layout(narrow="machine stop")
_PIECE = layout(narrow="machine first end")


class Lists(NamedTuple):
    stops: Records
    """Each machine's head and then its operations, with totals up to and including each.

    `sums` is of the objective, `cost` of the guide, and `slope` is what a tick's delay adds to the cost. A
    stop repeats its job's figures, so that a stretch that only shifts is timed without a look-up.
    """
    lists: Records
    """[machine]: its first stop, its last, and the last that it has room for."""
    places: Records
    """[operation]"""
    pieces: Records
    """The move to try: for each machine that it changes, a stretch to keep and those that follow it."""
    trial: Records
    """[1]: the stop that a price has got to."""
    choices: Ints
    """The choices of the pieces' operations, on their way to their new stops."""
    by_duration: Ints
    """[choice]: each operation's choices, the quickest first."""
    kin: Ints
    """[3, operation]: the operations by family, and where each one's kin begin and end."""
    best_plan: Ints
    best: Records
    random: Random


def empty_lists(shop: Shop, plant: Packed, counts: Ints, random: Random) -> Lists:
    """`counts` is how many operations each machine must have room for."""
    room = np.minimum(
        np.bincount(shop.machine, minlength=shop.machines), 2 * counts + 2 * shop.jobs // shop.machines + 32
    )
    heads = np.append(0, np.cumsum(room + 1))
    stops = records(_STOP, int(heads[-1]), last_with_row=NONE, operation=NONE)
    for field, source in (("done", "free"), ("family", "family"), ("row", "row")):
        stops[field][heads[:-1]] = plant.machines[source]
    return Lists(
        stops=stops,
        lists=records(_LIST, shop.machines, head=heads[:-1], last=heads[:-1], limit=heads[1:] - 1),
        places=records(_PLACE, shop.jobs),
        pieces=records(_PIECE, 6),
        trial=records(_STOP, 1),
        choices=np.zeros(shop.jobs, np.int64),
        by_duration=np.lexsort((shop.duration, shop.operation_of)),
        kin=kin_by(shop.family),
        best_plan=np.zeros((2, shop.jobs), np.int64),
        best=records(BEST, 1),
        random=random,
    )


@helper
def time_stop(plant: Packed, guide: Guide, before: Record, choice: int, stop: Record) -> None:
    """Sets what a price needs. `stop` may be `before`."""
    chosen = item(plant.choices, choice)
    operation, job = item(plant.operations, chosen.operation), item(plant.jobs, chosen.operation)
    machine, rates = item(plant.machines, chosen.machine), plant.rates
    length = changeover(plant, before, operation.family, chosen)
    first = before.done + length
    if job.release + operation.wait:
        first = max(first, open_before(plant, machine, job.release + operation.wait))
    stop.done, stop.end = finish(plant, machine, first, chosen.duration, operation.unbroken)
    changes = 0
    if rates.changes and operation.old_machine != NONE:
        changes = operation.old_machine != chosen.machine or operation.old_previous != before.last_with_row
        stop.last_with_row = chosen.operation
    else:
        stop.last_with_row = before.last_with_row
    own = float(rates.changeover) * length + rates.changes * changes
    stop.cost = before.cost + own + guide_cost(plant, guide, job, stop.end)
    stop.family = operation.family
    stop.row = chosen.row


@helper
def time_list(plant: Packed, lists: Lists, guide: Guide, machine: int, first: int) -> None:
    """From a stop on, by the stops' choices."""
    pace = item(plant.machines, machine).pace
    for place in range(first, item(lists.lists, machine).last + 1):
        before, stop = item(lists.stops, place - 1), item(lists.stops, place)
        chosen = item(plant.choices, stop.choice)
        operation, job = item(plant.operations, chosen.operation), item(plant.jobs, chosen.operation)
        length = changeover(plant, before, operation.family, chosen)
        time_stop(plant, guide, before, stop.choice, stop)
        stop.operation = chosen.operation
        stop.changeover = length
        stop.ready = open_before(plant, item(plant.machines, machine), job.release + operation.wait)
        stop.duration = chosen.duration
        stop.unbroken = operation.unbroken
        stop.due = job.due
        stop.tardiness = job.tardiness
        stop.late = job.late
        stop.per_end = job.per_end
        stop.idle = before.idle + max(0, stop.done - before.done - length - chosen.duration)
        stop.slope = before.slope + pace * guide_slope(plant, guide, job, stop.end)
        stop.max_tardiness = max(before.max_tardiness, stop.end - job.due)
        stop.sums = before.sums + job_cost(job, stop.end) + plant.rates.changeover * length
        if stop.last_with_row == chosen.operation:
            moved = operation.old_machine != machine or operation.old_previous != before.last_with_row
            stop.sums += plant.rates.changes * moved
        item(lists.places, chosen.operation).machine = machine
        item(lists.places, chosen.operation).stop = place
