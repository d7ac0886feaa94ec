"""Builds a basic shop's plan by dispatching: the machine that is free first takes the most pressing work."""

import math

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.construction.queues import (
    NEVER,
    Dispatcher,
    Priorities,
    Rule,
    drop_placed,
    enqueue,
    first_turn,
    make_dispatcher,
    most_pressing,
    next_job,
    reset,
)
from solvers.plant.search.packing import Packed
from solvers.plant.search.timing import changeover, finish, job_cost, open_before, whole_value


class BasicRule:
    def __init__(self, shop: Shop, plant: Packed) -> None:
        self._shop, self._plant, self._dispatcher = shop, plant, make_dispatcher(shop, shop.jobs)

    def begin(self, rule: Rule, priorities: Priorities) -> None:
        plant, dispatcher, self._rule = self._plant, self._dispatcher, rule
        reset(dispatcher, priorities, self._shop)
        dispatcher.stations["done"] = plant.machines["free"]
        dispatcher.progress["waiting"] = 1 + plant.jobs["first_assembly"] - plant.jobs["first_part"]
        dispatcher.progress["end"] = plant.jobs["release"]

    def build(self, most_work: int) -> float:
        return _build(self._plant, self._dispatcher, self._rule, most_work)

    @property
    def value(self) -> int | None:
        state = self._dispatcher.state[0]
        return int(state["value"]) if state["placed"] == self._shop.operations else None

    def decisions(self) -> tuple[Ints, Ints]:
        order, choice = self._dispatcher.plan
        return order, choice


@helper
def _queue(plant: Packed, dispatcher: Dispatcher, operation: int, ready: int) -> None:
    enqueue(plant, dispatcher, operation, ready + item(plant.operations, operation).wait)


@helper
def _release(plant: Packed, dispatcher: Dispatcher, job: int, ready: int) -> None:
    progress = item(dispatcher.progress, job)
    progress.end = max(progress.end, ready)
    progress.waiting -= 1
    if not progress.waiting:
        _queue(plant, dispatcher, item(plant.jobs, job).first_operation, progress.end)


@helper
def _next_turn(plant: Packed, dispatcher: Dispatcher, machine: int) -> int:
    """When it can first start on what is left in its queue."""
    station, own = item(dispatcher.stations, machine), item(plant.machines, machine)
    ready = drop_placed(plant, dispatcher, station)
    if ready == NEVER:
        return NEVER
    return finish(plant, own, max(station.done, open_before(plant, own, ready)), 1, 0)[1] - 1


@helper
def _place(plant: Packed, dispatcher: Dispatcher, rule: Rule, operation: int) -> int:
    """Returns its end."""
    own, task, state = (
        item(plant.operations, operation),
        item(dispatcher.tasks, operation),
        item(dispatcher.state, 0),
    )
    best, lowest = NONE, math.inf
    best_done = best_end = best_length = 0
    for number in range(own.first_choice, own.first_choice + own.choices):
        choice = item(plant.choices, number)
        station, machine = item(dispatcher.stations, choice.machine), item(plant.machines, choice.machine)
        length = changeover(plant, station, own.family, choice)
        first = max(station.done + length, open_before(plant, machine, task.ready))
        done, end = finish(plant, machine, first, choice.duration, own.unbroken)
        score = end + rule.aversion * (length + choice.duration)
        if score < lowest or best == NONE:
            best, lowest, best_done, best_end, best_length = number, score, done, end, length
    choice = item(plant.choices, best)
    station = item(dispatcher.stations, choice.machine)
    station.done = best_done
    station.end = best_end
    station.turn = max(station.turn, best_end)
    station.family = own.family
    station.row = choice.row
    state.sums += plant.rates.changeover * best_length
    if own.old_machine != NONE:
        state.sums += plant.rates.changes * (
            own.old_machine != choice.machine or own.old_previous != station.last_with_row
        )
        station.last_with_row = operation
    task.is_placed = 1
    dispatcher.plan[0, state.placed] = operation
    dispatcher.plan[1, operation] = best
    state.placed += 1
    return best_end


@kernel
def _build(plant: Packed, dispatcher: Dispatcher, rule: Rule, most_work: int) -> float:
    """Go on until all is placed, which sets the state's `value`, or the work is done. Returns the work."""
    state, stations = item(dispatcher.state, 0), dispatcher.stations
    work = 0.0
    while state.placed < len(dispatcher.tasks) and work < most_work:
        while state.admitted < min(len(plant.jobs), state.finished + rule.in_hand):
            _release(plant, dispatcher, next_job(dispatcher, rule), 0)
            state.admitted += 1
        machine = first_turn(dispatcher)
        station = item(stations, machine)
        work += 0.02 + 0.001 * (len(stations) + 2 * station.queued)
        turn = _next_turn(plant, dispatcher, machine)
        if turn > station.turn:
            station.turn = turn
            continue
        operation = most_pressing(plant, dispatcher, rule, station)
        end = _place(plant, dispatcher, rule, operation)
        job = item(plant.jobs, item(plant.operations, operation).job)
        work += 0.006 * station.queued + 0.015 * item(plant.operations, operation).choices
        if operation < job.last_operation:
            _queue(plant, dispatcher, operation + 1, end)
            continue
        state.finished += 1
        item(dispatcher.progress, item(plant.operations, operation).job).end = end
        state.sums += job_cost(job, end)
        state.makespan = max(state.makespan, end)
        state.max_tardiness = max(state.max_tardiness, end - job.due)
        for link in range(job.first_assembly, job.first_earlier):
            _release(plant, dispatcher, at(plant.links, link), end)
    state.value = (
        whole_value(plant, state.sums, state.makespan, state.max_tardiness)
        if state.makespan < plant.beyond
        else NEVER
    )
    return work
