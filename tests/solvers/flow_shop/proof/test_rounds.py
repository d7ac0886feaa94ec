"""How thresholds are chosen, for an imagined search whose work grows evenly with the threshold."""

import math

import pytest

from solvers.flow_shop.proof.rounds import Rounds
from tests.support.sequences import random_shop, searching


@pytest.mark.parametrize("work_limit", [10**6, 2 * 10**6, 4 * 10**6, 8 * 10**6])
def test_the_last_round_that_ends_uses_much_of_the_budget(work_limit):
    _, search = searching(random_shop(100, 20), work_limit=work_limit)
    rounds, root, last = Rounds(search, 1), search.lower_bound, 0
    while search.budget.work + (work := math.exp(((limit := rounds.limit()) - root) / 10)) <= work_limit:
        search.budget.work += math.ceil(work)
        rounds.work = last = work
        rounds.end(limit)
    assert last > 0.4 * work_limit


def test_an_overtaken_round_is_dropped_and_proves_nothing():
    _, search = searching(random_shop(100, 20))
    rounds, bound = Rounds(search, 1), search.lower_bound + 50
    search.prove(bound, "other")
    assert rounds.limit() == 0
    rounds.end(0)
    assert (search.lower_bound, rounds.raised_to, rounds.limit()) == (bound, 0, bound + 1)
