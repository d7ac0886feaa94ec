"""Algorithm A4 of Prilutsky and Vlasov: the sequences that collect the most pheromone."""

from collections.abc import Generator

import numpy as np
from scipy.optimize import linear_sum_assignment

from solvers.core.arrays import Plan
from solvers.core.search.shared_state import Search, Steps
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.papers.metaheuristics import ant_colony
from solvers.flow_shop.pipeline.handover import Handover, Pheromone
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.schedule import makespan

_LEVELS = 100
"""Marks are rounded to hundredths, so that assignments can tie."""
_BLOCK = 500
"""SciPy cannot be interrupted, so a longer sequence is assigned in blocks of this many positions."""
_COLONY_SHARE = 0.9


def run_stage(shop: Shop, search: Search, parameters: FlowShopParameters, handover: Handover) -> None:
    if handover.pheromone is None:
        with search.stage(_COLONY_SHARE):
            ant_colony.run_stage(shop, search, parameters, handover)
    assert handover.pheromone is not None
    search.run(_steps(shop, search, handover.pheromone, parameters.ties, handover))


def _steps(shop: Shop, search: Search, pheromone: Pheromone, ties: int, handover: Handover) -> Steps:
    random = np.random.default_rng(search.seed % 2**64)
    tried = set()
    for _ in range(ties):
        sequence = yield from richest(pheromone, random)
        search.count(iterations=1)
        if (key := hash(tuple(sequence.tolist()))) not in tried:
            tried.add(key)
            value = makespan(shop.durations, sequence)
            search.offer(sequence, value, "assignment")
            if len(tried) <= 10:
                handover.add(sequence, value)


def richest(pheromone: Pheromone, random: np.random.Generator) -> Generator[int, None, Plan]:
    """An optimal assignment, drawn from the tied ones. Yields the work done."""
    bands, jobs = pheromone.shape
    # Each job goes to the block around its strongest mark.
    sequence = np.argsort(pheromone.argmax(axis=0), kind="stable")
    for first in range(0, jobs, _BLOCK):
        block = sequence[first : first + _BLOCK]
        rows = (first + np.arange(len(block))) * bands // jobs
        levels = np.rint(_LEVELS * pheromone[np.ix_(rows, block)].astype(float))
        # The noise of a whole assignment is less than one level, so it only breaks ties.
        noise = random.random(levels.shape) / len(block)
        block[:] = block[linear_sum_assignment(levels + noise, maximize=True)[1]]
        yield 100 + len(block) ** 2 // 30
    return sequence
