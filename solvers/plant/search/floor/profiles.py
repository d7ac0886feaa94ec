"""How much of each resource and material is free over time, and what an operation holds of them."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, copy, item
from solvers.core.kernels.vectors import at
from solvers.plant.rules.resources import CHANGEOVER, RUN
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.model import Model


@helper
def _segment(board: Board, profile: Record, moment: int) -> int:
    """The one that holds the moment."""
    place: int = profile.finger
    while item(board.segments, place).moment > moment:
        place -= 1
    while item(board.segments, place + 1).moment <= moment:
        place += 1
    item(board.state, 0).scanned += abs(place - profile.finger)
    profile.finger = place
    return place


@helper
def free_from(board: Board, profile: Record, start: int, end: int, quantity: int) -> tuple[int, int]:
    """The end of the last shortage between two moments, and who lets go then; or else `start`."""
    segments, place, short = board.segments, _segment(board, profile, start), NONE
    while item(segments, place).moment < end:
        short = place if item(segments, place).free < quantity else short
        place += 1
    if short == NONE or start >= end:
        return start, NONE
    while item(segments, short).free < quantity:
        short += 1
    return item(segments, short).moment, item(segments, short).owner


@helper
def free_until(board: Board, profile: Record, start: int, end: int, quantity: int) -> int:
    """When the first shortage between two moments began, or else `end`."""
    segments, place = board.segments, _segment(board, profile, start)
    while item(segments, place).moment < end and item(segments, place).free >= quantity:
        place += 1
    moment: int = min(item(segments, place).moment, end)
    return moment


@helper
def stocked_from(board: Board, profile: Record, quantity: int) -> int:
    """The first moment at which so much of a material can be taken."""
    place = profile.first + profile.size - 2
    while place > profile.first and item(board.segments, place - 1).free >= quantity:
        place -= 1
    moment: int = item(board.segments, place).moment
    return moment


@helper
def _add(board: Board, profile: Record, start: int, end: int, quantity: int, owner: int) -> None:
    segments, place = board.segments, _segment(board, profile, start)
    last, stop = place, profile.first + profile.size
    while item(segments, last + 1).moment <= end:
        last += 1
    splits_start, splits_end = (
        int(item(segments, place).moment < start),
        int(item(segments, last).moment < end),
    )
    added = splits_start + splits_end
    for other in range(stop - 1, last if added else stop, -1):
        copy(item(segments, other), item(segments, other + added))
    if splits_end:
        item(segments, last + added).free = item(segments, last).free
        item(segments, last + added).moment = end
    for other in range(last, place - 1 if splits_start else last, -1):
        copy(item(segments, other), item(segments, other + 1))
    place, last, stop = place + splits_start, last + added, stop + added
    item(segments, place).moment = start
    if quantity < 0:
        item(segments, last).owner = owner
    for other in range(place, last):
        item(segments, other).free += quantity
    # Neighbours that have become equal are joined.
    joins_start = int(place > profile.first and item(segments, place).free == item(segments, place - 1).free)
    removed = joins_start + int(item(segments, last).free == item(segments, last - 1).free)
    for other in range(place + 1, last + 1 if joins_start else 0):
        copy(item(segments, other), item(segments, other - 1))
    for other in range(last + 1, stop if removed else 0):
        copy(item(segments, other), item(segments, other - removed))
    profile.size = stop - removed - profile.first
    profile.finger = place - joins_start
    item(board.state, 0).scanned += 8 + stop - place


@helper
def hold(plant: Model, board: Board, operation: int, sign: int) -> None:
    """Take its resources and materials, or with a sign of −1 give them back."""
    node, own = item(board.nodes, operation), item(plant.operations, operation)
    choice = item(plant.choices, node.choice)
    for place in range(choice.needs if node.leads else 0):
        need = item(plant.needs, choice.first_need + place)
        start = node.changeover_start if need.during & CHANGEOVER else node.start
        end = node.end if need.during & RUN else node.changeover_end
        if start < end:
            profile = item(board.profiles, at(board.uses, own.first_use + place))
            _add(board, profile, start, end, -sign * need.quantity, operation)
    for place in range(own.first_consumed, own.consumed_end):
        consumed = item(plant.consumed, place)
        profile = item(board.profiles, consumed.profile)
        for segment in range(_segment(board, profile, node.start), profile.first + profile.size - 1):
            item(board.segments, segment).free -= sign * consumed.quantity


@helper
def sync(plant: Model, board: Board, position: int) -> None:
    """Make the profiles hold the blocks before this position, and no others."""
    state = item(board.state, 0)
    sign = 1 if position > state.synced else -1
    behind = int(sign < 0)
    for place in range(state.synced - behind, position - behind, sign):
        entry = item(board.entries, place)
        if entry.mask:
            for operation in range(entry.block, item(plant.operations, entry.block).block_last + 1):
                hold(plant, board, operation, sign)
    state.synced = position
