import pytest

from app.cli.serve.listening import listen
from tests.support.runs import SMALL, problem_document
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
