"""Each machine's operations as a linked list in the order of the blocks, and the notes that a trial needs."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import copy, item
from solvers.core.kernels.vectors import at, put
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.model import Model


@helper
def first_head(plant: Model) -> int:
    """The number of operations."""
    return len(plant.operations) - len(plant.machines)


@helper
def touch(plant: Model, board: Board, number: int) -> None:
    """Save a node before the trial first changes it."""
    node, state = item(board.nodes, number), item(board.state, 0)
    if node.touched != state.trial:
        copy(node, item(board.saved, number))
        own = item(plant.operations, number)
        for place in range(own.first_use, own.first_use + own.uses):
            put(board.saved_uses, place, at(board.uses, place))
        node.touched = state.trial
        put(board.touched, state.touched, number)
        state.touched += 1


@helper
def mark(plant: Model, board: Board, operation: int) -> None:
    """The trial must place its block again."""
    state, note = item(board.state, 0), item(board.notes, item(plant.operations, operation).block)
    note.marked = state.trial
    state.first, state.until = min(state.first, note.position), max(state.until, note.position)


@helper
def mark_load(plant: Model, board: Board, number: int) -> None:
    """Also those before it in an oven load that waits for it."""
    while number < first_head(plant):
        mark(plant, board, number)
        node = item(board.nodes, number)
        if not (node.joins and node.is_linked):
            break
        number = node.previous


@helper
def _is_before(board: Board, number: int, operation: int) -> bool:
    position, own = item(board.notes, number).position, item(board.notes, operation).position
    is_before: bool = position < own or (position == own and number < operation)
    return is_before


@helper
def last_before(plant: Model, board: Board, machine: int, operation: int) -> int:
    """The machine's last node before an operation in the list. On an unlimited machine that is its head."""
    number: int = at(board.hints, machine)
    while not _is_before(board, number, operation):
        number = item(board.nodes, number).previous
    while item(board.nodes, number).next != NONE and _is_before(
        board, item(board.nodes, number).next, operation
    ):
        number = item(board.nodes, number).next
    put(board.hints, machine, number)
    return number


@helper
def _join(plant: Model, board: Board, previous: int, following: int, machine: int) -> None:
    touch(plant, board, previous)
    item(board.nodes, previous).next = following
    if following != NONE:
        touch(plant, board, following)
        item(board.nodes, following).previous = previous
        mark(plant, board, following)
    if item(plant.machines, machine).capacity and not item(board.state, 0).is_retiming:
        mark_load(plant, board, previous)


@helper
def link(plant: Model, board: Board, operation: int, previous: int) -> None:
    """The operation must be touched, like that of `unlink`."""
    node, state = item(board.nodes, operation), item(board.state, 0)
    node.is_linked, node.previous, node.next = 1, previous, NONE
    if not item(plant.machines, node.machine).unlimited:
        following = item(board.nodes, previous).next
        # The load that it would part has been timed already.
        state.is_lost |= state.is_retiming and following != NONE and item(board.nodes, following).joins
        for side in range(2):
            _join(
                plant, board, operation if side else previous, following if side else operation, node.machine
            )


@helper
def unlink(plant: Model, board: Board, operation: int) -> None:
    node = item(board.nodes, operation)
    if node.is_linked and not item(plant.machines, node.machine).unlimited:
        put(board.hints, node.machine, node.previous)
        _join(plant, board, node.previous, node.next, node.machine)
    node.is_linked = 0
