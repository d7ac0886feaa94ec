"""Puts the list back in order of time, and works out the flows anew. The schedule stays as it is."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, copy, item
from solvers.core.kernels.vectors import at
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.editing import set_position
from solvers.plant.search.floor.model import FAR, MATERIAL_BITS, Model
from solvers.plant.search.floor.profiles import sync
from solvers.plant.search.floor.retiming import note_block, slope
from solvers.plant.search.guide import Guide

_FURTHEST = 1_000
"""Stopping short leaves an order that is as valid, and keeps the first sort from being quadratic."""


@helper
def _bring_forward(plant: Model, board: Board, position: int, moving: Record) -> int:
    """Moves a block before those that start later, unless it waits for them. Returns how far."""
    entries, nodes = board.entries, board.nodes
    copy(item(entries, position), moving)
    own, start = item(plant.operations, moving.block), item(nodes, moving.block).start
    stop, blocked, end = max(0, position - _FURTHEST), 0, item(nodes, own.block_last).end
    for link in range(own.first_earlier, own.first_later):
        stop = max(stop, item(board.notes, at(plant.links, link)).position + 1)
    for operation in range(moving.block, own.block_last + 1):
        blocked |= item(nodes, operation).blocked
        before = item(board.notes, item(nodes, operation).previous).position
        stop = max(stop, before + 1) if before < position else stop
    place = position
    while place > stop and item(nodes, item(entries, place - 1).block).start > start:
        other = item(entries, place - 1)
        if blocked & other.mask and (other.window < end or blocked & other.mask & MATERIAL_BITS):
            break
        copy(other, item(entries, place))
        set_position(plant, board, place)
        place -= 1
    copy(moving, item(entries, place))
    set_position(plant, board, place)
    return position - place


@helper
def refresh(plant: Model, board: Board, guide: Guide) -> None:
    entries, notes = board.entries, board.notes
    sync(plant, board, 0)
    for position in range(len(entries)):
        note_block(plant, board, item(entries, position))
        item(board.state, 0).scanned += 10 + _bring_forward(
            plant, board, position, item(board.saved_entries, 0)
        )
    for number in range(len(notes)):
        item(notes, number).flow = 0.0
    least = FAR
    for position in range(len(entries) - 1, -1, -1):
        entry = item(entries, position)
        least = entry.least_window = min(least, entry.window)
        for operation in range(item(plant.operations, entry.block).block_last, entry.block - 1, -1):
            node, note = item(board.nodes, operation), item(notes, operation)
            # A load now waits for just those that are in it.
            node.joins = not node.leads
            note.passed = note.flow + slope(plant, guide, item(plant.operations, operation), node)
            item(notes, node.cause).flow += note.passed
