"""The search over the longest jobs' order and its bound, against enumeration."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import solve
from solvers.core.kernels.jit import kernel
from solvers.flow_shop.prepared_shop import make_shop
from solvers.flow_shop.proof.from_ends.threads import Proof
from solvers.flow_shop.proof.longest_jobs import branching, chain_bound
from solvers.flow_shop.proof.rounds import Rounds
from tests.support.lanes import LANE_FACTORS, stretched
from tests.support.sequences import lots, makespan, optimum, problem, random_shop, searching, shops

small_lots = st.builds(lots, st.integers(1, 7), st.integers(1, 6), st.integers(0, 10**6))
either = shops(most_jobs=7) | small_lots


@kernel
def best_bound(game, size, into, plays):
    if size > 1:
        chain_bound.extend(game, size - 1, into)
    best = 0.0
    for _ in range(plays):
        best = max(best, chain_bound.play(game, size))
    return best


@given(either, st.sampled_from(list(LANE_FACTORS)), st.randoms(use_true_random=False))
def test_no_sequence_with_a_spine_is_below_its_bound(rows, lane, draw):
    rows = stretched(rows, lane)
    game = chain_bound.make_game(make_shop(np.array(rows)), len(rows))
    values = {order: makespan(rows, order) for order in permutations(range(len(rows)))}
    for size in range(1, len(rows) + 1):
        bound = best_bound(game, size, draw.randrange(size), draw.choice([1, 5, 300]))
        jobs = game.original[game.spines[size, :size]].tolist()
        values = {order: value for order, value in values.items() if [j for j in order if j in jobs] == jobs}
        assert bound <= min(values.values())


@pytest.mark.parametrize("jobs", [15, 16, 17, 33, 700])
@pytest.mark.parametrize("machines", [1, 3, 60])
@pytest.mark.parametrize("longest", [99, 2**25, 2**45])
def test_rounding_never_lifts_a_tight_bound_too_far(jobs, machines, longest):
    # Where each job is equally long on all machines, every sequence has the same makespan.
    for seed in range(5):
        times = np.random.default_rng(seed).integers(longest // 2, longest, jobs)
        best = int(times.sum() + (machines - 1) * times.max())
        game = chain_bound.make_game(make_shop(np.repeat(times[:, None], machines, axis=1)), 1)
        assert best * (1 - 1e-4) < best_bound(game, 1, 0, 300) <= best


def alone(rows, largest):
    shop, search = searching(rows, work_limit=10**7)
    search.run(branching.steps(shop, search, Rounds(search, 1), largest))
    return shop, search


@given(either, st.sampled_from(list(LANE_FACTORS)), st.integers(0, 3))
def test_whole_spines_end_at_the_optimum(rows, lane, copies):
    rows = stretched(rows, lane)
    rows = (rows[:1] * copies + rows)[:7]
    _, search = alone(rows, len(rows))
    assert search.lower_bound == search.value
    assert makespan(rows, search.plan) == optimum(rows)


@given(either, st.integers(1, 6))
def test_short_spines_give_up_with_a_true_bound(rows, largest):
    shop, search = alone(rows, min(largest, len(rows)))
    assert search.lower_bound <= optimum(shop.durations.tolist())
    assert search.stop_reason != "work_limit"


@pytest.mark.parametrize("seed", range(6))
def test_shops_that_span_vectors(seed):
    usual, *odd = lots(4, 4, seed)
    rows = odd + [usual] * 15
    orders = (
        [at.index(place) if place in at else 3 for place in range(18)] for at in permutations(range(18), 3)
    )
    _, search = alone(rows, len(rows))
    assert search.lower_bound == search.value
    assert makespan(rows, search.plan) == min(makespan(rows, order) for order in orders)


def test_auto_lifts_the_bound_of_lots_past_the_search_from_the_ends():
    rows = lots(40, 10)
    shop, from_ends = searching(rows, work_limit=400_000)
    from_ends.run(Proof(shop, from_ends, from_ends.memory).steps(0))
    assert solve(problem(rows, threads=2, work_limit=400_000)).lower_bound > 1.005 * from_ends.lower_bound


def test_the_first_sequence_has_short_jobs_at_the_ends_and_beats_random_ones():
    rows = (np.array(random_shop(200, 10, longest=20)) + random_shop(200, 1, seed=1)).tolist()
    shop, search = searching(rows)
    steps = branching.first_sequence(shop, search)
    with pytest.raises(StopIteration) as end:
        while True:
            next(steps)
    sequence = end.value.value.tolist()
    assert sorted(sequence) == list(range(200))
    lengths = np.array(rows)[sequence].sum(axis=1)
    assert max(lengths[:10].max(), lengths[-10:].max()) < np.median(lengths)
    others = (np.random.default_rng(seed).permutation(200) for seed in range(20))
    assert makespan(rows, sequence) < min(makespan(rows, other) for other in others)


def test_only_jobs_of_unlike_lengths_count_as_long():
    assert make_shop(np.array(lots(50, 10))).has_long_jobs
    assert not make_shop(np.array(random_shop(50, 10))).has_long_jobs
