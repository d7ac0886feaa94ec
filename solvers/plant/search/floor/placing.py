"""Places an operation behind all that is before it in the list."""

import math

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, copy, item
from solvers.core.kernels.vectors import at, put
from solvers.plant.rules.resources import RUN
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.calendars import CHANGEOVER_SET, RUN_SET, open_from, work_from, work_until
from solvers.plant.search.floor.fitting import fed_from, fit, gather_demands
from solvers.plant.search.floor.lists import first_head, last_before, link, touch, unlink
from solvers.plant.search.floor.model import FAR, Model
from solvers.plant.search.floor.ovens import can_join, wait_for_mates
from solvers.plant.search.floor.profiles import hold
from solvers.plant.search.floor.readiness import Conditions, comes_in_batches, materials_from, ready_for
from solvers.plant.search.timing import changeover, job_cost

FREELY, WITH_ANY_RESOURCE, AS_GIVEN = range(3)
"""How it takes its resources: others if its own are in use; the best of all; or just its own."""

_TRIES_A_WAIT = 10
_ALL = -1
"""As a mask."""


@helper
def _charge(plant: Model, board: Board, operation: int) -> int:
    """What it adds to the terms that are sums."""
    node, own, rates = item(board.nodes, operation), item(plant.operations, operation), plant.rates
    cost: int = rates.changeover * node.changeover + item(plant.choices, node.choice).cost
    excess = max(0, node.start - own.pin) + max(0, node.start - own.wait_until)
    if own.tied:
        excess += max(0, node.start - item(board.nodes, operation - 1).end - own.max_wait)
    if own.is_last:
        job = item(plant.jobs, own.job)
        cost += job_cost(job, node.end) + job.earliness * max(0, job.due - node.end)
        excess += max(0, node.end - job.deadline)
    node.last_with_row = item(board.nodes, node.previous).last_with_row
    if rates.changes and own.old_machine != NONE:
        machine = item(plant.machines, node.machine)
        cost += rates.changes * (own.old_machine != node.machine or own.old_previous != node.last_with_row)
        node.last_with_row = NONE if machine.capacity or machine.unlimited else operation
    return cost + int(plant.excess * excess)


@helper
def _next_resource(plant: Model, board: Board, choice: Record, slot: Record, wanted: int, turn: int) -> int:
    """Puts the next provider of a need into the uses in hand, if its bit is `wanted`. Returns the next turn.

    A turn has the need in its high half and the provider in its low half. It is NONE after the last.
    """
    uses, width = board.tried_uses, board.tried_uses.shape[1]
    for place in range(choice.needs):
        put(uses, place, at(uses, width + place))
    for place in range(turn >> 32, choice.needs):
        need = item(plant.needs, choice.first_need + place)
        is_open = need.providers > 1 and (need.during & RUN or slot.changeover)
        if is_open and wanted >> item(board.profiles, at(uses, place)).bit & 1:
            for provider in range(turn & 0xFFFFFFFF if place == turn >> 32 else 0, need.providers):
                resource = at(plant.providers, need.first_provider + provider)
                if resource != at(uses, place):
                    put(uses, place, resource)
                    return (place << 32) + provider + 1
    return NONE


@helper
def _own_uses(plant: Model, board: Board, operation: int, number: int, uses: Ints, first: int) -> None:
    """Writes the resources that an operation has, if this is its choice, and otherwise the choice's first."""
    choice, own = item(plant.choices, number), item(plant.operations, operation)
    is_own = number == item(board.nodes, operation).choice
    for place in range(choice.needs):
        kept, usual = (
            at(board.uses, own.first_use + place),
            item(plant.needs, choice.first_need + place).first_use,
        )
        put(uses, first + place, kept if is_own else usual)


