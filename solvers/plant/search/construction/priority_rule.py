"""Builds a plan by dispatching: the machine that is free first takes the most pressing work in its queue.

The rule is ATCS (Lee, Bhaskaran and Pinedo 1997) in logarithms, with terms for waiting and for batches. The
operation that it picks then goes to whichever of its machines suits it best. Jobs are released
by their dates. Once more are due than there is room for, those that cost most to delay go first.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.records import Record, Records, item, layout, records
from solvers.core.kernels.vectors import at, first_bit, put
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.packing import Packed
from solvers.plant.search.timing import changeover, finish, job_cost, open_before, whole_value

_NEVER = 2**63 - 1

_TASK = layout(wide="ready shortest", floats="due priority", narrow="family is_placed")
_STATION = layout(wide="done end turn", narrow="family row last_with_row first_queued queued")
_PROGRESS = layout(wide="end", narrow="waiting")
_ENTRANT = layout(floats="date", narrow="job rank")
_STATE = layout(wide="placed called first_word admitted finished sums makespan max_tardiness value")


class Rule(NamedTuple):
    """What each tick adds to an operation's score. The lowest score goes first."""

    slack: float
    """Until its due date."""
    lateness: float
    """Taken off, past its due date."""
    changeover: float
    shared: float
    """Of a changeover too, but split among the queue's operations of that family."""
    idle: float
    slower: float
    """That it takes longer here than on its quickest machine."""
    aversion: float
    """In choosing its machine: how many ticks later it may end for each tick of machine time saved."""
    in_hand: int
    """How many jobs are released at once. This also bounds the queues."""
    notice: float
    """How long before its date a job is called."""


class Dispatcher(NamedTuple):
    tasks: Records
    """[operation]"""
    stations: Records
    """[machine]. None starts anything before its `turn`."""
    progress: Records
    """[job]: how many things its start is `waiting` for."""
    queues: Ints
    """Choices, machine after machine."""
    entrants: Records
    """The jobs in the order in which they are called."""
    ranked: Ints
    """[rank]: its job."""
    called: Ints
    """One bit a rank: the jobs that are called and not yet released."""
    counts: Ints
    """[family]: zeros between uses."""
    plan: Ints
    """[2, operation]: the order and the choices."""
    state: Records


class Priorities(NamedTuple):
    """What the rule is told of the work."""

    due: Floats
    priority: Floats
    """Both are by operation."""
    dates: Floats
    """[job]: when it should begin."""
    by_date: Ints
    by_rank: Ints
    """Both orders of the jobs have each part before its assembly."""


