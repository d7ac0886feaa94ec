"""A plan as a disjunctive graph, with each operation's earliest end and the longest path from its start."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import Random, below
from solvers.core.kernels.records import Records, item, layout, records
from solvers.core.kernels.vectors import at, put
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.rules.shop import Shop, ranges
from solvers.plant.search.packing import Packed

_NODE = layout(
    wide="end tail duration wait next_wait",
    narrow="job_previous job_next previous next place rank choice machine job is_held",
)
_EXTENT = layout(narrow="first end")
_TRIAL = layout(wide="end operation")
_STATE = layout(wide="iteration improved best estimate ties operation choice place low high", floats="work")
_MOST_ARCS = 2**20


class Network(NamedTuple):
    nodes: Records
    """The operations, a node before each machine's first, and one that stands for none.

    A job's release is its first operation's `wait`.
    """
    operations: int
    jobs: int
    lists: Ints
    """Each machine's first node, its operations, and none. A node's `place` is here."""
    extents: Records
    """[machine]: the places of its operations."""
    order: Ints
    """Each operation behind all that it waits for. A node's `rank` is here."""
    held: Ints
    trial: Records
    banned_arcs: Ints
    banned_choices: Ints
    best_plan: Ints
    """[2, operation]: the ends and the choices."""
    state: Records
    """The ranks from `low` on have stale ends, and those up to `high` stale tails."""
    random: Random


def make_network(shop: Shop, random: Random) -> Network:
    count, none = shop.operations, shop.operations + shop.machines
    firsts, lasts = shop.first_operation[:-1], shop.first_operation[1:] - 1
    nodes = records(_NODE, none + 1, job_previous=np.arange(none + 1) - 1, job_next=np.arange(none + 1) + 1)
    nodes["job_previous"][firsts] = nodes["job_next"][lasts] = none
    nodes["job"][:count], nodes["wait"][:count], nodes["next_wait"][: count - 1] = (
        shop.job_of,
        shop.wait,
        shop.wait[1:],
    )
    nodes["wait"][firsts] += shop.release
    nodes["next_wait"][lasts] = 0
    nodes["end"][count:none] = shop.free_from
    edges = np.append(0, np.cumsum(np.bincount(shop.machine, minlength=shop.machines) + 2))
    return Network(
        nodes=nodes,
        operations=count,
        jobs=shop.jobs,
        lists=np.zeros(edges[-1], np.int64),
        extents=records(_EXTENT, shop.machines, first=edges[:-1] + 1),
        order=np.zeros(count, np.int64),
        held=np.zeros(count, np.int64),
        trial=records(_TRIAL, count),
        banned_arcs=np.zeros(min(_MOST_ARCS, 1 << (count * shop.jobs).bit_length()), np.int64),
        banned_choices=np.zeros(len(shop.machine), np.int64),
        best_plan=np.zeros((2, count), np.int64),
        state=records(_STATE, 1),
        random=random,
    )


def load(shop: Shop, network: Network, order: Ints, choice: Ints) -> None:
    nodes, lists, extents = network.nodes[: shop.operations], network.lists, network.extents
    nodes["choice"], nodes["machine"], nodes["duration"] = choice, shop.machine[choice], shop.duration[choice]
    nodes["rank"][order] = np.arange(shop.operations)
    network.order[:] = order
    counts = np.bincount(nodes["machine"], minlength=shop.machines)
    extents["end"] = extents["first"] + counts
    places = ranges(extents["first"].astype(np.int64), extents["end"].astype(np.int64))
    running = order[np.argsort(nodes["machine"][order], kind="stable")]
    lists[:] = len(network.nodes) - 1
    lists[extents["first"] - 1] = shop.operations + np.arange(shop.machines)
    lists[places] = running
    nodes["place"][running], nodes["previous"][running], nodes["next"][running] = (
        places,
        lists[places - 1],
        lists[places + 1],
    )
    state = network.state[0]
    # A jump in the count lifts all bans.
    state["iteration"] = state["improved"] = state["iteration"] + 1_000
    state["best"], state["low"], state["high"] = NO_VALUE, 0, shop.operations - 1


