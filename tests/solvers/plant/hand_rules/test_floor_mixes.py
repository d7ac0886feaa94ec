"""Both hand rules and `evaluate`, against the oracle, over seeded mixes of all the floor rules."""

import pytest

from tests.support.floor import check_result, floor_plant
from tests.support.plant_requests import evaluated, solved

HAND_RULES = ("dispatch", "earliest_due_date")


def mix(seed):
    size = (5, 6, 14, 30)[seed // 6 % 4]
    return floor_plant(seed, part=1 + seed % 2, replanned=seed % 3 == 0, operations=size, fine=seed % 5 == 0)


def posted_back(request, result, **fields):
    return request | {"initial_schedule": result["operations"], **fields}


def is_no_worse(later, result):
    value = result["gain"]["planned"]["value"]
    return later["baseline"] <= value + 1e-12 * abs(value)


@pytest.mark.parametrize("seed", range(96))
@pytest.mark.parametrize("algorithm", HAND_RULES)
def test_a_hand_rule_keeps_every_rule_and_is_no_worse_when_posted_back(algorithm, seed):
    request = mix(seed)
    result = solved(request, algorithm=algorithm)
    check_result(request, result)
    if "initial_schedule" not in request:
        assert result[algorithm] == {"value": result["value"], "kpis": result["kpis"]}

    now = request.get("now", 0)
    starts = sorted(row["start"] for row in result["operations"] if row["start"] >= now)
    for moment in {now, *starts[len(starts) // 3 :: len(starts) // 2 + 1]}:
        again = posted_back(request, result, now=moment)
        later = evaluated(again)
        check_result(again, later)
        assert is_no_worse(later, result), moment
