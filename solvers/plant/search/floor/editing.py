"""Makes a move's steps in the list and on the machines, and takes a trial back."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, copy, item
from solvers.core.kernels.vectors import at, first_bit, put
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import KEEP, SOONEST, Board
from solvers.plant.search.floor.lists import first_head, last_before, link, mark, mark_load, touch, unlink
from solvers.plant.search.floor.model import Model
from solvers.plant.search.floor.placing import AS_GIVEN, FREELY, WITH_ANY_RESOURCE
from solvers.plant.search.floor.profiles import sync


@helper
def begin_trial(board: Board) -> None:
    state = item(board.state, 0)
    state.trial += 1
    state.first = state.low = len(board.entries)
    state.until = state.high = NONE
    state.steps = state.touched = state.retimed = state.dirty_mask = state.dirty_until = 0
    state.is_lost = state.is_retiming = state.fits = state.scanned = 0


@helper
def soil(board: Board, mask: int, until: int) -> None:
    """Note that the trial has changed these profiles, up to a moment."""
    state = item(board.state, 0)
    state.dirty_until = max(state.dirty_until, until if mask else 0)
    while mask:
        bit = first_bit(mask)
        put(board.dirty, bit, max(until, at(board.dirty, bit)) if state.dirty_mask >> bit & 1 else until)
        state.dirty_mask |= 1 << bit
        mask &= mask - 1


@helper
def set_position(plant: Model, board: Board, position: int) -> None:
    """Tell the operations of the block there."""
    block = item(board.entries, position).block
    for operation in range(block, item(plant.operations, block).block_last + 1):
        item(board.notes, operation).position = position


@helper
def _save_entries(board: Board, low: int, high: int) -> None:
    state = item(board.state, 0)
    if state.high == NONE:
        state.low, state.high = low, low - 1
    for place in range(low, state.low):
        copy(item(board.entries, place), item(board.saved_entries, place))
    for place in range(state.high + 1, high + 1):
        copy(item(board.entries, place), item(board.saved_entries, place))
    state.low, state.high = min(state.low, low), max(state.high, high)
    state.first, state.until = min(state.first, low), max(state.until, high)
    state.scanned += 2 * (high - low)


@helper
def _lift(plant: Model, board: Board, block: int) -> None:
    """Take a block off its machines."""
    own, state = item(plant.operations, block), item(board.state, 0)
    mark(plant, board, block)
    for operation in range(block, own.block_last + 1):
        node, note = item(board.nodes, operation), item(board.notes, operation)
        touch(plant, board, operation)
        soil(board, node.mask, node.end)
        unlink(plant, board, operation)
        note.moved = state.trial
    for place in range(own.first_later, own.links_end):
        if item(board.nodes, at(plant.links, place)).joins:
            mark_load(plant, board, at(plant.links, place))


@helper
def _shift(plant: Model, board: Board, source: int, target: int) -> int:
    """Moves a block in the list, with all on its way that must stay on that side of it. Returns how many.

    They are off their machines then, and next to each other from the target on.
    """
    state, entries, notes = item(board.state, 0), board.entries, board.notes
    direction, place, count = 1 if target > source else -1, source, 0
    state.carries += 1
    item(notes, item(entries, source).block).carried = state.carries
    # Machines' lists lean on the positions, so those change only once all that move are off them.
    for position in range(source, target + direction, direction):
        block = item(entries, position).block
        if item(notes, block).carried == state.carries:
            own = item(plant.operations, block)
            first, end = (
                (own.first_later, own.links_end) if direction > 0 else (own.first_earlier, own.first_later)
            )
            for other in range(first, end):
                item(notes, at(plant.links, other)).carried = state.carries
            _lift(plant, board, block)
            put(board.retimed, count, block)
            count += 1
        else:
            copy(item(entries, position), item(entries, place))
            place += direction
    for number in range(count):
        item(entries, place + number * direction).block = at(board.retimed, number)
    for position in range(source, target + direction, direction):
        set_position(plant, board, position)
    return count


@helper
def _target(plant: Model, board: Board, step: Record, source: int) -> int:
    """The position that a step names, or the nearest that puts its operation right behind its anchor."""
    if step.anchor == NONE:
        return source if step.position == NONE else min(max(int(step.position), 0), len(board.entries) - 1)
    anchor, following = item(board.notes, step.anchor).position, item(board.nodes, step.anchor).next
    if anchor > source:
        return int(anchor)
    if step.anchor < first_head(plant) and not item(board.nodes, step.anchor).is_linked:
        return source
    return source if following == NONE else min(source, int(item(board.notes, following).position))


@helper
def _change(plant: Model, board: Board, step: Record) -> None:
    """What a step changes of its operation, which is off its machine."""
    node, note, own = (
        item(board.nodes, step.operation),
        item(board.notes, step.operation),
        item(plant.operations, step.operation),
    )
    if step.choice == SOONEST:
        for operation in range(own.block, own.block_last + 1):
            item(board.nodes, operation).choice, item(board.nodes, operation).joins = SOONEST, 0
    elif step.choice != KEEP and step.choice != node.choice:
        choice = item(plant.choices, step.choice)
        node.choice, node.machine = step.choice, choice.machine
        for place in range(choice.needs):
            put(board.uses, own.first_use + place, item(plant.needs, choice.first_need + place).first_use)
    note.manner = WITH_ANY_RESOURCE if step.choice != KEEP else FREELY
    if step.use != NONE:
        put(board.uses, own.first_use + step.use, step.resource)
        note.manner = AS_GIVEN
    node.hold = node.hold if step.hold == KEEP else min(max(step.hold, 0), plant.beyond)
    node.joins = node.joins if step.joins == KEEP else step.joins
    node.joins &= node.choice != SOONEST and item(plant.machines, node.machine).capacity > 0
    node.loose ^= step.loose


@helper
def make_steps(plant: Model, board: Board) -> None:
    state = item(board.state, 0)
    for number in range(state.steps):
        step = item(board.steps, number)
        source = item(board.notes, step.operation).position
        target = _target(plant, board, step, source)
        sync(plant, board, min(state.synced, source, target))
        _save_entries(board, min(source, target), max(source, target))
        count = _shift(plant, board, source, target)
        _change(plant, board, step)
        for place in range(count):
            block = at(board.retimed, place)
            for operation in range(block, item(plant.operations, block).block_last + 1):
                node = item(board.nodes, operation)
                if node.choice != SOONEST:
                    link(plant, board, operation, last_before(plant, board, node.machine, operation))


@helper
def undo(plant: Model, board: Board, first: int) -> None:
    """`first` is the position from which the trial placed blocks again."""
    state, nodes = item(board.state, 0), board.nodes
    sync(plant, board, min(state.synced, first))
    for place in range(state.touched):
        number = at(board.touched, place)
        node, saved, own = item(nodes, number), item(board.saved, number), item(plant.operations, number)
        if node.machine != saved.machine:
            # A hint must stay on its machine.
            hint = at(board.hints, node.machine)
            while (
                item(nodes, hint).touched == state.trial
                and item(nodes, hint).machine != item(board.saved, hint).machine
            ):
                hint = item(nodes, hint).previous
            put(board.hints, node.machine, hint)
        for use in range(own.first_use, own.first_use + own.uses):
            put(board.uses, use, at(board.saved_uses, use))
    for place in range(state.touched):
        number = at(board.touched, place)
        copy(item(board.saved, number), item(nodes, number))
        item(board.notes, number).manner = FREELY
    for position in range(state.low, state.high + 1):
        copy(item(board.saved_entries, position), item(board.entries, position))
        set_position(plant, board, position)
    for place in range(state.retimed):
        operation = at(board.retimed, place)
        item(board.notes, item(nodes, operation).cause).flow += item(board.notes, operation).passed
