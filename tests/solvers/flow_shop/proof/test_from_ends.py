"""The exact search alone, with no heuristic to hide a node that it loses."""

import random
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.core.search.shared_state import NO_VALUE
from solvers.flow_shop.prepared_shop import make_shop
from solvers.flow_shop.proof.from_ends import work_stealing
from solvers.flow_shop.proof.from_ends.depth_first import make_path
from solvers.flow_shop.proof.from_ends.threads import Proof
from solvers.flow_shop.two_ended_nodes import make_tables
from tests.support import taillard
from tests.support.lanes import LANE_FACTORS, stretched
from tests.support.sequences import makespan, optimum, random_shop, searching, shops


def all_below(rows, limit, nodes_at_once, threads=3):
    """Every find of threads that take turns at random, with the limit put back after each."""
    tables = make_tables(make_shop(np.array(rows)), limit)
    forest = work_stealing.make_forest(tables, threads)
    paths = [make_path(tables) for _ in range(threads)]
    work_stealing.begin_round(forest, limit)
    draw, found = random.Random(limit), []
    while work_stealing.settle(forest, limit) < 0:
        thread = draw.randrange(threads)
        _, value = work_stealing.explore(tables, forest, paths[thread], thread, nodes_at_once)
        if value != NO_VALUE:
            found.append(tuple(work_stealing.sequence(tables, forest, thread).tolist()))
            assert work_stealing.limit_of(forest) == value == makespan(rows, found[-1])
            forest.common[work_stealing._LIMIT] = limit
    return found


@given(
    shops(most_jobs=6), st.sampled_from(list(LANE_FACTORS)), st.integers(0, 30), st.sampled_from([1, 3, 1000])
)
def test_the_shares_together_find_each_sequence_below_the_limit_once(rows, lane, rank, nodes_at_once):
    rows = stretched(rows, lane)
    values = {order: makespan(rows, order) for order in permutations(range(len(rows)))}
    limit = sorted(values.values())[rank % len(values)] + rank % 2
    # Sequences that only swap equal jobs count as one.
    expected = {tuple(tuple(rows[job]) for job in order) for order, value in values.items() if value < limit}
    found = [tuple(tuple(rows[job]) for job in order) for order in all_below(rows, limit, nodes_at_once)]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("jobs", [9, 17, 33])
@pytest.mark.parametrize("lane", LANE_FACTORS)
def test_equal_jobs_may_span_vectors(jobs, lane):
    odd, usual = stretched([[1, 9, 5], [6, 4, 6]], lane)
    rows = [usual] * (jobs - 1) + [odd]
    orders = [[*range(at), jobs - 1, *range(at, jobs - 1)] for at in range(jobs)]
    best = min(makespan(rows, order) for order in orders)
    assert not all_below(rows, best, 1000)
    optimal = [tuple(order) for order in orders if makespan(rows, order) == best]
    assert sorted(all_below(rows, best + 1, 1000)) == sorted(optimal)


def side_by_side(tables, limit, threads, nodes_at_once):
    """What real threads prove in one round, and in how many nodes."""
    forest = work_stealing.make_forest(tables, threads)
    work_stealing.begin_round(forest, limit)

    def work(thread):
        path = make_path(tables)
        while (reached := work_stealing.settle(forest, limit)) < 0:
            work_stealing.explore(tables, forest, path, thread, nodes_at_once)
        return reached

    with ThreadPoolExecutor(threads) as pool:
        return set(pool.map(work, range(threads))), work_stealing.nodes_opened(forest)


@pytest.mark.parametrize("name", ["ta011", "ta014", "ta041"])
@pytest.mark.parametrize(("threads", "nodes_at_once"), [(2, 10**9), (2, 100), (5, 10**9), (5, 500)])
def test_real_threads_open_each_node_once_and_stop_at_the_optimum(name, threads, nodes_at_once):
    best = taillard.optimum(name)
    tables = make_tables(make_shop(np.array(taillard.durations(name))), best + 1)
    alone = side_by_side(tables, best, 1, 10**9)
    for _ in range(5):
        assert side_by_side(tables, best, threads, nodes_at_once) == alone
        assert side_by_side(tables, best + 1, threads, nodes_at_once)[0] == {best}


def proof_alone(rows, threads, repeatable=True):
    """How far the value and the bound end from each other, and the value in the shop's own unit."""
    shop, search = searching(rows, threads=threads, work_limit=10**9 if repeatable else None)
    proof = Proof(shop, search, search.memory)
    search.run(*map(proof.steps, range(threads)))
    return search.value - search.lower_bound, makespan(rows, search.plan)


@given(shops(most_jobs=7), st.sampled_from(list(LANE_FACTORS)), st.integers(1, 3), st.booleans())
def test_rounds_end_at_the_optimum(rows, lane, threads, repeatable):
    rows = stretched(rows, lane)
    assert proof_alone(rows, threads, repeatable) == (0, optimum(rows))


@pytest.mark.parametrize("name", ["ta001", "ta014", "ta030"])
def test_rounds_end_at_taillards_optimum(name):
    assert proof_alone(taillard.durations(name), threads=3) == (0, taillard.optimum(name))


def test_a_lowered_threshold_still_proves_the_truth(monkeypatch):
    monkeypatch.setattr("solvers.flow_shop.proof.rounds._LEAST_PATIENCE", 0)
    monkeypatch.setattr("solvers.flow_shop.proof.rounds._GROWTH", 1.01)
    monkeypatch.setattr("solvers.core.search.budget._SLICE", 1)
    for seed in range(10):
        rows = random_shop(7, 6, seed)
        assert proof_alone(rows, threads=2) == (0, optimum(rows))
