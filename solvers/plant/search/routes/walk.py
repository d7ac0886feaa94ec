"""The annealing loop over a graph."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at, put
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.guide import Guide, allowance
from solvers.plant.search.packing import Packed
from solvers.plant.search.routes.editing import make_steps, undo_edits
from solvers.plant.search.routes.moves import draw_move
from solvers.plant.search.routes.nodes import Graph, empty_graph, put_in
from solvers.plant.search.routes.retiming import retime, settle, slope, time_node
from solvers.plant.search.timing import job_cost, whole_value

_MOVE_WORK, _EDIT_WORK, _VISIT_WORK, _REFRESH_WORK = 0.2, 0.07, 0.035, 0.05
_REFRESH_SHARE = 0.12
"""The share of the work that keeps the slots in order of time and the flows true."""
_MARGIN = 1.0
"""A move is given up once its forecast passes the allowance by this many temperatures."""
_LEAD = 0.33
"""For each machine, how many temperatures the makespan's target may lead by."""


class RoutesWalk:
    def __init__(self, shop: Shop, plant: Packed, random: Random) -> None:
        self._shop, self._plant = shop, plant
        self.graph = empty_graph(shop, plant, random)
        self.best = self.graph.best[0]

    def load(self, order: Ints, choice: Ints) -> None:
        self.graph.order[:] = order
        self.best["value"] = NO_VALUE
        _load(self._plant, self.graph, choice)

    def advance(self, guide: Guide, work: int) -> tuple[float, int]:
        if (rate := self._plant.rates.makespan) and self.best["value"] != NO_VALUE:
            lead = max(1, int(_LEAD * self._shop.machines * guide.temperature / rate))
            guide = guide._replace(makespan=max(guide.makespan, int(self.best["makespan"]) - lead))
        return _advance(self._plant, self.graph, guide, work)

    def best_decisions(self) -> tuple[Ints, Ints]:
        order, choice = self.graph.best_plan
        return order, choice


@helper
def _sums(plant: Packed, graph: Graph) -> int:
    state, rates = item(graph.state, 0), plant.rates
    sums: int = state.job_costs + rates.changeover * state.changeover + rates.changes * state.changes
    return sums


@helper
def _maxima(plant: Packed, graph: Graph, with_tardiness: bool) -> tuple[int, int]:
    makespan = max_tardiness = 0
    for head in range(graph.operations, len(graph.nodes) - 1):
        makespan = max(makespan, item(graph.nodes, item(graph.nodes, head).previous).end)
    for number in range(len(plant.jobs) if with_tardiness else 0):
        job = item(plant.jobs, number)
        max_tardiness = max(max_tardiness, item(graph.nodes, job.last_operation).end - job.due)
    return makespan, max_tardiness


@helper
def _gather(graph: Graph, order: Ints) -> None:
    count = 0
    for slot in range(len(graph.slots)):
        if count < graph.operations:
            put(order, count, at(graph.slots, slot))
            count += at(graph.slots, slot) != NONE


@helper
def _keep_if_best(plant: Packed, graph: Graph) -> bool:
    """Notes a new best. `_save` copies its plan."""
    best, sums = item(graph.best, 0), _sums(plant, graph)
    if whole_value(plant, sums, 0, 0) >= best.value:
        return False
    makespan, max_tardiness = _maxima(plant, graph, plant.rates.max_tardiness > 0)
    value = whole_value(plant, sums, makespan, max_tardiness)
    if value >= best.value or makespan >= plant.beyond:
        return False
    best.value = value
    best.makespan = makespan
    best.max_tardiness = _maxima(plant, graph, True)[1]
    return True


@helper
def _save(graph: Graph) -> None:
    _gather(graph, graph.best_plan)
    for operation in range(graph.operations):
        put(graph.best_plan, graph.operations + operation, item(graph.nodes, operation).choice)


