"""What real stores held under format 1. The samples never change: later code must open them whole.

Each has its keys' content, less the heartbeats that lapse within minutes, and what the API then answered for
each run. Their tickets wait in the queue `taktline` and name `workers.task.execute`.

format_1.json has every status, and each problem queued, half done and finished. released_store.json was made
by commit 851701a. It adds a compressed result, a stop that was asked for, and half-done runs with fractions
and timestamps, with a pipeline and with `max_moves`.
"""

import json
from base64 import b64decode
from pathlib import Path

import pytest

from benchmarks.deployment import Command
from tests.support.runs import events, metrics
from tests.support.store import bare_store

SAMPLES = [
    json.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
    for name in ("format_1.json", "released_store.json")
]
RUNS = {name: run for sample in SAMPLES for name, run in sample["runs"].items()}
UNFINISHED = [name for name, run in RUNS.items() if run["answer"]["finished_at"] is None]
# The samples must not expire as the years pass, and their leases have run out whatever the date.
SCORES = {"taktline:expiry": 2**62, "taktline:leases": 1}


def load(client, sample):
    """Beside what is there: the samples share one store, which saves starting a service for each."""
    for key, stored in sample["keys"].items():
        [(kind, content)] = stored.items()
        if key == "taktline:metrics":
            for name, count in content.items():
                client.hincrbyfloat(key, name, count)
        elif kind == "hash":
            fields = {
                name: b64decode(*text) if isinstance(text, list) else text for name, text in content.items()
            }
            client.hset(key, mapping=fields)
        elif kind == "zset":
            client.zadd(key, dict.fromkeys(content, SCORES[key]) if key in SCORES else content)
        else:
            {"list": client.rpush, "set": client.sadd, "string": client.set}[kind](key, *content)


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    directory = tmp_path_factory.mktemp("format-1")
    with bare_store(directory / "store") as store:
        for sample in SAMPLES:
            load(store.client, sample)
        url = store.settings.redis_url.get_secret_value()
        [key] = {sample["api_key"] for sample in SAMPLES}
        with Command("api", directory, redis_url=url, api_keys=key) as api:
            yield api.ready("/healthz")


def includes(now, then):
    """Later code may add fields, but not drop or change any."""
    if isinstance(then, dict):
        return all(name in now and includes(now[name], value) for name, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(includes, now, then))
    return now == then


@pytest.mark.parametrize("name", RUNS)
def test_each_run_reads_as_it_did(api, name):
    run = RUNS[name]
    path = f"/v1/runs/{run['answer']['id']}"
    assert includes(api.client.get(path).json(), run["answer"])
    if run["best"]:
        assert includes(api.client.get(f"{path}/best").json(), run["best"])
        assert api.client.get(f"{path}/report").status_code == 200
    if run["answer"]["status"] == "succeeded":
        *records, _ = events(api.client.get(f"{path}/events").iter_lines())
        assert includes([record for _, _, record in records], run["best"]["records"])
    retry = api.client.post(
        f"/v1/{run['answer']['problem']}/runs", json=run["request"], headers={"Idempotency-Key": name}
    )
    assert retry.json()["id"] == run["answer"]["id"]


def test_a_compressed_part_of_a_result_is_read(store):
    store.client.hset(
        "taktline:run:packed", "result:0", bytes.fromhex("28b52ffd607116550000185b302c01006b57ef86")
    )
    assert store.result_part("packed", 0) == b"[" + b"0," * 3000


def test_the_lists_and_counters_are_there(api):
    listed = api.client.get("/v1/runs").json()["runs"]
    assert [run["id"] for run in listed] == [run["answer"]["id"] for run in reversed(RUNS.values())]
    assert {run["status"] for run in listed} == {"queued", "running", "succeeded", "failed", "canceled"}
    assert metrics(api)["taktline_runs_submitted_total"] == len(RUNS)


def test_unfinished_runs_go_on_from_their_records(api):
    with Command("worker", api.directory, redis_url=api.settings["redis_url"], workers=5, lease_seconds=3):
        api.ready()
        for name in UNFINISHED:
            run, best = api.finished(RUNS[name]["answer"]["id"]), RUNS[name]["best"]
            assert run["status"] == "succeeded"
            assert (run["result"]["stop_reason"] == "stopped") == (name == "asked to stop")
            if best:
                assert includes(run["result"]["records"][: len(best["records"])], best["records"])
                assert run["result"]["value"] <= best["value"]
