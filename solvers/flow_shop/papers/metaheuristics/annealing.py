"""Algorithm A1 of Prilutsky and Vlasov, with its rule of acceptance the right way up.

A step prices a random job at every place at once, draws ξ, and moves the job to a random one of the places
that pass ΔE ≤ 0 or ξ < exp(−ΔE / T).
"""

from itertools import count

from solvers.core.arrays import Ints, Plan
from solvers.core.kernels.jit import kernel
from solvers.core.kernels.random import Random, below, seeded
from solvers.core.search.shared_state import Search, Steps
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion.pricing import Line, empty_line, pricing_work
from solvers.flow_shop.insertion.single_move import (
    WideShop,
    allowance,
    copy,
    polish,
    reinsert,
    tenth_of_mean,
    threads_within_memory,
)
from solvers.flow_shop.pipeline.handover import Handover
from solvers.flow_shop.prepared_shop import Shop

_FINAL_SHARE = 0.05
"""Of the initial temperature: what a fitted cooling comes down to."""
_MOST_COOLINGS_PER_JOB = 200


def run_stage(shop: Shop, search: Search, parameters: FlowShopParameters, handover: Handover) -> None:
    starts = handover.starts()
    search.run(
        *(
            _chain(
                WideShop(shop.durations), search, parameters, handover, starts[thread % len(starts)], thread
            )
            for thread in range(threads_within_memory(shop, search))
        )
    )


def _chain(
    shop: Shop, search: Search, parameters: FlowShopParameters, handover: Handover, start: Plan, thread: int
) -> Steps:
    line, random, best = empty_line(shop), seeded(search.seed, thread), start.copy()
    makespan = least = polish(line, best, 0, random)
    each = pricing_work(shop, shop.jobs)
    initial = parameters.initial_temperature * tenth_of_mean(shop)
    seconds = max(search.budget.remaining, 1e-9)
    last_gain = 0
    try:
        for coolings in count():
            steps_left = parameters.steps_per_job * shop.jobs
            while steps_left:
                steps = min(steps_left, max(1, int(search.budget.slice / each)))
                steps_left -= steps
                spent = 1 - search.budget.remaining / seconds
                temperature = initial * _cooled(parameters.cooling, coolings, shop.jobs, spent)
                makespan, least, gains = _anneal(line, random, best, makespan, least, temperature, steps)
                last_gain = coolings + 1 if gains else last_gain
                search.offer(best, least, "annealing")
                search.count(iterations=steps)
                yield int(5 + steps * each)
            if coolings + 1 - last_gain >= parameters.patience:
                return
    finally:
        handover.add(best, least)


def _cooled(cooling: float | None, coolings: int, jobs: int, spent: float) -> float:
    """The share of the initial temperature that is left. `spent` is the share of the time that is gone."""
    if cooling is not None:
        return cooling**coolings
    return float(_FINAL_SHARE ** max(spent, coolings / (_MOST_COOLINGS_PER_JOB * jobs)))


@kernel
def _anneal(
    line: Line, random: Random, best: Ints, makespan: int, least: int, temperature: float, steps: int
) -> tuple[int, int, int]:
    """Returns the line's makespan, that of `best`, and how many steps shortened the line."""
    gains = 0
    for _ in range(steps):
        before = makespan
        makespan = reinsert(line, below(random, len(best)), before + allowance(random, temperature), random)
        gains += makespan < before
        if makespan < least:
            least = makespan
            copy(line.sequence, best)
    return makespan, least, gains
