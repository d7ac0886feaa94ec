"""The iterated local search's prices against the plain timing."""

from random import Random

import numba
import numpy as np
import pytest

from solvers import Plant
from solvers.plant.search import shapes
from solvers.plant.search.parallel.alike import chain as chains
from solvers.plant.search.parallel.alike.moves import list_moves, make_moves
from tests.support.plants import like_machines


@numba.njit
def priced_moves(chain, moves, job, most):
    chains.retime(chain)
    found = []
    for move in moves.listed[: list_moves(chain, moves, job)]:
        before = chain.order.copy()
        chains.exchange(chain, move.a, move.b, move.c, move.d)
        found.append((chains.price(chain, move.a, move.b, move.c, move.d, 10**9, most), chain.order.copy()))
        for position in range(len(before)):
            chain.order[position] = before[position]
    return found


def test_a_price_is_exact_below_its_limit_and_no_gain_is_passed_over():
    checked = 0
    for seed in range(25):
        instance = Plant.model_validate(like_machines(Random(seed), 7)).instance
        shop = instance.shop
        chain = chains.make_chain(shop, chains.changeovers_of(shop))
        random = np.random.default_rng(seed)
        chain.order[:] = [
            7,
            *random.permutation([*range(7), *range(8, 7 + shop.machines)]),
            7 + shop.machines,
        ]

        def value(order, instance=instance):
            return instance.value(instance.shop.plan(*chains.decisions_of(instance.shop, order)))

        before = value(chain.order)
        for most in (0, 10**9):
            for added, order in priced_moves(chain, make_moves(chain, 2, 10**9), seed % 7, most):
                assert sorted(order) == list(range(len(order)))
                assert min(added, most) == min(value(order) - before, most), seed
                checked += 1
    assert checked > 1000


@pytest.mark.parametrize(
    "change",
    [
        lambda sent: sent["jobs"][0].update(release=50),
        lambda sent: sent["machines"][0].update(downtime=[{"start": 4, "end": 9}]),
        lambda sent: sent["objective"].update(late_jobs=1),
        lambda sent: sent["objective"].update(makespan=1),
        lambda sent: sent["objective"].update(max_tardiness=1),
        lambda sent: sent["machines"].append({"id": "unused by all"}),
    ],
)
def test_a_plant_with_another_rule_or_term_is_left_to_annealing(change):
    sent = like_machines(Random(0), 7)
    assert shapes.suits_chain(Plant.model_validate(sent).instance.shop)
    change(sent)
    assert not shapes.suits_chain(Plant.model_validate(sent).instance.shop)
