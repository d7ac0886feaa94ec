"""Real signals to the real processes of one `taktline serve`."""

from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from benchmarks.deployment import Command, alive, children, eventually, kill
from benchmarks.instances.plant import workshop
from tests.support.plant_oracle import check_result
from tests.support.runs import SMALL, assert_succeeded, hard, metrics, problem_document, searching, stopped
from tests.support.store import store_of
from workers.store import tickets

# Too long to count as light work.
PADDED = b'{"jobs": []' + b" " * 2**18 + b"}"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    # Too long a path for a socket, and with a space in it.
    directory = tmp_path_factory.mktemp("faults") / ("a long name " * 10)
    with Command("serve", directory, workers=1, lease_seconds=2, max_attempts=3) as command:
        yield command.ready()


@pytest.fixture
def fragile(shared):
    """A run that a failed test left must not keep the only worker from the next."""
    shared.ready().clear()
    return shared


def begin(service):
    """A run that has a schedule, and its best result so far."""
    run_id = service.submit("flow-shop", hard())
    searching(service, run_id, 0.3)
    return run_id, service.client.get(f"/v1/runs/{run_id}/best").json()


def helpers(service):
    return service.helpers()


def assert_resumed(service, run_id, before):
    service.worker_of(run_id, 2)
    run = stopped(service, run_id)
    assert_succeeded(run, hard())
    assert run["result"]["records"][: len(before["records"])] == before["records"]
    assert run["result"]["statistics"]["elapsed"] > 0.3


@pytest.mark.parametrize("victims", ["workers", "pools", "workers pools"])
def test_a_run_resumes_from_its_record_after_a_kill(fragile, victims):
    run_id, before = begin(fragile)
    worker = fragile.worker_of(run_id)
    kill(*(process for kind in victims.split() for process in getattr(fragile, kind)()))
    assert_resumed(fragile, run_id, before)
    eventually(lambda: not alive(worker))


def test_a_plant_resumes_from_its_record_after_a_kill(fragile):
    request = workshop(30, 5, 1) | {"options": {"time_limit": 600, "threads": 1}}
    run_id = fragile.submit("plant", request)
    searching(fragile, run_id, 0.3)
    before = fragile.client.get(f"/v1/runs/{run_id}/best").json()
    kill(fragile.worker_of(run_id))
    fragile.worker_of(run_id, 2)
    result = stopped(fragile, run_id)["result"]
    assert check_result(request, result) <= before["value"]
    assert result["records"][: len(before["records"])] == before["records"]


def test_a_sound_run_outlasts_its_lease_and_stays_known_to_rq(fragile):
    run_id, _ = begin(fragile)
    store = store_of(fragile)
    ticket = tickets.queue(store.client).fetch_job(store.get_with_records(run_id)[0].ticket)
    searching(fragile, run_id, 2.5)
    eventually(
        lambda: tickets.queue(store.client).fetch_job(ticket.id).last_heartbeat > ticket.last_heartbeat
    )
    assert len(fragile.starts(run_id)) == 1
    stopped(fragile, run_id)


def test_a_resumed_run_has_only_the_time_that_it_had_left(fragile):
    run_id = fragile.submit("flow-shop", hard(time_limit=1000))
    searching(fragile, run_id)
    worker = fragile.worker_of(run_id)
    worker.suspend()
    store_of(fragile).client.hset(f"taktline:run:{run_id}", "progress", '{"elapsed": 999.7}')
    kill(worker)
    result = fragile.finished(run_id)["result"]
    assert result["stop_reason"] == "time_limit"
    assert result["statistics"]["elapsed"] > 999.7


def test_a_frozen_execution_that_wakes_changes_nothing(fragile):
    run_id, _ = begin(fragile)
    worker = fragile.worker_of(run_id)
    worker.suspend()
    eventually(lambda: fragile.run(run_id)["status"] == "queued")
    # The only worker is still taken, so the API itself must end the run at its record.
    final = stopped(fragile, run_id)
    assert_succeeded(final, hard())
    worker.resume()
    eventually(lambda: not alive(worker))
    assert fragile.run(run_id) == final
    assert "InvalidJobOperation" not in fragile.log_file.read_text()
    assert store_of(fragile).client.keys(f"rq:*{run_id}*") == []


def test_a_worker_that_stays_frozen_is_replaced(fragile):
    run_id, before = begin(fragile)
    fragile.worker_of(run_id).suspend()
    assert_resumed(fragile, run_id, before)


def test_a_worker_takes_one_short_run_after_another_but_retires_after_a_long_one(fragile):
    def solver_of(request):
        [pid] = fragile.starts(fragile.solve("flow-shop", request)["id"])
        return pid

    assert eventually(lambda: solver_of(SMALL) == solver_of(SMALL))
    assert solver_of(hard(time_limit=0.6)) != solver_of(SMALL)


