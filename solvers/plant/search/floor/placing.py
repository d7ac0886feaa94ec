"""Places an operation behind all that is before it in the list.

Every rule of timing is here or in `fitting`.
"""

import math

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
from solvers.plant.search.floor.profiles import hold, stocked_from
from solvers.plant.search.timing import changeover, job_cost

FREELY, WITH_ANY_RESOURCE, AS_GIVEN = range(3)
"""How it takes its resources: others if its own are in use; the best of all; or just its own."""

_TRIES_A_WAIT = 10


@helper
def ready_for(plant: Model, board: Board, operation: int, in_batches: bool) -> tuple[int, int]:
    """When its job allows it, and the operation that it waits for longest. Batches are left to `fed_from`."""
    own = item(plant.operations, operation)
    ready, cause = max(own.not_before, item(board.nodes, operation).hold), len(board.nodes)
    for place in range(own.first_part, own.first_earlier):
        last = at(plant.links, place)
        if item(board.nodes, last).end + own.wait >= ready:
            ready, cause = item(board.nodes, last).end + own.wait, last
    if in_batches:
        return ready, cause
    if own.first_arrival != NONE:
        ready = max(ready, at(plant.arrivals, own.first_arrival + own.batches - 1))
    elif not own.is_first and item(board.nodes, operation - 1).end + own.wait >= ready:
        ready, cause = item(board.nodes, operation - 1).end + own.wait, operation - 1
    return ready, cause


@helper
def _stocked_from(plant: Model, board: Board, own: Record) -> tuple[int, int]:
    """When its materials are there, and their mask."""
    moment = mask = 0
    for place in range(own.first_consumed, own.consumed_end):
        profile = item(board.profiles, item(plant.consumed, place).profile)
        moment = max(moment, stocked_from(board, profile, item(plant.consumed, place).quantity))
        mask |= 1 << profile.bit
    return moment, mask


@helper
def can_join(load: Record, own: Record, choice: Record, capacity: int) -> bool:
    """Whether it fits into the load of this node, and changes nothing of that. Its times aside."""
    fits: bool = load.filled > 0 and load.family == own.family and load.filled + own.size <= capacity
    is_covered: bool = choice.duration <= load.run and choice.setup <= load.setup
    return fits and is_covered and (not own.unbroken or load.end - load.start == load.run)


