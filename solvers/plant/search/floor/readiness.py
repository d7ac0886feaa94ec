"""When an operation's job, parts and materials allow it to start."""

from typing import NamedTuple

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, item
from solvers.core.kernels.vectors import at
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.model import Model
from solvers.plant.search.floor.profiles import stocked_from


class Conditions(NamedTuple):
    """What a slot must meet, whatever its resources are."""

    ready: int
    cause: int
    unbroken: int
    in_batches: bool
    materials: int
    """A mask, like `lacking`: those that it takes, and those that it waits for."""
    lacking: int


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
def materials_from(plant: Model, board: Board, own: Record) -> tuple[int, int]:
    """When its materials are there, and their mask."""
    moment = mask = 0
    for place in range(own.first_consumed, own.consumed_end):
        profile = item(board.profiles, item(plant.consumed, place).profile)
        moment = max(moment, stocked_from(board, profile, item(plant.consumed, place).quantity))
        mask |= 1 << profile.bit
    return moment, mask


@helper
def comes_in_batches(plant: Model, board: Board, operation: int, machine: Record) -> bool:
    """On this machine. Transfer batches have no effect into or out of an oven."""
    own = item(plant.operations, operation)
    if own.batches == 1 or machine.capacity:
        return False
    return (
        own.first_arrival != NONE
        or not item(plant.machines, item(board.nodes, operation - 1).machine).capacity
    )
