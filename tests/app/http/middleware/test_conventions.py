import pytest

from tests.support.runs import SMALL, problem_document


def test_every_get_has_a_head_and_no_cache_may_keep_a_run(service, client):
    run_id = service.solve("flow-shop", SMALL)["id"]
    described = client.get("/openapi.json").json()["paths"]
    paths = [path.replace("{id}", run_id) for path in described if "get" in described[path]]
    assert len(paths) > 10
    for path in [*paths, "/v1/runs/unknown"]:
        whole, head = client.get(path), client.head(path)
        assert (head.status_code, head.headers["Content-Type"]) == (
            whole.status_code,
            whole.headers["Content-Type"],
        )
        assert head.headers["Cache-Control"] == whole.headers["Cache-Control"] == "no-store"
    run = f"/v1/runs/{run_id}"
    assert int(client.head(run).headers["Content-Length"]) == len(client.get(run).content)
    planned = SMALL | {"initial_sequence": ["A", "B"]}
    assert client.post("/v1/flow-shop/evaluate", json=planned).headers["Cache-Control"] == "no-store"


def test_the_head_of_an_endless_stream_leaves_the_connection_free(workerless):
    run = f"/v1/runs/{workerless.submit('flow-shop', SMALL)}"
    assert workerless.client.head(f"{run}/events").status_code == 200
    assert workerless.client.get(run, timeout=10).json()["status"] == "queued"


@pytest.mark.parametrize(
    ("method", "path", "allowed"),
    [
        ("PUT", "/v1/runs/any", "GET, HEAD, DELETE"),
        ("OPTIONS", "/healthz", "GET, HEAD"),
        ("GET", "/v1/flow-shop/runs", "POST"),
        ("POST", "/static-offline-docs/swagger-ui.css", "GET, HEAD"),
    ],
)
def test_a_405_names_every_method_of_its_path(workerless, method, path, allowed):
    answer = workerless.client.request(method, path)
    problem_document(answer, 405)
    assert answer.headers["Allow"] == allowed


@pytest.mark.parametrize("spellings", [("one", '"one"'), ('"two"', "two"), ("k" * 255, f'"{"k" * 255}"')])
def test_a_quoted_and_a_bare_idempotency_key_are_one(workerless, spellings):
    def submit(key, request):
        return workerless.client.post("/v1/flow-shop/runs", json=request, headers={"Idempotency-Key": key})

    first, second = spellings
    assert submit(first, SMALL).json()["id"] == submit(second, SMALL).json()["id"]
    problem_document(submit(second, SMALL | {"name": "other"}), 422)


def test_x_gzip_is_named_as_a_compression(workerless):
    answer = workerless.client.post("/v1/flow-shop/runs", json=SMALL, headers={"Content-Encoding": "x-gzip"})
    assert "compressed with x-gzip" in problem_document(answer, 400)["detail"]
