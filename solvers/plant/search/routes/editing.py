"""Makes a move's steps on the graph, and takes them back.

An operation that passes another of its job drags that one along, so most steps give a plan.
"""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, item
from solvers.core.kernels.vectors import at
from solvers.plant.rules.shop import NONE
from solvers.plant.search.packing import Packed
from solvers.plant.search.routes.nodes import OUT, Graph, last_before, put_in, take_out

EXACTLY, NOT_AFTER, NOT_BEFORE = -1, -2, -3
"""In place of a step's anchor: how it keeps to its slot."""


@helper
def add_step(graph: Graph, operation: int, choice: int, anchor: int, slot: int, room: int) -> bool:
    """`room` is for how many operations the gap behind the anchor must last, this one included."""
    state = item(graph.state, 0)
    if choice == NONE or state.steps == len(graph.steps):
        return False
    step = item(graph.steps, state.steps)
    step.operation = operation
    step.choice = choice
    step.anchor = anchor
    step.slot = slot
    step.room = room
    state.steps += 1
    return True


@helper
def _note(graph: Graph, operation: int) -> None:
    """Keep where the operation is, or that it is out."""
    state, node = item(graph.state, 0), item(graph.nodes, operation)
    edit = item(graph.edits, state.edits)
    edit.operation = operation
    edit.choice = node.choice
    edit.anchor = node.previous
    edit.slot = node.slot
    state.edits += 1


@helper
def _anchor(plant: Packed, graph: Graph, step: Record) -> int:
    """A dragged operation goes on to the edge of a batch of another family, which it would split."""
    nodes = graph.nodes
    anchor = last_before(graph, item(plant.choices, step.choice).machine, step.slot)
    family = item(nodes, anchor).family
    if step.anchor != EXACTLY and family != item(nodes, step.operation).family:
        while item(nodes, anchor).next < graph.operations:
            following = item(nodes, item(nodes, anchor).next)
            if following.family != family or item(nodes, anchor).family != family or following.changeover:
                break
            if step.anchor == NOT_AFTER and anchor >= graph.operations:
                break
            anchor = item(nodes, anchor).previous if step.anchor == NOT_AFTER else item(nodes, anchor).next
    return anchor


@helper
def _free_slot(graph: Graph, step: Record, anchor: int) -> int:
    """Between the anchor and the next node and, if it can be, within the job's own operations. Or NONE."""
    nodes, node = graph.nodes, item(graph.nodes, step.operation)
    following = item(nodes, anchor).next
    low = item(nodes, anchor).slot + 1
    high = (item(nodes, following).slot if following < graph.operations else len(graph.slots)) - 1
    wanted = low + (high - low) // (step.room + 1) if step.anchor >= 0 else step.slot
    direction = -1 if step.anchor == NOT_AFTER else 1
    if step.anchor >= 0:
        if not node.is_first:
            wanted = max(wanted, item(nodes, step.operation - 1).slot + 1)
        if not node.is_last and OUT < item(nodes, step.operation + 1).slot <= wanted:
            wanted = item(nodes, step.operation + 1).slot - 1
            direction = -1
    wanted = max(low, min(wanted, high))
    for _ in range(2):
        slot: int = wanted
        while low <= slot <= high:
            if at(graph.slots, slot) == NONE:
                return slot
            slot += direction
        direction = -direction
    return NONE


@helper
def _drag(graph: Graph, operation: int) -> bool:
    node = item(graph.nodes, operation)
    for side in range(-1, 2, 2):
        if not (node.is_first if side < 0 else node.is_last):
            other, slot = item(graph.nodes, operation + side), node.slot + side
            if (other.slot - node.slot) * side < 0:
                keeps = NOT_AFTER if side < 0 else NOT_BEFORE
                return 0 <= slot < len(graph.slots) and add_step(
                    graph, operation + side, other.choice, keeps, slot, 1
                )
    return True


@helper
def _keeps_order(plant: Packed, graph: Graph, operation: int) -> bool:
    node = item(graph.nodes, operation)
    if not node.is_first and item(graph.nodes, operation - 1).slot > node.slot:
        return False
    if not node.is_last and item(graph.nodes, operation + 1).slot < node.slot:
        return False
    job = item(plant.jobs, node.job)
    for link in range(job.first_earlier, job.first_later if node.is_first else 0):
        if item(graph.nodes, item(plant.jobs, at(plant.links, link)).last_operation).slot > node.slot:
            return False
    for link in range(job.first_later, job.links_end if node.is_last else 0):
        if item(graph.nodes, item(plant.jobs, at(plant.links, link)).first_operation).slot < node.slot:
            return False
    return True


@helper
def make_steps(plant: Packed, graph: Graph) -> bool:
    """False if they give no plan. Either way `undo_edits` takes them back."""
    state, nodes = item(graph.state, 0), graph.nodes
    taken = placed = checked = 0
    while checked < state.steps:
        if taken < state.steps:
            operation = item(graph.steps, taken).operation
            if item(nodes, operation).slot == OUT:
                return False
            _note(graph, operation)
            take_out(plant, graph, operation)
            taken += 1
        elif placed < state.steps:
            step = item(graph.steps, placed)
            anchor = step.anchor if step.anchor >= 0 else _anchor(plant, graph, step)
            # An earlier step may have taken the anchor out, or to another machine.
            host = item(nodes, anchor)
            if host.slot == OUT or host.machine != item(plant.choices, step.choice).machine:
                return False
            slot = _free_slot(graph, step, anchor)
            if slot == NONE or (step.anchor == EXACTLY and slot != step.slot):
                return False
            _note(graph, step.operation)
            put_in(plant, graph, step.operation, step.choice, anchor, slot)
            placed += 1
        else:
            if not _drag(graph, item(graph.steps, checked).operation):
                return False
            checked += 1
    for place in range(state.steps):  # noqa: SIM110
        if not _keeps_order(plant, graph, item(graph.steps, place).operation):
            return False
    return True


@helper
def undo_edits(plant: Packed, graph: Graph) -> None:
    for place in range(item(graph.state, 0).edits - 1, -1, -1):
        edit = item(graph.edits, place)
        if edit.slot == OUT:
            take_out(plant, graph, edit.operation)
        else:
            put_in(plant, graph, edit.operation, edit.choice, edit.anchor, edit.slot)
