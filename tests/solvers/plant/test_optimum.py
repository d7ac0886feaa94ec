import json
from pathlib import Path

import pytest
from hypothesis import given, settings

from tests.support.plant_oracle import optimum
from tests.support.plants import solved, tiny_plants

CASES = json.loads(Path(__file__).with_name("cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_oracle_and_the_solver_both_reach_a_cases_optimum(case):
    result = solved(case["request"])
    assert (result.status, result.value, optimum(case["request"])) == ("optimal", *[case["optimum"]] * 2)


@pytest.mark.parametrize("threads", [1, 2])
@settings(max_examples=60)
@given(plant=tiny_plants())
def test_a_tiny_plant_is_proved_at_its_optimum(threads, plant):
    result = solved(plant, threads=threads)
    assert (result.status, result.value) == ("optimal", optimum(plant))
