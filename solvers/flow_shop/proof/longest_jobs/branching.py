"""Branch and bound over the order of the longest jobs, which it inserts one by one.

Where jobs differ much in length, as lots of different sizes do, the long ones set the makespan from the
middle of the sequence. A search from the two ends sees that last.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.search.shared_state import Search, Steps
from solvers.flow_shop.bounds import johnson_order
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.proof.longest_jobs.chain_bound import (
    Doubles,
    Game,
    extend,
    game_bytes,
    longest_chain,
    make_game,
    play,
    play_work,
)
from solvers.flow_shop.proof.rounds import NAME, Rounds
from solvers.flow_shop.schedule import makespan

_LARGEST = 40
"""A round that needs longer spines would not end."""
_LEAST_PLAYS, _MOST_PLAYS = 4, 200
_HOPE = 0.7
"""A spine is played on while the limit is within this share of the way from its bound to its best case."""

_SIZE, _PLAYS, _AT_LEAF = range(3)


class Descent(NamedTuple):
    next_gaps: Ints
    """[size]: where the next job goes next. −1 while the spine is being bounded."""
    repeats: NDArray[np.bool_]
    """[job]: whether it equals the job before it."""
    mean_loads: Doubles
    """[gap, machine]: over the recent plays of the present spine."""
    bound: Doubles
    """[1]: the present spine's best."""
    state: Ints
    """The present spine's size, or 0 when the round is over; its plays; whether it cannot be extended."""


def largest_spine(shop: Shop, memory: int) -> int:
    largest = min(_LARGEST, shop.jobs)
    while largest > 1 and game_bytes(shop, largest) > memory:
        largest -= 1
    return largest


def steps(shop: Shop, search: Search, rounds: Rounds, largest: int) -> Steps:
    """They end when spines of `largest` jobs can lift the bound no more."""
    game = make_game(shop, largest)
    descent = _make_descent(shop, game)
    while search.lower_bound < search.value:
        limit = rounds.limit()
        _restart(descent)
        while descent.state[_SIZE] and (limit := min(limit, rounds.limit())):
            work, nodes = _advance(game, descent, limit, search.budget.slice)
            search.count(nodes=nodes)
            rounds.work += work
            if descent.state[_AT_LEAF] and largest == shop.jobs:
                sequence = game.original[game.spines[largest]]
                search.offer(sequence, makespan(shop.durations, sequence), NAME)
            elif descent.state[_AT_LEAF]:
                limit = min(limit, math.ceil(descent.bound[0]))
                if limit <= search.lower_bound:
                    return
            yield 30 + int(work)
        rounds.end(min(limit, search.value))


def first_sequence(shop: Shop, search: Search) -> Generator[int, None, Ints]:
    """The jobs on the side of the longest that suits the bound, in Johnson's order for its mean chain."""
    game = make_game(shop, 1)
    descent = _make_descent(shop, game)
    left = _MOST_PLAYS // 2
    while left > 0:
        _restart(descent)
        work, _ = _advance(game, descent, shop.longest_path + 1, search.budget.slice)
        left -= descent.state[_PLAYS]
        yield 30 + int(work)
    means = np.einsum("gm,jm->gj", game.flow, shop.durations)
    # On a grid, means that differ only by rounding or by a negligible chance tie, and keep the jobs' order.
    return johnson_order(*(means * (2**40 / max(1, shop.longest_job))).astype(np.int64))


def _make_descent(shop: Shop, game: Game) -> Descent:
    return Descent(
        next_gaps=np.zeros(len(game.spines), np.int64),
        repeats=shop.repeats(game.original),
        mean_loads=np.zeros_like(game.flow),
        bound=np.zeros(1),
        state=np.zeros(3, np.int64),
    )


def _restart(descent: Descent) -> None:
    descent.next_gaps[1] = -1
    descent.state[:] = 1, 0, 0


@helper
def _is_beyond_reach(game: Game, descent: Descent, size: int, limit: int) -> bool:
    """Whether more plays are unlikely to lift the spine's bound to the limit."""
    plays = descent.state[_PLAYS]
    newest = 1 / (0.7 + 0.3 * plays)
    for gap in range(size + 1):
        for machine in range(descent.mean_loads.shape[1]):
            mean = descent.mean_loads[gap, machine]
            descent.mean_loads[gap, machine] = mean + newest * (game.loads[size, gap, machine] - mean)
    bound = descent.bound[0]
    likely = bound + _HOPE * (longest_chain(game, size, descent.mean_loads) - bound)
    return bool(plays >= _MOST_PLAYS or (plays >= _LEAST_PLAYS and likely <= limit - 1))


@helper
def _first_gap(game: Game, descent: Descent, size: int) -> int:
    """Equal jobs keep their order: a swap changes nothing."""
    for position in range(size if descent.repeats[size] else 0):
        if game.spines[size, position] == size - 1:
            return position + 1
    return 0


@kernel
def _advance(game: Game, descent: Descent, limit: int, most_work: int) -> tuple[float, int]:
    """Search on until the round ends, the work is done, or a spine of the largest size is below the limit.

    The caller answers for that spine. Returns the work and the number of new spines.
    """
    state = descent.state
    size = state[_SIZE]
    work = 0.0
    nodes = 0
    state[_AT_LEAF] = 0
    while size and work < most_work and not state[_AT_LEAF]:
        gap = descent.next_gaps[size]
        if gap > size:
            size -= 1
        elif gap >= 0:
            descent.next_gaps[size] += 1
            extend(game, size, gap)
            size += 1
            nodes += 1
            work += play_work(game, size)
            descent.next_gaps[size] = -1
            state[_PLAYS] = 0
        else:
            bound = play(game, size)
            work += play_work(game, size)
            descent.bound[0] = max(bound, descent.bound[0]) if state[_PLAYS] else bound
            state[_PLAYS] += 1
            # Makespans are whole numbers.
            if bound > limit - 1:
                size -= 1
            elif _is_beyond_reach(game, descent, size, limit):
                state[_AT_LEAF] = size + 1 == len(game.spines)
                descent.next_gaps[size] = size + 1 if state[_AT_LEAF] else _first_gap(game, descent, size)
    state[_SIZE] = size
    return work, nodes
