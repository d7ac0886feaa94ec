"""Requests and checks that the service's tests share."""

import json
import random

from benchmarks.deployment import eventually
from benchmarks.shops import check_flow_shop, flow_shop

SMALL = {"jobs": [{"id": "A", "durations": [3, 5]}, {"id": "B", "durations": [4, 0.5]}]}


def hard(time_limit=600, **options):
    """A flow shop that no search proves, so it runs until something ends it."""
    return flow_shop(random.Random(1), 60, 30, time_limit=time_limit, threads=1, **options)


def searching(service, run_id, elapsed=0):
    """The Run, once it has a schedule and has had so many seconds."""

    def look():
        run = service.run(run_id)
        progress = run["progress"]
        return run["status"] == "running" and progress["value"] and progress["elapsed"] >= elapsed and run

    return eventually(look)


def stopped(service, run_id):
    service.client.post(f"/v1/runs/{run_id}/stop").raise_for_status()
    return service.finished(run_id)


def assert_succeeded(run, request):
    assert run["status"] == "succeeded", run
    check_flow_shop(request, run["result"])


def problem_document(answer, status):
    assert answer.status_code == status, answer.text[:500]
    assert answer.headers["content-type"] == "application/problem+json"
    document = answer.json()
    assert document["status"] == status
    assert document["title"]
    assert document["detail"]
    return document


def faults(answer):
    """The details of a 422, by pointer."""
    return {error["pointer"]: error["detail"] for error in problem_document(answer, 422)["errors"]}


def events(lines):
    """Each server-sent event as (name, id, data)."""
    fields = {}
    for line in lines:
        name, _, value = line.partition(": ")
        if line:
            fields[name] = value
        elif "data" in fields:
            yield fields["event"], fields.get("id"), json.loads(fields["data"])
            fields = {}


def metrics(service):
    lines = service.client.get("/metrics").text.splitlines()
    return {name: float(value) for name, value in (line.split() for line in lines if line[0] != "#")}
