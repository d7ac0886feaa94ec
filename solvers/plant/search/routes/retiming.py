"""Times again only what a move reaches, in the order of the slots, and gives up early on a bad one.

A delay costs its operation's `flow` for each tick, as long as the same operations wait for the same others.
Whatever else the timing meets on its way, a new cause or a job that turns late, only adds to that. So once
the moved operations are timed, the flows give a forecast that rises to the true cost. Calendars blur this,
which loses a lucky move now and then, but a move is only ever accepted on its exact cost.
"""

import math

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, item
from solvers.core.kernels.vectors import at, first_bit, put
from solvers.plant.search.guide import Guide, guide_cost, guide_slope
from solvers.plant.search.packing import Packed
from solvers.plant.search.routes.nodes import OUT, Graph
from solvers.plant.search.timing import finish, job_cost, open_before


@helper
def time_node(plant: Packed, graph: Graph, operation: int) -> None:
    nodes = graph.nodes
    node = item(nodes, operation)
    cause = operation - 1
    if node.is_first:
        job = item(plant.jobs, node.job)
        ready, cause = job.release, len(nodes) - 1
        for link in range(job.first_part, job.first_assembly):
            last = item(plant.jobs, at(plant.links, link)).last_operation
            if item(nodes, last).end > ready:
                ready, cause = item(nodes, last).end, last
    else:
        ready = item(nodes, cause).end
    machine = item(plant.machines, node.machine)
    by_job = open_before(plant, machine, ready + node.wait)
    by_machine = item(nodes, node.previous).done + node.changeover
    node.cause = node.previous if by_machine >= by_job else cause
    node.done, node.end = finish(plant, machine, max(by_job, by_machine), node.duration, node.unbroken)


@helper
def _cost(plant: Packed, guide: Guide, job: Record, end: int) -> float:
    return guide_cost(plant, guide, job, end) + plant.rates.makespan * max(0, end - guide.makespan)


@helper
def slope(plant: Packed, guide: Guide, job: Record, end: int) -> float:
    return guide_slope(plant, guide, job, end) + plant.rates.makespan * (end > guide.makespan)


@helper
def _mark(graph: Graph, operation: int) -> int:
    """Returns the slot, or −1 for a machine's head."""
    slot: int = item(graph.nodes, operation).slot
    if slot >= 0:
        put(graph.marked, slot >> 6, at(graph.marked, slot >> 6) | (1 << (slot & 63)))
    return slot


@helper
def _mark_edits(graph: Graph) -> tuple[int, int]:
    """All that have a new place or a new predecessor. Returns their first and last slot."""
    nodes = graph.nodes
    first, last = len(graph.slots), 0
    for place in range(item(graph.state, 0).edits):
        edit = item(graph.edits, place)
        before = edit.operation if edit.slot == OUT else edit.anchor
        for operation in (edit.operation, item(nodes, before).next):
            slot = _mark(graph, operation)
            if slot >= 0:
                first, last = min(first, slot), max(last, slot)
    return first, last


@helper
def _forecast(graph: Graph, visit: Record) -> float:
    node = item(graph.nodes, visit.operation)
    cost: float = node.flow * (node.shift - item(graph.nodes, visit.cause).shift)
    return cost


@helper
def retime(plant: Packed, graph: Graph, guide: Guide, most: float) -> tuple[float, int]:
    """What the move adds to the jobs' guide, or infinity if it is given up; and to their true costs."""
    nodes, state = graph.nodes, item(graph.state, 0)
    first, last_edited = _mark_edits(graph)
    word, last = first >> 6, last_edited
    added = forecast = 0.0
    costs = visits = forecasts = 0
    while word <= last >> 6:
        bits = at(graph.marked, word)
        if not bits:
            word += 1
            continue
        put(graph.marked, word, bits & (bits - 1))
        slot = (word << 6) + first_bit(bits)
        operation = at(graph.slots, slot)
        node, visit = item(nodes, operation), item(graph.visits, visits)
        visits += 1
        visit.operation = operation
        visit.done = node.done
        visit.end = node.end
        visit.cause = node.cause
        time_node(plant, graph, operation)
        machine = item(plant.machines, node.machine)
        was_done = open_before(plant, machine, visit.end) if slot <= last_edited else visit.done
        node.shift = (node.done - was_done) * machine.pace
        if node.end != visit.end:
            last = max(last, _mark(graph, node.next))
            if node.is_last:
                job = item(plant.jobs, node.job)
                more = _cost(plant, guide, job, node.end) - _cost(plant, guide, job, visit.end)
                added += more if node.end < plant.beyond else math.inf
                forecast += more - slope(plant, guide, job, visit.end) * node.shift
                costs += job_cost(job, node.end) - job_cost(job, visit.end)
                for link in range(job.first_assembly, job.first_earlier):
                    last = max(last, _mark(graph, item(plant.jobs, at(plant.links, link)).first_operation))
            else:
                last = max(last, _mark(graph, operation + 1))
        if slot >= last_edited:
            while forecasts < visits:
                forecast += _forecast(graph, item(graph.visits, forecasts))
                forecasts += 1
            if forecast > most:
                added = math.inf
                break
    for rest in range(word, (last >> 6) + 1):
        put(graph.marked, rest, 0)
    state.visits = visits
    return added, costs


@helper
def settle(graph: Graph, keep: bool) -> None:
    """Keep the new times, or go back to the old."""
    for place in range(item(graph.state, 0).visits):
        visit = item(graph.visits, place)
        node = item(graph.nodes, visit.operation)
        node.shift = 0.0
        if not keep:
            node.done = visit.done
            node.end = visit.end
            node.cause = visit.cause
