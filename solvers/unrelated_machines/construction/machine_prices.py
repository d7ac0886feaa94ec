"""Machine prices: the dual of the linear relaxation, by subgradient steps.

A job is cheapest where price × duration is least. The best prices make those choices fill all machines
to the same time, so a good schedule keeps nearly every job on one of its cheapest machines.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Floats, Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import Search, Steps
from solvers.unrelated_machines.bounds import earliest_ends, level, priced_bound
from solvers.unrelated_machines.schedule import UnrelatedInstance
from solvers.unrelated_machines.windows import BARRED

_FIRST_STEP = 0.3
_LAST_STEP = 1e-5
_MOST_STEPS = 2_000
_ROUNDS = 20
_MOMENTUM = 0.8
_LOWEST_PRICE = 2.0**-40
_FLOOR = 0.2
_CELLS_PER_WORK = 6_000
_SHARE_OF_TIME = 0.15


class _Ascent(NamedTuple):
    durations: NDArray[np.float32]
    """[machine, job], infinite where the job cannot end in time."""
    prices: Floats
    direction: Floats
    loads: Floats
    least_cost: NDArray[np.float32]
    cheapest: NDArray[np.int32]


def find_prices(instance: UnrelatedInstance, search: Search, prices: Floats) -> Steps:
    """Improve `prices` in place, and prove their bound. The search must have a record."""
    windows = instance.usable_windows
    # No schedule that is as good as the record has a job where it would end later than that.
    in_time = earliest_ends(instance.durations, windows) <= search.value
    jobs, machines = in_time.shape
    ascent = _Ascent(
        np.where(in_time, instance.durations, np.inf).T.astype(np.float32, order="C"),
        prices,
        np.zeros(machines),
        np.zeros(machines),
        np.empty(jobs, np.float32),
        np.empty(jobs, np.int32),
    )
    work_of_step = 1 + (jobs + 32) * (machines + 8) // _CELLS_PER_WORK
    affordable = int(search.budget.remaining * _SHARE_OF_TIME * WORK_PER_SECOND) // work_of_step
    steps = np.geomspace(_FIRST_STEP, _LAST_STEP, max(_ROUNDS, min(_MOST_STEPS, 20 * jobs, affordable)))
    until = search.lower_bound
    yield in_time.size // 100
    for some in np.array_split(steps, max(_ROUNDS, len(steps) * work_of_step // search.budget.slice // 4)):
        volume = _ascend(ascent, windows.free_time(until).astype(float), some)
        if windows.start.any():
            until = level(windows, _whole(prices).tolist(), int(volume / _LOWEST_PRICE))
        yield len(some) * work_of_step + 100
    durations = np.where(in_time, instance.durations, BARRED)
    search.prove(priced_bound(durations, windows, _whole(prices)), "relaxation")


def guiding(prices: Floats, durations: Ints) -> Floats:
    """The prices with a floor. A machine with time to spare is free to the bound, but not to a search."""
    able = durations != BARRED
    speed = (durations.min(axis=1, keepdims=True) / durations).sum(axis=0) / np.maximum(1, able.sum(axis=0))
    floored: Floats = np.maximum(prices, _FLOOR * speed * prices.sum() / speed.sum())
    return floored


def _whole(prices: Floats) -> Ints:
    return np.ceil(prices / _LOWEST_PRICE).astype(np.int64)


@kernel
def _ascend(ascent: _Ascent, free_time: Floats, steps: Floats) -> float:
    """Raise the prices of the machines that are asked for too much. Returns the priced sum of the loads."""
    prices = ascent.prices
    volume = 0.0
    for step in steps:
        _load_cheapest(ascent)
        volume = 0.0
        supply = 0.0
        total_price = 0.0
        for machine in range(len(prices)):
            volume += prices[machine] * ascent.loads[machine]
            supply += prices[machine] * free_time[machine]
            total_price += prices[machine]
        overtime = (volume - supply) / total_price
        squares = 1e-30
        for machine in range(len(prices)):
            excess = ascent.loads[machine] - free_time[machine] - overtime
            ascent.direction[machine] = _MOMENTUM * ascent.direction[machine] + excess
            squares += ascent.direction[machine] ** 2
        _move(ascent, step / np.sqrt(squares / len(prices)))
    return volume


@helper
def _load_cheapest(ascent: _Ascent) -> None:
    least_cost = ascent.least_cost
    cheapest = ascent.cheapest
    for job in range(len(cheapest)):
        least_cost[job] = np.inf
    for machine in range(len(ascent.prices)):
        ascent.loads[machine] = 0
        price = np.float32(ascent.prices[machine])
        durations = ascent.durations[machine]
        for job in range(len(cheapest)):
            cost = price * durations[job]
            cheapest[job] = np.int32(machine) if cost < least_cost[job] else cheapest[job]
            least_cost[job] = min(cost, least_cost[job])
    for job in range(len(cheapest)):
        ascent.loads[cheapest[job]] += ascent.durations[cheapest[job], job]


@helper
def _move(ascent: _Ascent, length: float) -> None:
    """The highest price stays at 1."""
    prices = ascent.prices
    highest = 0.0
    for machine in range(len(prices)):
        prices[machine] *= np.exp(length * ascent.direction[machine])
        highest = max(highest, prices[machine])
    for machine in range(len(prices)):
        prices[machine] = max(_LOWEST_PRICE, prices[machine] / highest)
