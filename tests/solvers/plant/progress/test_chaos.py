"""No bookings, however wrong, are refused. Every Result has passed the plant's own check."""

import pytest

from solvers import Plant, solve
from tests.support.by_hand import by_hand
from tests.support.chaos import with_chaos
from tests.support.floor import floor_plant
from tests.support.plants import tiny_plant
from tests.support.running_floor import check_future


def chaotic(seed):
    size = [5, 8, 14][seed // 3 % 3]
    plant = (
        floor_plant(seed, part=1 + seed % 2, operations=size)
        if seed % 3
        else tiny_plant(seed, replanned=False, operations=size)
    )
    return with_chaos(plant, by_hand(plant)["operations"], seed)


@pytest.mark.parametrize("first", range(0, 240, 60))
def test_any_progress_has_a_plan_and_a_baseline(first):
    for seed in range(first, first + 60):
        request = chaotic(seed)
        result = by_hand(request)
        check_future(request, result, request["now"])
        assert result["baseline"] is not None


def test_the_searches_agree_with_the_check_under_any_progress():
    for seed in range(240, 300):
        request = chaotic(seed)
        result = solve(Plant(**request | {"options": {"work_limit": 10_000, "threads": 1}}))
        check_future(request, result.model_dump(mode="json"), request["now"])
        assert result.lower_bound <= result.value <= result.baseline
