"""Finds a stretch a good move among all that are near in time, by an estimate that takes a few steps each.

What a move only shifts is taken to cost a parabola in the shift. Idle time and changes are left out.
"""

import math

from solvers.core.kernels.jit import helper, routine
from solvers.core.kernels.random import below
from solvers.core.kernels.records import Record, item
from solvers.plant.rules.shop import NONE
from solvers.plant.search.blur import blurred_finish
from solvers.plant.search.guide import Guide, guide_cost
from solvers.plant.search.packing import Packed
from solvers.plant.search.parallel.lists import Lists, about_then, batch_edge, ready_on
from solvers.plant.search.timing import changeover, choice_on

_MOST_MACHINES = 5
_OWN_REACH, _OTHER_REACH = 30, 16
"""The most stops to each side that a scan covers, on the stretch's machine and on another."""
_MOST_EXCHANGED = 12
_INSIDE = 8
"""Moves inside a batch change little and would mostly win, so only one scan in this many tries them."""


@routine
def scan(plant: Packed, lists: Lists, guide: Guide, machine: int, first: int, end: int) -> None:
    """Leaves the move in `lists.found`. Each is the likelier to be chosen the less it adds."""
    found, closing = item(lists.found, 0), item(lists.stops, end - 1)
    found.added = found.rank = math.inf
    found.tried = 0
    found.noise = below(lists.random, len(lists.noise))
    _merge_jobs(lists, first, end)
    own = item(plant.operations, closing.operation)
    skipped = below(lists.random, own.choices)
    for number in range(min(own.choices, _MOST_MACHINES)):
        number += skipped - own.choices * (number + skipped >= own.choices)
        other = item(plant.choices, own.first_choice + number).machine
        if not _merge_operations(plant, lists, first, end, other):
            continue
        if other == machine:
            _scan_own(plant, lists, guide, machine, first, end)
        else:
            _scan_other(plant, lists, guide, machine, first, end, other)
    found.added -= guide_cost(plant, guide, item(lists.trial, 0), closing.blurred_end)


@helper
def _merge_jobs(lists: Lists, first: int, end: int) -> None:
    """Gives the trial the costs of one job that stands for the stretch's."""
    trial, closing = item(lists.trial, 0), item(lists.stops, end - 1)
    tardiness = late = per_end = 0
    dues = 0.0
    for place in range(first, end):
        stop = item(lists.stops, place)
        tardiness, late, per_end = tardiness + stop.tardiness, late + stop.late, per_end + stop.per_end
        dues += stop.tardiness * float(stop.due + closing.blurred_end - stop.blurred_end)
    trial.tardiness, trial.late, trial.per_end = tardiness, late, per_end
    trial.due = int(min(dues / tardiness, 2.0**62)) if tardiness else closing.due
    trial.family = closing.family


@helper
def _merge_operations(plant: Packed, lists: Lists, first: int, end: int, machine: int) -> bool:
    """Gives the trial the stretch's length on a machine, and the changeovers of its ends, if it can go."""
    trial = item(lists.trial, 0)
    trial.duration = 0
    for place in range(first, end):
        stop = item(lists.stops, place)
        choice = choice_on(plant, stop.operation, machine)
        if choice == NONE:
            return False
        chosen = item(plant.choices, choice)
        if place == first:
            trial.stay, trial.column, trial.ready = chosen.stay, chosen.column, ready_on(plant, stop, machine)
        trial.duration += chosen.duration + stop.changeover * (place > first)
        trial.row = chosen.row
    return True


@helper
def _shifted(before: Record, last: Record, shift: float) -> float:
    """What it adds to shift the stops behind one, up to another."""
    added: float = shift * (last.slope - before.slope + shift * (last.bend - before.bend))
    return added


@helper
def _tail(plant: Packed, guide: Guide, machine: int, before: Record, last: Record, shift: float) -> float:
    """`_shifted`, up to the machine's last stop."""
    added = _shifted(before, last, shift) + guide.busy * shift
    if plant.rates.makespan:
        excess, later = float(last.blurred_end - guide.makespan), shift * item(plant.machines, machine).pace
        added += plant.rates.makespan * (max(0.0, excess + later) - max(0.0, excess))
    return added


@helper
def _ending(plant: Packed, lists: Lists, guide: Guide, job: Record, machine: int, done: int) -> float:
    """A job's cost if it ends at this open tick."""
    return guide_cost(
        plant, guide, job, blurred_finish(plant, lists.blur, machine, max(0, done - 1), 1, 0)[1]
    )


