"""Tabu search on one critical path.

An operation moves to an end of its block or from one (N7: Zhang, Li, Guan and Rao 2007), or to its best place
on another machine (Mastrolilli and Gambardella 2000). Heads and tails estimate a move and rule out circles.
"""

from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import below
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at, put
from solvers.plant.search.packing import Packed
from solvers.plant.search.routes.makespan.network import Network, makespan_of, may_lead, relocate, retime

_FURTHEST = 30
"""How many others an operation may pass in one move."""
_NO_ESTIMATE = 2**63 - 1
_OPERATION_WORK, _ESTIMATE_WORK = 0.005, 0.012


@helper
def _arc(network: Network, first: int, second: int) -> int:
    """Where it is kept until when the first may not go back before the second."""
    return int((first * network.jobs + item(network.nodes, second).job) & (len(network.banned_arcs) - 1))


@helper
def _consider(network: Network, operation: int, choice: int, place: int, estimate: int, banned: bool) -> None:
    """Of the best moves, one is drawn. If all are banned, any one is."""
    state = item(network.state, 0)
    rank = _NO_ESTIMATE - 1 if banned and estimate >= state.best else estimate
    if rank <= state.estimate:
        state.ties = 1 if rank < state.estimate else state.ties + 1
        if state.ties == 1 or below(network.random, state.ties) == 0:
            state.estimate = rank
            state.operation = operation
            state.choice = choice
            state.place = place


@helper
def _try_within(network: Network, source: int, target: int) -> None:
    """Between two places of one machine's list."""
    nodes, lists, state = network.nodes, network.lists, item(network.state, 0)
    operation, passed = at(lists, source), at(lists, target)
    node, forwards = item(nodes, operation), target > source
    if may_lead(network, node.job_next, passed) if forwards else may_lead(network, passed, node.job_previous):
        return
    low, high = min(source, target), max(source, target)
    end, banned = item(nodes, at(lists, low - 1)).end, False
    for place in range(low, high + 1):
        moved = operation if place == target else at(lists, place + (1 if forwards else -1))
        own = item(nodes, moved)
        end = max(end, item(nodes, own.job_previous).end + own.wait) + own.duration
        item(network.trial, place - low).end = end
        item(network.trial, place - low).operation = moved
        if moved != operation:
            arc = _arc(network, moved, operation) if forwards else _arc(network, operation, moved)
            banned |= at(network.banned_arcs, arc) > state.iteration
    tail, estimate = item(nodes, at(lists, high + 1)).tail, 0
    for place in range(high - low, -1, -1):
        own = item(nodes, item(network.trial, place).operation)
        tail = max(tail, item(nodes, own.job_next).tail + own.next_wait)
        estimate = max(estimate, item(network.trial, place).end + tail)
        tail += own.duration
    state.work += _ESTIMATE_WORK * (high - low + 1)
    _consider(network, operation, node.choice, target, estimate, banned)


@helper
def _try_elsewhere(plant: Packed, network: Network, operation: int) -> None:
    nodes, lists, state = network.nodes, network.lists, item(network.state, 0)
    node, own = item(nodes, operation), item(plant.operations, operation)
    ready = item(nodes, node.job_previous).end + node.wait
    rest = item(nodes, node.job_next).tail + node.next_wait
    for choice in range(own.first_choice, own.first_choice + own.choices):
        chosen = item(plant.choices, choice)
        if choice == node.choice or ready + chosen.duration + rest > state.estimate:
            continue
        extent = item(network.extents, chosen.machine)
        low, high = extent.first, extent.end
        # No place is better than the last one that does not hold the operation up.
        while low < high:
            middle = (low + high) >> 1
            if item(nodes, at(lists, middle)).end <= ready:
                low = middle + 1
            else:
                high = middle
        banned = at(network.banned_choices, choice) > state.iteration
        for place in range(low, extent.end + 1):
            before, after = at(lists, place - 1), at(lists, place)
            end = max(ready, item(nodes, before).end) + chosen.duration
            if end + rest > state.estimate or may_lead(network, node.job_next, before):
                break
            state.work += _ESTIMATE_WORK
            if not may_lead(network, after, node.job_previous):
                _consider(network, operation, choice, place, end + max(rest, item(nodes, after).tail), banned)
                if item(nodes, after).tail <= rest:
                    break
        state.work += 2 * _ESTIMATE_WORK


@helper
def _choose(plant: Packed, network: Network, last: int) -> None:
    """Follows a critical path back from its last operation, block by block."""
    nodes, lists, state = network.nodes, network.lists, item(network.state, 0)
    state.estimate = _NO_ESTIMATE
    while last < network.operations:
        high = low = item(nodes, last).place
        while True:
            node = item(nodes, at(lists, low))
            start, before = node.end - node.duration, at(lists, low - 1)
            by_job = item(nodes, node.job_previous).end + node.wait == start
            if (
                before >= network.operations
                or item(nodes, before).end < start
                or (by_job and below(network.random, 2))
            ):
                break
            low -= 1
        for place in range(low, high + 1):
            if item(plant.operations, at(lists, place)).choices > 1:
                _try_elsewhere(plant, network, at(lists, place))
        for place in range(low + 1, high + 1):
            for kind in range(4 if place < high else 2 - (high == low + 1)):
                edge = low if kind < 2 else high
                source, target = (edge, place) if kind & 1 else (place, edge)
                distance = abs(source - target)
                if distance <= _FURTHEST and (distance > 1 or not kind & 1):
                    _try_within(network, source, target)
        last = node.job_previous if by_job else network.operations


@helper
def _ban(network: Network, tenure: int) -> None:
    """Forbid undoing the chosen move for a while."""
    state = item(network.state, 0)
    node, until = (
        item(network.nodes, state.operation),
        state.iteration + tenure + below(network.random, tenure + 1),
    )
    if state.choice != node.choice:
        put(network.banned_choices, node.choice, until)
        return
    for place in range(node.place + 1, state.place + 1):
        put(network.banned_arcs, _arc(network, state.operation, at(network.lists, place)), until)
    for place in range(state.place, node.place):
        put(network.banned_arcs, _arc(network, at(network.lists, place), state.operation), until)


@kernel
def advance(plant: Packed, network: Network, tenure: int, patience: int, most_work: int) -> float:
    """Go on until the work is done, or `patience` moves have found no new best. Returns the work."""
    state = item(network.state, 0)
    state.work = 0.0
    while state.work < most_work and state.iteration - state.improved < patience:
        retime(network)
        makespan, last = makespan_of(network)
        if makespan < state.best:
            state.best = makespan
            state.improved = state.iteration
            for operation in range(network.operations):
                network.best_plan[0, operation] = item(network.nodes, operation).end
                network.best_plan[1, operation] = item(network.nodes, operation).choice
        _choose(plant, network, last)
        state.work += 0.1 + _OPERATION_WORK * network.operations
        state.iteration += 1
        if state.estimate == _NO_ESTIMATE:
            state.improved = state.iteration - patience
        else:
            _ban(network, tenure)
            relocate(plant, network, state.operation, state.choice, state.place)
    return float(state.work)