@kernel
def _load(plant: Packed, graph: Graph, choice: Ints) -> None:
    nodes, state = graph.nodes, item(graph.state, 0)
    state.job_costs = state.changeover = state.busy = state.changes = 0
    for slot in range(len(graph.slots)):
        put(graph.slots, slot, NONE)
    for head in range(graph.operations, len(nodes)):
        item(nodes, head).previous = head
        item(nodes, head).next = head
    slot = graph.spacing
    for operation in graph.order:
        node, head = item(nodes, operation), graph.operations + item(plant.choices, choice[operation]).machine
        node.changeover = 0
        put_in(plant, graph, operation, choice[operation], item(nodes, head).previous, slot)
        time_node(plant, graph, operation)
        if node.is_last:
            state.job_costs += job_cost(item(plant.jobs, node.job), node.end)
        slot += 1 + graph.spacing
    state.moved = 1
    state.since_refresh = np.inf
    if _keep_if_best(plant, graph):
        _save(graph)


@helper
def _sort_by_end(graph: Graph) -> int:
    """The order is nearly right already. Returns how many steps it took."""
    nodes, order, steps = graph.nodes, graph.order, 0
    for place in range(1, graph.operations):
        operation = at(order, place)
        # Stopping short leaves an order that is as valid, and keeps the first sort from being quadratic.
        stop = max(0, place - 2_000)
        while place > stop and item(nodes, at(order, place - 1)).end > item(nodes, operation).end:
            put(order, place, at(order, place - 1))
            place -= 1
            steps += 1
        put(order, place, operation)
    return steps


@helper
def _refresh(plant: Packed, graph: Graph, guide: Guide) -> float:
    nodes, order = graph.nodes, graph.order
    _gather(graph, order)
    steps = _sort_by_end(graph)
    for operation in order:
        put(graph.slots, item(nodes, operation).slot, NONE)
    slot = graph.spacing
    for operation in order:
        node = item(nodes, operation)
        node.slot = slot
        put(graph.slots, slot, operation)
        slot += 1 + graph.spacing
        node.flow = slope(plant, guide, item(plant.jobs, node.job), node.end) if node.is_last else 0.0
    for place in range(graph.operations - 1, -1, -1):
        node = item(nodes, at(order, place))
        item(nodes, node.cause).flow += node.flow
    columns = graph.near.shape[1]
    for machine in range(graph.near.shape[0]):
        head = nearest = graph.operations + machine
        for column in range(columns):
            middle = (2 * column + 1) << graph.near_shift >> 1
            while item(nodes, nearest).next != head and item(nodes, item(nodes, nearest).next).slot < middle:
                nearest = item(nodes, nearest).next
            put(graph.near, machine * columns + column, nearest)
    return _REFRESH_WORK * graph.operations + 0.001 * steps


@kernel
def _advance(plant: Packed, graph: Graph, guide: Guide, most_work: int) -> tuple[float, int]:
    """Returns the work and the number of moves."""
    state, rates = item(graph.state, 0), plant.rates
    work, moves = 0.0, 0
    save_work = 0.004 * graph.operations
    while work < most_work:
        if state.moved and state.since_refresh * _REFRESH_SHARE > _REFRESH_WORK * graph.operations:
            work += _refresh(plant, graph, guide)
            state.moved = 0
            state.since_refresh = 0.0
        state.steps = state.edits = state.visits = 0
        changeover, busy, changes = state.changeover, state.busy, state.changes
        drawn = draw_move(plant, graph)
        keep = False
        if drawn and make_steps(plant, graph):
            changeover = state.changeover - changeover
            allowed = allowance(guide, graph.random) - guide.busy * (state.busy - busy + changeover)
            allowed -= float(rates.changeover) * changeover + float(rates.changes) * (state.changes - changes)
            added, costs = retime(plant, graph, guide, allowed + _MARGIN * guide.temperature)
            keep = added <= allowed
            settle(graph, keep)
            if keep:
                state.job_costs += costs
                state.moved += 1
                if _keep_if_best(plant, graph):
                    _save(graph)
                    work += save_work
        if not keep:
            undo_edits(plant, graph)
        spent = _MOVE_WORK + _EDIT_WORK * state.edits + _VISIT_WORK * state.visits
        state.since_refresh += spent
        work += spent
        moves += 1
    return work, moves
