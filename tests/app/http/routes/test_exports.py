"""A plant's exports, and a run's request, over real HTTP."""

import pytest

from tests.support.exports import workshop_request

REQUEST = workshop_request(freeze_until=99)


@pytest.fixture(scope="module")
def run(service):
    return f"/v1/runs/{service.solve('plant', REQUEST)['id']}"


def test_a_plant_has_every_export(client, run):
    starts = {
        "schedule.csv": b"\xef\xbb\xbfjob,operation,machine",
        "schedule.xlsx": b"PK",
        "gantt.svg": b"<svg",
        "report": b"<!doctype html>",
    }
    assert {
        path: client.get(f"{run}/{path}").content[: len(start)] for path, start in starts.items()
    } == starts


def test_the_request_comes_back(client, run):
    assert client.get(f"{run}/request").json() == REQUEST
    assert client.get(f"/v1/runs/{'0' * 32}/request").status_code == 404


def test_a_part_of_the_chart_is_given_by_numbers_or_timestamps(client, run):
    answer = client.get(f"{run}/gantt.svg", params={"start": "2.5", "end": "2027-03-01T12:00:00+01:00"})
    assert 'data-begin="2.5" data-end="6"' in answer.text


@pytest.mark.parametrize(
    ("query", "cause"),
    [("start=nan", "'nan' is not a timestamp"), ("start=5&end=5", "No part"), ("start=1e99", "No part")],
)
def test_a_part_that_is_none_is_refused(client, run, query, cause):
    answer = client.get(f"{run}/gantt.svg?{query}")
    assert answer.status_code == 422
    assert cause in answer.json()["detail"]


def test_only_a_plants_chart_has_parts(service, client):
    run = service.solve("flow-shop", {"jobs": [{"durations": [1]}]})
    assert (
        "only for the chart of a plant"
        in client.get(f"/v1/runs/{run['id']}/gantt.svg?end=1").json()["detail"]
    )