@helper
def retime(network: Network) -> None:
    nodes, state = network.nodes, item(network.state, 0)
    for rank in range(state.low, network.operations):
        node = item(nodes, at(network.order, rank))
        node.end = (
            max(item(nodes, node.job_previous).end + node.wait, item(nodes, node.previous).end)
            + node.duration
        )
    for rank in range(state.high, -1, -1):
        node = item(nodes, at(network.order, rank))
        node.tail = (
            max(item(nodes, node.job_next).tail + node.next_wait, item(nodes, node.next).tail) + node.duration
        )


@helper
def makespan_of(network: Network) -> tuple[int, int]:
    """And one of the operations that end then."""
    makespan = last = ties = 0
    for extent in network.extents:
        operation = at(network.lists, extent.end - 1)
        end = item(network.nodes, operation).end
        if end >= makespan and extent.end > extent.first:
            ties = 1 if end > makespan else ties + 1
            makespan = end
            if below(network.random, ties) == 0:
                last = operation
    return makespan, last


@helper
def may_lead(network: Network, source: int, target: int) -> bool:
    """False only if they are different and no path leads from the one to the other."""
    if source >= network.operations or target >= network.operations:
        return False
    first, second = item(network.nodes, source), item(network.nodes, target)
    in_time = first.end <= second.end - second.duration and first.tail - first.duration >= second.tail
    return bool(source == target or (in_time and first.rank < second.rank))


@helper
def _reorder(network: Network, operation: int, other: int, direction: int) -> None:
    """Take the operation past the other in the order, with all between that a path ties to it."""
    nodes, order = network.nodes, network.order
    free = rank = item(nodes, operation).rank
    stop, count = item(nodes, other).rank + direction, 0
    while rank != stop:
        moved = at(order, rank)
        node = item(nodes, moved)
        by_job, by_machine = (
            (node.job_previous, node.previous) if direction > 0 else (node.job_next, node.next)
        )
        if moved == operation or item(nodes, by_job).is_held or item(nodes, by_machine).is_held:
            node.is_held = 1
            put(network.held, count, moved)
            count += 1
        else:
            put(order, free, moved)
            node.rank = free
            free += direction
        rank += direction
    for number in range(count):
        node = item(nodes, at(network.held, number))
        node.is_held = 0
        node.rank = free
        put(order, free, at(network.held, number))
        free += direction


@helper
def _shift(network: Network, hole: int, stop: int) -> None:
    """Move the hole in the lists to another place."""
    direction = 1 if stop > hole else -1
    while hole != stop:
        moved = at(network.lists, hole + direction)
        put(network.lists, hole, moved)
        item(network.nodes, moved).place = hole
        hole += direction


@helper
def relocate(plant: Packed, network: Network, operation: int, choice: int, place: int) -> None:
    nodes, state = network.nodes, item(network.state, 0)
    node, chosen = item(nodes, operation), item(plant.choices, choice)
    old_previous, old_next = node.previous, node.next
    item(nodes, old_previous).next = old_next
    item(nodes, old_next).previous = old_previous
    hole = node.place
    if choice != node.choice:
        _shift(network, hole, item(network.extents, node.machine).end)
        item(network.extents, node.machine).end -= 1
        item(network.extents, chosen.machine).end += 1
        hole = item(network.extents, chosen.machine).end
    _shift(network, hole, place)
    put(network.lists, place, operation)
    node.place = place
    node.choice = choice
    node.machine = chosen.machine
    node.duration = chosen.duration
    node.previous = at(network.lists, place - 1)
    node.next = at(network.lists, place + 1)
    item(nodes, node.previous).next = operation
    item(nodes, node.next).previous = operation
    low = high = node.rank
    if node.previous < network.operations and item(nodes, node.previous).rank > node.rank:
        high = item(nodes, node.previous).rank
    if node.next < network.operations and item(nodes, node.next).rank < node.rank:
        low = item(nodes, node.next).rank
    if low < high:
        forwards = high > node.rank
        _reorder(network, operation, node.previous if forwards else node.next, 1 if forwards else -1)
    state.low = low
    state.high = high
