"""Two APIs and two workers share Debian's redis-server over TCP, with a password."""

from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from benchmarks.deployment import Command, eventually
from tests.support.programs import PASSWORD, RedisServer
from tests.support.runs import SMALL, assert_succeeded, hard, metrics, problem_document, searching, stopped
from tests.support.store import keys_of_runs
from workers.settings import Settings
from workers.store.runs import Store


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    directory = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:
        redis = stack.enter_context(RedisServer(directory))

        def start(role, **settings):
            return stack.enter_context(Command(role, directory, redis_url=redis.url, **settings))

        # Only the second API shortens the life of the runs that it ends.
        first, second = start("api"), start("api", retention_seconds=0.2)
        problem_document(first.ready("/healthz").client.get("/readyz"), 503)
        workers = [start("worker", retention_seconds=4) for _ in range(2)]
        eventually(lambda: metrics(second.ready())["taktline_workers"] == 2, 300)
        yield SimpleNamespace(redis=redis, first=first, second=second, workers=workers)


def test_one_api_serves_what_another_accepted(cluster):
    once = {"Idempotency-Key": "one order"}
    [run_id] = {
        api.client.post("/v1/flow-shop/runs", json=hard(), headers=once).json()["id"]
        for api in (cluster.first, cluster.second)
    }
    searching(cluster.second, run_id)
    assert_succeeded(stopped(cluster.second, run_id), hard())


def test_a_restart_of_redis_costs_neither_a_busy_nor_an_idle_worker(cluster):
    run_id = cluster.first.submit("flow-shop", hard())
    searching(cluster.first, run_id)
    cluster.redis.stop()
    problem_document(cluster.first.client.get("/v1/runs"), 503)
    cluster.redis.start()
    assert_succeeded(cluster.first.ready().solve("flow-shop", SMALL), SMALL)
    assert_succeeded(stopped(cluster.first, run_id), hard())
    assert sum(len(worker.starts(run_id)) for worker in cluster.workers) == 1


def test_an_api_with_the_wrong_password_says_so_but_not_for_each_request(cluster):
    url = cluster.redis.url.replace(PASSWORD, "wrong-password")
    with Command("api", cluster.first.directory, redis_url=url) as api:
        for _ in range(5):
            problem_document(api.ready("/healthz").client.get("/v1/runs"), 503)
    said = [line for line in api.log() if line.get("cause") == "AuthenticationError"]
    assert len(said) == 2
    assert all("invalid username-password pair" in line["detail"] for line in said)
    assert "wrong-password" not in api.log_file.read_text()


def test_a_stopping_worker_passes_its_run_to_another(cluster):
    run_id = cluster.first.submit("flow-shop", hard())
    searching(cluster.first, run_id)
    [busy] = [worker for worker in cluster.workers if run_id in worker.log_file.read_text()]
    [other] = [worker for worker in cluster.workers if worker is not busy]
    assert busy.stop() == 0
    eventually(lambda: run_id in other.log_file.read_text())
    assert metrics(cluster.first)["taktline_workers"] == 1
    assert stopped(cluster.second, cluster.first.submit("flow-shop", SMALL))["status"] == "canceled"
    assert_succeeded(stopped(cluster.first, run_id), hard())


def test_finished_runs_expire_and_leave_no_keys(cluster):
    answer = cluster.first.client.post("/v1/flow-shop/runs", json=SMALL, headers={"Idempotency-Key": "brief"})
    store = Store(Settings(redis_url=cluster.redis.url))
    assert keys_of_runs(store)
    eventually(lambda: not keys_of_runs(store))
    problem_document(cluster.first.client.get(answer.headers["Location"]), 404)
    for command in (cluster.first, cluster.second, *cluster.workers):
        assert PASSWORD not in command.log_file.read_text()
