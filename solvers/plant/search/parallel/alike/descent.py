"""Kicks a chain and descends again, looking only at the jobs beside a join that has changed."""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel, routine
from solvers.core.kernels.random import Random, below, uniform
from solvers.core.kernels.records import Records, item, layout, records
from solvers.core.kernels.vectors import at, put
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.search.parallel.alike.chain import Chain, exchange, price, retime
from solvers.plant.search.parallel.alike.moves import Moves, draw_move, list_moves

_STATE = layout(wide="cost kept best awake failures")
_MOVE_WORK, _NODE_WORK = 0.02, 0.005


class Descent(NamedTuple):
    awake: Ints
    """The jobs that are still to be looked at, in no order."""
    is_awake: Ints
    kept: Ints
    """The order that kicks start from."""
    best: Ints
    warmth: float
    """A worse order is kept if it costs about as much more as delaying every job by so many ticks."""
    state: Records
    random: Random


def make_descent(chain: Chain, warmth: float, random: Random) -> Descent:
    awake, is_awake, kept, best = np.zeros((4, len(chain.order)), np.int64)
    return Descent(awake, is_awake, kept, best, warmth, records(_STATE, 1), random)


def begin(chain: Chain, descent: Descent, order: Ints) -> None:
    chain.order[:] = order
    descent.awake[: chain.jobs], descent.is_awake[: chain.jobs] = np.arange(chain.jobs), 1
    descent.state[0] = (0, NO_VALUE, NO_VALUE, chain.jobs, 0)


@helper
def _copy(source: Ints, target: Ints) -> None:
    for position in range(len(source)):
        put(target, position, at(source, position))


@routine
def _make(chain: Chain, moves: Moves, descent: Descent, number: int) -> None:
    state, move = item(descent.state, 0), item(moves.listed, number)
    for cut in (move.a, move.b, move.c, move.d):
        for position in range(cut - 1, cut + 1):
            node = at(chain.order, position)
            if node < chain.jobs and not at(descent.is_awake, node):
                put(descent.is_awake, node, 1)
                put(descent.awake, state.awake, node)
                state.awake += 1
    exchange(chain, move.a, move.b, move.c, move.d)
    state.cost = retime(chain)


@helper
def _look(chain: Chain, moves: Moves, descent: Descent) -> tuple[int, int]:
    """At one job that is awake. Returns how many moves it has, and the best that gains or −1."""
    state = item(descent.state, 0)
    place = below(descent.random, state.awake)
    job = at(descent.awake, place)
    state.awake -= 1
    put(descent.awake, place, at(descent.awake, state.awake))
    put(descent.is_awake, job, 0)
    count, least, found = list_moves(chain, moves, job), 0, -1
    for number in range(count):
        move = item(moves.listed, number)
        added = price(chain, move.a, move.b, move.c, move.d, moves.most_changeover, least)
        if added < least:
            least, found = added, number
    return count, found


@helper
def _settle(chain: Chain, descent: Descent) -> None:
    """At the end of a descent: keep its order, or go back."""
    state = item(descent.state, 0)
    state.failures += 1
    if state.cost < state.best:
        state.best, state.failures = state.cost, 0
        _copy(chain.order, descent.best)
    slope = item(chain.links, len(chain.order) - 1).slope + chain.rate
    if state.cost - state.kept <= -descent.warmth * slope * math.log(1 - uniform(descent.random)):
        state.kept = state.cost
        _copy(chain.order, descent.kept)
    else:
        _copy(descent.kept, chain.order)
        state.cost = retime(chain)


@kernel
def advance(chain: Chain, moves: Moves, descent: Descent, patience: int, most_work: int) -> tuple[float, int]:
    """Until so many descents in a row have found no new best. Returns the work and the moves priced."""
    state, work, priced = item(descent.state, 0), 0.0, 0
    state.cost = retime(chain)
    while work < most_work and state.failures < patience:
        if state.awake:
            count, found = _look(chain, moves, descent)
            priced += count
            work += _MOVE_WORK * count
        else:
            _settle(chain, descent)
            found = 0 if draw_move(chain, moves, descent.random) else -1
        if found >= 0:
            _make(chain, moves, descent, found)
        work += 0.05 + _NODE_WORK * len(chain.order)
    return work, priced
