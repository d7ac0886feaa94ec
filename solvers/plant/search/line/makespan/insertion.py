"""Anneals a line with changeovers for its makespan: a block of jobs is taken out and priced at every place.

Heads and tails price a place in one pass over the machines (Taillard 1990), with a changeover at each end.
The block's new place is drawn by those prices, so no move is wasted on a hopeless one.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random, below, uniform
from solvers.core.kernels.records import Records, item, records
from solvers.core.kernels.vectors import at, put
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.rules.shop import Shop
from solvers.plant.search.guide import BEST, Guide, mostly_small
from solvers.plant.search.line.makespan.times import Times

_LONGEST_BLOCK = 8
_HOPELESS = 7
"""A place that is this many temperatures worse than the best is never drawn."""
_CELL_WORK = 0.002


class Line(NamedTuple):
    durations: Ints
    """[job, machine]. Two jobs of no length, numbered last, stand for the line's start and its end."""
    families: Ints
    """[job]"""
    changeovers: Ints
    """[family, family, machine]"""
    sequence: Ints
    """[2, position]: with the start and the end; and the same without the block."""
    heads: Ints
    """[2, position, machine]: when the operation ends, in those two sequences. The last row is spare."""
    tails: Ints
    """[2, position, machine]: from its start to the line's end."""
    machines: int
    block: Ints
    prices: Floats
    """[position]"""
    best_sequence: Ints
    best: Records
    rate: int
    random: Random


class InsertionWalk:
    def __init__(self, shop: Shop, times: Times, random: Random) -> None:
        self._shop = shop
        (jobs, machines), edge = times.durations.shape, len(times.changeovers) - 1
        self.line = Line(
            durations=np.pad(times.durations, ((0, 2), (0, 0))),
            families=np.append(times.families, [edge, edge]),
            changeovers=times.changeovers,
            sequence=np.full((2, jobs + 2), jobs),
            heads=np.zeros((2, jobs + 2, machines), np.int64),
            tails=np.zeros((2, jobs + 2, machines), np.int64),
            machines=machines,
            block=np.zeros(_LONGEST_BLOCK, np.int64),
            prices=np.zeros(jobs + 2),
            best_sequence=np.zeros(jobs, np.int64),
            best=records(BEST, 1),
            rate=shop.costs.makespan,
            random=random,
        )
        self.line.heads[:, 0] = times.before
        self.best = self.line.best[0]

    def load(self, order: Ints, choice: Ints) -> None:
        self.line.sequence[0, 1:-1] = self._shop.job_of[order[:: self.line.machines]]
        self.best["makespan"] = NO_VALUE
        self.advance(Guide(0, 0, 0.0, 0.0), 0)

    def advance(self, guide: Guide, work: int) -> tuple[float, int]:
        done = _advance(self.line, guide.temperature / self.line.rate, work)
        self.best["value"] = self._shop.costs.by_makespan(int(self.best["makespan"]))
        return done

    def best_decisions(self) -> tuple[Ints, Ints]:
        return self._shop.operations_of(self.line.best_sequence), np.arange(self._shop.operations)


@helper
def _join(line: Line, first: int, second: int) -> int:
    """Where the changeovers between two jobs begin."""
    offset: int = at(line.families, first) * line.changeovers.shape[0] + at(line.families, second)
    return offset * line.machines


@helper
def _step_on(line: Line, before: int, after: int, join: int, job: int) -> None:
    machines, end = line.machines, 0
    for machine in range(machines):
        end = max(end, at(line.heads, before + machine) + at(line.changeovers, join + machine))
        end += at(line.durations, job * machines + machine)
        put(line.heads, after + machine, end)


