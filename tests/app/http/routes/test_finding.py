"""Finding runs, and fetching a part of a schedule or a compressed answer."""

import json
import uuid
from random import Random

import pytest

from benchmarks.shops import flow_shop, plant
from tests.support.runs import SMALL, faults, hard, problem_document, searching
from workers.store.finding import Criteria, find_runs
from workers.store.runs import Submission


def pages(client, path, field, **query):
    while True:
        page = client.get(path, params=query).raise_for_status().json()
        yield from page[field]
        if page["next_cursor"] is None:
            return
        query["cursor"] = page["next_cursor"]


def test_runs_are_found_by_tag_name_problem_and_date(service, client):
    mark, odd = uuid.uuid4().hex, 'a "ü" /\\ 😀'
    runs = [
        service.solve("flow-shop", SMALL | {"tags": [mark, odd], "name": odd}),
        service.solve("unrelated-machines", SMALL | {"tags": [mark], "name": "night"}),
        service.solve("flow-shop", SMALL | {"tags": ["line 2", mark]}),
    ]
    assert service.solve("flow-shop", SMALL)["tags"] == []
    assert runs[0]["tags"] == [mark, odd]

    def found(tag=None, **query):
        listed = pages(client, "/v1/runs", "runs", tag=[mark, *filter(None, [tag])], limit=1, **query)
        return [[run["id"] for run in runs].index(run["id"]) for run in listed]

    assert found() == found(status="succeeded") == found(created_from="2020-01-01") == [2, 1, 0]
    assert found(tag=odd) == found(name=odd) == [0]
    assert found(problem="flow-shop") == [2, 0]
    assert found(created_from=runs[1]["created_at"]) == [2, 1]
    assert found(created_before=runs[1]["created_at"].replace("Z", " 00:00")) == [0]
    assert found(tag="line") == found(name="") == found(created_before="2020-01-01") == []


@pytest.mark.parametrize(
    "query", ["problem=shop", "created_from=2027-03-01T06:00:00", "created_before=7", "name=a&name=b", "tag="]
)
def test_a_filter_that_is_unclear_is_refused(client, query):
    assert query.partition("=")[0] in faults(client.get(f"/v1/runs?{query}"))[""]


def test_a_search_goes_on_through_many_runs_that_do_not_match(store):
    store.client.config_set("appendfsync", "no")
    store.settings.max_queued_runs = 2_000
    ids = [
        store.submit("owner", Submission("plant", None, b"{}", "", [str(number % 500)]), None)[1]
        for number in range(1_001)
    ]
    runs, cursor = find_runs(store, "owner", Criteria(tags=["0"]), 2, None)
    rest, end = find_runs(store, "owner", Criteria(tags=["0"]), 2, cursor)
    assert ([run.id for run in runs + rest], end) == (ids[::-500], None)


@pytest.fixture(scope="module")
def planned(service):
    return service.solve("plant", plant(Random(0), 40, 4, algorithm="dispatch"))


def test_operations_are_paged_by_machine_job_and_period(client, planned):
    rows = sorted(planned["result"]["operations"], key=lambda row: row["start"])
    path = f"/v1/runs/{planned['id']}/operations"

    def found(**query):
        return list(pages(client, path, "operations", **query))

    assert found(limit=70) == rows
    assert client.get(path, params={"job": "3", "limit": 1}).json()["total"] == 4
    assert found(job=["3", "4"], limit=3) == [row for row in rows if row["job"] in ("3", "4")]
    within = [
        row for row in rows if row["machine"] == "centre 0a" and row["end"] > 120 and row["start"] < 300
    ]
    assert 0 < len(within) < 10
    assert found(machine="centre 0a", start=120, end=300) == within
    assert found(machine="centre 0a", start="2027-03-01T09:00:00+01:00", end="2027-03-01T11:00:00") == within
    assert found(machine="none such") == []
    cursor = client.get(path, params={"limit": 1}).json()["next_cursor"]
    problem_document(client.get(path, params={"cursor": cursor, "job": "3"}), 409)
    for query in ({"start": "soon"}, {"start": 5, "end": 5}):
        problem_document(client.get(path, params=query), 422)


def test_an_operation_is_in_the_periods_that_it_takes_time_in_or_else_begins_in(service, client):
    run = service.solve("flow-shop", {"jobs": [{"durations": [2, 0, 3]}]})

    def machines(**query):
        return [
            row["machine"] for row in pages(client, f"/v1/runs/{run['id']}/operations", "operations", **query)
        ]

    assert (machines(end=2), machines(start=2)) == (["M1"], ["M2", "M3"])


def test_a_run_that_is_searching_gives_the_operations_of_its_best_schedule(service, client):
    run_id = service.submit("flow-shop", hard())
    searching(service, run_id)
    answer = client.get(f"/v1/runs/{run_id}/operations", params={"machine": "M1"})
    client.delete(f"/v1/runs/{run_id}")
    assert answer.json()["total"] == 60


def test_large_answers_are_compressed_for_clients_that_accept_it(service, client):
    run = service.solve("flow-shop", flow_shop(Random(0), 1_000, 30, algorithm="johnson"))
    path = f"/v1/runs/{run['id']}"
    packed = client.get(path, headers={"Accept-Encoding": "br, gzip;q=0.5"})
    assert (packed.headers["content-encoding"], packed.headers["vary"]) == ("gzip", "Accept-Encoding")
    assert packed.num_bytes_downloaded < len(packed.content) / 4 > 2**18
    for refusal in ("identity", "gzip;q=0", "gzip; q=0.0, br"):
        plain = client.get(path, headers={"Accept-Encoding": refusal})
        assert int(plain.headers["content-length"]) == plain.num_bytes_downloaded == len(packed.content)
        assert json.loads(plain.content) == run
    for plain_path in (f"{path}/events", f"{path}/schedule.xlsx", "/healthz"):
        assert "content-encoding" not in client.get(plain_path).headers
