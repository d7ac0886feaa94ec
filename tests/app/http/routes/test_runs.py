from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.deployment import alive, children, eventually
from benchmarks.shops import check_flow_shop
from tests.support.runs import (
    SMALL,
    assert_succeeded,
    events,
    faults,
    hard,
    metrics,
    problem_document,
    searching,
    stopped,
)


def test_a_running_run_shows_its_best_and_stops_with_it(service, client):
    request = hard()
    run_id = service.submit("flow-shop", request)
    assert "result" not in searching(service, run_id)
    assert client.get(f"/v1/runs/{run_id}").headers["Retry-After"] == "1"
    pending = client.get(f"/v1/runs/{run_id}/result")
    assert (pending.status_code, pending.headers["Location"]) == (202, str(pending.url))
    best = client.get(f"/v1/runs/{run_id}/best").json()
    check_flow_shop(request, best)
    assert best["stop_reason"] is None
    run = stopped(service, run_id)
    assert_succeeded(run, request)
    assert run["result"]["stop_reason"] == "stopped"
    assert run["result"]["value"] <= best["value"]
    assert client.post(f"/v1/runs/{run_id}/stop").json() == run


def test_a_long_run_does_not_hold_up_a_short_one(service):
    long = service.submit("flow-shop", hard())
    searching(service, long)
    assert_succeeded(service.solve("flow-shop", SMALL), SMALL)
    assert service.run(long)["status"] == "running"
    stopped(service, long)


def test_a_queued_run_has_no_best_and_is_canceled(guarded):
    blocker = guarded.submit("flow-shop", hard())
    run_id = guarded.submit("flow-shop", SMALL)
    problem_document(guarded.client.get(f"/v1/runs/{run_id}/best"), 409)
    run = stopped(guarded, run_id)
    assert (run["status"], run["started_at"]) == ("canceled", None)
    searching(guarded, blocker)
    stopped(guarded, blocker)
    guarded.solve("flow-shop", SMALL)
    assert guarded.run(run_id) == run


def test_deleting_a_run_frees_its_worker_and_those_who_wait(service, client):
    run_id = service.submit("flow-shop", hard())
    searching(service, run_id)
    worker = service.worker_of(run_id)
    with ThreadPoolExecutor() as pool, client.stream("GET", f"/v1/runs/{run_id}/events") as stream:
        waiting = pool.submit(client.get, f"/v1/runs/{run_id}", headers={"Prefer": "wait=60"})
        assert client.delete(f"/v1/runs/{run_id}").status_code == 204
        problem_document(waiting.result(), 404)
        name, _, run = list(events(stream.iter_lines()))[-1]
    assert (name, run["status"]) == ("end", "canceled")
    eventually(lambda: not alive(worker))
    problem_document(client.get(f"/v1/runs/{run_id}"), 404)
    problem_document(client.delete(f"/v1/runs/{run_id}"), 404)


@pytest.mark.parametrize("run_id", ["0" * 32, "a b", "a:b", "%00", "é" * 1000], ids=range(5))
def test_an_unknown_id_is_404(client, run_id):
    for route in ("", "/result", "/best", "/events"):
        problem_document(client.get(f"/v1/runs/{run_id}{route}"), 404)


def test_events_give_each_record_live_and_then_the_end(service, client):
    run_id = service.submit("flow-shop", hard())
    with client.stream("GET", f"/v1/runs/{run_id}/events") as stream:
        assert stream.headers["content-type"].startswith("text/event-stream")
        arriving = events(stream.iter_lines())
        first = next(arriving)
        result = stopped(service, run_id)["result"]
        *records, end = [first, *arriving]
    assert [(name, data) for name, _, data in records] == [("record", one) for one in result["records"]]
    assert (end[0], end[2]["status"]) == ("end", "succeeded")
    again = client.get(f"/v1/runs/{run_id}/events", headers={"Last-Event-ID": first[1]})
    assert list(events(again.iter_lines())) == [*records[1:], end]


def test_the_list_pages_newest_first_without_results(service, client):
    made = [service.solve("flow-shop", SMALL)["id"] for _ in range(5)]
    running = service.submit("flow-shop", hard())
    searching(service, running)
    first = client.get("/v1/runs", params={"limit": 3}).json()
    client.delete(f"/v1/runs/{made[3]}")
    second = client.get("/v1/runs", params={"limit": 3, "cursor": first["next_cursor"]}).json()
    assert [run["id"] for run in first["runs"] + second["runs"]] == [running, *reversed(made)]
    assert not any("result" in run or "owner" in run for run in first["runs"])
    only = client.get("/v1/runs", params={"status": "running"}).json()
    assert ([run["id"] for run in only["runs"]], only["next_cursor"]) == ([running], None)
    stopped(service, running)


@pytest.mark.parametrize(
    "query", ["limit=0", "status=done", "cursor=abc", "state=queued", "status=queued&status=failed"]
)
def test_a_bad_list_parameter_is_named(client, query):
    assert query.partition("=")[0] in faults(client.get(f"/v1/runs?{query}"))[""]


def test_metrics_count_a_run(service):
    before = metrics(service)
    service.solve("flow-shop", SMALL)
    after = metrics(service)
    for name in (
        'taktline_runs_finished_total{status="succeeded"}',
        "taktline_run_wait_seconds_count",
        "taktline_run_duration_seconds_count",
        'taktline_run_gap_bucket{le="0"}',
    ):
        assert after[name] == before[name] + 1
    assert (after["taktline_workers"], after["taktline_queue_depth"]) == (4, 0)


def test_logs_carry_the_run_id_and_none_of_the_callers_data(service, client):
    request = {"name": "confidential", "jobs": [{"id": "confidential", "durations": [1]}]}
    client.post("/v1/flow-shop/runs?confidential", json=request | {"confidential": 1})
    run_id = service.solve("flow-shop", request)["id"]

    def said():
        return {line["message"] for line in service.log() if line.get("run_id") == run_id}

    assert eventually(lambda: said() == {"Run queued", "Run started", "Run finished"})
    assert "confidential" not in service.log_file.read_text()


def test_the_api_and_its_helpers_load_no_compiler_and_no_solver_library(service):
    for process in (*service.apis(), *children(service.apis(), "spawn_main")):
        eventually(lambda process=process: any("numpy" in mapped.path for mapped in process.memory_maps()))
        assert not any(
            name in mapped.path for mapped in process.memory_maps() for name in ("llvmlite", "ortools")
        )


def test_helpers_start_before_they_are_needed(workerless):
    eventually(lambda: workerless.helpers())
