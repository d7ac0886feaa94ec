"""Anneals a hybrid flow shop by the order of its first stage. Later stages are first come, first served.

The shop run backwards has the same makespans but other such plans, so every other walk takes that one.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random, below
from solvers.core.kernels.records import Records, item, layout, records
from solvers.core.kernels.vectors import at, put
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.rules.shop import Shop
from solvers.plant.search.guide import BEST, Guide, allowance, mostly_small

_STATE = layout(floats="cost")
_OPERATION_WORK = 0.008
_SOFTNESS = 0.5
"""The guide also counts jobs that end within about this many operations' lengths of the last."""


class Stages(NamedTuple):
    durations: Ints
    """[stage, job]"""
    widths: Ints
    """[stage]: its machines."""
    sequence: Ints
    """[3, position]: the present one, the one on trial and the best."""
    queue: Ints
    """The jobs by when they are ready, each as that moment with the job in its low `job_bits`."""
    free: Ints
    """When each machine of a stage is free, rising, and then never."""
    job_bits: int
    softness: float
    state: Records
    best: Records
    random: Random


class StagesWalk:
    def __init__(self, shop: Shop, random: Random, *, backwards: bool) -> None:
        self._shop, self._direction = shop, -1 if backwards else 1
        durations = shop.duration[shop.first_choice[:-1]].reshape(shop.jobs, -1).T
        widths = np.diff(shop.first_choice)[: len(durations)]
        self.stages = Stages(
            durations=durations[:: self._direction].copy(),
            widths=widths[:: self._direction].copy(),
            sequence=np.zeros((3, shop.jobs), np.int64),
            queue=np.zeros(shop.jobs + 1, np.int64),
            free=np.zeros(widths.max() + 1, np.int64),
            job_bits=shop.jobs.bit_length(),
            softness=_SOFTNESS * float(durations.mean()),
            state=records(_STATE, 1),
            best=records(BEST, 1),
            random=random,
        )
        self.best = self.stages.best[0]
        self._is_loaded = False

    def load(self, order: Ints, choice: Ints) -> None:
        """Another plan's first stage says little of it, so a walk goes on from its own best."""
        stages = self.stages
        if not self._is_loaded:
            # Palmer's slope: jobs that are short early and long late go first.
            stages.sequence[2] = np.argsort(
                np.linspace(1, -1, len(stages.widths)) @ stages.durations, kind="stable"
            )
        stages.sequence[0] = stages.sequence[2]
        stages.state["cost"], self.best["makespan"], self._is_loaded = math.inf, NO_VALUE, True
        self.advance(Guide(0, 0, 1.0, 0.0), 1)

    def advance(self, guide: Guide, work: int) -> tuple[float, int]:
        costs = self._shop.costs
        done = _advance(self.stages, guide._replace(temperature=guide.temperature / costs.makespan), work)
        self.best["value"] = costs.by_makespan(int(self.best["makespan"]))
        return done

    def best_decisions(self) -> tuple[Ints, Ints]:
        """Timed as early as it can be, the plan of the backward shop is just as long."""
        shop, stages = self._shop, self.stages
        ends, machines = np.zeros((2, *stages.durations.shape), np.int64)
        _decode(stages, ends, machines)
        ends, machines = (one[:: self._direction].T.ravel() for one in (ends, machines))
        return np.argsort(ends * self._direction, kind="stable"), shop.first_choice[:-1] + machines


@helper
def _enqueue(queue: Ints, position: int, entry: int) -> None:
    """The queue has a first entry that is below all others."""
    while at(queue, position) > entry:
        put(queue, position + 1, at(queue, position))
        position -= 1
    put(queue, position + 1, entry)


@helper
def _time(stages: Stages, row: int) -> int:
    """Returns the makespan, and leaves the jobs' ends in the queue."""
    queue, free, bits = stages.queue, stages.free, stages.job_bits
    jobs = stages.sequence.shape[1]
    for position in range(jobs):
        put(queue, position + 1, at(stages.sequence, row * jobs + position))
    for stage in range(len(stages.widths)):
        width = stages.widths[stage]
        for machine in range(width):
            put(free, machine, 0)
        put(free, width, NO_VALUE)
        for position in range(jobs):
            entry = at(queue, position + 1)
            job = entry & ((1 << bits) - 1)
            end = max(entry >> bits, at(free, 0)) + at(stages.durations, stage * jobs + job)
            # Without a branch: the first machine's new time takes its place among the others.
            put(free, 0, min(end, at(free, 1)))
            for machine in range(1, width):
                put(free, machine, min(max(end, at(free, machine)), at(free, machine + 1)))
            _enqueue(queue, position, (end << bits) | job)
    return int(at(queue, jobs) >> bits)


@kernel
def _decode(stages: Stages, ends: Ints, machines: Ints) -> None:
    """`_time` for the best sequence, keeping each operation's end and machine: [stage, job]."""
    queue, free, bits = stages.queue, stages.free, stages.job_bits
    for position in range(ends.shape[1]):
        queue[position + 1] = stages.sequence[2, position]
    for stage in range(len(ends)):
        for machine in range(len(free)):
            free[machine] = 0
        for position in range(ends.shape[1]):
            job, first = queue[position + 1] & ((1 << bits) - 1), 0
            for machine in range(stages.widths[stage]):
                first = machine if free[machine] < free[first] else first
            free[first] = max(queue[position + 1] >> bits, free[first]) + stages.durations[stage, job]
            ends[stage, job] = free[first]
            machines[stage, job] = first
            _enqueue(queue, position, (free[first] << bits) | job)


@helper
def _vary(stages: Stages) -> None:
    present, trial, random = stages.sequence[0], stages.sequence[1], stages.random
    jobs = len(present)
    source = below(random, jobs)
    target = (source + mostly_small(random, jobs) * (2 * below(random, 2) - 1)) % jobs
    for position in range(jobs):
        put(trial, position, at(present, position))
    if below(random, 2):
        trial[source] = present[target]
    else:
        direction = 1 if target > source else -1
        for position in range(source, target, direction):
            trial[position] = present[position + direction]
    trial[target] = present[source]


@kernel
def _advance(stages: Stages, guide: Guide, most_work: int) -> tuple[float, int]:
    state, best, jobs = item(stages.state, 0), item(stages.best, 0), stages.sequence.shape[1]
    work, moves = 0.0, 0
    while work < most_work:
        _vary(stages)
        makespan = _time(stages, 1)
        weight = 0.0
        for position in range(jobs, max(0, jobs - 2 * stages.widths[-1]), -1):
            weight += math.exp(((stages.queue[position] >> stages.job_bits) - makespan) / stages.softness)
        cost = makespan + stages.softness * math.log(weight)
        keeps, is_best = cost - state.cost <= allowance(guide, stages.random), makespan < best.makespan
        state.cost = cost if keeps else state.cost
        best.makespan = min(makespan, best.makespan)
        for row in range(0 if keeps else 2, 3 if is_best else 1, 2):
            for position in range(jobs):
                stages.sequence[row, position] = stages.sequence[1, position]
        work += 0.1 + _OPERATION_WORK * stages.durations.size
        moves += 1
    return work, moves
