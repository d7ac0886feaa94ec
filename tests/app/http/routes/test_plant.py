"""A plant through every route and option of a run."""

import json

import pytest

from benchmarks.deployment import ROOT
from benchmarks.instances.plant import workshop
from solvers import Result
from tests.support.plant_oracle import check_result
from tests.support.plant_requests import job, row, step
from tests.support.runs import SMALL, events, faults, searching, stopped

CASES = json.loads((ROOT / "tests/solvers/plant/cases.json").read_text(encoding="utf-8"))


def hard(time_limit=600, **options):
    """A plant that no search proves, so it runs until something ends it."""
    return workshop(30, 5, 1) | {"options": {"time_limit": time_limit, "threads": 1, **options}}


def result_of(service, request):
    run = service.solve("plant", request)
    assert run["status"] == "succeeded", run
    check_result(request, run["result"])
    return run["result"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_known_case_is_solved_and_proved(service, case):
    result = result_of(service, case["request"] | {"options": {"time_limit": 50}})
    assert (result["value"], result["status"]) == (case["optimum"], "optimal")


def test_a_running_plant_gives_its_best_its_events_and_its_records_and_stops(service, client):
    request = hard()
    run_id = service.submit("plant", request)
    with client.stream("GET", f"/v1/runs/{run_id}/events") as stream:
        progress = searching(service, run_id, 0.2)["progress"]
        best = client.get(f"/v1/runs/{run_id}/best").json()
        run = stopped(service, run_id)
        *records, end = events(stream.iter_lines())
    result = run["result"]
    assert check_result(request, result) <= check_result(request, best) <= progress["value"]
    assert (best["stop_reason"], result["stop_reason"]) == (None, "stopped")
    assert [data for _, _, data in records] == result["records"]
    assert (end[0], end[2]["progress"]["value"]) == ("end", result["value"])
    values = [record["value"] for record in result["records"]]
    assert values == sorted(values, reverse=True)
    assert values[-1] == result["value"] < result["dispatch"]["value"]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_work_limit_repeats_a_schedule_for_its_seed(service, threads):
    first, again, other = (
        result_of(service, hard(work_limit=150_000, threads=threads, seed=seed)) for seed in (1, 1, 2)
    )
    assert (first["stop_reason"], first["statistics"]["threads"]) == ("work_limit", threads)
    assert first["operations"] == again["operations"] != other["operations"]


def test_the_time_limit_and_the_target_gap_end_a_run(service):
    timed = result_of(service, hard(0.2))
    assert timed["stop_reason"] == "time_limit"
    first_gap = 1 - timed["records"][0]["lower_bound"] / timed["dispatch"]["value"]
    result = result_of(service, hard(target_gap=0.999 * first_gap))
    assert result["stop_reason"] == "target_gap"
    assert 0 < result["gap"] < first_gap


def test_dispatch_is_a_named_algorithm(service, client):
    [listed] = [one for one in client.get("/v1/algorithms").json()["problems"] if one["problem"] == "plant"]
    assert [one["name"] for one in listed["algorithms"]] == ["auto", "dispatch", "earliest_due_date"]
    result = result_of(service, hard(algorithm="dispatch"))
    assert (result["value"], result["stop_reason"]) == (result["dispatch"]["value"], "completed")
    assert {record["algorithm"] for record in result["records"]} == {"dispatch"}


def test_evaluate_gives_back_a_result_that_is_posted_as_it_is(service, client):
    plan = result_of(service, hard(algorithm="dispatch"))
    request = hard() | {"initial_schedule": plan["operations"], "now": 2_000}
    result = client.post("/v1/plant/evaluate", json=request).json()
    assert check_result(request, result) == result["baseline"] == plan["value"]
    assert (result["changed"], result["warnings"]) == ([], [])


def test_evaluate_names_what_it_lacks(client):
    request = {"jobs": [job("A"), job("B")]}
    assert faults(client.post("/v1/plant/evaluate", json=request)) == {
        "/initial_schedule": "There is no initial_schedule to evaluate."
    }
    answer = client.post("/v1/plant/evaluate", json=request | {"initial_schedule": [row("A", 0)]})
    assert "It lacks operation '1' of job 'B'." in faults(answer)["/initial_schedule"]


def test_a_fault_is_a_422_with_a_pointer(client):
    answer = client.post(
        "/v1/plant/runs", json={"machines": [{"id": "saw"}], "jobs": [job("A", step("sawn"))]}
    )
    assert faults(answer)["/jobs/0/operations/0/machine"].endswith("Did you mean 'saw'?")


@pytest.mark.parametrize(
    ("fields", "value"),
    [
        ({"jobs": [job("A", due=0, weight=2**62)], "objective": {"tardiness": 2**62}}, 2**124),
        ({"jobs": [job("A", step(duration=1e-6))], "objective": {"makespan": 1e-6}}, 1e-12),
        ({"jobs": [job("A")], "initial_schedule": [row("A", -4, actual_end=-2)]}, -2),
    ],
)
def test_values_of_any_size_reach_the_caller(service, fields, value):
    run = service.solve("plant", fields)
    assert (run["progress"]["value"], run["result"]["value"], run["result"]["gap"]) == (value, value, 0)


def test_the_api_process_loads_neither_numba_nor_or_tools(service, client):
    request = {"jobs": [job("A", due=0)], "initial_schedule": [row("A", 0)]}
    run_id = service.solve("plant", request)["id"]
    client.post("/v1/plant/evaluate", json=request).raise_for_status()
    client.get(f"/v1/runs/{run_id}/report").raise_for_status()
    [api] = service.apis()
    paths = " ".join(mapped.path for mapped in api.memory_maps())
    assert [name for name in ("numpy", "numba", "llvmlite", "ortools") if name in paths] == ["numpy"]


@pytest.mark.parametrize(
    ("problem", "sent"),
    [
        ("flow-shop", SMALL),
        ("unrelated-machines", {"jobs": [{"durations": [3, 5]}]}),
        ("single-machine", {"jobs": [{"duration": 3, "deadline": 5}]}),
    ],
)
def test_the_results_of_the_released_problems_have_no_new_field(service, problem, sent):
    released = json.loads((ROOT / "tests/promises/releases/851701a/openapi.json").read_text())["components"][
        "schemas"
    ]
    result = service.solve(problem, sent)["result"]
    assert result.keys() == released["Result"]["properties"].keys()
    assert Result.model_validate(result).model_dump().keys() == result.keys()
    for field, name in [
        ("operations", "Operation"),
        ("machines", "MachineUse"),
        ("critical_path", "PathStep"),
    ]:
        assert all(one.keys() <= released[name]["properties"].keys() for one in result[field] or ())