@helper
def _time(
    plant: Model, board: Board, operation: int, slot: Record, conditions: Conditions, limit: int
) -> None:
    """Gives the slot its times with the resources in hand.

    It gives up once it would not end before `limit`.
    """
    node, choice, free = (
        item(board.nodes, operation),
        item(plant.choices, slot.choice),
        item(board.nodes, slot.previous).end,
    )
    slot.mask, slot.blocked, slot.window, slot.next, slot.cause = (
        conditions.materials,
        conditions.lacking,
        FAR,
        NONE,
        conditions.cause,
    )
    start = conditions.ready if gather_demands(plant, board, choice, slot) else plant.beyond
    if conditions.in_batches:
        fed = fed_from(plant, board, operation, choice)
        if fed >= start:
            start, slot.cause = (
                fed,
                len(board.nodes) if item(plant.operations, operation).is_first else operation - 1,
            )
    if node.end_from:
        last_tick = open_from(plant, board.sets, RUN_SET, node.end_from - 1)[0]
        start = max(
            start, work_until(plant, board.sets, RUN_SET, min(last_tick + 1, plant.beyond), slot.run)[0]
        )
    set_up = (
        work_from(plant, board.sets, CHANGEOVER_SET, free, slot.changeover, 0)[1] if slot.changeover else free
    )
    if set_up > start:
        start, slot.cause = set_up, slot.previous
    fit(plant, board, slot, start, free, conditions.unbroken, limit)
    slot.cause = slot.cause if slot.next == NONE else slot.next


@helper
def _try_resources(
    plant: Model, board: Board, operation: int, conditions: Conditions, price: float, lowest: float
) -> tuple[float, int]:
    """Tries the slot's choice, need after need with other resources. The lowest end + price becomes the best.

    Returns that figure, and the earliest moment at which it looked at a profile.
    """
    node, note, slot = item(board.nodes, operation), item(board.notes, operation), item(board.tried, 0)
    choice, uses, width = item(plant.choices, slot.choice), board.tried_uses, board.tried_uses.shape[1]
    _own_uses(plant, board, operation, slot.choice, uses, 0)
    turn, wanted, soonest, window = 0, 0, FAR, FAR
    while turn != NONE:
        limit = min(soonest, int(min(lowest - price + 1, plant.beyond)))
        _time(plant, board, operation, slot, conditions, limit)
        window, is_in_time = min(window, slot.window), slot.end < limit
        if not turn and note.manner != AS_GIVEN:
            is_free = (
                note.manner == WITH_ANY_RESOURCE or slot.choice != node.choice or slot.end >= plant.beyond
            )
            wanted = _ALL if is_free else slot.blocked
        if is_in_time or not turn:
            soonest = slot.end if is_in_time else FAR
            for place in range(choice.needs):
                put(uses, width + place, at(uses, place))
        if (is_in_time and slot.end + price < lowest) or lowest == math.inf:
            lowest, slot.leads, node.choice = slot.end + price, 1, slot.choice
            copy(slot, item(board.tried, 1))
            for place in range(choice.needs):
                put(board.uses, item(plant.operations, operation).first_use + place, at(uses, place))
        turn = _next_resource(plant, board, choice, slot, wanted, turn) if wanted else NONE
    return lowest, window


@helper
def _join_load(plant: Model, board: Board, operation: int, slot: Record, conditions: Conditions) -> None:
    """The best slot becomes that of the load before it."""
    own, best, load = (
        item(plant.operations, operation),
        item(board.tried, 1),
        item(board.nodes, slot.previous),
    )
    copy(load, best)
    best.choice, best.previous, best.cause, best.leads = slot.choice, slot.previous, slot.previous, 0
    best.changeover, best.changeover_start, best.changeover_end = 0, load.start, load.start
    best.filled, best.mask, best.blocked = load.filled + own.size, conditions.materials, conditions.lacking
    _own_uses(plant, board, operation, slot.choice, board.uses, own.first_use)
    item(board.nodes, operation).choice = slot.choice


@helper
def _take_best(plant: Model, board: Board, operation: int, window: int) -> None:
    node, best = item(board.nodes, operation), item(board.tried, 1)
    if best.end >= plant.beyond:
        # It holds nothing, since its resources may not even be there.
        best.start = best.changeover_start = best.changeover_end = plant.beyond
    node.start, node.end, node.changeover = best.start, best.end, best.changeover
    node.changeover_start, node.changeover_end = best.changeover_start, best.changeover_end
    node.run, node.setup, node.filled, node.leads = best.run, best.setup, best.filled, best.leads
    node.mask, node.blocked, node.window = best.mask, best.blocked, window if best.mask else FAR
    node.machine, node.cause = (
        best.machine,
        best.cause if best.cause < first_head(plant) else len(board.nodes),
    )
    node.family, node.row = item(plant.operations, operation).family, item(plant.choices, best.choice).row
    if not node.is_linked:
        link(plant, board, operation, best.previous)
    node.cost = _charge(plant, board, operation)


