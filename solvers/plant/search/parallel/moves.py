"""Draws a move: two stretches, of which one may be empty, change places on one machine or between two."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import below
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.rules.shop import NONE
from solvers.plant.search.guide import Guide, mostly_small
from solvers.plant.search.packing import Packed
from solvers.plant.search.parallel.lists import Lists, about_then, batch_edge
from solvers.plant.search.parallel.scan import scan
from solvers.plant.search.timing import changeover, choice_on

_TRIES = 12
"""A place or an end is the best by its changeovers of up to this many."""
_LONGEST = 32
"""The most operations of a stretch that is not a batch, or a machine's tail."""
_MARGIN = 1.5
"""By how many temperatures a scan's estimate may be too high."""


@helper
def _stretch(plant: Packed, lists: Lists, machine: int, stop: int, kind: int) -> tuple[int, int]:
    """Of eight kinds: the stop alone, some stops from it on, its batch, or the batch on one side of it."""
    if kind < 3:
        return stop, stop + 1
    if (
        kind == 3
        or lists.by_family[2, item(lists.stops, stop).operation]
        - lists.by_family[1, item(lists.stops, stop).operation]
        == 1
    ):
        return stop, _good_end(plant, lists, machine, stop, _LONGEST) if kind < 7 else stop + 1
    first = stop if kind == 4 else batch_edge(lists, machine, stop, -1)
    return first, 1 + (stop if kind == 5 else batch_edge(lists, machine, stop, 1))


@helper
def _any_place(lists: Lists, machine: int, low: int, high: int, by_time: bool) -> int:
    """Outside the stops from `low` up to `high`, and near them if time matters. It may be off the list."""
    own = item(lists.lists, machine)
    count = own.last - own.head + 1
    if not by_time:
        return int(own.head + 1 + below(lists.random, count))
    distance = mostly_small(lists.random, count)
    return high + distance - 1 if below(lists.random, 2) else low - distance


@helper
def _good_place(
    plant: Packed, lists: Lists, machine: int, first: int, end: int, other: int, exchange: int, by_time: bool
) -> int:
    """Of a few places on the other machine, the one where the stretch adds the least changeover."""
    stops, own = lists.stops, item(lists.lists, other)
    low, high = first, end + 1 - exchange
    if other != machine and by_time:
        low = high = about_then(lists, other, item(stops, first).blurred_end)
    opening, closing = item(stops, first), item(stops, end - 1)
    entry = opening.choice if other == machine else choice_on(plant, opening.operation, other)
    exit_ = closing.choice if other == machine else choice_on(plant, closing.operation, other)
    if entry == NONE or exit_ == NONE:
        return NONE
    trial = item(lists.trial, 0)
    trial.family = closing.family
    trial.row = item(plant.choices, exit_).row
    best, least = NONE, NO_VALUE
    for _ in range(mostly_small(lists.random, _TRIES) if trial.row else 1):
        stop = _any_place(lists, other, low, high, by_time)
        if own.head < stop <= own.last + 1 - exchange and (
            other != machine or not first <= stop <= end - exchange
        ):
            before = item(stops, stop - 1)
            added = changeover(plant, before, opening.family, item(plant.choices, entry))
            if stop + exchange <= own.last:
                after = item(stops, stop + exchange)
                added += changeover(plant, trial, after.family, after) - after.changeover
            if exchange:
                added -= item(stops, stop).changeover
            if added < least:
                best, least = stop, added
    return best


@helper
def _good_end(plant: Packed, lists: Lists, machine: int, first: int, most: int) -> int:
    """Of a few ends for a stretch, the one whose removal leaves the least changeover."""
    before, last = item(lists.stops, first - 1), item(lists.lists, machine).last
    best, least = first + 1, NO_VALUE
    for _ in range(mostly_small(lists.random, _TRIES) if item(lists.stops, first).row else 1):
        end = min(first + mostly_small(lists.random, most), last + 1)
        after = item(lists.stops, min(end, last))
        left = changeover(plant, before, after.family, after) - after.changeover
        if left * (end <= last) < least:
            best, least = end, left * (end <= last)
    return best


@helper
def _as_long(lists: Lists, machine: int, stop: int, length: int) -> tuple[int, int]:
    """A stretch from the stop's batch on that takes about so long. An exchange for it shifts little else."""
    first = batch_edge(lists, machine, stop, -1) if below(lists.random, 4) else stop
    stops, last = lists.stops, item(lists.lists, machine).last
    wanted, stop = item(stops, first - 1).done + length, first
    while stop < last and item(stops, stop + 1).done - wanted < wanted - item(stops, stop).done:
        stop += 1
    return first, 1 + (batch_edge(lists, machine, stop, 1) if below(lists.random, 2) else stop)


@helper
def _set_piece(lists: Lists, place: int, machine: int, first: int, end: int) -> None:
    piece = item(lists.pieces, place)
    piece.machine = machine
    piece.first = first
    piece.end = end


