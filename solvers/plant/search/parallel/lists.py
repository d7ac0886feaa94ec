"""A list for each machine, with running totals, so that any stretch of it is priced in a few steps."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, routine
from solvers.core.kernels.random import Random
from solvers.core.kernels.records import Record, Records, item, layout, records
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.blur import SHARP, Blur, blurred_finish, blurred_pace
from solvers.plant.search.families import family_groups
from solvers.plant.search.guide import BEST, Guide, guide_cost, guide_slope
from solvers.plant.search.packing import Packed
from solvers.plant.search.timing import changeover, finish, job_cost, open_before

_STOP = layout(
    wide="done blurred_end changeover stay ready duration due tardiness late per_end release "
    "idle end sums max_tardiness",
    floats="cost slope bend",
    narrow="operation choice family row column last_with_row unbroken",
)
_LIST = layout(narrow="head last limit")
_PLACE = layout(narrow="machine stop")
_PIECE = layout(narrow="machine first end")
_FOUND = layout(floats="added rank", narrow="machine first end tried noise")
_NOISE = np.random.default_rng(0).gumbel(size=1024)


class Lists(NamedTuple):
    stops: Records
    """Each machine's head and then its operations, with totals up to and including each.

    `sums` is of the objective, `cost` of the guide, and `slope` is what a tick's delay adds to the cost,
    and `bend` its square. `blurred_end` is the end as the guide takes it. A stop repeats its
    operation's figures, so that it is timed without a look-up.
    """
    lists: Records
    """[machine]: its first stop, its last, and the last that it has room for."""
    places: Records
    """[operation]"""
    pieces: Records
    """The move to try: for each machine that it changes, a stretch to keep and those that follow it."""
    trial: Records
    """[2]: the stop that a price has got to, and one from another machine."""
    moving: Records
    """The pieces' stops, on their way to their new places."""
    found: Records
    """[1]: the best move of a scan."""
    noise: NDArray[np.float64]
    """With Gumbel's noise, the best of some moves is each as often as annealing would have it."""
    near: int
    """The ticks over which `bend` is taken. 0 if it does not matter when a job ends, but only its machine."""
    by_duration: Ints
    """[choice]: each operation's choices, the quickest first."""
    by_family: Ints
    """[3, operation]: the operations by family, and where each one's group begins and ends."""
    best_plan: Ints
    best: Records
    random: Random
    blur: Blur = SHARP


def empty_lists(shop: Shop, plant: Packed, counts: Ints, random: Random) -> Lists:
    """`counts` is how many operations each machine must have room for."""
    room = np.minimum(
        np.bincount(shop.machine, minlength=shop.machines), 2 * counts + 2 * shop.jobs // shop.machines + 32
    )
    heads = np.append(0, np.cumsum(room + 1))
    stops = records(_STOP, int(heads[-1]), last_with_row=NONE, operation=NONE)
    for field, source in (("done", "free"), ("family", "family"), ("row", "row")):
        stops[field][heads[:-1]] = plant.machines[source]
    costs = shop.costs
    by_time = costs.max_tardiness or (costs.tardiness | costs.late | costs.end | shop.release).any()
    return Lists(
        stops=stops,
        lists=records(_LIST, shop.machines, head=heads[:-1], last=heads[:-1], limit=heads[1:] - 1),
        places=records(_PLACE, shop.jobs),
        pieces=records(_PIECE, 6),
        trial=records(_STOP, 2),
        moving=records(_STOP, min(shop.jobs, 2 * int(room.max()))),
        found=records(_FOUND, 1),
        noise=_NOISE,
        near=int(0.7 * shop.duration.mean()) + 1 if by_time else 0,
        by_duration=np.lexsort((shop.duration, shop.operation_of)),
        by_family=family_groups(shop.family),
        best_plan=np.zeros((2, shop.jobs), np.int64),
        best=records(BEST, 1),
        random=random,
    )


def fill(plant: Packed, lists: Lists, places: Ints, choices: Ints) -> None:
    """Gives the stops their operations' figures. Those that depend on the machine are left to `move_to`."""
    stops, operations = lists.stops, plant.choices["operation"][choices]
    stops["choice"][places], stops["operation"][places] = choices, operations
    stops["release"][places] = (plant.jobs["release"] + plant.operations["wait"])[operations]
    for field in ("due", "tardiness", "late", "per_end"):
        stops[field][places] = plant.jobs[field][operations]
    for field in ("family", "unbroken"):
        stops[field][places] = plant.operations[field][operations]


