import gzip
import json
import random
import socket
from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

from app.http.description.examples import EXAMPLES
from benchmarks.shops import check_flow_shop, flow_shop
from solvers.problems import PROBLEMS
from tests.support import taillard
from tests.support.runs import (
    SMALL,
    assert_succeeded,
    faults,
    hard,
    metrics,
    problem_document,
    searching,
    stopped,
)

RUNS = "/v1/flow-shop/runs"
WAIT = {"Prefer": "wait=60"}


def rows(*durations, **more):
    return {"jobs": [{"durations": row} for row in durations], **more}


def due(*pairs, **more):
    return {"jobs": [{"duration": duration, "deadline": deadline} for duration, deadline in pairs], **more}


def down(*machines):
    return [{"downtime": [{"start": start, "end": end} for start, end in periods]} for periods in machines]


# The worked example of Zgurovsky, Pavlov and Khalus.
PAPER = [(99, 240), (28, 260), (62, 249), (98, 514), (45, 481), (74, 449)]

KNOWN = {
    "the paper's example": ("single-machine", due(*PAPER), {"value": 264, "start": 71}),
    "the same from an earlier start": ("single-machine", due(*PAPER, start=20), {"value": 570, "start": 20}),
    "the greedy rule is wrong": ("single-machine", due((1, 4), (3, 8), (4, 8)), {"value": 5, "start": 0}),
    "9 of work due by 8": ("single-machine", due((5, 6), (4, 8), (1, 30)), {"status": "infeasible"}),
    "a slow machine stays idle": ("unrelated-machines", rows([1, 10], [1, 10]), {"value": 2}),
    "a window filled exactly": ("unrelated-machines", rows([4], [3], machines=down([(4, 6)])), {"value": 9}),
    "no gap is long enough": (
        "unrelated-machines",
        rows([8], machines=down([(7, 24), (31, 48)])),
        {"value": 56},
    ),
    "untidy downtime and a barred machine": (
        "unrelated-machines",
        rows([3, None], [2, 6], [4, 4], machines=down([(8, 10), (0, 2), (1, 3)], [(5, 6)])),
        {"value": 8},
    ),
    "skipped machines": ("flow-shop", rows([3, 0, 4], [0, 5, 1], [2, 2, 2]), {"value": 11}),
    "a single operation": ("flow-shop", rows([7]), {"value": 7}),
    "64-bit times": (
        "flow-shop",
        rows([3_000_000_001, 2_000_000_000], [1_000_000_000, 4_000_000_003], [2_500_000_000, 1]),
        {"value": 7_000_000_004},
    ),
    "exact decimals": ("flow-shop", rows([0.1, 0.2]), {"value": 0.3}),
}


@pytest.mark.parametrize("case", KNOWN)
def test_known_answers(service, case):
    problem, request, expected = KNOWN[case]
    run = service.solve(problem, request)
    assert run["status"] == "succeeded"
    for field, value in ({"status": "optimal"} | expected).items():
        assert repr(run["result"][field]) == repr(value)


def test_a_poller_follows_location_to_a_proved_optimum(client):
    request = taillard.request("ta001", time_limit=60) | {"name": "week 51"}
    answer = client.post(RUNS, json=request)
    assert answer.status_code == 202
    assert answer.headers["Operation-Location"].endswith(f"/v1/runs/{answer.json()['id']}")
    assert answer.headers["Location"] == answer.headers["Operation-Location"] + "/result"
    final = client.get(answer.headers["Location"], headers=WAIT)
    assert final.status_code == 200
    assert "Retry-After" not in final.headers
    run = final.json()
    assert_succeeded(run, request)
    assert (run["name"], run["problem"], run["result"]["status"]) == ("week 51", "flow-shop", "optimal")
    assert run["progress"]["value"] == run["result"]["value"] == taillard.optimum("ta001")
    assert run["created_at"] <= run["started_at"] <= run["finished_at"]


