"""Iterated greedy (Ruiz and Stützle 2007): take a few jobs out, put them back, descend, and maybe accept."""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random, below, seeded, shuffle, uniform
from solvers.core.search.shared_state import NO_VALUE, Search, Steps
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion import neh
from solvers.flow_shop.insertion.pricing import (
    Line,
    any_slot_within,
    empty_line,
    fill,
    insert,
    price,
    pricing_work,
    remove,
    update_times,
)
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.schedule import makespan

_VALUE, _ACCEPTED, _BEST, _WAITING, _UNIMPROVED, _TURN = range(6)
_GRACE = 10
_BOOKKEEPING = 0.15
"""The work of a move besides pricing it."""


class Walk(NamedTuple):
    line: Line
    accepted: Ints
    """[position]: the sequence from which the present iteration began."""
    best: Ints
    waiting: Ints
    """The jobs that are out of the line."""
    turns: Ints
    """The order in which the descent tries the jobs."""
    temperature: float
    random: Random
    state: Ints
    """Three makespans; how many jobs wait; how many moves in a row have gained nothing; whose turn it is."""


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    neh.start(shop, search)
    search.run(*(steps(shop, search, parameters, stream) for stream in range(search.threads)))


def steps(
    shop: Shop, search: Search, parameters: FlowShopParameters, stream: int, start: Ints | None = None
) -> Steps:
    """One thread's walk. It moves to the record whenever that is better than anything it has found itself.

    From a `start` it first has some iterations in which to catch up.
    """
    walk = Walk(
        line=empty_line(shop),
        accepted=np.zeros(shop.jobs, np.int64),
        best=np.zeros(shop.jobs, np.int64),
        waiting=np.zeros(min(parameters.removed_jobs, shop.jobs), np.int64),
        turns=np.arange(shop.jobs),
        temperature=parameters.temperature * float(shop.durations.mean()) / 10,
        random=seeded(search.seed, stream),
        state=np.full(6, NO_VALUE),
    )
    each = pricing_work(shop, shop.jobs) + _BOOKKEEPING
    grace = 0
    if start is not None:
        _move_to(walk, start, makespan(shop.durations, start))
        grace = _GRACE
    while True:
        plan, value = search.best()
        if grace <= 0 and value < walk.state[_BEST]:
            _move_to(walk, plan, value)
        moves = max(1, int(search.budget.slice / each))
        iterations = _advance(walk, moves)
        grace -= iterations
        search.count(iterations=iterations)
        search.offer(walk.best, int(walk.state[_BEST]), "iterated_greedy")
        yield int(moves * each)


def _move_to(walk: Walk, plan: Ints, value: int) -> None:
    fill(walk.line, plan, len(plan))
    walk.accepted[:] = walk.best[:] = plan
    walk.state[:] = value, value, value, 0, 0, 0


@helper
def _copy(source: Ints, target: Ints) -> None:
    for position in range(len(target)):
        target[position] = source[position]


@helper
def _take_next(walk: Walk) -> int:
    """Take the job whose turn it is out of the line."""
    turn = walk.state[_TURN]
    if turn == 0:
        shuffle(walk.random, walk.turns, len(walk.turns))
    walk.state[_TURN] = (turn + 1) % len(walk.turns)
    position = 0
    while walk.line.sequence[position] != walk.turns[turn]:
        position += 1
    return remove(walk.line, position)


@helper
def _begin_iteration(walk: Walk) -> None:
    """Accept the local optimum or go back to the last accepted one, and take jobs out at random."""
    state = walk.state
    longer = state[_VALUE] - state[_ACCEPTED]
    if longer <= -walk.temperature * math.log(1 - uniform(walk.random)):
        _copy(walk.line.sequence, walk.accepted)
        state[_ACCEPTED] = state[_VALUE]
    else:
        fill(walk.line, walk.accepted, len(walk.accepted))
    for place in range(len(walk.waiting)):
        walk.waiting[place] = remove(walk.line, below(walk.random, walk.line.length[0]))
    state[_WAITING] = len(walk.waiting)
    state[_UNIMPROVED] = 0


@kernel
def _advance(walk: Walk, moves: int) -> int:
    """Put this many jobs at their best slots, and return how many iterations ended meanwhile."""
    state = walk.state
    iterations = 0
    for _ in range(moves):
        if state[_UNIMPROVED] >= len(walk.turns):
            _begin_iteration(walk)
            iterations += 1
        is_descent = state[_WAITING] == 0
        if is_descent:
            job = _take_next(walk)
        else:
            state[_WAITING] -= 1
            job = walk.waiting[state[_WAITING]]
        update_times(walk.line)
        value = price(walk.line, job)
        insert(walk.line, job, any_slot_within(walk.line, value, walk.random))
        state[_UNIMPROVED] = state[_UNIMPROVED] + 1 if is_descent and value == state[_VALUE] else 0
        state[_VALUE] = value
        if state[_WAITING] == 0 and value < state[_BEST]:
            _copy(walk.line.sequence, walk.best)
            state[_BEST] = value
    return iterations
