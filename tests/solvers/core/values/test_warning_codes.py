import pickle
from typing import get_args

from benchmarks.deployment import ROOT
from solvers import FlowShop, Plant, evaluate
from solvers.core.search.checkpoint import Checkpoint
from solvers.core.values.warnings import Code, Coded


def test_each_warning_has_its_code_beside_it():
    jobs = [{"operations": [{"machine": "m", "duration": 0.1234567}]}]
    plant = evaluate(
        Plant(jobs=jobs, progress=[], objective={"makespan": 1, "changes": 1}, warnings=["Mine."])
    )
    assert (plant.warning_codes, plant.warnings[0]) == (
        ["from_request", "times_rounded", "idle_term"],
        "Mine.",
    )
    line = evaluate(
        FlowShop(jobs=[{"durations": [1, 0]}, {"durations": [1, 1]}], initial_sequence=["J1", "J2"])
    )
    assert (line.warning_codes, [*map(type, line.warnings)]) == (["zero_durations"], [str])


def test_a_warning_keeps_its_code_in_another_process_and_has_one_in_an_old_checkpoint():
    assert pickle.loads(pickle.dumps(Coded("search_cut", "Cut."))).code == "search_cut"
    [old] = Checkpoint.model_construct(warnings=["Cut."]).coded_warnings()
    assert (old, old.code) == ("Cut.", "other")


def test_every_code_is_documented():
    page = (ROOT / "docs/using/api.md").read_text("utf-8")
    assert [code for code in get_args(Code) if f"`{code}`" not in page] == []
