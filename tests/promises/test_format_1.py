"""What real stores held under format 1. The samples never change: later code must open them whole.

Each has its keys' content, less the heartbeats that lapse within minutes, and what the API then answered for
each run. Their tickets wait in the queue `taktline` and name `workers.task.execute`.

Of 851701a, store_every_status.json has every status, and each problem queued, half done and finished. Its
store.json adds a compressed result, a stop that was asked for, and half-done runs with fractions and
timestamps, with a pipeline and with `max_moves`. From 48d4baa on, recording/store.py says what a sample has.
"""

import csv
import io
import re
from base64 import b64decode
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pytest

from benchmarks.deployment import Command
from tests.promises.differences import differences
from tests.promises.records import FOLDER, recorded
from tests.support.plant_oracle import check_result
from tests.support.runs import events, metrics
from tests.support.store import bare_store

SAMPLES = {path: recorded(path.parent.name, path.name) for path in sorted(FOLDER.glob("*/store*.json"))}
RUNS = {
    f"{path.parent.name} {name}": {"idempotency_key": name} | run
    for path, sample in SAMPLES.items()
    for name, run in sample["runs"].items()
}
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
        for sample in SAMPLES.values():
            load(store.client, sample)
        url = store.settings.redis_url.get_secret_value()
        [key] = {sample["api_key"] for sample in SAMPLES.values()}
        with Command("api", directory, redis_url=url, api_keys=key) as api:
            yield api.ready("/healthz")


def lost(now, then):
    """Later code may add fields and warnings, but not drop or change any."""
    return list(differences(now, then, may_gain=lambda _: True))


def with_old_reasons(now, then):
    """A late job's sentence may name more causes, such as a breakdown, so long as it keeps all its words."""
    for job, old in zip(now.get("jobs", ()), then.get("jobs", ()), strict=True):
        words = iter(re.findall(r"\w+", job.get("reason", "")))
        if "reason" in old and all(word in words for word in re.findall(r"\w+", old["reason"])):
            job["reason"] = old["reason"]
    return now


def table(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def assert_exported(api, run_id, result):
    def get(part):
        return api.client.get(f"/v1/runs/{run_id}/{part}").raise_for_status()

    rows = sorted((row["job"], row["machine"], row["start"], row["end"]) for row in result["operations"])
    lines = table(get("schedule.csv").text)
    assert (
        sorted((one["job"], one["machine"], float(one["start"]), float(one["end"])) for one in lines) == rows
    )
    book = openpyxl.load_workbook(io.BytesIO(get("schedule.xlsx").content))
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert {name for row in rows for name in row[:2]} <= cells
    machines = {row[1] for row in rows}
    for text in "".join(ElementTree.fromstring(get("gantt.svg").content).itertext()), get("report").text:
        assert {name for name in machines if name not in text} == set()


@pytest.mark.parametrize("name", RUNS)
def test_each_run_reads_as_it_did(api, name):
    run = RUNS[name]
    path = f"/v1/runs/{run['answer']['id']}"
    assert lost(api.client.get(path).json(), run["answer"]) == []
    assert api.client.get(f"{path}/request").json() == run["request"]
    if run["best"]:
        assert lost(with_old_reasons(api.client.get(f"{path}/best").json(), run["best"]), run["best"]) == []
        assert api.client.get(f"{path}/report").status_code == 200
    if run["answer"]["status"] == "succeeded":
        *records, _ = events(api.client.get(f"{path}/events").iter_lines())
        assert lost([record for _, _, record in records], run["best"]["records"]) == []
    retry = api.client.post(
        f"/v1/{run['answer']['problem']}/runs",
        json=run["request"],
        headers={"Idempotency-Key": run["idempotency_key"]},
    )
    assert retry.json()["id"] == run["answer"]["id"]


@pytest.mark.parametrize(
    "name", [name for name, run in RUNS.items() if (run["best"] or {}).get("operations")]
)
def test_each_schedule_is_exported(api, name):
    run = RUNS[name]
    assert_exported(api, run["answer"]["id"], run["best"])
    if "csv" in run:
        now = api.client.get(f"/v1/runs/{run['answer']['id']}/schedule.csv").text
        assert lost(table(now), table(run["csv"])) == []


def test_a_compressed_part_of_a_result_is_read(store):
    store.client.hset(
        "taktline:run:packed", "result:0", bytes.fromhex("28b52ffd607116550000185b302c01006b57ef86")
    )
    assert store.result_part("packed", 0) == b"[" + b"0," * 3000


def test_the_lists_and_counters_are_there(api):
    listed = api.client.get("/v1/runs", params={"limit": 1000}).json()["runs"]
    stored = sorted(
        (run["answer"] for run in RUNS.values()), key=lambda run: datetime.fromisoformat(run["created_at"])
    )
    assert [run["id"] for run in listed] == [run["id"] for run in reversed(stored)]
    assert {run["status"] for run in listed} == {"queued", "running", "succeeded", "failed", "canceled"}
    assert metrics(api)["taktline_runs_submitted_total"] == len(RUNS)


def test_unfinished_runs_go_on_from_their_records(api):
    with Command("worker", api.directory, redis_url=api.settings["redis_url"], workers=5, lease_seconds=3):
        api.ready()
        for name in UNFINISHED:
            run, best = api.finished(RUNS[name]["answer"]["id"]), RUNS[name]["best"]
            assert run["status"] == "succeeded"
            assert (run["result"]["stop_reason"] == "stopped") == name.endswith("asked to stop")
            if best:
                assert lost(run["result"]["records"][: len(best["records"])], best["records"]) == []
                assert run["result"]["value"] <= best["value"]
            if run["problem"] == "plant":
                check_result(RUNS[name]["request"], run["result"])
                assert_exported(api, run["id"], run["result"])