@helper
def ready_on(plant: Packed, stop: Record, machine: int) -> int:
    return open_before(plant, item(plant.machines, machine), stop.release) if stop.release else 0


@helper
def move_to(plant: Packed, stop: Record, choice: int) -> None:
    chosen = item(plant.choices, choice)
    stop.choice, stop.duration, stop.ready = choice, chosen.duration, ready_on(plant, stop, chosen.machine)
    stop.stay, stop.row, stop.column = chosen.stay, chosen.row, chosen.column


@helper
def time_stop(
    plant: Packed, blur: Blur, guide: Guide, machine: int, before: Record, stop: Record, timed: Record
) -> tuple[int, int]:
    """Sets in `timed`, which may be either of the others, what a price needs of a stop behind another.

    Returns its changeover, and whether it counts as a change.
    """
    length, rates = changeover(plant, before, stop.family, stop), plant.rates
    first = max(before.done + length, stop.ready)
    timed.done, timed.blurred_end = blurred_finish(plant, blur, machine, first, stop.duration, stop.unbroken)
    changes, operation = 0, item(plant.operations, stop.operation)
    if rates.changes and operation.old_machine != NONE:
        changes = operation.old_machine != machine or operation.old_previous != before.last_with_row
        timed.last_with_row = stop.operation
    else:
        timed.last_with_row = before.last_with_row
    own = float(rates.changeover) * length + rates.changes * changes
    timed.cost = before.cost + own + guide_cost(plant, guide, stop, timed.blurred_end)
    timed.family, timed.row = stop.family, stop.row
    return length, changes


@routine
def time_list(plant: Packed, lists: Lists, guide: Guide, machine: int, first: int, tally: bool) -> None:
    """From a stop on. Without `tally` it leaves out the true figures, which the guide does not need."""
    rates, near, per_tick = plant.rates, lists.near, 0.5 / max(1, lists.near)
    for place in range(first, item(lists.lists, machine).last + 1):
        before, stop = item(lists.stops, place - 1), item(lists.stops, place)
        length, changes = time_stop(plant, lists.blur, guide, machine, before, stop, stop)
        stop.changeover = length
        stop.idle = before.idle + max(0, stop.done - before.done - length - stop.duration)
        pace = blurred_pace(plant, lists.blur, machine, stop.done)
        slope = pace * guide_slope(plant, guide, stop, stop.blurred_end)
        if near:
            now, step = guide_cost(plant, guide, stop, stop.blurred_end), int(min(near * pace, plant.beyond))
            later = guide_cost(plant, guide, stop, min(stop.blurred_end + step, plant.beyond)) - now
            earlier = guide_cost(plant, guide, stop, max(stop.blurred_end - step, 0)) - now
            stop.bend = before.bend + (later + earlier) * 2 * per_tick * per_tick
            if len(plant.stretches):
                slope = (later - earlier) * per_tick
        stop.slope = before.slope + slope
        item(lists.places, stop.operation).machine = machine
        item(lists.places, stop.operation).stop = place
        if tally:
            stop.end = stop.blurred_end
            if lists.blur.each:
                stop.end = finish(plant, item(plant.machines, machine), stop.done - 1, 1, 0)[1]
            stop.max_tardiness = max(before.max_tardiness, stop.end - stop.due)
            stop.sums = (
                before.sums + job_cost(stop, stop.end) + rates.changeover * length + rates.changes * changes
            )


@helper
def batch_edge(lists: Lists, machine: int, stop: int, direction: int) -> int:
    own, family = item(lists.lists, machine), item(lists.stops, stop).family
    while own.head < stop + direction <= own.last and item(lists.stops, stop + direction).family == family:
        stop += direction
    return stop


@helper
def about_then(lists: Lists, machine: int, moment: int) -> int:
    """The machine's first stop that ends at the moment or later, or the place behind its last."""
    low, high = item(lists.lists, machine).head + 1, item(lists.lists, machine).last + 1
    while low < high:
        middle = (low + high) >> 1
        if item(lists.stops, middle).blurred_end < moment:
            low = middle + 1
        else:
            high = middle
    return int(low)
