"""The exact search alone, with no heuristic to hide a node that it loses."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.core.solver import Solver
from solvers.flow_shop import tree as trees
from solvers.flow_shop.nodes import make_tables
from solvers.flow_shop.proof import Proof
from solvers.flow_shop.shop import make_shop
from tests.support import taillard
from tests.support.lanes import LANE_FACTORS, stretched
from tests.support.sequences import makespan, optimum, problem, random_shop, shops


def all_below(rows, limit, nodes_at_once):
    """Every find of a search that gives work away at each pause."""
    tables = make_tables(make_shop(np.array(rows)), limit)
    tree, shares, found = trees.make_tree(tables), [trees.WHOLE], []
    while shares:
        trees.take_on(tables, tree, shares.pop(0))
        while not trees.is_finished(tree):
            trees.explore(tables, tree, limit, nodes_at_once)
            if find := trees.find(tables, tree):
                assert find[1] == makespan(rows, find[0])
                found.append(tuple(find[0].tolist()))
            elif not trees.is_finished(tree) and (share := trees.give_away(tree)):
                shares.append(share)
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


def proof_alone(rows, threads):
    request = problem(rows, threads=threads, work_limit=10**9)
    search = Solver(request).search
    durations = request.instance.durations
    search.prove(request.instance.root_bound(), "root")
    search.offer(np.arange(len(rows)), makespan(durations.tolist(), range(len(rows))), "given")
    proof = Proof(make_shop(durations), search)
    search.run(*(proof.steps(threads) for _ in range(threads)))
    return request.instance.scale.number(search.value), request.instance.scale.number(search.lower_bound)


@given(shops(most_jobs=7), st.sampled_from(list(LANE_FACTORS)), st.integers(1, 3))
def test_rounds_end_at_the_optimum(rows, lane, threads):
    rows = stretched(rows, lane)
    assert proof_alone(rows, threads) == (optimum(rows),) * 2


@pytest.mark.parametrize("name", ["ta001", "ta014", "ta030"])
def test_rounds_end_at_taillards_optimum(name):
    assert proof_alone(taillard.durations(name), threads=3) == (taillard.optimum(name),) * 2


def test_a_lowered_threshold_still_proves_the_truth(monkeypatch):
    monkeypatch.setattr("solvers.flow_shop.proof._LEAST_PATIENCE", 0)
    monkeypatch.setattr("solvers.flow_shop.proof._GROWTH", 1.01)
    monkeypatch.setattr("solvers.core.budget._SLICE", 1)
    for seed in range(10):
        rows = random_shop(7, 6, seed)
        assert proof_alone(rows, threads=2) == (optimum(rows),) * 2
