"""Anneals a hybrid flow shop by the order of its first stage. Later stages are first come, first served.

The shop run backwards has the same makespans but other such plans, so every other walk takes that one.
Each lane of a vector times one move, in ticks that are coarse enough to fit it.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Lanes
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random, below
from solvers.core.kernels.records import Records, item, layout, records
from solvers.core.kernels.vectors import (
    aligned,
    at,
    lanes,
    lanes_of,
    less,
    load,
    maximum,
    minimum,
    none_like,
    put,
    splat,
    store,
)
from solvers.plant.rules.shop import Shop
from solvers.plant.search.guide import BEST, Guide, allowance, mostly_small

_STATE = layout(wide="best", floats="cost")
_LANE = np.int32
_OPERATION_WORK = 0.03
_SOFTNESS = 0.5
"""The guide also counts jobs that end within about this many operations' lengths of the last."""


class Stages(NamedTuple):
    """Times are in the high bits of a lane, above `job_bits`."""

    durations: Lanes
    """[stage, job]"""
    widths: Ints
    """[stage]: its machines."""
    sequence: Ints
    """[2, position]: the present one and the best."""
    trials: Lanes
    """[position, lane]"""
    queue: Lanes
    """[position + 1, lane]: 0s, then each job with the moment that it is ready, rising."""
    steps: Lanes
    """[2, position, lane]: the duration and the job of each in the queue."""
    free: Lanes
    """[machine, lane]: when each of a stage is free, rising, and then never."""
    job_bits: int
    softness: float
    state: Records
    random: Random


