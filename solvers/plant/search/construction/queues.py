"""The queues of a priority rule, and its choice among the work in one.

The rule is ATCS (Lee, Bhaskaran and Pinedo 1997) in logarithms, with terms for waiting and for batches. The
operation that it picks then goes to whichever of its machines suits it best. Jobs are released
by their dates. Once more are due than there is room for, those that cost most to delay go first.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, Records, item, layout, records
from solvers.core.kernels.vectors import at, first_bit, put
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.packing import Tables
from solvers.plant.search.timing import changeover

NEVER = 2**63 - 1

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
    """How many things each start is `waiting` for."""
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


def make_dispatcher(shop: Shop, waiters: int) -> Dispatcher:
    """`waiters` is how many jobs, or operations, keep count of what they wait for."""
    room = np.bincount(shop.machine, minlength=shop.machines)
    return Dispatcher(
        tasks=records(_TASK, shop.operations, shortest=shop.shortest, family=shop.family),
        stations=records(_STATION, shop.machines, first_queued=np.cumsum(room) - room),
        progress=records(_PROGRESS, waiters),
        queues=np.zeros(len(shop.machine), np.int64),
        entrants=records(_ENTRANT, shop.jobs),
        ranked=np.zeros(shop.jobs, np.int64),
        called=np.zeros(shop.jobs // 64 + 1, np.int64),
        counts=np.zeros(int(shop.family.max()) + 1, np.int64),
        plan=np.zeros((2, shop.operations), np.int64),
        state=records(_STATE, 1),
    )


def reset(dispatcher: Dispatcher, priorities: Priorities, shop: Shop) -> None:
    tasks, stations = dispatcher.tasks, dispatcher.stations
    tasks["due"], tasks["priority"], tasks["is_placed"] = priorities.due, priorities.priority, 0
    stations["family"], stations["row"] = shop.first_family, shop.first_row
    stations["end"], stations["turn"], stations["queued"], stations["last_with_row"] = 0, NEVER, 0, NONE
    entrants = dispatcher.entrants
    entrants["job"], entrants["date"] = priorities.by_date, priorities.dates[priorities.by_date]
    entrants["rank"] = np.argsort(priorities.by_rank)[priorities.by_date]
    dispatcher.ranked[:], dispatcher.called[:] = priorities.by_rank, 0
    dispatcher.state[:] = 0


@helper
def enqueue(plant: Tables, dispatcher: Dispatcher, operation: int, ready: int) -> None:
    own = item(plant.operations, operation)
    ready = min(ready, plant.beyond)
    item(dispatcher.tasks, operation).ready = ready
    for choice in range(own.first_choice, own.first_choice + own.choices):
        station = item(dispatcher.stations, item(plant.choices, choice).machine)
        put(dispatcher.queues, station.first_queued + station.queued, choice)
        station.queued += 1
        station.turn = min(station.turn, max(station.end, ready))


@helper
def next_job(dispatcher: Dispatcher, rule: Rule) -> int:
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
def first_turn(dispatcher: Dispatcher) -> int:
    """The machine whose turn comes first."""
    machine = 0
    for other in range(1, len(dispatcher.stations)):
        if item(dispatcher.stations, other).turn < item(dispatcher.stations, machine).turn:
            machine = other
    return machine


@helper
def drop_placed(plant: Tables, dispatcher: Dispatcher, station: Record) -> int:
    """Drop from its queue what has been placed. Returns when the first of the rest is ready, or NEVER."""
    kept, ready = 0, NEVER
    for place in range(station.first_queued, station.first_queued + station.queued):
        choice = at(dispatcher.queues, place)
        task = item(dispatcher.tasks, item(plant.choices, choice).operation)
        put(dispatcher.queues, station.first_queued + kept, choice)
        kept += 1 - task.is_placed
        ready = min(ready, NEVER if task.is_placed else task.ready)
    station.queued = kept
    return ready


@helper
def most_pressing(plant: Tables, dispatcher: Dispatcher, rule: Rule, station: Record) -> int:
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
