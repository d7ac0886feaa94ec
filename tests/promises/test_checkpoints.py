"""A checkpoint that 48d4baa stored still opens where a correction has changed its plan's value."""

import json

from solvers.core.solver import Solver
from workers.store.checkpoints import read_checkpoint
from workers.store.results import Snapshot

# The wait counted from the origin then, so the job ended at 6. It now counts from the release.
REQUEST = {
    "jobs": [{"release": -10, "operations": [{"machine": "M", "duration": 1, "wait_before": 5}]}],
    "objective": {"flow_time": 1},
    "options": {"algorithm": "dispatch"},
}


def snapshot(value, **fields):
    statistics = {"elapsed": 0.1, "nodes": 0, "iterations": 0, "threads": 1}
    checkpoint = {
        "plan": [0, 0],
        "improvements": [[0.1, value, value, "dispatch", None]],
        "statistics": statistics,
    }
    return Snapshot("plant", json.dumps(REQUEST).encode(), json.dumps(checkpoint | fields).encode(), None)


def test_its_best_result_has_the_corrected_value_and_a_true_bound():
    result = snapshot(6).result()
    assert (result.value, result.lower_bound, [one["value"] for one in result.records]) == (1, 1, [6, 1])


def test_it_resumes_without_its_old_bound():
    stored = snapshot(6)
    request = stored.request()
    result = Solver(request, resume=read_checkpoint(stored.checkpoint, request, to_resume=True)).solve()
    assert (result.value, result.lower_bound, result.status) == (1, 1, "optimal")


def test_a_checkpoint_of_today_is_not_corrected():
    stored = snapshot(6, warning_codes=[])
    assert read_checkpoint(stored.checkpoint, stored.request()).improvements[-1].value == 6