@helper
def _wait_for_mates(plant: Model, board: Board, operation: int, slot: Record, ready: int) -> tuple[int, int]:
    """Makes a load that those behind it who ask to can join.

    Returns when it is ready, and if it is unbroken.
    """
    own, position = item(plant.operations, operation), item(board.notes, operation).position
    unbroken, filled, mate = own.unbroken, own.size, item(board.nodes, operation).next
    while mate != NONE and item(board.nodes, mate).joins:
        other, choice = item(plant.operations, mate), item(plant.choices, item(board.nodes, mate).choice)
        filled += other.size
        fits = other.family == own.family and filled <= item(plant.machines, slot.machine).capacity
        # Only what is sure to join may shape the load.
        is_sure = other.block == other.block_last and other.first_consumed == other.consumed_end
        for place in range(other.first_earlier, other.first_later):
            is_sure &= item(board.notes, at(plant.links, place)).position < position
        if not (fits and is_sure):
            break
        moment, cause = ready_for(plant, board, mate, False)
        if moment > ready:
            ready, slot.cause = moment, cause
        slot.run, slot.setup = max(slot.run, choice.duration), max(slot.setup, choice.setup)
        unbroken |= other.unbroken
        mate = item(board.nodes, mate).next
    return ready, unbroken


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
def _place(plant: Model, board: Board, operation: int, manner: int) -> None:
    """On its choice if it is linked, and otherwise on the one that suits best."""
    node, own, state = item(board.nodes, operation), item(plant.operations, operation), item(board.state, 0)
    slot, best, uses, width = (
        item(board.tried, 0),
        item(board.tried, 1),
        board.tried_uses,
        board.tried_uses.shape[1],
    )
    stocked, materials = _stocked_from(plant, board, own)
    first, count = (int(node.choice), 1) if node.is_linked else (int(own.first_choice), int(own.choices))
    own_choice, lowest, window = node.choice, math.inf, FAR
    for number in range(first, first + count):
        choice = item(plant.choices, number)
        machine = item(plant.machines, choice.machine)
        previous = (
            int(node.previous) if node.is_linked else last_before(plant, board, choice.machine, operation)
        )
        before = item(board.nodes, previous)
        in_batches = own.batches > 1 and not machine.capacity
        if in_batches and own.first_arrival == NONE:
            in_batches = not item(plant.machines, item(board.nodes, operation - 1).machine).capacity
        ready, slot.cause = ready_for(plant, board, operation, in_batches)
        slot.choice, slot.machine, slot.previous = number, choice.machine, previous
        slot.run, slot.setup, slot.filled, unbroken = choice.duration, choice.setup, own.size, own.unbroken
        waits_for_stock = materials * (stocked > ready)
        window = min(window, ready) if materials else window
        ready = max(ready, stocked)
        price = state.cost_ticks * choice.cost
        if machine.capacity:
            if (
                can_join(before, own, choice, machine.capacity)
                and ready <= before.start
                and node.end_from <= before.end
            ):
                if before.end + price < lowest:
                    lowest = before.end + price
                    copy(before, best)
                    best.choice, best.previous, best.cause, best.leads = number, previous, previous, 0
                    best.changeover, best.changeover_start, best.changeover_end = 0, best.start, best.start
                    best.filled, best.mask, best.blocked = (
                        before.filled + own.size,
                        materials,
                        waits_for_stock,
                    )
                    for place in range(choice.needs if number != own_choice else 0):
                        put(
                            board.uses,
                            own.first_use + place,
                            item(plant.needs, choice.first_need + place).first_use,
                        )
                    own_choice = number
                continue
            if node.is_linked:
                ready, unbroken = _wait_for_mates(plant, board, operation, slot, ready)
        slot.changeover = min(changeover(plant, before, own.family, choice) + slot.setup, plant.beyond)
        price += state.aversion * (slot.changeover + slot.run) * (not machine.unlimited)
        if max(ready, before.end + slot.changeover) + slot.run + price >= lowest:
            continue
        for place in range(choice.needs):
            kept = at(board.uses, own.first_use + place)
            put(
                uses,
                place,
                kept if number == own_choice else item(plant.needs, choice.first_need + place).first_use,
            )
        by_job, turn, wanted, soonest = slot.cause, 0, 0, FAR
        while turn != NONE:
            slot.mask, slot.blocked, slot.window, slot.next, slot.cause = (
                materials,
                waits_for_stock,
                FAR,
                NONE,
                by_job,
            )
            start = ready if gather_demands(plant, board, choice, slot) else plant.beyond
            if in_batches:
                fed = fed_from(plant, board, operation, choice)
                if fed >= start:
                    start, slot.cause = fed, len(board.nodes) if own.is_first else operation - 1
            if node.end_from:
                last = open_from(plant, board.sets, RUN_SET, node.end_from - 1)[0]
                start = max(
                    start, work_until(plant, board.sets, RUN_SET, min(last + 1, plant.beyond), slot.run)[0]
                )
            set_up = before.end
            if slot.changeover:
                set_up = work_from(plant, board.sets, CHANGEOVER_SET, before.end, slot.changeover, 0)[1]
            if set_up > start:
                start, slot.cause = set_up, previous
            limit = min(soonest, int(min(lowest - price + 1, plant.beyond)))
            fit(plant, board, slot, start, before.end, unbroken, limit)
            window = min(window, slot.window)
            if not turn:
                is_free = manner == WITH_ANY_RESOURCE or number != own_choice or slot.end >= plant.beyond
                wanted = 0 if manner == AS_GIVEN else -1 if is_free else slot.blocked
            if slot.end < limit or not turn:
                soonest = slot.end if slot.end < limit else FAR
                for place in range(choice.needs):
                    put(uses, width + place, at(uses, place))
                if (slot.end < limit and slot.end + price < lowest) or lowest == math.inf:
                    lowest, slot.leads = slot.end + price, 1
                    slot.cause = slot.cause if slot.next == NONE else slot.next
                    copy(slot, best)
                    for place in range(choice.needs):
                        put(board.uses, own.first_use + place, at(uses, place))
                    own_choice = number
            turn = _next_resource(plant, board, choice, slot, wanted, turn) if wanted else NONE
    if best.end >= plant.beyond:
        # It holds nothing, since its resources may not even be there.
        best.start = best.changeover_start = best.changeover_end = plant.beyond
    node.start, node.end, node.changeover = best.start, best.end, best.changeover
    node.changeover_start, node.changeover_end = best.changeover_start, best.changeover_end
    node.run, node.setup, node.filled, node.leads = best.run, best.setup, best.filled, best.leads
    node.mask, node.blocked, node.window = best.mask, best.blocked, window if best.mask else FAR
    node.choice, node.machine, node.cause = best.choice, best.machine, best.cause
    node.family, node.row = own.family, item(plant.choices, best.choice).row
    if node.cause >= first_head(plant):
        node.cause = len(board.nodes)
    if not node.is_linked:
        link(plant, board, operation, best.previous)
    node.cost = _charge(plant, board, operation)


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
        _place(plant, board, operation, item(notes, operation).manner)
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
