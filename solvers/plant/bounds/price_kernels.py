"""The kernels of the bound from prices on a pool's time."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.kernels.jit import helper, kernel


class Market(NamedTuple):
    """Each machine's open time is cut into equal periods. An *offer* is one job on one machine."""

    first_offer: Ints
    """[job + 1]"""
    machine: Ints
    """[offer]"""
    length: Floats
    """[offer], in periods."""
    first_period: Ints
    """[offer]: the first in which it can end."""
    costs: Floats
    """[offer, period + 1]: the least for the job if it ends in that period, or else after them all."""


@helper
def _spread(demand: Floats, machine: int, period: int, length: float, share: float) -> None:
    """Adds work that ends with the period, to differences from each period to the next."""
    begin = max(0.0, period + 1 - length)
    whole = min(int(begin), period)
    demand[machine, whole] += share * (whole + 1 - begin)
    demand[machine, whole + 1] += share * (begin - whole)
    demand[machine, period + 1] -= share


@kernel
def respond(market: Market, paid: Floats, softness: float, totals: Floats, demand: Floats) -> float:
    """The sum of what each job's cheapest place costs it, with the price of its time there.

    `paid` [machine, period + 1] adds up the prices before each period. `demand`, of that shape, gets the
    differences of the time that the jobs want, where each spreads over the places that are less than
    `softness` dearer than its cheapest. `totals` is [a job's offer, period + 1], to work in.
    """
    periods = paid.shape[1] - 1
    total = 0.0
    for job in range(len(market.first_offer) - 1):
        first, last = market.first_offer[job], market.first_offer[job + 1]
        best = np.inf
        for offer in range(first, last):
            own, costs, before = totals[offer - first], market.costs[offer], paid[market.machine[offer]]
            whole = int(np.ceil(market.length[offer]))
            component = whole - market.length[offer]
            own[periods] = costs[periods]
            best = min(best, costs[periods])
            for period in range(market.first_period[offer], periods):
                begin = np.uint64(period + 1 - whole)
                until_begin = before[begin] + component * (before[begin + np.uint64(1)] - before[begin])
                own[period] = costs[period] + before[period + 1] - until_begin
                best = min(best, own[period])
        total += best
        reach = best + softness
        weight = 0.0
        for offer in range(first, last):
            own = totals[offer - first]
            for period in range(market.first_period[offer], periods + 1):
                room = max(0.0, reach - own[period])
                own[period] = (room * room) * (room * room)
                weight += own[period]
        for offer in range(first, last):
            own = totals[offer - first]
            for period in range(market.first_period[offer], periods):
                if own[period] > 0:
                    _spread(demand, market.machine[offer], period, market.length[offer], own[period] / weight)
    return total


@kernel
def make_falling(prices: Floats, sizes: Ints) -> None:
    """Puts the nearest prices that never rise, and are not negative, in the place of each machine's.

    It pools adjacent violators. `sizes` is [period], to work in.
    """
    for own in prices:
        blocks = 0
        for period in range(len(own)):
            own[blocks] = own[period]
            sizes[blocks] = 1
            while blocks and own[blocks - 1] < own[blocks]:
                blocks -= 1
                size = sizes[blocks] + sizes[blocks + 1]
                own[blocks] += (own[blocks + 1] - own[blocks]) * sizes[blocks + 1] / size
                sizes[blocks] = size
            blocks += 1
        period = len(own)
        for block in range(blocks - 1, -1, -1):
            price = max(0.0, own[block])
            for _ in range(sizes[block]):
                period -= 1
                own[period] = price
