"""benchmarks/callers.py times these. Here they must get the right answers, with bounded work."""

from difflib import get_close_matches
from random import Random

import pytest

from benchmarks.instances import costly
from benchmarks.shops import check_plant, plant
from solvers import Plant, solve
from solvers.core.requests.reading import check
from solvers.core.solver import Solver
from solvers.core.values.faults import Refusal
from solvers.core.values.limits import Limits


@pytest.fixture
def compared(monkeypatch):
    """The pairs of letters of each comparison of names."""
    counts = []

    def counting(name, known, n):
        counts.append(len(name) * sum(map(len, known)))
        return get_close_matches(name, known, n)

    monkeypatch.setattr("solvers.core.values.faults.get_close_matches", counting)
    return counts


def test_every_unknown_name_is_refused_but_hints_have_one_budget(compared):
    with pytest.raises(Refusal) as refused:
        check(Plant, costly.similar_names(), Limits())
    assert len(refused.value.faults) == 50
    assert "Did you mean" in refused.value.faults[0].detail
    assert 0 < sum(compared) < 1e6


def test_hints_in_warnings_share_that_budget_and_the_next_request_has_its_own(compared):
    for _ in range(2):
        compared.clear()
        check(Plant, costly.mistyped_families(), Limits())
        assert 0 < sum(compared) < 1e6


def test_ordinary_typing_errors_all_get_their_hints():
    machines = [{"id": f"lathe {number}"} for number in range(200)]
    jobs = [{"operations": [{"machine": f"lahte {number}", "duration": 1}]} for number in range(100, 150)]
    with pytest.raises(Refusal) as refused:
        check(Plant, {"machines": machines, "jobs": jobs}, Limits())
    for number, fault in enumerate(refused.value.faults, 100):
        assert fault.detail.endswith(f"Did you mean 'lathe {number}'?")


def test_too_many_shifts_are_refused():
    with pytest.raises(Refusal, match="open more than 5,000,000 times"):
        check(Plant, costly.dense_shifts(), Limits())


def test_unbroken_work_that_fits_no_gap_starts_behind_the_last():
    result = solve(Plant.model_validate(costly.narrow_gaps(2_000, 50) | {"options": {"work_limit": 10_000}}))
    assert result.start == 20_000


def test_cp_sat_gives_up_when_the_runs_memory_is_full(monkeypatch):
    readings = iter(range(0, 2**62, 2**20))
    monkeypatch.setattr("solvers.plant.proof.cp_sat.resident_memory", lambda: next(readings))
    sent = plant(Random(0), 10, 3, threads=1, work_limit=500_000)
    request = Plant.model_validate(sent)
    request.warm_up()
    result = Solver(request, memory=2**22).solve()
    assert (result.status, result.stop_reason) == ("feasible", "work_limit")
    assert "A proof would need more memory than the run may use." in result.warnings
    check_plant(sent, result.model_dump())