@helper
def _place(plant: Model, board: Board, operation: int) -> None:
    """On its choice if it is linked, and otherwise on the one that suits best."""
    node, own, state = item(board.nodes, operation), item(plant.operations, operation), item(board.state, 0)
    slot, (stocked, materials) = item(board.tried, 0), materials_from(plant, board, own)
    first, count = (int(node.choice), 1) if node.is_linked else (int(own.first_choice), int(own.choices))
    lowest, window = math.inf, FAR
    for number in range(first, first + count):
        choice = item(plant.choices, number)
        machine = item(plant.machines, choice.machine)
        slot.choice, slot.machine = number, choice.machine
        slot.run, slot.setup, slot.filled = choice.duration, choice.setup, own.size
        slot.previous = (
            node.previous if node.is_linked else last_before(plant, board, choice.machine, operation)
        )
        before, in_batches = (
            item(board.nodes, slot.previous),
            comes_in_batches(plant, board, operation, machine),
        )
        ready, cause = ready_for(plant, board, operation, in_batches)
        window = min(window, ready) if materials else window
        conditions = Conditions(
            max(ready, stocked),
            cause,
            own.unbroken,
            in_batches,
            materials,
            materials * (stocked > ready),
        )
        price = state.cost_ticks * choice.cost
        is_in_time = conditions.ready <= before.start and node.end_from <= before.end
        if machine.capacity and is_in_time and can_join(before, own, choice, machine.capacity):
            if before.end + price < lowest:
                lowest = before.end + price
                _join_load(plant, board, operation, slot, conditions)
            continue
        if machine.capacity and node.is_linked:
            conditions = wait_for_mates(plant, board, operation, slot, conditions)
        slot.changeover = min(changeover(plant, before, own.family, choice) + slot.setup, plant.beyond)
        price += state.aversion * (slot.changeover + slot.run) * (not machine.unlimited)
        if max(conditions.ready, before.end + slot.changeover) + slot.run + price < lowest:
            lowest, looked_from = _try_resources(plant, board, operation, conditions, price, lowest)
            window = min(window, looked_from)
    _take_best(plant, board, operation, window)


@helper
def place_block(plant: Model, board: Board, block: int, holds: bool) -> None:
    """Places its operations, and puts them off until their longest waits hold or it has tried enough.

    With `holds`, the profiles must hold just the blocks before it, and then hold it too.
    """
    nodes, notes, last = board.nodes, board.notes, item(plant.operations, block).block_last
    for operation in range(block, last + 1):
        touch(plant, board, operation)
        item(nodes, operation).end_from = 0
        item(notes, operation).was_linked = item(nodes, operation).is_linked
    most = _TRIES_A_WAIT * (last - block + 1)
    operation, tries, tolerance, least = block, 0, 0, FAR
    while operation <= last:
        node, own = item(nodes, operation), item(plant.operations, operation)
        _place(plant, board, operation)
        overrun = 0
        if own.tied and not node.loose and tolerance < FAR:
            overrun = node.start - item(nodes, operation - 1).end - own.max_wait - tolerance
        back = operation + 1
        if overrun > 0:
            tries, least, back = tries + 1, min(least, overrun), operation - 1
            item(nodes, back).end_from = min(item(nodes, back).end + overrun, plant.beyond)
            if tries > most or node.end >= plant.beyond:
                # First with the least overrun that it met, and then with any.
                tries, tolerance, back = 0, FAR if tolerance else least, block
                for other in range(block, last + 1):
                    item(nodes, other).end_from = 0
        for other in range(operation, min(back, operation) - 1, -1):
            if holds and (other < operation or back > operation):
                hold(plant, board, other, 1 if back > operation else -1)
            if back < operation and not item(notes, other).was_linked:
                unlink(plant, board, other)
        operation = back
