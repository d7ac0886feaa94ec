"""The daily loop over HTTP: previous_run, promises and comparisons."""

import pytest

from tests.support.runs import SMALL, problem_document

CLOCK = {"origin": "2027-03-01T06:00:00+01:00", "unit": "minutes", "timezone": "Europe/Berlin"}
NEXT_HOUR = CLOCK | {"origin": "2027-03-01T07:00:00+01:00", "unit": "hours"}
NEW = {"jobs": [{"id": "N", "operations": [{"machine": "m", "duration": 30}]}]}


def plant(clock=CLOCK, **durations):
    jobs = [
        {"id": name, "due": "2027-03-01T09:00:00", "operations": [{"machine": "m", "duration": duration}]}
        for name, duration in durations.items()
    ]
    return {"clock": clock, "jobs": jobs, "options": {"algorithm": "dispatch"}}


@pytest.fixture(scope="module")
def first(guarded):
    return guarded.solve("plant", plant(A=60, B=60, gone=30))["id"]


def test_a_run_from_a_previous_run_is_complete_in_itself(guarded):
    before = guarded.solve("plant", plant(A=60, B=60, gone=30))["id"]
    request = plant(NEXT_HOUR, A=1, B=1) | {"previous_run": before}
    evaluated = guarded.client.post("/v1/plant/evaluate", json=request).json()
    run_id = guarded.solve("plant", request)["id"]
    guarded.client.delete(f"/v1/runs/{before}")
    stored = guarded.client.get(f"/v1/runs/{run_id}/request").json()
    assert [(row["job"], row["start"]) for row in stored["initial_schedule"]] == [("A", -1), ("B", 0)]
    assert (stored["progress"], "previous_run" in stored) == ([], False)
    assert guarded.solve("plant", stored)["result"]["baseline"] == evaluated["value"] == 2
    assert guarded.client.get(f"/v1/runs/{run_id}/report").status_code == 200


@pytest.mark.parametrize(
    ("more", "words"), [({"initial_schedule": []}, "only one of"), ({"clock": None}, "has none")]
)
def test_a_previous_run_that_could_mean_two_things_is_refused(guarded, first, more, words):
    answer = guarded.client.post("/v1/plant/runs", json=plant(A=1) | {"previous_run": first} | more)
    assert words in problem_document(answer, 422)["detail"]


def test_another_keys_run_looks_like_none(guarded, first):
    with guarded.connect("second-secret-key") as other:
        own = other.post("/v1/plant/runs", json=plant(A=1)).json()["id"]
        details = set()
        for named in (first, "0" * 32):
            for route in ("runs", "evaluate"):
                answer = other.post(f"/v1/plant/{route}", json=plant(A=1) | {"previous_run": named})
                details.add(problem_document(answer, 422)["detail"].replace(named, ""))
            details.add(problem_document(other.get(f"/v1/runs/{own}/comparison?with={named}"), 404)["detail"])
        assert len(details) == 2
        problem_document(other.post(f"/v1/runs/{first}/promise", json=NEW), 404)
        other.delete(f"/v1/runs/{own}")


def test_only_a_plants_run_will_do(guarded, first):
    run_id, client = guarded.solve("flow-shop", SMALL)["id"], guarded.client
    problem_document(client.post("/v1/plant/runs", json=plant(A=1) | {"previous_run": run_id}), 422)
    problem_document(client.post(f"/v1/runs/{run_id}/promise", json=NEW), 422)
    problem_document(client.get(f"/v1/runs/{first}/comparison?with={run_id}"), 422)


def test_a_promise_has_dates_and_names_its_faults(guarded, first):
    def asked(question):
        return guarded.client.post(f"/v1/runs/{first}/promise", json=question)

    assert asked(NEW).json()["jobs"] == [
        {"id": "N", "end": 180, "end_at": "2027-03-01T09:00:00+01:00", "limited_by": "m"}
    ]
    pushed = asked(NEW | {"may_delay": "within_due"}).json()
    assert (pushed["jobs"][0]["end"], [one["end"] for one in pushed["displaced"]]) == (30, [90, 150, 180])
    assert problem_document(asked(NEW | {"may_delay": "all"}), 422)["errors"][0]["pointer"] == "/may_delay"
    problem_document(asked([]), 422)


def test_a_comparison_is_by_the_runs_own_clock(guarded, first):
    # A now takes two hours from 07:00, so B ends at 10:00, and not at 08:00.
    run_id = guarded.solve("plant", plant(NEXT_HOUR, A=2, B=1, new=1))["id"]
    found = guarded.client.get(f"/v1/runs/{run_id}/comparison?with={first}").json()
    assert [found[name] for name in ("became_late", "became_on_time", "added", "removed")] == [
        ["B"],
        [],
        ["new"],
        ["gone"],
    ]
    assert [(job["id"], job["old_end"], job["move"]) for job in found["jobs"]] == [("A", 0, 2), ("B", 1, 2)]
    assert found["kpis"]["makespan"] == {"value": 4, "old_value": 1.5, "change": 2.5}


def test_a_retry_gets_its_run_after_the_previous_run_has_gone(guarded):
    before = guarded.solve("plant", plant(A=60))["id"]

    def post(key, duration=1):
        request = plant(A=duration) | {"previous_run": before}
        return guarded.client.post("/v1/plant/runs", json=request, headers={"Idempotency-Key": key})

    made = post("monday").json()["id"]
    guarded.finished(made)
    guarded.client.delete(f"/v1/runs/{before}")
    assert [post(key).json()["id"] for key in ("monday", '"monday"')] == [made, made]
    for answer in (post("tuesday"), post("monday", 2)):
        assert "is not known" in problem_document(answer, 422)["detail"]
