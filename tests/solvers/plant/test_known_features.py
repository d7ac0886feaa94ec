"""A bound, a proof or a hand-over stays out of a plant with a rule that it does not know."""

from dataclasses import replace

import pytest

from solvers import Plant
from solvers.core.solver import Solver
from solvers.plant import hand_over, proof
from solvers.plant.bounds import prices, root
from solvers.plant.proof import cp_sat, subsets
from solvers.plant.rules.earliest_ends import earliest_ends
from solvers.plant.rules.features import BASIC, FLOOR_RULES, Feature


def with_a_future_rule():
    features = object.__new__(Feature)
    features._value_ = BASIC.value | 2 * max(one.value for one in Feature)
    return features


def methods_that_take_part(features):
    jobs = [{"operations": [{"machine": "M", "duration": duration}]} for duration in (3, 1, 2)]
    taking_part = set()
    for objective in ("makespan", "flow_time"):
        plant = Plant(jobs=jobs, objective={objective: 1}, options={"time_limit": 300})
        search, known = Solver(plant).search, plant.instance
        shop, ends = replace(known.shop, features=features), known.earliest_ends
        instance = replace(known, remainder=known.remainder._replace(shop=shop))
        signs = {
            "root_bound": root.root_bound(shop, ends, known.horizon),
            "time_prices": list(prices.steps(shop, ends, known.horizon, search)),
            "cp_sat": cp_sat.share(shop),
            "proof": proof.steps(instance, search),
            "dynamic_programme": subsets.suits(shop),
            "hand_over": hand_over.twin(instance),
        }
        taking_part |= {name for name, sign in signs.items() if sign}
    return taking_part


GENERAL = {"root_bound", "time_prices", "cp_sat", "proof"}


def test_all_know_the_basic_rules():
    assert methods_that_take_part(BASIC) == GENERAL | {"dynamic_programme", "hand_over"}


@pytest.mark.parametrize("feature", FLOOR_RULES, ids=lambda feature: feature.name)
def test_only_the_general_ones_know_a_floor_rule(feature):
    assert methods_that_take_part(BASIC | feature) == GENERAL


def test_none_knows_a_future_rule():
    assert methods_that_take_part(with_a_future_rule()) == set()
    shop = Plant(jobs=[{"operations": [{"machine": "M", "duration": 1}]}]).instance.shop
    with pytest.raises(AssertionError):
        earliest_ends(replace(shop, features=with_a_future_rule()))