@helper
def _time(line: Line, copy: int, first: int, last: int, end: int) -> None:
    """Heads from `first` up to `end`, and tails from `last` down. Each goes on from a row of copy 0."""
    machines, base = line.machines, copy * line.sequence.shape[1]
    before = first - 1
    for position in range(base + first, base + end):
        job = at(line.sequence, position)
        join = _join(line, at(line.sequence, position - 1), job)
        _step_on(line, before * machines, position * machines, join, job)
        before = position
    after = last + 1 + line.sequence.shape[1] - 1 - end
    for position in range(base + last, base, -1):
        job, length = at(line.sequence, position), 0
        join = _join(line, job, at(line.sequence, position + 1))
        for machine in range(machines - 1, -1, -1):
            length = max(
                length, at(line.tails, after * machines + machine) + at(line.changeovers, join + machine)
            )
            length += at(line.durations, job * machines + machine)
            put(line.tails, position * machines + machine, length)
        after = position


@helper
def _price(line: Line, first: int, length: int, place: int, limit: float) -> float:
    """Of the block that was at `first`, before this place of the sequence without it."""
    machines, size = line.machines, line.sequence.shape[1]
    head = (place - 1 + (size if place > first else 0)) * machines
    tail = (place + (size if place < first else length)) * machines
    before, spare = at(line.sequence, size + place - 1), (2 * size - 1) * machines
    for position in range(first, first + length - 1):
        job = at(line.sequence, position)
        _step_on(line, head, spare, _join(line, before, job), job)
        before, head = job, spare
    job = at(line.sequence, first + length - 1)
    entry, exit_ = _join(line, before, job), _join(line, job, at(line.sequence, size + place))
    end = makespan = 0
    for machine in range(machines):
        free = at(line.heads, head + machine)
        end = max(end, free + at(line.changeovers, entry + machine)) + at(
            line.durations, job * machines + machine
        )
        makespan = max(makespan, end + at(line.changeovers, exit_ + machine) + at(line.tails, tail + machine))
        if makespan > limit:
            return math.inf
    return float(makespan)


@helper
def _draw_place(line: Line, first: int, length: int, temperature: float) -> int:
    places = line.sequence.shape[1] - length
    lowest = float(line.heads[0, -2, -1])
    for place in range(1, places):
        line.prices[place] = _price(line, first, length, place, lowest + _HOPELESS * temperature)
        lowest = min(lowest, line.prices[place])
    total, drawn = 0.0, first
    for place in range(1, places):
        if line.prices[place] <= lowest + _HOPELESS * temperature:
            weight = math.exp((lowest - line.prices[place]) / temperature)
            total += weight
            if uniform(line.random) * total < weight:
                drawn = place
    return drawn


@kernel
def _advance(line: Line, temperature: float, most_work: int) -> tuple[float, int]:
    sequence, rest = line.sequence[0], line.sequence[1]
    jobs, best = len(line.best_sequence), item(line.best, 0)
    each = _CELL_WORK * jobs * line.machines
    work, moves = 0.0, 0
    low, high = 1, jobs
    while True:
        if low <= high:
            _time(line, 0, low, high, jobs + 1)
            work += each
            if line.heads[0, jobs, -1] < best.makespan:
                best.makespan = line.heads[0, jobs, -1]
                for position in range(jobs):
                    line.best_sequence[position] = sequence[position + 1]
        if work >= most_work:
            return work, moves
        length = mostly_small(line.random, min(jobs, _LONGEST_BLOCK)) if below(line.random, 2) else 1
        first = 1 + below(line.random, jobs - length + 1)
        for position in range(jobs + 2 - length):
            put(rest, position, at(sequence, position + (length if position >= first else 0)))
        _time(line, 1, first, first - 1, jobs + 1 - length)
        place = _draw_place(line, first, length, temperature)
        work += 0.1 + each * (1 + length)
        moves += 1
        low, high = (min(first, place), max(first, place) + length - 1) if place != first else (1, 0)
        for offset in range(length if place != first else 0):
            line.block[offset] = sequence[first + offset]
        for position in range(low, high + 1):
            inside = place <= position < place + length
            sequence[position] = (
                line.block[position - place] if inside else rest[position - length * (position > place)]
            )