class StagesWalk:
    def __init__(self, shop: Shop, random: Random, *, backwards: bool) -> None:
        self._shop, self._direction = shop, -1 if backwards else 1
        durations = shop.duration[shop.first_choice[:-1]].reshape(shop.jobs, -1).T
        widths = np.diff(shop.first_choice)[: len(durations)]
        self._durations, bits, size = (
            durations[:: self._direction].copy(),
            shop.jobs.bit_length(),
            lanes_of(_LANE),
        )
        self._tick = 1 + (int(durations.sum()) >> (30 - bits))
        self.stages = Stages(
            durations=(self._durations // self._tick << bits).astype(_LANE),
            widths=widths[:: self._direction].copy(),
            sequence=np.zeros((2, shop.jobs), np.int64),
            trials=aligned(shop.jobs * size, _LANE),
            queue=aligned((shop.jobs + 1) * size, _LANE),
            steps=aligned(2 * shop.jobs * size, _LANE),
            free=aligned((widths.max() + 1) * size, _LANE),
            job_bits=bits,
            softness=_SOFTNESS * float(durations.mean()) / self._tick,
            state=records(_STATE, 1),
            random=random,
        )
        # Palmer's slope: jobs that are short early and long late go first.
        slopes = np.linspace(1, -1, len(widths)) @ self._durations
        self.stages.sequence[1] = np.argsort(slopes, kind="stable")
        self.best = records(BEST, 1)[0]
        self._ends, self._machines = np.zeros((2, *durations.shape), np.int64)

    def load(self, order: Ints, choice: Ints) -> None:
        """Another plan's first stage says little of it, so a walk goes on from its own best."""
        stages = self.stages
        stages.sequence[0] = stages.sequence[1]
        stages.state[0] = (np.iinfo(_LANE).max, math.inf)
        self.advance(Guide(0, 0, 1.0, 0.0), 1)

    def advance(self, guide: Guide, work: int) -> tuple[float, int]:
        costs, stages, before = self._shop.costs, self.stages, int(self.stages.state["best"][0])
        done = _advance(
            stages, guide._replace(temperature=guide.temperature / costs.makespan / self._tick), work
        )
        if stages.state["best"][0] < before:
            scratch = np.zeros((2, stages.widths.max() + self._shop.jobs + 1), np.int64)
            _decode(self._durations, stages, scratch, self._ends, self._machines)
            self.best["makespan"] = self._ends.max()
            self.best["value"] = costs.by_makespan(int(self.best["makespan"]))
        return done

    def best_decisions(self) -> tuple[Ints, Ints]:
        """Timed as early as it can be, the plan of the backward shop is just as long."""
        ends, machines = (one[:: self._direction].T.ravel() for one in (self._ends, self._machines))
        return np.argsort(ends * self._direction, kind="stable"), self._shop.first_choice[:-1] + machines


@kernel
def _decode(durations: Ints, stages: Stages, scratch: Ints, ends: Ints, machines: Ints) -> None:
    """Each operation's exact end and its machine under the best sequence: [stage, job]."""
    queue, free, bits = scratch[0], scratch[1], stages.job_bits
    for position in range(ends.shape[1]):
        queue[position + 1] = stages.sequence[1, position]
    for stage in range(len(ends)):
        for machine in range(len(free)):
            free[machine] = 0
        for position in range(ends.shape[1]):
            job, first = queue[position + 1] & ((1 << bits) - 1), 0
            for machine in range(stages.widths[stage]):
                first = machine if free[machine] < free[first] else first
            free[first] = max(queue[position + 1] >> bits, free[first]) + durations[stage, job]
            ends[stage, job] = free[first]
            machines[stage, job] = first
            place, entry = position, (free[first] << bits) | job
            while queue[place] > entry:
                queue[place + 1] = queue[place]
                place -= 1
            queue[place + 1] = entry


@helper
def _time_stage(stages: Stages, stage: int) -> None:
    queue, steps, free, size = stages.queue, stages.steps, stages.free, lanes(stages.queue)
    cells, width = len(stages.trials), stages.widths[stage] * size
    for cell in range(cells):
        job = at(queue, size + cell) & ((1 << stages.job_bits) - 1)
        put(steps, cell, at(stages.durations, stage * stages.durations.shape[1] + job))
        put(steps, cells + cell, job)
    for machine in range(0, width, size):
        store(free, machine, splat(free, 0))
    store(free, width, none_like(free))
    for position in range(0, cells, size):
        jobs = load(steps, cells + position)
        end = maximum(load(queue, size + position) - jobs, load(free, 0)) + load(steps, position)
        # The first machine's new time takes its place among the others.
        store(free, 0, minimum(end, load(free, size)))
        for machine in range(size, width, size):
            store(free, machine, minimum(maximum(end, load(free, machine)), load(free, machine + size)))
        place, entry = position, end + jobs
        while True:
            before = load(queue, place)
            store(queue, place + size, maximum(before, entry))
            if not less(entry, before):
                break
            place, entry = place - size, minimum(before, entry)


@helper
def _vary(stages: Stages, lane: int) -> None:
    """Half of the moves begin near an end, where machines stand idle."""
    present, trials, random, size = stages.sequence[0], stages.trials, stages.random, lanes(stages.trials)
    jobs = len(present)
    source = below(
        random, min(jobs, mostly_small(random, jobs) + stages.widths[0]) if below(random, 2) else jobs
    )
    source = source if below(random, 2) else jobs - 1 - source
    target = (source + mostly_small(random, jobs) * (2 * below(random, 2) - 1)) % jobs
    if below(random, 2):
        put(trials, source * size + lane, at(present, target))
    else:
        direction = 1 if target > source else -1
        for position in range(source, target, direction):
            put(trials, position * size + lane, at(present, position + direction))
    put(trials, target * size + lane, at(present, source))


@helper
def _keep(stages: Stages, lane: int, row: int) -> None:
    for position in range(stages.sequence.shape[1]):
        stages.sequence[row, position] = at(stages.trials, position * lanes(stages.trials) + lane)


@kernel
def _advance(stages: Stages, guide: Guide, most_work: int) -> tuple[float, int]:
    state, queue, jobs, size = (
        item(stages.state, 0),
        stages.queue,
        stages.sequence.shape[1],
        lanes(stages.queue),
    )
    work, moves = 0.0, 0
    while work < most_work:
        for position in range(jobs):
            store(stages.trials, position * size, splat(queue, at(stages.sequence, position)))
        for lane in range(size):
            _vary(stages, lane)
        for position in range(jobs):
            store(queue, (position + 1) * size, load(stages.trials, position * size))
        for stage in range(len(stages.widths)):
            _time_stage(stages, stage)
        chosen, least, chosen_cost = -1, state.cost, 0.0
        for lane in range(size):
            makespan = at(queue, jobs * size + lane) >> stages.job_bits
            if makespan < state.best:
                state.best = makespan
                _keep(stages, lane, 1)
            luck = allowance(guide, stages.random)
            if makespan - luck <= least:
                weight = 0.0
                for position in range(jobs, max(0, jobs - 2 * stages.widths[-1]), -1):
                    end = at(queue, position * size + lane) >> stages.job_bits
                    weight += math.exp((end - makespan) / stages.softness)
                cost = makespan + stages.softness * math.log(weight)
                if cost - luck <= least:
                    chosen, least, chosen_cost = lane, cost - luck, cost
        if chosen >= 0:
            state.cost = chosen_cost
            _keep(stages, chosen, 0)
        work += 1 + _OPERATION_WORK * stages.durations.size
        moves += size
    return work, moves
