"""A plan as linked lists, one for each machine, with an order of all operations that respects them.

That order is a row of slots with gaps between the operations, so an operation moves without shifting any
other. A plan has no circle as long as each job's slots rise.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import Random
from solvers.core.kernels.records import Records, item, layout, records
from solvers.core.kernels.vectors import at, put
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.families import family_groups
from solvers.plant.search.guide import BEST
from solvers.plant.search.packing import Packed
from solvers.plant.search.timing import changeover

_STEPS = 192
"""One move may take out and put back this many operations, or two whole jobs."""
OUT = -2
"""The slot of an operation that is on no machine. That of a machine's head is −1."""

_NODE = layout(
    wide="done end changeover duration wait",
    floats="flow shift",
    narrow="machine choice family row previous next slot cause job unbroken is_first is_last",
)
_STEP = layout(narrow="operation choice anchor slot room")
_EDIT = layout(narrow="operation choice anchor slot")
_VISIT = layout(wide="done end", narrow="operation cause")
_STATE = layout(
    wide="job_costs changeover busy changes steps edits visits moved",
    floats="since_refresh",
)


class Graph(NamedTuple):
    nodes: Records
    """The operations, then a head for each machine's ring, then one that is no operation's cause.

    `done` is the machine's open ticks by the operation's `end`. Its `cause` is the node that it waited for,
    and `flow` is what a tick's delay of it costs, through all that it causes.
    """
    operations: int
    slots: NDArray[np.int32]
    """[slot]: its operation, or NONE."""
    marked: Ints
    """One bit a slot: the operations to time again."""
    near: NDArray[np.int32]
    """[machine, slot >> near_shift]: a node that was about there at the last refresh."""
    near_shift: int
    spacing: int
    """The free slots to leave after an operation."""
    by_family: Ints
    """[3, operation]: the operations by family and work centre, and the two edges of each one's group."""
    steps: Records
    """The move to try. A step puts an operation behind an `anchor` node, or else at a `slot`."""
    edits: Records
    visits: Records
    """These two undo a move."""
    order: Ints
    best_plan: Ints
    """[2, operation]: the order and the choices."""
    best: Records
    state: Records
    random: Random


def empty_graph(shop: Shop, plant: Packed, random: Random) -> Graph:
    count, heads = shop.operations, slice(shop.operations, -1)
    nodes = records(_NODE, count + shop.machines + 1, slot=-1, job=NONE)
    for field in ("wait", "family", "job", "unbroken"):
        nodes[field][:count] = plant.operations[field]
    nodes["is_first"][shop.first_operation[:-1]] = nodes["is_last"][shop.first_operation[1:] - 1] = 1
    nodes["machine"][heads] = np.arange(shop.machines)
    for field, source in (("done", "free"), ("family", "family"), ("row", "row")):
        nodes[field][heads] = plant.machines[source]
    # A gap must hold a batch between two operations of a machine.
    spacing = max(3, 48 // shop.machines)
    slots = count + spacing * (2 + count)
    near_shift = (2 * slots * shop.machines // count).bit_length()
    steps = max(_STEPS, 2 * int(np.diff(shop.first_operation).max()))
    return Graph(
        nodes=nodes,
        operations=count,
        slots=np.zeros(slots, np.int32),
        marked=np.zeros(slots // 64 + 1, np.int64),
        near=np.zeros((shop.machines, (slots >> near_shift) + 1), np.int32),
        near_shift=near_shift,
        spacing=spacing,
        by_family=family_groups(shop.family * shop.machines + shop.machine[shop.first_choice[:-1]]),
        steps=records(_STEP, steps),
        edits=records(_EDIT, 2 * steps),
        visits=records(_VISIT, count),
        order=np.zeros(count, np.int64),
        best_plan=np.zeros((2, count), np.int64),
        best=records(BEST, 1),
        state=records(_STATE, 1),
        random=random,
    )


@helper
def last_before(graph: Graph, machine: int, slot: int) -> int:
    """The machine's last node before a slot, which may be its head."""
    nodes, head = graph.nodes, graph.operations + machine
    column = slot >> graph.near_shift
    node: int = at(graph.near, machine * graph.near.shape[1] + column)
    while item(nodes, node).machine != machine or item(nodes, node).slot == OUT:
        column -= 1
        node = at(graph.near, machine * graph.near.shape[1] + column) if column >= 0 else head
    while item(nodes, node).slot >= slot:
        node = item(nodes, node).previous
    while item(nodes, node).next != head and item(nodes, item(nodes, node).next).slot < slot:
        node = item(nodes, node).next
    return node


@helper
def _set_up(plant: Packed, graph: Graph, operation: int) -> None:
    if operation < graph.operations:
        node, state = item(graph.nodes, operation), item(graph.state, 0)
        before = item(graph.nodes, node.previous)
        length = changeover(plant, before, node.family, item(plant.choices, node.choice))
        state.changeover += length - node.changeover
        node.changeover = length


@helper
def _with_row(plant: Packed, graph: Graph, start: int, forwards: bool) -> int:
    """The nearest operation past this node that has a row in the initial schedule, or NONE."""
    found = start
    while True:
        found = item(graph.nodes, found).next if forwards else item(graph.nodes, found).previous
        if found >= graph.operations:
            return NONE
        if item(plant.operations, found).old_machine != NONE:
            return int(found)


@helper
def _changes_by(plant: Packed, graph: Graph, operation: int) -> int:
    """How many changes there are because the operation is where it is, and not on no machine."""
    old = item(plant.operations, operation)
    if not plant.rates.changes or old.old_machine == NONE:
        return 0
    machine = item(graph.nodes, operation).machine
    before, after = _with_row(plant, graph, operation, False), _with_row(plant, graph, operation, True)
    changes = int(old.old_machine != machine or old.old_previous != before)
    if after != NONE and item(plant.operations, after).old_machine == machine:
        wanted = item(plant.operations, after).old_previous
        changes += int(wanted != operation) - int(wanted != before)
    return changes


@helper
def take_out(plant: Packed, graph: Graph, operation: int) -> None:
    node, state = item(graph.nodes, operation), item(graph.state, 0)
    state.changes -= _changes_by(plant, graph, operation)
    item(graph.nodes, node.previous).next = node.next
    item(graph.nodes, node.next).previous = node.previous
    put(graph.slots, node.slot, NONE)
    node.slot = OUT
    state.changeover -= node.changeover
    state.busy -= node.duration
    node.changeover = 0
    _set_up(plant, graph, node.next)


@helper
def put_in(plant: Packed, graph: Graph, operation: int, choice: int, anchor: int, slot: int) -> None:
    node, state, chosen = item(graph.nodes, operation), item(graph.state, 0), item(plant.choices, choice)
    node.choice = choice
    node.machine = chosen.machine
    node.duration = chosen.duration
    node.row = chosen.row
    node.previous = anchor
    node.next = item(graph.nodes, anchor).next
    item(graph.nodes, anchor).next = operation
    item(graph.nodes, node.next).previous = operation
    node.slot = slot
    put(graph.slots, slot, operation)
    state.busy += node.duration
    state.changes += _changes_by(plant, graph, operation)
    _set_up(plant, graph, operation)
    _set_up(plant, graph, node.next)