def test_prefer_wait_gives_200_only_for_a_run_that_ends_in_time(service, client):
    quick = client.post(RUNS, json=SMALL, headers={"Prefer": "respond-async, wait=60"})
    assert (quick.status_code, quick.json()["result"]["value"]) == (200, 8.5)
    slow = client.post(RUNS, json=hard(), headers={"Prefer": "wait=0.2"})
    assert (slow.status_code, slow.headers["Retry-After"]) == (202, "1")
    stopped(service, slow.json()["id"])


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize(("route", "status"), [("runs", "succeeded"), ("evaluate", "feasible")])
def test_the_examples_of_swagger_ui_run_as_they_are(client, problem, route, status):
    operation = client.get("/openapi.json").json()["paths"][f"/v1/{problem}/{route}"]["post"]
    examples = operation["requestBody"]["content"]["application/json"]["examples"]
    assert examples
    for example in examples.values():
        answer = client.post(f"/v1/{problem}/{route}", json=example["value"], headers=WAIT)
        assert answer.json()["status"] == status


def test_evaluate_times_the_plan_as_it_is_and_queues_nothing(service, client):
    before = metrics(service)["taktline_runs_submitted_total"]
    request = SMALL | {"initial_sequence": ["B", "A"]}
    result = client.post("/v1/flow-shop/evaluate", json=request).json()
    assert (result["sequence"], result["value"]) == (["B", "A"], 12)
    check_flow_shop(request, result)
    assert "/initial_sequence" in faults(client.post("/v1/flow-shop/evaluate", json=SMALL))
    assert metrics(service)["taktline_runs_submitted_total"] == before


def test_evaluate_names_the_late_jobs(client):
    request = EXAMPLES["single-machine"]["present_plan"][1] | {"start": 140}
    assert "brioche" in " ".join(faults(client.post("/v1/single-machine/evaluate", json=request)).values())


def test_highs_solves_the_lp_file_and_a_large_shop_is_refused(client, tmp_path):
    (tmp_path / "model.lp").write_bytes(client.post("/v1/flow-shop/milp", json=SMALL).content)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(8.5)
    assert "/jobs" in faults(client.post("/v1/flow-shop/milp", json=flow_shop(random.Random(0), 2000, 20)))


def test_results_of_many_parts_arrive_whole(service, client):
    request = flow_shop(random.Random(2), 1500, 40, time_limit=0.05)
    run = service.solve("flow-shop", request)
    assert_succeeded(run, request)
    assert client.get(f"/v1/runs/{run['id']}/best").json() == run["result"]
    evaluated = client.post(
        "/v1/flow-shop/evaluate", json=request | {"initial_sequence": run["result"]["sequence"]}
    )
    assert len(evaluated.content) > 3 * 2**20
    assert evaluated.json()["operations"] == run["result"]["operations"]


def test_ids_come_back_as_they_were_sent(client):
    sent = ["1.50", "1e3", "-0", "7", "1.5", '"Größe \\ud83d\\udd27\\n"', '""']
    jobs = ", ".join(f'{{"id": {text}, "durations": [1.25]}}' for text in sent)
    body = f'{{"jobs": [{jobs}], "machines": [{{"id": 2.0}}], "initial_sequence": [{", ".join(sent)}]}}'
    result = client.post(RUNS, content=body, headers=WAIT).json()["result"]
    assert sorted(result["sequence"]) == sorted(["1.50", "1e3", "-0", "7", "1.5", "Größe 🔧\n", ""])
    assert result["machines"][0]["id"] == "2.0"


def test_a_bad_request_is_refused_and_nothing_is_queued(service, client):
    before = metrics(service)["taktline_runs_submitted_total"]
    request = {"jobs": [{"id": "axle", "durations": [1, -2]}], "options": {"a/b~": 1}}
    found = faults(client.post(RUNS, json=request))
    assert set(found) == {"/jobs/0/durations/1", "/options/a~1b~0"}
    assert "axle" in found["/jobs/0/durations/1"]
    assert metrics(service)["taktline_runs_submitted_total"] == before


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"", 400),
        (b'{"jobs": [', 400),
        (b"\xff\xfe\xfd", 400),
        (b"[" * 100_000, 400),
        (b'{"name": ' + b"9" * 5000 + b"}", 400),
        (b"null", 422),
        (b'{"name": ' + b"[" * 500 + b"]" * 500 + b"}", 422),
        (b'{"jobs": [{"durations": [NaN, Infinity, 1e999, true, "1"]}]}', 422),
        (b'{"jobs": [{"id": "\\ud800", "durations": [1, -1]}]}', 422),
        (b'{"jobs": [{"durations": [1], "\\ud800": 1}]}', 422),
        (b'{"jobs": [{"durations": [1]}], "\\ud800": {"a": 1, "a": 2}}', 422),
        (b'{"jobs": [{"durations": [1]}], "options": {"algorithm": "\\ud800"}}', 422),
        (b'{"jobs": [{"durations": [1]}], "options": {"time_limit": 1' + b"0" * 400 + b"}}", 422),
    ],
    ids=lambda value: repr(value)[:60],
)
def test_no_body_gives_a_500(client, body, status):
    problem_document(client.post(RUNS, content=body), status)


