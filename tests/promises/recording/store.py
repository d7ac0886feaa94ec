"""A real store with finished, half-done and queued plant runs, and what the API answered for each."""

import json
from base64 import b64encode
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from benchmarks.deployment import ROOT, Command, eventually, kill
from benchmarks.instances.plant import workshop
from tests.support import taillard
from tests.support.store import store_of

API_KEY = "sample-key"

# Heartbeats, which lapse within minutes.
_LAPSING = ("rq:worker", "rq:execution", "taktline:workers", "taktline:swept")
_SECONDS = 3
"""Time enough to freeze a run, and little for the tests to wait."""


def record():
    half_done = {
        "half-done plant": _doubled(_example("plant")),
        "half-done plant with one order": _doubled(_example("plant-conveyor")),
        "half-done plant, replanned": _doubled(_example("plant-replanning")),
        "half-done plant with every rule": workshop(20, 4, 1),
        "half-done plant that is a flow shop": _line(),
    }
    settings = {"api_keys": API_KEY, "workers": len(half_done), "lease_seconds": 3600}
    with TemporaryDirectory() as directory, Command("serve", Path(directory), **settings) as service:
        sent = {}

        def submit(name, request, **options):
            request = request | {"options": {"time_limit": _SECONDS, "threads": 1, **options}}
            # All samples share one store in the tests, so no two may have the same key.
            key = uuid4().hex
            answer = service.client.post("/v1/plant/runs", json=request, headers={"Idempotency-Key": key})
            sent[name] = answer.raise_for_status().json()["id"], key, request
            return sent[name][0]

        def finished(name, request):
            return service.finished(submit(name, request, work_limit=50_000, time_limit=60))["result"]

        service.ready()
        plan = finished("finished plant", _example("plant"))
        finished("finished plant, replanned", _example("plant-replanning"))
        # Every worker is left frozen in a run, so the later runs stay queued.
        for name, request in half_done.items():
            _freeze(service, submit(name, request))
        submit("queued plant", workshop(6, 3, 2, seed=1), work_limit=50_000, time_limit=60)
        submit("queued plant, posted back", _posted_back(plan), work_limit=50_000, time_limit=60)
        runs = {name: _answers(service, *one) for name, one in sent.items()}
        keys = _keys(store_of(service).client)
        kill(*service.family())
    for name, run in runs.items():
        expected = {"finished": "succeeded", "half-done": "running", "queued": "queued"}[name.split()[0]]
        assert run["answer"]["status"] == expected, f"The run '{name}' is not {expected}."
    return {"api_key": API_KEY, "keys": keys, "runs": runs}


def _example(name):
    return json.loads((ROOT / f"examples/{name}.json").read_text(encoding="utf-8"))


def _doubled(request):
    """With each order twice, since the examples are proved at once."""
    again = [job | {"id": f"{job['id']} again"} for job in request["jobs"]]
    return request | {"jobs": request["jobs"] + again}


def _line():
    """One that the plant hands over to the flow shop's searches."""
    jobs = [
        {
            "operations": [
                {"machine": f"M{at}", "duration": time} for at, time in enumerate(job["durations"][:15])
            ]
        }
        for job in taillard.request("ta052")["jobs"][:25]
    ]
    return {"jobs": jobs, "same_order": True}


def _posted_back(plan, now=400):
    """A result's own rows, with work that is done, under way and frozen."""
    rows = [dict(row) for row in plan["operations"]]
    for row in rows:
        if row["end"] <= now:
            row["actual_end"] = row["end"]
        elif row["start"] < now:
            row["remaining"] = 45
    return _example("plant") | {"initial_schedule": rows, "now": now, "freeze_until": now + 120}


def _freeze(service, run_id):
    def searched():
        run = service.run(run_id)
        assert run["finished_at"] is None, "The run ended before it could be frozen. It needs more jobs."
        progress = run["progress"]
        return progress["value"] is not None and progress["elapsed"] > 0.7

    worker = service.worker_of(run_id)
    eventually(searched)
    worker.suspend()


def _answers(service, run_id, key, request):
    best, table = (service.client.get(f"/v1/runs/{run_id}/{part}") for part in ("best", "schedule.csv"))
    return {
        "request": request,
        "idempotency_key": key,
        "answer": service.run(run_id),
        "best": best.json() if best.is_success else None,
        "csv": table.text if table.is_success else None,
    }


def _keys(client):
    names = sorted(key.decode() for key in client.keys("*"))
    return {key: _content(client, key) for key in names if not key.startswith(_LAPSING)}


def _content(client, key):
    kind = client.type(key).decode()
    if kind == "hash":
        return {kind: {name.decode(): _text(value) for name, value in client.hgetall(key).items()}}
    if kind == "zset":
        return {
            kind: {name.decode(): int(score) for name, score in client.zrange(key, 0, -1, withscores=True)}
        }
    read = {
        "list": lambda: client.lrange(key, 0, -1),
        "set": lambda: client.smembers(key),
        "string": lambda: [client.get(key)],
    }
    return {kind: [value.decode() for value in read[kind]()]}


def _text(value):
    """Bytes that are no text go as Base64, in a list."""
    try:
        return value.decode()
    except UnicodeDecodeError:
        return [b64encode(value).decode()]