@helper
def _join(plant: Packed, lists: Lists, before: Record, place: int, last: int) -> int:
    """How much longer a stop's changeover gets behind another family. A list's end has none."""
    if place > last:
        return 0
    after = item(lists.stops, place)
    return int(changeover(plant, before, after.family, after) - after.changeover)


@helper
def _parts_batch(lists: Lists, place: int, last: int) -> bool:
    family = item(lists.stops, place - 1).family
    return bool(place <= last and item(lists.stops, place).family == family != item(lists.trial, 0).family)


@helper
def _consider(lists: Lists, guide: Guide, added: float, machine: int, first: int, end: int) -> None:
    found = item(lists.found, 0)
    found.tried += 1
    rank = added - guide.temperature * lists.noise[(found.noise + found.tried) & (len(lists.noise) - 1)]
    if rank < found.rank:
        found.rank, found.added = rank, added
        found.machine, found.first, found.end = machine, first, end


@helper
def _scan_own(plant: Packed, lists: Lists, guide: Guide, machine: int, first: int, end: int) -> None:
    stops, trial, own = lists.stops, item(lists.trial, 0), item(lists.lists, machine)
    before, opening, closing = item(stops, first - 1), item(stops, first), item(stops, end - 1)
    freed = opening.changeover + trial.duration - _join(plant, lists, before, end, own.last)
    low, high, reach = first, end, 1 + below(lists.random, _OWN_REACH)
    if below(lists.random, _INSIDE):
        low, high = batch_edge(lists, machine, first, -1), batch_edge(lists, machine, end - 1, 1) + 1
    for place in range(max(own.head + 1, low - reach), min(own.last + 1, high + reach) + 1):
        if low <= place <= high or _parts_batch(lists, place, own.last):
            continue
        host = item(stops, place - 1)
        entered = changeover(plant, host, opening.family, trial)
        start = host.done + entered - freed * (place > end)
        taken = entered + trial.duration + _join(plant, lists, trial, place, own.last)
        added = _shifted(closing, host, -freed) if place > end else _shifted(host, before, taken)
        added += _tail(
            plant, guide, machine, host if place > end else closing, item(stops, own.last), taken - freed
        )
        added += _ending(plant, lists, guide, trial, machine, start + trial.duration)
        if start >= trial.ready:
            _consider(
                lists, guide, added + plant.rates.changeover * float(taken - freed), machine, place, place
            )


@helper
def _scan_other(
    plant: Packed, lists: Lists, guide: Guide, machine: int, first: int, end: int, other: int
) -> None:
    """The stretch takes the place of another, which may be empty."""
    stops, trial, guests = lists.stops, item(lists.trial, 0), item(lists.trial, 1)
    last, theirs, rate = (
        item(lists.lists, machine).last,
        item(lists.lists, other),
        float(plant.rates.changeover),
    )
    before, opening, closing = item(stops, first - 1), item(stops, first), item(stops, end - 1)
    centre, reach = about_then(lists, other, opening.blurred_end), 1 + below(lists.random, _OTHER_REACH)
    for place in range(max(theirs.head + 1, centre - reach), min(theirs.last + 1, centre + reach) + 1):
        host = item(stops, place - 1)
        entered = changeover(plant, host, opening.family, trial)
        if _parts_batch(lists, place, theirs.last) or host.done + entered < trial.ready:
            continue
        done = host.done + entered + trial.duration
        moved = _ending(plant, lists, guide, trial, other, done) + rate * (entered - opening.changeover)
        guests.family, guests.row, filled = before.family, before.row, before.done
        for stop in range(place, min(place + _MOST_EXCHANGED, theirs.last + 1) + 1):
            gone = item(stops, stop - 1)
            if stop > place:
                choice = choice_on(plant, gone.operation, machine)
                if choice == NONE or filled > closing.done:
                    break
                chosen = item(plant.choices, choice)
                length = changeover(plant, guests, gone.family, chosen)
                if filled + length < ready_on(plant, gone, machine):
                    break
                guests.family, guests.row, filled = gone.family, chosen.row, filled + length + chosen.duration
                moved += _ending(plant, lists, guide, gone, machine, filled) + rate * (
                    length - gone.changeover
                )
                moved -= guide_cost(plant, guide, gone, gone.blurred_end)
                if _parts_batch(lists, stop, theirs.last):
                    continue
            here, there = (
                _join(plant, lists, guests, end, last),
                _join(plant, lists, trial, stop, theirs.last),
            )
            added = _tail(plant, guide, machine, closing, item(stops, last), filled + here - closing.done)
            added += _tail(plant, guide, other, gone, item(stops, theirs.last), done + there - gone.done)
            _consider(lists, guide, added + moved + rate * (here + there), other, place, stop)
