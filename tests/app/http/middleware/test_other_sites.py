"""The foreign names are only headers: every request goes to the test's own service on loopback."""

import pytest

from tests.support.runs import SMALL, problem_document

RUNS = "/v1/flow-shop/runs"


@pytest.mark.parametrize(
    "host", ["other.example", "localhost.other.example", "127.0.0.1.other.example", "a@localhost", "[::1"]
)
def test_without_keys_a_foreign_host_can_neither_read_nor_delete(workerless, host):
    run = f"/v1/runs/{workerless.submit('flow-shop', SMALL)}"
    headers = {"Host": host, "X-Forwarded-Host": "localhost", "Sec-Fetch-Site": "same-origin"}
    for method, path in [("GET", run), ("DELETE", run), ("GET", "/metrics"), ("GET", "/")]:
        refusal = problem_document(workerless.client.request(method, path, headers=headers), 403)
        assert "TAKTLINE_ALLOWED_HOSTS" in refusal["detail"]
    assert workerless.client.delete(run).status_code == 204


@pytest.mark.parametrize(
    "host",
    ["LocalHost.:80", "a.localhost", "127.0.0.2", "[::1]:8000", "plan.example:8443", "xn--bro-hoa.example"],
)
def test_loopback_and_the_listed_names_are_answered(workerless, host):
    assert workerless.client.get("/v1/runs", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": ""},
        {"Origin": "http://127.0.0.1:1", "Sec-Fetch-Site": "same-site"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_without_keys_other_sites_pages_cannot_submit(workerless, headers):
    problem_document(workerless.client.post(RUNS, json=SMALL, headers=headers), 403)


def test_its_own_page_and_a_link_from_elsewhere_work(workerless):
    for headers in (
        {"Origin": workerless.url},
        {"Origin": "https://localhost", "Host": "localhost:443"},
        {"Origin": "https://plan.example"},
        {"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"},
    ):
        assert workerless.client.post(RUNS, json=SMALL, headers=headers).status_code == 202
    assert workerless.client.get("/", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 200


def test_with_keys_any_name_will_do(guarded):
    headers = {"Host": "other.example", "Origin": "https://third.example"}
    assert guarded.client.get("/v1/runs", headers=headers).status_code == 200
