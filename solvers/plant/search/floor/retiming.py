"""Places again only what a move reaches, and gives up early on a bad one.

A delay costs its operation's `flow` for each tick, as long as the same operations wait for the same others.
So once the moved operations are placed, the flows give a forecast of the cost. Calendars and gaps blur it,
which loses a lucky move now and then, but a move is only ever accepted on its exact cost.
"""

import math

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, item
from solvers.core.kernels.vectors import at, first_bit, put
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.editing import soil
from solvers.plant.search.floor.lists import mark, mark_load
from solvers.plant.search.floor.model import FAR, MATERIAL_BITS, Model
from solvers.plant.search.floor.placing import FREELY, place_block
from solvers.plant.search.floor.profiles import sync
from solvers.plant.search.guide import Guide, guide_slope


@helper
def _guide_cost(plant: Model, guide: Guide, own: Record, node: Record) -> float:
    """What the guide charges beside the objective's sums."""
    cost: float = guide.busy * (node.changeover + node.run) * node.leads
    if own.is_last:
        cost += float(plant.rates.makespan) * max(0, node.end - guide.makespan)
        tardiness = node.end - item(plant.jobs, own.job).due
        cost += float(plant.rates.max_tardiness) * max(0, tardiness - guide.max_tardiness)
    return cost


@helper
def slope(plant: Model, guide: Guide, own: Record, node: Record) -> float:
    """What a tick's delay of this operation alone costs."""
    rate: float = float(plant.excess) * ((node.start > own.pin) + (node.start > own.wait_until))
    if own.is_last:
        job = item(plant.jobs, own.job)
        rate += guide_slope(plant, guide, job, node.end) + plant.rates.makespan * (node.end > guide.makespan)
        rate += float(plant.excess) * (node.end > job.deadline) - job.earliness * (node.end < job.due)
    return rate


@helper
def _is_soiled(board: Board, entry: Record, position: int) -> bool:
    """Whether the trial has changed a profile where the block looked at it."""
    state = item(board.state, 0)
    mask = entry.mask & state.dirty_mask
    # What is taken of a material is gone for good, so there the order itself matters.
    if mask & MATERIAL_BITS and position <= state.high:
        return True
    while mask:
        if at(board.dirty, first_bit(mask)) > entry.window:
            return True
        mask &= mask - 1
    return False


@helper
def _spread(plant: Model, board: Board, operation: int) -> None:
    """Marks what an operation that was placed again may have changed."""
    node, old, own = (
        item(board.nodes, operation),
        item(board.saved, operation),
        item(plant.operations, operation),
    )
    has_changed = node.start != old.start or node.end != old.end or node.choice != old.choice
    for place in range(own.first_use, own.first_use + own.uses):
        has_changed |= at(board.uses, place) != at(board.saved_uses, place)
    holds_otherwise = (
        node.changeover_start != old.changeover_start or node.changeover_end != old.changeover_end
    )
    if (
        has_changed
        or holds_otherwise
        or node.leads != old.leads
        or item(board.notes, operation).moved == item(board.state, 0).trial
    ):
        soil(board, node.mask | old.mask, max(node.end, old.end))
    is_other_load = node.filled != old.filled or node.run != old.run or node.setup != old.setup
    if node.next != NONE and (has_changed or is_other_load or node.last_with_row != old.last_with_row):
        mark(plant, board, node.next)
    if has_changed and operation == own.block_last:
        block = item(plant.operations, own.block)
        for place in range(block.first_later, block.links_end):
            mark_load(plant, board, at(plant.links, place))


@helper
def retime(plant: Model, board: Board, guide: Guide, most: float) -> tuple[float, int, int]:
    """What the trial adds to the guide and to the sums, and the position that it reached.

    It gives up, with an infinite cost, once the forecast passes `most`.
    """
    state, notes = item(board.state, 0), board.notes
    position, settled = state.first, state.until
    added, pending, sums = 0.0, 0.0, 0
    state.is_retiming = 1
    while position < len(board.entries):
        entry = item(board.entries, position)
        if position > state.until and entry.least_window >= state.dirty_until:
            break
        block = entry.block
        position += 1
        if item(notes, block).marked != state.trial and not _is_soiled(board, entry, position - 1):
            continue
        last, holds = item(plant.operations, block).block_last, False
        for operation in range(block, last + 1):
            own = item(plant.operations, operation)
            holds |= own.uses > 0 or own.first_consumed < own.consumed_end
        sync(plant, board, position - 1 if holds else min(state.synced, position - 1))
        place_block(plant, board, block, holds)
        state.synced += holds
        for operation in range(block, last + 1):
            node, old, own = (
                item(board.nodes, operation),
                item(board.saved, operation),
                item(plant.operations, operation),
            )
            note, cause = item(notes, operation), item(notes, old.cause)
            entry.mask |= node.mask
            _spread(plant, board, operation)
            sums += node.cost - old.cost
            added += (
                (node.cost - old.cost)
                + _guide_cost(plant, guide, own, node)
                - _guide_cost(plant, guide, own, old)
            )
            cause.flow -= note.passed
            pending -= note.passed * cause.shift if cause.retimed == state.trial else 0.0
            note.retimed, note.shift = state.trial, node.end - old.end
            pending += note.flow * note.shift
            put(board.retimed, state.retimed, operation)
            state.retimed += 1
            state.is_lost |= node.end >= plant.beyond
        if not state.is_loading and (state.is_lost or (position > settled and added + pending > most)):
            return math.inf, sums, position
    return added, sums, position


@helper
def note_block(plant: Model, board: Board, entry: Record) -> None:
    entry.mask, entry.window = 0, FAR
    for operation in range(entry.block, item(plant.operations, entry.block).block_last + 1):
        entry.mask |= item(board.nodes, operation).mask
        entry.window = min(entry.window, item(board.nodes, operation).window)


@helper
def accept(plant: Model, board: Board, guide: Guide, first: int, reached: int) -> None:
    """Keep the trial that placed blocks between these positions."""
    state, entries = item(board.state, 0), board.entries
    for place in range(state.retimed - 1, -1, -1):
        operation = at(board.retimed, place)
        node, note, own = (
            item(board.nodes, operation),
            item(board.notes, operation),
            item(plant.operations, operation),
        )
        note.passed, note.manner = note.flow + slope(plant, guide, own, node), FREELY
        item(board.notes, node.cause).flow += note.passed
        if own.is_last:
            put(board.ends, own.job, node.end)
        if own.block == operation:
            note_block(plant, board, item(entries, note.position))
    least = item(entries, reached).least_window if reached < len(entries) else FAR
    for position in range(reached - 1, -1, -1):
        least = min(least, item(entries, position).window)
        if position < first and item(entries, position).least_window <= least:
            break
        item(entries, position).least_window = least
