"""format_1.json is what a real store held under format 1. It never changes: later code must open it whole.

It has each key's content, and what the API then answered for each run.
"""

import json
from base64 import b64decode
from pathlib import Path

import pytest

from benchmarks.deployment import Command
from tests.support.runs import events, metrics
from tests.support.store import bare_store

SAMPLE = json.loads(Path(__file__).with_name("format_1.json").read_text(encoding="utf-8"))
RUNS = SAMPLE["runs"]
UNFINISHED = [name for name, run in RUNS.items() if run["answer"]["finished_at"] is None]


def load(client):
    for key, stored in SAMPLE["keys"].items():
        [(kind, content)] = stored.items()
        if kind == "hash":
            fields = {
                name: b64decode(*text) if isinstance(text, list) else text for name, text in content.items()
            }
            client.hset(key, mapping=fields)
        elif kind == "zset":
            # The sample must not expire as the years pass.
            client.zadd(key, dict.fromkeys(content, 2**62) if key == "taktline:expiry" else content)
        else:
            {"list": client.rpush, "set": client.sadd, "string": client.set}[kind](key, *content)


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    directory = tmp_path_factory.mktemp("format-1")
    with bare_store(directory / "store") as store:
        load(store.client)
        url = store.settings.redis_url.get_secret_value()
        with Command("api", directory, redis_url=url, api_keys=SAMPLE["api_key"]) as api:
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
    with Command("worker", api.directory, redis_url=api.settings["redis_url"], workers=3, lease_seconds=3):
        api.ready()
        for name in UNFINISHED:
            run, best = api.finished(RUNS[name]["answer"]["id"]), RUNS[name]["best"]
            assert run["status"] == "succeeded"
            if best:
                assert includes(run["result"]["records"][: len(best["records"])], best["records"])
                assert run["result"]["value"] <= best["value"]
