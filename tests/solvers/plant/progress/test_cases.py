"""Requests under progress, whose optimum and repairs were worked out on paper."""

import json
from pathlib import Path

import pytest

from solvers import Plant, solve

CASES = json.loads(Path(__file__).with_name("cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_a_case_has_its_optimum_and_its_repairs(case):
    result = solve(Plant(**case["request"], options={"work_limit": 20_000, "threads": 1}))
    assert result.value == case["optimum"]
    assert sorted(repair["code"] for repair in result.repairs or ()) == case["repairs"]
    assert result.baseline is not None or "progress" not in case["request"]