@helper
def scanned_move(plant: Packed, lists: Lists, guide: Guide, allowed: float) -> int:
    """Like `drawn_move`. There is none if the scan's estimate is far above what is allowed."""
    place, kind = item(lists.places, below(lists.random, len(lists.places))), below(lists.random, 8)
    machine, first, end = int(place.machine), int(place.stop), place.stop + 1
    if kind < 5:
        first = batch_edge(lists, machine, first, -1)
    if kind < 3 or kind > 5:
        end = batch_edge(lists, machine, end - 1, 1) + 1
    for _ in range(0 if kind else 1 + below(lists.random, 2)):
        if end <= item(lists.lists, machine).last:
            end = batch_edge(lists, machine, end, 1) + 1
    scan(plant, lists, guide, machine, first, end)
    found = item(lists.found, 0)
    if not found.added <= allowed + _MARGIN * guide.temperature:
        return 0
    return _cut(lists, machine, first, end, found.machine, found.first, found.end)


@helper
def drawn_move(plant: Packed, lists: Lists) -> int:
    """Returns how many pieces the move has: 5 on one machine, 3 for each of two, or 0 if it is none."""
    random, by_time = lists.random, lists.near > 0
    bits = below(random, 1 << 30)
    operation = below(random, len(lists.places))
    own, place = item(plant.operations, operation), item(lists.places, operation)
    machine, last = int(place.machine), item(lists.lists, place.machine).last
    first, end = _stretch(plant, lists, machine, place.stop, bits & 7)
    exchange, forwards = (bits >> 3) & 1, (bits >> 4) & 1
    relatives = lists.by_family[2, operation] - lists.by_family[1, operation]
    if relatives > 1 and (bits >> 5) & 3 == 0:
        host = item(
            lists.places, lists.by_family[0, lists.by_family[1, operation] + below(random, relatives)]
        )
        other, stop = int(host.machine), host.stop + (forwards and not exchange)
    elif plant.rates.changes and own.old_machine != NONE and (bits >> 7) & 7 == 0:
        other, stop, exchange = int(own.old_machine), item(lists.lists, own.old_machine).head + 1, 0
        if own.old_previous != NONE:
            other, stop = (
                int(item(lists.places, own.old_previous).machine),
                item(lists.places, own.old_previous).stop + 1,
            )
    else:
        rank = (
            mostly_small(random, own.choices) - 1
            if (bits >> 10) & 1 and not by_time
            else below(random, own.choices)
        )
        other = (
            machine
            if (bits >> 11) & 7 == 0
            else int(item(plant.choices, at(lists.by_duration, own.first_choice + rank)).machine)
        )
        stop = _good_place(plant, lists, machine, first, end, other, exchange, by_time)
    head, other_last = item(lists.lists, other).head, item(lists.lists, other).last
    if not head < stop <= other_last + 1 - exchange:
        return 0
    other_first = other_end = stop
    if exchange:
        other_first, other_end = _stretch(plant, lists, other, stop, (bits >> 14) & 7)
    if exchange and (bits >> 23) & 1:
        other_first, other_end = _as_long(
            lists, other, stop, item(lists.stops, end - 1).done - item(lists.stops, first - 1).done
        )
    if other != machine and (bits >> 17) & 63 == 0:
        end, other_end = last + 1, other_last + 1
    return _cut(lists, machine, first, end, other, other_first, other_end)


@helper
def _cut(
    lists: Lists, machine: int, first: int, end: int, other: int, other_first: int, other_end: int
) -> int:
    """Sets the pieces of an exchange of two stretches."""
    last, exchange = item(lists.lists, machine).last, other_end > other_first
    head, other_last = item(lists.lists, other).head, item(lists.lists, other).last
    if other == machine:
        if other_first < first or other_end == first:
            first, end, other_first, other_end = other_first, other_end, first, end
        if other_first < end or (end == other_first and not exchange):
            return 0
        _set_piece(lists, 0, machine, head, first)
        _set_piece(lists, 1, machine, other_first, other_end)
        _set_piece(lists, 2, machine, end, other_first)
        _set_piece(lists, 3, machine, first, end)
        _set_piece(lists, 4, machine, other_end, last + 1)
        return 5
    gain = (other_end - other_first) - (end - first)
    if last + gain > item(lists.lists, machine).limit or other_last - gain > item(lists.lists, other).limit:
        return 0
    _set_piece(lists, 0, other, head, other_first)
    _set_piece(lists, 1, machine, first, end)
    _set_piece(lists, 2, other, other_end, other_last + 1)
    _set_piece(lists, 3, machine, item(lists.lists, machine).head, first)
    _set_piece(lists, 4, other, other_first, other_end)
    _set_piece(lists, 5, machine, end, last + 1)
    return 6
