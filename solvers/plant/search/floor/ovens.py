"""How an operation joins an oven load, and how a load waits for those that ask to join it."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, item
from solvers.core.kernels.vectors import at
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.model import Model
from solvers.plant.search.floor.readiness import Conditions, ready_for


@helper
def can_join(load: Record, own: Record, choice: Record, capacity: int) -> bool:
    """Whether it fits into the load of this node, and changes nothing of that. Its times aside."""
    fits: bool = load.filled > 0 and load.family == own.family and load.filled + own.size <= capacity
    is_covered: bool = choice.duration <= load.run and choice.setup <= load.setup
    return fits and is_covered and (not own.unbroken or load.end - load.start == load.run)


@helper
def wait_for_mates(plant: Model, board: Board, operation: int, slot: Record, alone: Conditions) -> Conditions:
    """Makes the slot a load that those behind it can join, if they ask to."""
    ready, latest = alone.ready, alone.cause
    own, position = item(plant.operations, operation), item(board.notes, operation).position
    unbroken, filled, mate = alone.unbroken, own.size, item(board.nodes, operation).next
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
            ready, latest = moment, cause
        slot.run, slot.setup = max(slot.run, choice.duration), max(slot.setup, choice.setup)
        unbroken |= other.unbroken
        mate = item(board.nodes, mate).next
    return Conditions(ready, latest, unbroken, alone.in_batches, alone.materials, alone.lacking)
