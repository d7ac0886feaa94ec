"""Each bound against enumeration, and against a plain twin."""

from itertools import count
from math import ceil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from solvers import solve
from solvers.core.kernels.jit import kernel
from solvers.unrelated_machines.bounds import earliest_ends, pouring_bound, priced_bound
from solvers.unrelated_machines.proof import knapsack
from solvers.unrelated_machines.windows import BARRED
from tests.support.unrelated_machines import Case, cases, earliest_start, optimum


@given(cases(longest=(4, 30)))
def test_algorithm_2_equals_pouring_one_unit_at_a_time(case):
    def usable(machine, time):
        """Whether some job could be running in that unit of time."""
        shortest = min((row[machine] for row in case.durations if row[machine]), default=None)
        if shortest is None:
            return all(end <= time for _, end in case.downtime[machine])
        starts = range(max(0, time - shortest + 1), time + 1)
        return any(earliest_start(case.downtime[machine], start, shortest) == start for start in starts)

    instance = case.problem().instance
    volume = sum(min(filter(None, row)) for row in case.durations)
    for time in count():
        volume -= sum(usable(machine, time) for machine in range(len(case.downtime)))
        if volume <= 0:
            break
    bound = pouring_bound(instance.durations, instance.usable_windows)
    assert bound == ceil((time + 1) / instance.scale.number(1))


@given(cases())
def test_earliest_ends(case):
    instance = case.problem().instance
    ends = earliest_ends(instance.durations, instance.usable_windows).tolist()
    assert [[None if end == BARRED else instance.scale.number(end) for end in row] for row in ends] == [
        [time and earliest_start(case.downtime[at], 0, time) + time for at, time in enumerate(row)]
        for row in case.durations
    ]


@settings(max_examples=200)
@given(cases(), st.lists(st.integers(1, 2**40), min_size=3, max_size=3))
def test_no_bound_is_above_the_optimum_whatever_the_prices(case, prices):
    instance = case.problem().instance
    priced = priced_bound(instance.durations, instance.usable_windows, np.array(prices[: len(case.downtime)]))
    assert instance.scale.number(max(priced, instance.root_bound())) <= optimum(case)


@pytest.mark.parametrize("duration", [2**53 + 3, 2**60 - 1])
def test_a_priced_bound_is_rounded_down_where_a_double_would_round_up(duration):
    instance = Case([[duration], [2]], [[]]).problem().instance
    bound = priced_bound(instance.durations, instance.usable_windows, np.array([2**40 - 1]))
    assert duration * (1 - 1e-12) < bound <= duration + 2


@pytest.mark.parametrize("products", [8, 200])
def test_the_prices_reach_the_linear_relaxation(products):
    random = np.random.default_rng(products)
    durations = (random.integers(1000, 9000, (products, 5)) * [1, 1, 2, 3, 5]).repeat(200 // products, axis=0)
    once = np.c_[np.kron(np.eye(200), np.ones(5)), np.zeros(200)]
    loads = np.c_[np.hstack([np.diag(row) for row in durations]), -np.ones(5)]
    # Before 1,000 all machines are down.
    linear = 1000 + linprog([0] * 1000 + [1], loads, np.zeros(5), once, np.ones(200)).fun
    case = Case(durations.tolist(), [[(0, 1000)]] * 5)
    result = solve(case.problem(algorithm="list_scheduling", work_limit=50_000))
    assert 0.999 * linear <= result.lower_bound <= ceil(linear)


@kernel
def _knapsack(scratch, items, rate, margin, loss_with, loss_without):
    most = knapsack.sensitivities(scratch, items, loss_with, loss_without)
    profit, chosen, _ = knapsack.solve(scratch, items, rate * knapsack.critical_rate(items), margin)
    return most, profit, chosen


SCRATCH = knapsack.empty_knapsack(8, 2**20)
"""Shared, so that each table is written over the leftovers of the last."""


@settings(max_examples=400)
@given(st.randoms(use_true_random=True), st.sampled_from([1, 15, 16, 17, 32, 300, 4095, 4096, 10**5, 2**58]))
def test_a_knapsack_is_exact_while_its_room_fits_the_table_and_never_too_low(random, room):
    jobs = random.randint(1, 8)
    durations = np.array([random.randint(1, max(1, room // random.randint(1, 3))) for _ in range(jobs)])
    worth = [duration * random.uniform(1, random.choice([1, 1.1, 9])) for duration in durations.tolist()]
    profits = (np.array(worth) / sum(worth) * (knapsack.TOTAL_PROFIT - 1)).astype(np.int64)
    subsets = np.arange(2**jobs)[:, None] >> np.arange(jobs) & 1
    subsets = subsets[subsets @ durations <= room]
    earned = subsets @ profits
    items = knapsack.Items(np.arange(jobs, dtype=np.int32), durations, profits, room)
    loss_with, loss_without = np.zeros(jobs, np.int32), np.zeros(jobs, np.int64)
    rate, margin = random.choice([0.0, 0.5, 1.0, 2.0]), random.choice([0.0, 1e7])
    most, profit, chosen = _knapsack(SCRATCH, items, rate, margin, loss_with, loss_without)
    found = [most, profit, *(most - loss_without), *(most - loss_without - loss_with)]
    true = [earned.max()] * 2 + [earned[column == taken].max() for taken in (0, 1) for column in subsets.T]
    assert (np.array(found) >= true).all()
    if room < 4096:
        assert found == true
        assert profits[SCRATCH.chosen[:chosen]].sum() == profit
        assert durations[SCRATCH.chosen[:chosen]].sum() <= room
