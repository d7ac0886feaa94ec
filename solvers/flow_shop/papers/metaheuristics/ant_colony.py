"""Algorithm A3 of Prilutsky and Vlasov: pheromone on pairs of job and position. Each thread is a colony.

The paper leaves the rules open. Here a mark never falls below a floor, an ant mostly takes the job with the
strongest mark and otherwise draws by the marks, and after each round the leading ant lays pheromone.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random, seeded, uniform
from solvers.core.search.shared_state import NO_VALUE, Search, Steps
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion.pricing import Line, empty_line, pricing_work
from solvers.flow_shop.insertion.single_move import (
    WideShop,
    allowance,
    copy,
    polish,
    tenth_of_mean,
    threads_within_memory,
)
from solvers.flow_shop.pipeline.handover import Handover, Pheromone
from solvers.flow_shop.prepared_shop import Shop

_MOST_BANDS = 1_000
_DRAWS = 2
"""At about this many positions an ant draws its job."""
_FLOOR = 0.2
"""The floors of all jobs at one position add up to this. The marks that are laid there add up to 1."""
_TEMPERATURE = 0.05
"""In tenths of the mean duration: about how much easier the leader gets to beat with each round."""


class Colony(NamedTuple):
    pheromone: Pheromone
    """[band, job], above the floor."""
    ant: Ints
    leader: Ints
    """The sequence that lays pheromone next."""
    best: Ints
    makespans: Ints
    """What an ant must reach to become the leader, and the best's."""
    ants: int
    insertions: int
    evaporation: float
    temperature: float


def run_stage(shop: Shop, search: Search, parameters: FlowShopParameters, handover: Handover) -> None:
    starts = handover.starts()
    threads = threads_within_memory(shop, search, 4 * shop.jobs * min(shop.jobs, _MOST_BANDS))
    colonies = [_colony(shop, starts[thread % len(starts)], parameters) for thread in range(threads)]
    search.run(
        *(_steps(WideShop(shop.durations), search, parameters, *numbered) for numbered in enumerate(colonies))
    )
    handover.pheromone = min(colonies, key=lambda colony: colony.makespans[1]).pheromone
    for colony in colonies:
        if colony.makespans[1] != NO_VALUE:
            handover.add(colony.best, colony.makespans[1])


def _colony(shop: Shop, start: Plan, parameters: FlowShopParameters) -> Colony:
    jobs = len(start)
    pheromone = np.zeros((min(jobs, _MOST_BANDS), jobs), np.float32)
    pheromone[np.arange(jobs) * len(pheromone) // jobs, start] = 1
    return Colony(
        pheromone=pheromone,
        ant=start.copy(),
        leader=start.copy(),
        best=start.copy(),
        makespans=np.full(2, NO_VALUE),
        ants=parameters.ants,
        insertions=parameters.insertions,
        evaporation=float(parameters.evaporation),
        temperature=_TEMPERATURE * tenth_of_mean(shop),
    )


def _steps(shop: Shop, search: Search, parameters: FlowShopParameters, thread: int, colony: Colony) -> Steps:
    line, random = empty_line(shop), seeded(search.seed, thread)
    each = (colony.insertions + 2) * pricing_work(shop, shop.jobs) + 0.0005 * shop.jobs**2
    sent, most = 0, colony.ants * (parameters.rounds or 2**62)
    while sent < most:
        ants = min(most - sent, max(1, int(search.budget.slice / each)))
        _send(colony, line, random, sent, ants)
        sent += ants
        search.offer(colony.best, colony.makespans[1], "ant_colony")
        search.count(iterations=ants)
        yield int(ants * each)


@kernel
def _send(colony: Colony, line: Line, random: Random, sent: int, ants: int) -> None:
    for number in range(sent + 1, sent + ants + 1):
        _walk(colony, random)
        makespan = polish(line, colony.ant, colony.insertions, random)
        if makespan <= colony.makespans[0]:
            colony.makespans[0] = makespan
            copy(colony.ant, colony.leader)
        if makespan <= colony.makespans[1]:
            colony.makespans[1] = makespan
            copy(colony.ant, colony.best)
        if number % colony.ants == 0:
            _lay(colony)
            colony.makespans[0] += allowance(random, colony.temperature)


@helper
def _walk(colony: Colony, random: Random) -> None:
    """Fill the positions in turn. The jobs not yet placed follow in the leader's order."""
    ant = colony.ant
    jobs = len(ant)
    copy(colony.leader, ant)
    for position in range(jobs - 1):
        marks = colony.pheromone[position * len(colony.pheromone) // jobs]
        if uniform(random) * jobs < _DRAWS:
            chosen = _drawn(marks, ant, position, random)
        else:
            chosen = _strongest(marks, ant, position)
        job = ant[chosen]
        for later in range(chosen, position, -1):
            ant[later] = ant[later - 1]
        ant[position] = job


@helper
def _strongest(marks: Pheromone, ant: Ints, position: int) -> int:
    chosen = position
    strongest = marks[ant[position]]
    for later in range(position + 1, len(ant)):
        if marks[ant[later]] > strongest:
            chosen = later
            strongest = marks[ant[later]]
    return chosen


@helper
def _drawn(marks: Pheromone, ant: Ints, position: int, random: Random) -> int:
    floor = _FLOOR / len(ant)
    total = 0.0
    for later in range(position, len(ant)):
        total += floor + marks[ant[later]]
    left = total * uniform(random)
    for later in range(position, len(ant)):
        left -= floor + marks[ant[later]]
        if left < 0:
            return later
    return position


@helper
def _lay(colony: Colony) -> None:
    pheromone = colony.pheromone
    bands, jobs = pheromone.shape
    kept = np.float32(1 - colony.evaporation)
    for band in range(bands):
        for job in range(jobs):
            # Faint marks go at once: denormal numbers are slow.
            mark = pheromone[band, job] * kept
            pheromone[band, job] = mark if mark > np.float32(1e-9) else np.float32(0)
    for position in range(jobs):
        pheromone[position * bands // jobs, colony.leader[position]] += colony.evaporation