def test_a_compressed_body_is_named_as_the_cause(client):
    body = gzip.compress(json.dumps(SMALL).encode())
    answer = client.post(RUNS, content=body, headers={"Content-Encoding": "gzip"})
    assert "gzip" in problem_document(answer, 400)["detail"]


def test_unknown_routes_and_methods_get_problem_documents(client):
    problem_document(client.post("/v1/job-shop/runs", json=SMALL), 404)
    problem_document(client.put(RUNS, json=SMALL), 405)


def test_an_offer_to_switch_to_http_2_does_not_lose_the_body(client):
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAMAAABk"}
    assert_succeeded(client.post(RUNS, json=SMALL, headers=offer | WAIT).json(), SMALL)


def test_headers_without_end_are_refused(service):
    with socket.create_connection(("127.0.0.1", service.settings["port"]), timeout=60) as connection:
        connection.sendall(b"GET /healthz HTTP/1.1\r\nX-Long: " + b"a" * 2**16)
        assert connection.recv(1000).startswith(
            b"HTTP/1.1 400 Bad Request\r\nContent-Type: application/problem+json"
        )


def test_the_body_limit_holds_with_and_without_a_length(client):
    problem_document(client.post(RUNS, content=b" " * (32 * 2**20 + 1)), 413)
    problem_document(client.post(RUNS, content=(b" " * 2**20 for _ in range(33))), 413)


def test_concurrent_retries_with_one_key_make_one_run(service, client):
    def submit(indent):
        headers = {"Idempotency-Key": "order 4711"}
        return client.post(RUNS, content=json.dumps(SMALL, indent=indent), headers=headers)

    before = metrics(service)["taktline_runs_submitted_total"]
    with ThreadPoolExecutor(12) as pool:
        answers = list(pool.map(submit, range(12)))
    [run_id] = {answer.json()["id"] for answer in answers}
    assert metrics(service)["taktline_runs_submitted_total"] == before + 1
    final = service.finished(run_id)
    assert submit(0).json() == final
    for route, body in ((RUNS, SMALL | {"name": "other"}), ("/v1/unrelated-machines/runs", SMALL)):
        reused = client.post(route, json=body, headers={"Idempotency-Key": "order 4711"})
        assert "Idempotency-Key" in faults(reused)[""]


def test_a_full_queue_answers_429_but_still_knows_its_keys(guarded):
    def submit(key):
        return guarded.client.post(RUNS, json=SMALL, headers={"Idempotency-Key": f"full {key}"})

    blocker = guarded.client.post(RUNS, json=hard(), headers={"Prefer": "wait=3600"})
    assert blocker.status_code == 202
    searching(guarded, blocker.json()["id"])
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(submit, range(8)))
    accepted = [key for key, answer in enumerate(answers) if answer.status_code == 202]
    assert len(accepted) == 3
    refused = submit("one more")
    problem_document(refused, 429)
    assert int(refused.headers["Retry-After"]) > 0
    assert submit(accepted[0]).json()["id"] == answers[accepted[0]].json()["id"]
    stopped(guarded, blocker.json()["id"])
    for key in accepted:
        assert_succeeded(guarded.finished(answers[key].json()["id"]), SMALL)


def test_the_catalogue_lists_each_algorithm_with_typed_parameters(client):
    listed = {
        entry["problem"]: entry["algorithms"] for entry in client.get("/v1/algorithms").json()["problems"]
    }
    assert {name: [one["name"] for one in listed[name]] for name in listed} == {
        name: list(request.algorithms) for name, request in PROBLEMS.items()
    }
    parameters = {one["name"]: one for algorithm in listed["flow-shop"] for one in algorithm["parameters"]}
    assert (parameters["beam_width"]["type"], parameters["beam_width"]["minimum"]) == ("integer", 1)
    assert parameters["temperature"]["default"] > 0
