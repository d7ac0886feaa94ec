from functools import partial

import pytest
from pydantic import ValidationError

from app.cli.serve.listening import listen
from benchmarks.deployment import Command
from tests.support.runs import SMALL, problem_document
from tests.support.store import bare_store, keys_of_runs
from workers.settings import CannotStart, Settings


def operations(service, run_id):
    paths = service.client.get("/openapi.json").json()["paths"]
    return [(method, path.replace("{id}", run_id)) for path in paths for method in paths[path]]


@pytest.mark.parametrize("key", ["", "first-secret-ke", "first-secret-key, second-secret-key", b"\xff"])
def test_every_route_but_the_probes_needs_a_key(guarded, key):
    with guarded.connect(key) as stranger:
        for method, path in operations(guarded, "0" * 32):
            answer = stranger.request(method, path)
            if path.startswith(("/v1", "/metrics")):
                problem_document(answer, 401)
                assert answer.headers["WWW-Authenticate"] == "Bearer"
            else:
                assert answer.status_code == 200


def test_a_key_sees_only_its_own_runs_on_every_route(guarded):
    once = {"Idempotency-Key": "shared by two callers"}
    run_id = guarded.client.post("/v1/flow-shop/runs", json=SMALL, headers=once).json()["id"]
    guarded.finished(run_id)
    routes = [(method, path) for method, path in operations(guarded, run_id) if run_id in path]
    assert len(routes) >= 6
    with guarded.connect("second-secret-key") as other:
        for method, path in routes:
            problem_document(other.request(method, path), 404)
        own = other.post("/v1/flow-shop/runs", json=SMALL, headers=once).json()["id"]
        for query in ("", "?status=succeeded"):
            assert run_id not in other.get(f"/v1/runs{query}").text
        assert own != run_id
        assert other.delete(f"/v1/runs/{own}").status_code == 204
    with guarded.connect() as bearer:
        answer = bearer.get(f"/v1/runs/{run_id}", headers={"Authorization": "Bearer first-secret-key"})
    assert answer.json()["status"] == "succeeded"


def test_keys_are_neither_logged_nor_stored(guarded):
    run_id = guarded.solve("flow-shop", SMALL)["id"]
    written = b"".join(path.read_bytes() for path in guarded.directory.rglob("*") if path.is_file())
    assert written.count(run_id.encode()) > 3
    assert b"secret-key" not in written


@pytest.fixture
def bound(monkeypatch):
    """The addresses that would have been listened on. No test opens a port beyond loopback."""
    addresses = []
    monkeypatch.setattr("socket.create_server", lambda address, **_: addresses.append(address[0]))
    return addresses


@pytest.mark.parametrize("host", ["0.0.0.0", "::", ""])
def test_listening_beyond_loopback_without_keys_is_refused(bound, host):
    with pytest.raises(CannotStart, match="TAKTLINE_API_KEYS"):
        listen(Settings(host=host))
    assert not bound


def test_keys_or_the_operators_word_allow_it(bound):
    listen(Settings(host="0.0.0.0", api_keys="key"))
    listen(Settings(host="0.0.0.0", allow_anonymous=True))
    listen(Settings(host="localhost"))
    assert bound == ["0.0.0.0", "0.0.0.0", "127.0.0.1"]


def test_a_key_that_is_named_and_then_replaced_keeps_its_runs(tmp_path):
    def submit(client):
        return client.post("/v1/flow-shop/runs", json=SMALL, headers={"Idempotency-Key": "once"}).json()["id"]

    with bare_store(tmp_path / "store") as store:
        api = partial(Command, "api", tmp_path, redis_url=store.settings.redis_url.get_secret_value())
        with api(api_keys="old=key:1==") as unnamed:
            queued, canceled = submit(unnamed.ready("/healthz").client), unnamed.submit("flow-shop", SMALL)
            unnamed.client.post(f"/v1/runs/{canceled}/stop")
        with api(named_api_keys="erp=old=key:1==") as named, named.connect("old=key:1==") as old:
            named.ready("/healthz")
            assert old.get(f"/v1/runs/{queued}").status_code == 200
        with api(named_api_keys="erp=new, mes=other") as replaced, replaced.connect("new") as new:
            replaced.ready("/healthz")
            assert [run["id"] for run in new.get("/v1/runs").json()["runs"]] == [canceled, queued]
            assert [run["id"] for run in new.get("/v1/runs?status=queued").json()["runs"]] == [queued]
            assert submit(new) == queued
            for key, status in (("old=key:1==", 401), ("erp=new", 401), ("other", 404)):
                problem_document(new.get(f"/v1/runs/{queued}", headers={"X-API-Key": key}), status)
            assert store.client.zrange("taktline:turns", 0, -1) == [b"name.erp"]
            for run_id in (queued, canceled):
                new.delete(f"/v1/runs/{run_id}").raise_for_status()
        assert keys_of_runs(store) == []


@pytest.mark.parametrize(
    "keys", ["secret", "c2VjcmV0IQ==", "=secret", "a b=secret", "a=secret,b=secret", ","]
)
def test_named_keys_that_are_unclear_are_refused_and_not_repeated(keys):
    with pytest.raises(ValidationError) as refused:
        Settings(named_api_keys=keys)
    assert "secret" not in str(refused.value)
