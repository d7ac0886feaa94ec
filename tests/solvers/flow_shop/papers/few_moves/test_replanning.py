from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import solve
from solvers.core.solver import Solver
from solvers.flow_shop.insertion.pricing import empty_line
from solvers.flow_shop.insertion.single_move import WideShop
from solvers.flow_shop.move_distance import distance, fewest_moves
from solvers.flow_shop.papers.few_moves import local_search
from solvers.flow_shop.papers.few_moves.estimates import delta, estimate
from solvers.flow_shop.prepared_shop import make_shop
from tests.support import taillard
from tests.support.sequences import (
    applied,
    best_within,
    distances,
    makespan,
    moved,
    optimum,
    order_of,
    problem,
    random_shop,
    shops,
)


def estimated(rows):
    line = empty_line(WideShop(np.array(rows)))
    return line, estimate(line, np.arange(len(rows)))


def test_the_distance_is_the_true_fewest_moves():
    source = np.array([3, 0, 5, 1, 4, 2])
    for places, fewest in distances(6, 5).items():
        target = source[list(places)]
        assert distance(source, target) == fewest
        moves = [
            {"job": str(job), "after": None if after is None else str(after)}
            for job, after in fewest_moves(source, target)
        ]
        assert applied(source, moves) == [str(job) for job in target]


@given(shops(10))
def test_no_move_gains_more_than_its_delta(rows):
    line, estimates = estimated(rows)
    order = range(len(rows))
    for path, gains in zip(estimates.rows, estimates.gains, strict=True):
        assert sum(sum(rows[job][path[job] : path[job + 1] + 1]) for job in order) == makespan(rows, order)
        for source in order:
            deltas = [delta(line, path, source, target + (target > source)) for target in order]
            assert gains[source] == max(deltas)
            for target in order:
                assert estimates.makespan - makespan(rows, moved(order, source, target)) <= deltas[target]


def test_no_eliminated_composition_was_an_improvement():
    eliminated = {1: 0, 2: 0, 3: 0}
    for seed, s in product(range(30), eliminated):
        rows = random_shop(7, 2 + seed % 3, seed, longest=(4, 99)[seed % 2])
        _, estimates = estimated(rows)
        ceiling = estimates.makespan - seed % 3
        sets = np.array(list(combinations(range(7), s)))
        for jobs in sets[~estimates.may_beat(sets, ceiling)].tolist():
            eliminated[s] += 1
            for places in permutations(range(7), s):
                order = [job for job in range(7) if job not in jobs]
                for place, job in sorted(zip(places, jobs, strict=True)):
                    order.insert(place, job)
                assert makespan(rows, order) >= ceiling
    assert min(eliminated.values()) > 10


@settings(max_examples=150)
@given(
    shops(7), st.integers(0, 4), st.randoms(), st.sampled_from([{}, {"threads": 3}, {"work_limit": 10**9}])
)
def test_max_moves_finds_the_best_within_its_distance(rows, most, random, options):
    initial = random.sample(range(len(rows)), len(rows))
    result = solve(problem(rows, initial, max_moves=most, **options))
    least, fewest = best_within(rows, initial, most)
    assert (result.value, result.baseline) == (least, makespan(rows, initial))
    assert result.stop_reason == ("proved" if result.status == "optimal" else "completed")
    assert applied(initial, result.moves) == result.sequence
    assert len(result.moves) == fewest or most >= len(rows) - 1
    assert result.lower_bound <= optimum(rows)
    assert best_within(rows, order_of(result), result.s_optimal or 0)[0] == result.value


@pytest.mark.parametrize("seed", range(6))
def test_max_moves_across_several_vectors_of_slots(seed):
    rows, initial = random_shop(18, 6, seed), range(18)
    assert solve(problem(rows, initial, max_moves=2)).value == best_within(rows, initial, 2)[0]


@given(shops(7), st.integers(1, 3), st.sampled_from([1, 2]))
def test_s_optimal_proves_what_it_reports(rows, s, threads):
    initial = range(len(rows))
    result = solve(problem(rows, initial, algorithm="s_optimal", parameters={"s": s}, threads=threads))
    assert result.s_optimal == s
    assert best_within(rows, order_of(result), s)[0] == result.value
    assert result.lower_bound <= optimum(rows)


@given(shops(6))
def test_without_s_the_descent_ends_at_a_proved_optimum(rows):
    result = solve(problem(rows, algorithm="s_optimal"))
    assert (result.status, result.value, result.s_optimal) == (
        "optimal",
        optimum(rows),
        max(1, len(rows) - 1),
    )


@pytest.mark.parametrize("work", [1, 100, 200, 400, 800, 1600])
def test_a_descent_that_is_cut_short_reports_only_what_it_proved(work):
    rows = random_shop(7, 6, work)
    result = solve(problem(rows, range(7), algorithm="s_optimal", work_limit=work))
    assert best_within(rows, order_of(result), result.s_optimal)[0] == result.value
    assert work > 1 or result.s_optimal == 0


@pytest.mark.parametrize("most", [1, 2, 3])
def test_the_local_search_alone_reaches_the_exhaustive_answer(most):
    rows, initial = taillard.durations("ta011"), list(range(19, -1, -1))
    search = Solver(problem(rows, initial, work_limit=50_000)).search
    search.offer(np.array(initial), makespan(rows, initial), "initial")
    local_search.improve(make_shop(np.array(rows)), search, np.array(initial), most)
    assert search.value == makespan(rows, search.plan) == solve(problem(rows, initial, max_moves=most)).value
    assert distance(np.array(initial), search.plan) <= most


def test_ten_moves_on_two_hundred_jobs_beat_three_and_repeat():
    rows, initial = taillard.durations("ta101"), range(200)
    three, ten, again = (
        solve(problem(rows, initial, max_moves=most, work_limit=300_000, threads=2)) for most in (3, 10, 10)
    )
    assert ten.stop_reason == "work_limit"
    assert ten.lower_bound <= taillard.optimum("ta101") < ten.value < three.value < ten.baseline
    assert len(ten.moves) <= 10
    assert applied(initial, ten.moves) == ten.sequence == again.sequence


def test_replanning_goes_on_from_a_restored_record():
    rows, initial = taillard.durations("ta052"), range(50)
    solver = Solver(problem(rows, initial, max_moves=8, work_limit=5_000))
    first = solver.solve()
    longer = problem(rows, initial, max_moves=8, work_limit=100_000)
    resumed = Solver(longer, resume=solver.search.checkpoint()).solve()
    assert resumed.value <= first.value
    assert len(resumed.moves) <= 8


@pytest.mark.parametrize("options", [{}, {"max_moves": 99}, {"pipeline": [["beam_search"]]}])
def test_a_plan_that_is_not_beaten_comes_back_with_no_moves(options, monkeypatch):
    def drift(shop, search, parameters):
        search.prefer(search.plan[[1, 0, *range(2, shop.jobs)]], search.value)

    monkeypatch.setattr("solvers.flow_shop.portfolio.auto.run", drift)
    monkeypatch.setattr("solvers.flow_shop.beam.beam_search.run", drift)
    rows = [[5, 1, 7], [5, 1, 7], *random_shop(8, 3)]
    result = Solver(problem(rows, range(10), **options)).solve()
    assert (result.value, result.moves) == (result.baseline, [])