def make_dispatcher(shop: Shop) -> Dispatcher:
    room = np.bincount(shop.machine, minlength=shop.machines)
    return Dispatcher(
        tasks=records(_TASK, shop.operations, shortest=shop.shortest, family=shop.family),
        stations=records(_STATION, shop.machines, first_queued=np.cumsum(room) - room),
        progress=records(_PROGRESS, shop.jobs),
        queues=np.zeros(len(shop.machine), np.int64),
        entrants=records(_ENTRANT, shop.jobs),
        ranked=np.zeros(shop.jobs, np.int64),
        called=np.zeros(shop.jobs // 64 + 1, np.int64),
        counts=np.zeros(int(shop.family.max()) + 1, np.int64),
        plan=np.zeros((2, shop.operations), np.int64),
        state=records(_STATE, 1),
    )


def begin(plant: Packed, dispatcher: Dispatcher, priorities: Priorities) -> None:
    tasks, stations = dispatcher.tasks, dispatcher.stations
    tasks["due"], tasks["priority"], tasks["is_placed"] = priorities.due, priorities.priority, 0
    stations["done"], stations["family"], stations["row"] = (
        plant.machines[one] for one in ("free", "family", "row")
    )
    stations["end"], stations["turn"], stations["queued"], stations["last_with_row"] = 0, _NEVER, 0, NONE
    dispatcher.progress["waiting"] = 1 + plant.jobs["first_assembly"] - plant.jobs["first_part"]
    dispatcher.progress["end"] = plant.jobs["release"]
    entrants = dispatcher.entrants
    entrants["job"], entrants["date"] = priorities.by_date, priorities.dates[priorities.by_date]
    entrants["rank"] = np.argsort(priorities.by_rank)[priorities.by_date]
    dispatcher.ranked[:], dispatcher.called[:] = priorities.by_rank, 0
    dispatcher.state[:] = 0


@helper
def _queue(plant: Packed, dispatcher: Dispatcher, operation: int, ready: int) -> None:
    own = item(plant.operations, operation)
    ready = min(ready + own.wait, plant.beyond)
    item(dispatcher.tasks, operation).ready = ready
    for choice in range(own.first_choice, own.first_choice + own.choices):
        station = item(dispatcher.stations, item(plant.choices, choice).machine)
        put(dispatcher.queues, station.first_queued + station.queued, choice)
        station.queued += 1
        station.turn = min(station.turn, max(station.end, ready))


@helper
def _release(plant: Packed, dispatcher: Dispatcher, job: int, ready: int) -> None:
    progress = item(dispatcher.progress, job)
    progress.end = max(progress.end, ready)
    progress.waiting -= 1
    if not progress.waiting:
        _queue(plant, dispatcher, item(plant.jobs, job).first_operation, progress.end)


@helper
def _next_job(dispatcher: Dispatcher, rule: Rule) -> int:
    """The first in rank of those that are called. If there is none, the next is called early."""
    state, called = item(dispatcher.state, 0), dispatcher.called
    while state.called < len(dispatcher.entrants):
        entrant = item(dispatcher.entrants, state.called)
        if state.called > state.admitted and entrant.date > state.makespan + rule.notice:
            break
        word = entrant.rank >> 6
        put(called, word, at(called, word) | (1 << (entrant.rank & 63)))
        state.first_word = min(state.first_word, word)
        state.called += 1
    while not at(called, state.first_word):
        state.first_word += 1
    bits = at(called, state.first_word)
    put(called, state.first_word, bits & (bits - 1))
    job: int = at(dispatcher.ranked, (state.first_word << 6) + first_bit(bits))
    return job


@helper
def _tidy(plant: Packed, dispatcher: Dispatcher, machine: int) -> int:
    """Drop from its queue what has been placed. Returns when it can first start on the rest."""
    station, own = item(dispatcher.stations, machine), item(plant.machines, machine)
    kept, ready = 0, _NEVER
    for place in range(station.first_queued, station.first_queued + station.queued):
        choice = at(dispatcher.queues, place)
        task = item(dispatcher.tasks, item(plant.choices, choice).operation)
        put(dispatcher.queues, station.first_queued + kept, choice)
        kept += 1 - task.is_placed
        ready = min(ready, _NEVER if task.is_placed else task.ready)
    station.queued = kept
    if not kept:
        return _NEVER
    return finish(plant, own, max(station.done, open_before(plant, own, ready)), 1, 0)[1] - 1


@helper
def _most_pressing(plant: Packed, dispatcher: Dispatcher, rule: Rule, station: Record) -> int:
    first, end = station.first_queued, station.first_queued + station.queued
    for place in range(first, end):
        family = item(dispatcher.tasks, item(plant.choices, at(dispatcher.queues, place)).operation).family
        put(dispatcher.counts, family, at(dispatcher.counts, family) + 1)
    best, lowest = NONE, math.inf
    for place in range(first, end):
        choice = item(plant.choices, at(dispatcher.queues, place))
        task = item(dispatcher.tasks, choice.operation)
        length = changeover(plant, station, task.family, choice)
        slack = task.due - station.turn
        score = task.priority + max(rule.slack * slack, 0.0) + min(rule.lateness * slack, 0.0)
        score += length * (rule.changeover + rule.shared / at(dispatcher.counts, task.family))
        score += rule.idle * max(0, task.ready - station.turn - length)
        score += rule.slower * (choice.duration - task.shortest)
        if score < lowest or best == NONE:
            best, lowest = choice.operation, score
    for place in range(first, end):
        put(
            dispatcher.counts,
            item(dispatcher.tasks, item(plant.choices, at(dispatcher.queues, place)).operation).family,
            0,
        )
    return best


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
def build(plant: Packed, dispatcher: Dispatcher, rule: Rule, most_work: int) -> float:
    """Go on until all is placed, which sets the state's `value`, or the work is done. Returns the work."""
    state, stations = item(dispatcher.state, 0), dispatcher.stations
    work = 0.0
    while state.placed < len(dispatcher.tasks) and work < most_work:
        while state.admitted < min(len(plant.jobs), state.finished + rule.in_hand):
            _release(plant, dispatcher, _next_job(dispatcher, rule), 0)
            state.admitted += 1
        machine = 0
        for other in range(1, len(stations)):
            if item(stations, other).turn < item(stations, machine).turn:
                machine = other
        station = item(stations, machine)
        work += 0.02 + 0.001 * (len(stations) + 2 * station.queued)
        turn = _tidy(plant, dispatcher, machine)
        if turn > station.turn:
            station.turn = turn
            continue
        operation = _most_pressing(plant, dispatcher, rule, station)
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
        else _NEVER
    )
    return work
