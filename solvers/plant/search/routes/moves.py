"""Draws a move for a plant with routes. Most keep near in time, and keep a family's batch together."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import below, uniform
from solvers.core.kernels.records import item
from solvers.plant.rules.shop import NONE
from solvers.plant.search.guide import mostly_small
from solvers.plant.search.packing import Packed
from solvers.plant.search.routes.editing import EXACTLY, add_step
from solvers.plant.search.routes.nodes import Graph, last_before
from solvers.plant.search.timing import choice_on

_LONGEST_BATCH = 12
_FURTHEST = 24
_ALONE, _BACKWARDS, _FORWARDS, _WHOLE_BATCH = range(4)

# Where each kind of move ends on a scale from 0 to 1.
_SHIFT, _JOIN, _EXCHANGE, _FOLLOW = 0.3, 0.55, 0.84, 0.92
_GO_BACK = 0.15
"""With a cost on changes, the share of moves that put an operation back in its old place."""


@helper
def _relative(graph: Graph, operation: int) -> int:
    """An operation of the same family and work centre, the nearest in time of a few."""
    first, end = graph.by_family[1, operation], graph.by_family[2, operation]
    slot = item(graph.nodes, operation).slot
    found, distance = NONE, len(graph.slots)
    for _ in range(mostly_small(graph.random, min(end - first, 8))):
        other = graph.by_family[0, first + below(graph.random, end - first)]
        if other != operation and abs(item(graph.nodes, other).slot - slot) < distance:
            found, distance = other, abs(item(graph.nodes, other).slot - slot)
    return found


@helper
def _batch_edge(graph: Graph, operation: int, forwards: bool) -> int:
    """The last, or first, of the operations of its family that run in a row with it."""
    family = item(graph.nodes, operation).family
    for _ in range(_LONGEST_BATCH):
        other = item(graph.nodes, operation).next if forwards else item(graph.nodes, operation).previous
        if other >= graph.operations or item(graph.nodes, other).family != family:
            break
        operation = other
    return operation


@helper
def _draw_reach(graph: Graph) -> int:
    """How much of an operation's batch moves with it: often none, often all, and sometimes one side."""
    if not below(graph.random, 3):
        return _ALONE
    any_reach = below(graph.random, 4)
    return _WHOLE_BATCH if below(graph.random, 2) else any_reach


@helper
def _run_around(graph: Graph, operation: int, reach: int) -> tuple[int, int]:
    """The first and the last of the operations that move with this one."""
    first = _batch_edge(graph, operation, False) if reach & _BACKWARDS else operation
    return first, _batch_edge(graph, operation, True) if reach & _FORWARDS else operation


@helper
def _walk(graph: Graph, node: int, distance: int) -> int:
    """So many nodes on along the machine, or back, but not round its ring."""
    for _ in range(abs(distance)):
        if (item(graph.nodes, node).next if distance > 0 else node) >= graph.operations:
            break
        node = item(graph.nodes, node).next if distance > 0 else item(graph.nodes, node).previous
    return node


@helper
def _add_run(plant: Packed, graph: Graph, first: int, last: int, anchor: int) -> bool:
    machine, room = item(graph.nodes, anchor).machine, 1
    operation = first
    while operation != last:
        operation = item(graph.nodes, operation).next
        room += 1
    operation = first
    for left in range(room, 0, -1):
        if not add_step(graph, operation, choice_on(plant, operation, machine), anchor, 0, left):
            return False
        anchor, operation = operation, item(graph.nodes, operation).next
    return True


@helper
def _add_job(plant: Packed, graph: Graph, operation: int, other: int, exchange: bool) -> bool:
    """Some of a job's operations go next to their like in another job, or change places with them."""
    nodes, random = graph.nodes, graph.random
    own, others = item(plant.jobs, item(nodes, operation).job), item(plant.jobs, item(nodes, other).job)
    back = min(operation - own.first_operation, other - others.first_operation) if below(random, 3) else 0
    ahead = min(own.last_operation - operation, others.last_operation - other) if below(random, 3) else 0
    in_front = below(random, 2)
    for offset in range(-back, ahead + 1):
        for turn in range(1 + exchange):
            mover, host = operation + offset, other + offset
            if turn:
                mover, host = host, mover
            place = item(nodes, host)
            anchor = EXACTLY if exchange else place.previous if in_front else host
            if anchor != mover and not add_step(
                graph, mover, choice_on(plant, mover, place.machine), anchor, place.slot, 1
            ):
                return False
    return True


@helper
def draw_move(plant: Packed, graph: Graph) -> bool:
    nodes, random = graph.nodes, graph.random
    operation = below(random, graph.operations)
    for _ in range(below(random, 4)):
        if not item(nodes, operation).flow:
            operation = below(random, graph.operations)
    own, kind = item(plant.operations, operation), uniform(random)
    other = _relative(graph, operation) if _SHIFT <= kind < _JOIN or kind >= _EXCHANGE else NONE
    if kind >= _EXCHANGE and other != NONE:
        return _add_job(plant, graph, operation, other, kind >= _FOLLOW)
    first, last = _run_around(graph, operation, _draw_reach(graph))
    other_first = other_last = NONE
    if plant.rates.changes and own.old_machine != NONE and uniform(random) < _GO_BACK:
        first = operation
        anchor = graph.operations + own.old_machine if own.old_previous == NONE else own.old_previous
    elif other != NONE:
        forwards = below(random, 2) > 0
        anchor = _batch_edge(graph, other, forwards) if below(random, 2) else other
        anchor = anchor if forwards else item(nodes, anchor).previous
    else:
        machine = item(plant.choices, own.first_choice + below(random, own.choices)).machine
        distance = mostly_small(random, _FURTHEST if below(random, 4) == 0 else 3) * (
            2 * below(random, 2) - 1
        )
        if machine == item(nodes, operation).machine:
            anchor = _walk(graph, last if distance > 0 else item(nodes, first).previous, distance)
        else:
            anchor = last_before(graph, machine, item(nodes, last).slot)
            anchor = _walk(graph, anchor, distance - (distance > 0))
        if anchor < graph.operations:
            if kind >= _JOIN:
                other_first, other_last = _run_around(
                    graph, anchor, _WHOLE_BATCH if below(random, 3) else below(random, 4)
                )
                anchor = item(nodes, other_first).previous
            elif item(nodes, anchor).family != own.family and below(random, 8):
                anchor = _batch_edge(graph, anchor, True)
    behind = item(nodes, first).previous
    if anchor == behind:
        return False
    for _ in range(1 + (other_first != NONE)):
        if not _add_run(plant, graph, first, last, anchor):
            return False
        first, last, anchor = other_first, other_last, behind
    return True
