"""A dearer bound on the terms that add over the jobs: a Lagrangian relaxation of one pool's time.

The machines' time gets prices, and each job takes its cheapest place as if it were alone. No plan uses time
twice, so what the jobs then pay, less the price of all the time, is a bound. Prices never rise with time, so
a job may be charged as if it ended late in its period, and a changeover as if it came later than it does.
So may the part of a run before it pauses for a resource.
"""

import math
from collections.abc import Iterator

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import Search, Steps
from solvers.plant.bounds.machine_pools import MachinePool, choices_of
from solvers.plant.bounds.price_kernels import Market, make_falling, respond
from solvers.plant.bounds.root import Bounds
from solvers.plant.rules.features import BASIC, FLOOR_RULES
from solvers.plant.rules.open_time import Stretches
from solvers.plant.rules.shop import Shop

NAME = "time_prices"
KNOWN = BASIC | FLOOR_RULES

_SHARE = 0.04
"""The most that it takes of one thread's time. Less time makes the periods longer."""
_ROUNDS = 150
_CELLS_PER_WORK = 150
_WORK_PER_ROUND = 60
_FEWEST_PERIODS, _MOST_PERIODS = 40, 1_000
_MOST_CELLS = 1_000_000
_FIRST_MOVE, _LAST_MOVE = 1.0, 0.001
"""How far the prices move in a round, as a share of their mean."""
_SOFTNESS = 12
"""A job spreads over the places that so many such moves could make its cheapest."""
_MOST_HALVINGS = 8
_MOMENTUM = 0.8
_ROUNDING = 1e-9
"""Far more than doubles lose in these sums, as a share of them."""


def steps(shop: Shop, earliest_ends: Ints, horizon: int, search: Search) -> Steps:
    """Ends at once if the objective has no such term, or if there is too little time."""
    if not shop.keeps_to(KNOWN):
        return
    work = _SHARE * search.budget.remaining * WORK_PER_SECOND / _ROUNDS - _WORK_PER_ROUND
    periods = min(_MOST_PERIODS, int(min(_MOST_CELLS, work * _CELLS_PER_WORK) / len(shop.machine)))
    if periods < _FEWEST_PERIODS or not shop.costs.adds_over_jobs:
        return
    bounds = Bounds(shop, earliest_ends, horizon)
    if pool := bounds.bottleneck():
        market, best = _market(bounds, pool, periods), 0
        for bound in _ascent(market, len(pool.machines), periods):
            best = max(best, bound)
            yield _WORK_PER_ROUND + market.costs.size // _CELLS_PER_WORK
        search.prove(bounds.without_queues() + best, NAME)


def _ascent(market: Market, machines: int, periods: int) -> Iterator[int]:
    """The bounds of ever better prices, which rise where the jobs want more time than there is."""
    totals, sizes = np.zeros((np.diff(market.first_offer).max(), periods + 1)), np.zeros(periods, np.int64)

    def evaluate(prices: Floats, softness: float) -> tuple[int, Floats]:
        paid, demand = np.zeros((2, machines, periods + 1))
        np.cumsum(prices, axis=1, out=paid[:, 1:])
        total, supply = respond(market, paid, softness, totals, demand), paid[:, -1].sum()
        rounding = _ROUNDING * (total + supply * len(market.first_offer))
        return math.ceil(total - supply - rounding), np.cumsum(demand, axis=1)[:, :-1] - 1

    # The first prices fall in a straight line. They start too high, and are halved while that gains.
    dearest = market.costs[market.first_offer[:-1], -1].sum()
    prices = np.tile(np.linspace(2, 0, periods), (machines, 1)) * dearest / (periods * machines)
    best = evaluate(prices, 0.0)[0]
    for _ in range(_MOST_HALVINGS):
        if (bound := evaluate(prices / 2, 0.0)[0]) <= best:
            break
        best, prices = bound, prices / 2
        yield bound
    direction, least_mean = np.zeros_like(prices), prices.mean() / 10
    for share in np.geomspace(_FIRST_MOVE, _LAST_MOVE, _ROUNDS if dearest else 0):
        move = share * max(least_mean, prices.mean())
        bound, excess = evaluate(prices, _SOFTNESS * move * market.length.mean())
        yield bound
        direction = _MOMENTUM * direction + excess / (np.sqrt(np.mean(excess**2)) or 1)
        prices += move * direction
        make_falling(prices, sizes)


def _market(bounds: Bounds, pool: MachinePool, periods: int) -> Market:
    """Of each job, only the last operation in the pool takes part."""
    shop, least = pool.shop, bounds.least
    is_last = np.diff(shop.job_of[pool.operations], append=shop.jobs) > 0
    choices, firsts = choices_of(shop, pool.operations[is_last])
    operations, machines = shop.operation_of[choices], np.searchsorted(pool.machines, shop.machine[choices])
    families = shop.family[operations] * shop.machines + machines
    _, family, counts = np.unique(families, return_inverse=True, return_counts=True)
    work = shop.duration[choices] + least.each[choices] + least.entry[choices] // counts[family]
    # Time has a price for a little longer than the work would take if it were spread evenly.
    priced = pool.moments_of(pool.lost_before(pool.heads.min(keepdims=True)) + pool.work.sum() * 5 // 4)[0]
    length, first_period = np.zeros(len(choices)), np.zeros(len(choices), np.int64)
    ends = np.zeros((len(choices), periods + 1), np.int64)
    for place, machine in enumerate(pool.machines.tolist()):
        own, time = np.flatnonzero(machines == place), shop.open_times[machine].stretches(pool.horizon)
        free, until = time.open_before(np.minimum([shop.free_from[machine], priced], pool.horizon))
        origin = free - least.first_rebate[machine]
        period = max(1, -(-(until - origin) // periods))
        begun = time.open_before(bounds.paths.heads[operations[own]]).clip(free)
        last_tick = np.maximum(begun + shop.duration[choices[own]], origin + work[own]) - 1
        length[own], first_period[own] = (
            work[own] / period,
            np.minimum((last_tick - origin) // period, periods),
        )
        by_period = _ends(time, origin + period * np.arange(periods + 1), pool.horizon)
        ends[own] = np.maximum(by_period, _ends(time, last_tick, pool.horizon)[:, None])
    costs = _delay_costs(bounds, operations, ends)
    return Market(np.append(firsts, len(choices)), machines, length, first_period, costs)


def _ends(time: Stretches, ticks: Ints, horizon: int) -> Ints:
    """When each of these open ticks is over, but no later than the horizon."""
    ends, ticks = np.full_like(ticks, horizon), ticks.clip(0)
    known = ticks < time.open_before(np.array([horizon]))
    ends[known] = time.moments_of(ticks[known]) + 1
    return ends


def _delay_costs(bounds: Bounds, operations: Ints, ends: Ints) -> Floats:
    """For some ends of each operation, what its job costs more than at its earliest end."""
    shop, paths, jobs = bounds.shop, bounds.paths, bounds.shop.job_of[operations, None]
    alone, due = paths.job_ends[jobs], shop.due[jobs]
    ends = np.maximum(ends + paths.tails[operations, None], alone)
    costs: Floats = shop.costs.end[jobs].astype(float) * (ends - alone)
    costs += shop.costs.tardiness[jobs].astype(float) * (ends - np.maximum(due, alone)).clip(0)
    costs += shop.costs.late[jobs] * ((ends > due) & (alone <= due))
    return costs


def warm_up() -> None:
    one = np.zeros(1, np.int64)
    list(_ascent(Market(np.arange(2), one, np.ones(1), one, np.array([[0.0, 1.0, 2.0]])), 1, 2))
