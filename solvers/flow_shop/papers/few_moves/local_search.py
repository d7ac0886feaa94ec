"""A local search among the sequences within some moves of the initial one, for when they are too many to try.

Jobs are numbered in the initial order. Some are free to stand anywhere and the others keep that order, so the
distance is at most the number of free jobs. An iteration takes back a few moves and makes the best new ones.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.kernels.jit import helper, kernel, routine
from solvers.core.kernels.random import Random, below, seeded, uniform
from solvers.core.search.shared_state import NO_VALUE, Search, Steps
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
from solvers.flow_shop.insertion.single_move import (
    WideShop,
    allowance,
    copy,
    reinsert,
    tenth_of_mean,
    threads_within_memory,
)
from solvers.flow_shop.move_distance import distance, fewest_moves
from solvers.flow_shop.papers.few_moves.estimates import best_delta, list_turns, trace
from solvers.flow_shop.prepared_shop import Shop

_CHANGES = 3
"""The most moves that an iteration takes back, and the most that it makes."""
_CANDIDATES = 24
_RESETTLED = 10
_KICK_CHANCE = 0.2
_TEMPERATURE = 1.0
_TRIAL, _CURRENT, _BEST = range(3)


class Replan(NamedTuple):
    line: Line
    """The trial sequence."""
    sequences: Ints
    """[(unused, current, best), position]"""
    free: Ints
    """[(trial, current, best), job]: 1 or 0."""
    moves: Ints
    """[(trial, current, best)]: how many jobs are free."""
    makespans: Ints
    """[(trial, current, best)]"""
    rows: Ints
    turns: Ints
    max_moves: int
    candidates: int


def improve(shop: Shop, search: Search, initial: Plan, max_moves: int) -> None:
    """Search from the record, which must be within the distance, until the search is done."""
    renumbered = WideShop(shop.durations[initial])
    threads = threads_within_memory(shop, search)
    search.run(*(_steps(renumbered, search, initial, max_moves, thread) for thread in range(threads)))


def _steps(shop: Shop, search: Search, initial: Plan, max_moves: int, thread: int) -> Steps:
    plan, value = search.best()
    sequence = np.argsort(initial)[plan]
    free = np.zeros(shop.jobs, np.int64)
    free[[job for job, _ in fewest_moves(np.arange(shop.jobs), sequence)]] = 1
    each = pricing_work(shop, shop.jobs)
    replan = Replan(
        line=empty_line(shop),
        sequences=np.tile(sequence, (3, 1)),
        free=np.tile(free, (3, 1)),
        moves=np.full(3, free.sum()),
        makespans=np.full(3, value),
        rows=np.empty(shop.jobs + 1, np.int64),
        turns=np.empty(shop.jobs + 1, np.int64),
        max_moves=max_moves,
        candidates=max(2, min(_CANDIDATES, shop.jobs // 2, int(10_000 / each))),
    )
    random = seeded(search.seed, thread + search.budget.work)
    temperature = _TEMPERATURE * tenth_of_mean(shop)
    offered = value, replan.moves[_BEST]
    while True:
        pricings, iterations = _iterate(replan, random, temperature, int(search.budget.slice / each) + 1)
        search.count(iterations=iterations)
        if (best := (replan.makespans[_BEST], replan.moves[_BEST])) < offered:
            offered = best
            _offer(search, initial, initial[replan.sequences[_BEST]], best[0])
        yield int(pricings * each)


def _offer(search: Search, initial: Plan, plan: Plan, value: int) -> None:
    """Of two plans that are equally long, the one with fewer moves is the better."""
    if search.offer(plan, value, "replanning") or value > search.value:
        return
    if distance(initial, plan) < distance(initial, search.plan):
        search.prefer(plan, value)


@kernel
def _iterate(replan: Replan, random: Random, temperature: float, most: int) -> tuple[int, int]:
    """Returns the pricings and the iterations done."""
    makespans = replan.makespans
    pricings = 0
    iterations = 0
    while pricings < most:
        fill(replan.line, replan.sequences[_CURRENT], len(replan.rows) - 1)
        _copy_state(replan, _CURRENT, _TRIAL)
        pricings += 2 + _change(replan, random, temperature)
        iterations += 1
        if makespans[_TRIAL] <= makespans[_CURRENT] + allowance(random, temperature):
            _copy_state(replan, _TRIAL, _CURRENT)
        if (makespans[_TRIAL], replan.moves[_TRIAL]) < (makespans[_BEST], replan.moves[_BEST]):
            _copy_state(replan, _TRIAL, _BEST)
    return pricings, iterations


@routine
def _copy_state(replan: Replan, source: int, target: int) -> None:
    copy(replan.line.sequence, replan.sequences[target])
    copy(replan.free[source], replan.free[target])
    replan.moves[target] = replan.moves[source]
    replan.makespans[target] = replan.makespans[source]


@helper
def _change(replan: Replan, random: Random, temperature: float) -> int:
    """Returns the pricings done."""
    moves = replan.moves
    least = 1 if moves[_TRIAL] == replan.max_moves else 0
    taken_back = min(moves[_TRIAL], least + below(random, _CHANGES + 1 - least))
    for _ in range(taken_back):
        _resettle(replan, random, NO_VALUE)
    pricings = taken_back
    # Where several paths are critical, no single move gains.
    if uniform(random) < _KICK_CHANCE:
        position = below(random, replan.line.length[0])
        _move(replan, position, replan.makespans[_TRIAL] + allowance(random, temperature), random)
    for _ in range(min(_CHANGES, replan.max_moves - moves[_TRIAL])):
        pricings += _make_best_move(replan, random)
    for _ in range(min(_RESETTLED, moves[_TRIAL])):
        _resettle(replan, random, 0)
        pricings += 1
    return int(pricings)


@routine
def _move(replan: Replan, position: int, limit: int, random: Random) -> None:
    job = replan.line.sequence[position]
    replan.moves[_TRIAL] += 1 - replan.free[_TRIAL, job]
    replan.free[_TRIAL, job] = 1
    replan.makespans[_TRIAL] = reinsert(replan.line, position, limit, random)


@helper
def _make_best_move(replan: Replan, random: Random) -> int:
    """Price some random jobs that δ does not rule out, and move the best if it gains."""
    line = replan.line
    update_times(line)
    trace(line, replan.rows, below(random, 2))
    turns = list_turns(replan.rows, replan.turns)
    least = replan.makespans[_TRIAL]
    chosen = -1
    pricings = 2
    for _ in range(replan.candidates):
        position = below(random, line.length[0])
        if best_delta(line, replan.rows, replan.turns, turns, position) > replan.makespans[_TRIAL] - least:
            job = remove(line, position)
            update_times(line)
            makespan = price(line, job)
            insert(line, job, position)
            pricings += 1
            if makespan < least:
                least = makespan
                chosen = position
    if chosen >= 0:
        _move(replan, chosen, 0, random)
    return pricings


@routine
def _resettle(replan: Replan, random: Random, tolerance: int) -> None:
    """Move a random free job to its best slot, or back in order if that costs at most `tolerance` more."""
    line = replan.line
    free = replan.free[_TRIAL]
    position = -1
    for _ in range(1 + below(random, replan.moves[_TRIAL])):
        position += 1
        while not free[line.sequence[position]]:
            position += 1
    job = remove(line, position)
    update_times(line)
    least = price(line, job)
    slot = _best_slot_in_order(line, free, job)
    if line.prices[slot] - least <= tolerance:
        free[job] = 0
        replan.moves[_TRIAL] -= 1
    else:
        slot = any_slot_within(line, least, random)
    replan.makespans[_TRIAL] = line.prices[slot]
    insert(line, job, slot)


@helper
def _best_slot_in_order(line: Line, free: Ints, job: int) -> int:
    """Among the slots where the priced job is in the initial order with all jobs that are not free."""
    best = 0
    for position in range(line.length[0]):
        other = line.sequence[position]
        if not free[other] and other > job:
            break
        if not free[other] or line.prices[position + 1] < line.prices[best]:
            best = position + 1
    return best