def test_a_run_that_keeps_killing_workers_fails_and_keeps_its_best(fragile):
    run_id, before = begin(fragile)
    for execution in (1, 2, 3):
        kill(fragile.worker_of(run_id, execution))
    run = fragile.finished(run_id)
    assert (run["status"], run["error"]["code"]) == ("failed", "worker_lost")
    assert "3 attempts" in run["error"]["detail"]
    assert fragile.client.get(f"/v1/runs/{run_id}/best").json()["value"] <= before["value"]
    assert_succeeded(fragile.solve("flow-shop", SMALL), SMALL)


def test_a_solver_error_fails_the_run_at_once(fragile):
    run_id, _ = begin(fragile)
    worker = fragile.worker_of(run_id)
    worker.suspend()
    store_of(fragile).client.hset(f"taktline:run:{run_id}", "request", '{"confidential": 1}')
    kill(worker)
    assert fragile.finished(run_id)["error"]["code"] == "solver_error"
    assert eventually(lambda: [line for line in fragile.log() if line.get("error") == "Refusal"])
    assert "confidential" not in fragile.log_file.read_text()


def test_a_result_that_is_ready_while_the_store_is_down_is_not_lost(fragile):
    request = hard(time_limit=2)
    run_id = fragile.submit("flow-shop", request)
    searching(fragile, run_id)
    worker = fragile.worker_of(run_id)
    supervisor = fragile.family()[0]
    supervisor.suspend()
    try:
        kill(*fragile.stores())
        eventually(lambda: fragile.client.get("/readyz").status_code == 503)
        for answer in (
            fragile.client.get(f"/v1/runs/{run_id}"),
            fragile.client.post("/v1/flow-shop/runs", json=SMALL),
        ):
            problem_document(answer, 503)
            assert answer.headers["Retry-After"]
        assert fragile.client.get("/healthz").status_code == 200
        # The search has ended when only the two threads that keep the run are left.
        eventually(lambda: worker.num_threads() == 2)
    finally:
        supervisor.resume()
    assert_succeeded(fragile.ready().finished(run_id), request)
    assert len(fragile.starts(run_id)) == 1


@pytest.mark.parametrize("victim", ["stores", "apis"])
def test_an_idle_service_outlives_the_death_of(fragile, victim):
    earlier = fragile.solve("flow-shop", SMALL)
    dead = getattr(fragile, victim)()
    kill(*dead)
    eventually(lambda: not any(map(alive, dead)))
    assert_succeeded(fragile.ready().solve("flow-shop", SMALL), SMALL)
    assert fragile.run(earlier["id"]) == earlier


def test_a_killed_helper_of_the_api_is_replaced(fragile):
    problem_document(fragile.client.post("/v1/flow-shop/runs", content=PADDED), 422)
    kill(*eventually(lambda: helpers(fragile)))
    problem_document(fragile.client.post("/v1/flow-shop/runs", content=PADDED), 422)


def test_a_killed_factory_of_helpers_is_replaced(fragile):
    kill(*children(fragile.apis()))
    assert_succeeded(fragile.solve("flow-shop", SMALL), SMALL)


def test_sigterm_hands_the_run_back_and_leaves_no_process(fragile):
    run_id, before = begin(fragile)
    counted = metrics(fragile)
    family = fragile.family()
    with ThreadPoolExecutor() as pool, fragile.client.stream("GET", f"/v1/runs/{run_id}/events") as stream:
        following = pool.submit(stream.read)
        assert fragile.stop() == 0
        assert b"event: end" not in following.result()
    eventually(lambda: not any(map(alive, family)))
    fragile.start()
    assert_resumed(fragile.ready(), run_id, before)
    assert (
        metrics(fragile)["taktline_runs_handed_back_total"] == counted["taktline_runs_handed_back_total"] + 1
    )
    assert metrics(fragile)["taktline_runs_recovered_total"] == counted["taktline_runs_recovered_total"]


@pytest.mark.parametrize("victims", [slice(None), slice(1)], ids=["everything", "the supervisor"])
def test_nothing_accepted_is_lost_to_sigkill(fragile, victims):
    finished = fragile.solve("flow-shop", SMALL)
    run_id, before = begin(fragile)
    queued = fragile.submit("flow-shop", SMALL)
    family = fragile.family()
    kill(*family[victims])
    fragile.process.wait()
    with pytest.raises(httpx.TransportError):
        eventually(lambda: not fragile.client.get("/healthz"))
    fragile.start()
    assert_resumed(fragile.ready(), run_id, before)
    assert_succeeded(fragile.finished(queued), SMALL)
    assert fragile.run(finished["id"]) == finished
    eventually(lambda: not any(map(alive, family)))
