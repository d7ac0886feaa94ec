"""Finds the earliest slot for one choice with given resources, and the latest changeover before it."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, item
from solvers.core.kernels.vectors import at
from solvers.plant.rules.resources import BOTH, CHANGEOVER, RUN
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.calendars import (
    CHANGEOVER_SET,
    OTHER_SET,
    RUN_SET,
    START_SET,
    add_to_set,
    begin_set,
    open_from,
    work_from,
    work_until,
)
from solvers.plant.search.floor.model import ALWAYS, Model
from solvers.plant.search.floor.profiles import free_from, free_until


@helper
def gather_demands(plant: Model, board: Board, choice: Record, slot: Record) -> bool:
    """Adds up the needs by the resources in hand, with their calendars. Says whether there are enough."""
    demands, count, calendar = board.demands, 0, item(plant.machines, choice.machine).calendar
    begin_set(board.sets, RUN_SET, calendar)
    begin_set(board.sets, CHANGEOVER_SET, calendar)
    is_enough = True
    for place in range(choice.needs):
        need, resource = item(plant.needs, choice.first_need + place), at(board.tried_uses, place)
        if need.during == CHANGEOVER and not slot.changeover:
            continue
        profile, number = item(board.profiles, resource), 0
        while number < count and item(demands, number).resource != resource:
            number += 1
        demand = item(demands, number)
        if number == count:
            demand.resource, demand.run, demand.changeover, demand.between = resource, 0, 0, 0
            count += 1
        if need.during & RUN:
            demand.run += need.quantity
            add_to_set(board.sets, RUN_SET, profile.calendar)
        if need.during & CHANGEOVER and slot.changeover:
            demand.changeover += need.quantity
            demand.between += need.quantity * (need.during == BOTH)
            add_to_set(board.sets, CHANGEOVER_SET, profile.calendar)
        has_room = profile.size + 2 * choice.needs + 2 <= profile.room
        is_enough &= max(demand.run, demand.changeover) <= profile.count and has_room
        slot.mask |= 1 << profile.bit
    item(board.state, 0).demands = count
    return is_enough


@helper
def fed_from(plant: Model, board: Board, operation: int, choice: Record) -> int:
    """The earliest start from which it never runs dry of transfer batches."""
    own, before, sets = item(plant.operations, operation), item(board.nodes, operation - 1), board.sets
    is_given, left, made = own.first_arrival != NONE, 0, 0
    giver = choice
    if not is_given:
        giver, left = item(plant.choices, before.choice), before.start
        begin_set(sets, OTHER_SET, item(plant.machines, before.machine).calendar)
        for place in range(giver.needs):
            if item(plant.needs, giver.first_need + place).during & RUN:
                resource = at(board.uses, item(plant.operations, operation - 1).first_use + place)
                add_to_set(sets, OTHER_SET, item(board.profiles, resource).calendar)
    begins = done = 0
    for batch in range(own.batches):
        if is_given:
            arrival = at(plant.arrivals, own.first_arrival + batch)
        else:
            edge = giver.duration
            if batch + 1 < own.batches:
                edge = (batch + 1) * giver.leaves + (
                    (batch + 1) * giver.leaves_rest + own.batch_whole - 1
                ) // own.batch_whole
            if edge > made:
                left, made = work_from(plant, sets, OTHER_SET, left, edge - made, 0)[1], edge
            arrival = left + own.wait
        edge = batch * choice.begins + batch * choice.begins_rest // own.batch_whole
        if edge > done:
            begins, done = work_from(plant, sets, RUN_SET, begins, edge - done, 0)[1], edge
        begins = max(begins, arrival)
    item(board.state, 0).scanned += 4 * own.batches
    return work_until(plant, sets, RUN_SET, begins, done)[0] if done and begins < plant.beyond else begins


@helper
def _free_from(board: Board, slot: Record, phase: int, start: int, end: int) -> int:
    """When the last shortage in this phase ends, or else `start`. The slot notes what was in its way."""
    moment = start
    for place in range(item(board.state, 0).demands):
        demand = item(board.demands, place)
        quantity = (
            demand.run if phase == RUN else demand.changeover if phase == CHANGEOVER else demand.between
        )
        if quantity:
            profile = item(board.profiles, demand.resource)
            later, owner = free_from(board, profile, start, end, quantity)
            if later > start:
                slot.blocked |= 1 << profile.bit
            if later > moment:
                moment, slot.next = later, owner
    return moment


@helper
def _latest_changeover(plant: Model, board: Board, slot: Record, free: int) -> bool:
    """Says whether there is room for it from `free` on."""
    until = slot.start
    while True:
        start, end = work_until(plant, board.sets, CHANGEOVER_SET, until, slot.changeover)
        if start < free:
            return False
        until, slot.window = end, min(slot.window, start)
        for place in range(item(board.state, 0).demands):
            demand = item(board.demands, place)
            if demand.changeover:
                profile = item(board.profiles, demand.resource)
                earlier = free_until(board, profile, start, end, demand.changeover)
                slot.blocked |= int(earlier < end) << profile.bit
                until = min(until, earlier)
        if until == end:
            slot.changeover_start, slot.changeover_end = start, end
            return _free_from(board, slot, BOTH, end, slot.start) == end


@helper
def fit(plant: Model, board: Board, slot: Record, ready: int, free: int, unbroken: int, before: int) -> None:
    """Sets the slot's times. It gives up, with that end, once it would not end `before`.

    `ready` must leave room for the changeover. The slot's `next` is the last operation that was in its way.
    """
    start_calendar = item(plant.machines, slot.machine).start_calendar
    begin_set(board.sets, START_SET, start_calendar)
    while True:
        item(board.state, 0).fits += 1
        slot.start, slot.end = work_from(plant, board.sets, RUN_SET, ready, slot.run, unbroken)
        slot.changeover_start = slot.changeover_end = slot.start
        slot.window = min(slot.window, slot.start)
        if slot.end >= before:
            return
        ready = slot.start
        if start_calendar != ALWAYS:
            ready = open_from(plant, board.sets, START_SET, ready)[0]
        if ready == slot.start:
            ready = _free_from(board, slot, RUN, slot.start, slot.end)
        if ready > slot.start:
            continue
        cause = slot.next
        if not slot.changeover or _latest_changeover(plant, board, slot, free):
            slot.next = cause
            return
        # The changeover comes first now, as early as it can.
        slot.window = min(slot.window, free)
        later = _free_from(board, slot, BOTH, free, slot.start)
        while True:
            free, ready = work_from(plant, board.sets, CHANGEOVER_SET, later, slot.changeover, 0)
            later = _free_from(board, slot, CHANGEOVER, free, ready)
            if later == free:
                break
        ready = max(ready, slot.start)
