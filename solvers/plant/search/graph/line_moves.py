"""Draws a move for a line: a block of jobs goes elsewhere in the one order, or two jobs change places."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import below
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at
from solvers.plant.rules.shop import NONE
from solvers.plant.search.graph.editing import EXACTLY, add_step
from solvers.plant.search.graph.nodes import Graph
from solvers.plant.search.graph.route_moves import batch_edge, relative
from solvers.plant.search.guide import mostly_small
from solvers.plant.search.packing import Packed

_NEAR, _FAR = 12, 200
"""How many jobs away most moves go, and the others."""


@helper
def _nearest_taken(graph: Graph, slot: int, direction: int) -> int:
    """From this slot on. If there is none, the slot just outside the row."""
    while 0 <= slot < len(graph.slots) and at(graph.slots, slot) == NONE:
        slot += direction
    return slot


@helper
def _slots_of(plant: Packed, graph: Graph, operation: int) -> tuple[int, int]:
    """The first and the last of its job's, which are all in a row."""
    job = item(plant.jobs, item(graph.nodes, operation).job)
    return item(graph.nodes, job.first_operation).slot, item(graph.nodes, job.last_operation).slot


@helper
def _add_block(graph: Graph, first: int, last: int, low: int, high: int) -> bool:
    """The operations of the slots from `first` to `last` go to the middle of the gap between two slots."""
    state = item(graph.state, 0)
    before = state.steps
    for slot in range(first, last + 1):
        operation = at(graph.slots, slot)
        if operation != NONE and not add_step(
            graph, operation, item(graph.nodes, operation).choice, EXACTLY, 0, 1
        ):
            return False
    spare = high - low - 1 - (state.steps - before)
    for place in range(before, state.steps):
        item(graph.steps, place).slot = low + 1 + spare // 2 + place - before
    return bool(spare >= 0)


@helper
def draw_line_move(plant: Packed, graph: Graph) -> bool:
    random = graph.random
    operation = below(random, graph.operations)
    reach = below(random, 4) | 3 * below(random, 2) if below(random, 3) else 0
    first = _slots_of(plant, graph, batch_edge(graph, operation, False) if reach & 1 else operation)[0]
    last = _slots_of(plant, graph, batch_edge(graph, operation, True) if reach & 2 else operation)[1]
    for _ in range(mostly_small(random, 4) if below(random, 4) == 0 else 0):
        following = _nearest_taken(graph, last + 1, 1)
        if following < len(graph.slots):
            last = _slots_of(plant, graph, at(graph.slots, following))[1]
    forwards = below(random, 2) > 0
    other = relative(graph, operation) if below(random, 2) else NONE
    if other == NONE:
        jobs = mostly_small(random, min(len(plant.jobs), _NEAR if below(random, 4) else _FAR))
        distance = (jobs - 1) * len(graph.slots) // len(plant.jobs) + 1
        slot = _nearest_taken(graph, last + distance if forwards else first - distance, 1 if forwards else -1)
        if not 0 <= slot < len(graph.slots):
            return False
        other = at(graph.slots, slot)
        # Batches are told by the families on one machine.
        job = item(plant.jobs, item(graph.nodes, other).job)
        position = operation - item(plant.jobs, item(graph.nodes, operation).job).first_operation
        other = min(job.first_operation + position, job.last_operation)
    exchange = below(random, 3) == 0
    if not exchange and below(random, 3):
        other = batch_edge(graph, other, forwards)
    other_first, other_last = _slots_of(plant, graph, other)
    if other_first <= last and first <= other_last:
        return False
    low, high = _nearest_taken(graph, other_first - 1, -1), _nearest_taken(graph, other_last + 1, 1)
    if not exchange:
        low, high = (other_last, high) if forwards else (low, other_first)
        if low == last or high == first:
            return False
    own_low, own_high = _nearest_taken(graph, first - 1, -1), _nearest_taken(graph, last + 1, 1)
    for _ in range(1 + exchange):
        if not _add_block(graph, first, last, low, high):
            return False
        first, last, low, high = other_first, other_last, own_low, own_high
    return True
