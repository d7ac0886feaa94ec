"""Behind a real nginx, set up as the manual says: under TLS, on another port and with a prefix."""

import re
import ssl
import subprocess
from types import SimpleNamespace

import httpx
import pytest
from playwright.sync_api import sync_playwright

from benchmarks.deployment import ROOT, Command, eventually, free_port
from tests.support.programs import program
from tests.support.runs import SMALL, assert_succeeded, events, hard, problem_document, stopped
from tests.support.store import store_of

MANUAL = (ROOT / "docs/running/proxy.md").read_text(encoding="utf-8")
RUNS = "v1/flow-shop/runs"


def configuration(directory, port, api):
    [server] = re.findall(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)
    for shown, own in {
        "443": f"127.0.0.1:{port}",
        "/etc/ssl": directory,
        "http://127.0.0.1:8000": api,
    }.items():
        assert shown in server
        server = server.replace(shown, str(own))
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    folders = "".join(f"{kind}_temp_path {directory / kind};" for kind in kinds)
    process = f"daemon off; master_process off; pid {directory}/nginx.pid; error_log stderr;"
    return f"{process} events {{}} http {{ access_log off; {folders} {server} }}"


@pytest.fixture(scope="module")
def proxy(service, tmp_path_factory):
    """Its API is a second one on the shared service's store."""
    nginx, directory, port = program("nginx"), tmp_path_factory.mktemp("proxy"), free_port()
    public = f"https://127.0.0.1:{port}/taktline"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    request += " -addext subjectAltName=IP:127.0.0.1 -keyout plan.key -out plan.crt"
    subprocess.run([program("openssl"), *request.split()], cwd=directory, check=True, capture_output=True)
    trust = ssl.create_default_context(cafile=directory / "plan.crt")
    store = store_of(service).settings.redis_url.get_secret_value()
    with Command("api", directory, redis_url=store, public_url=public, allow_anonymous=True) as api:
        (directory / "nginx.conf").write_text(configuration(directory, port, api.url))
        with (
            subprocess.Popen([nginx, "-e", "stderr", "-c", directory / "nginx.conf"]) as process,
            httpx.Client(base_url=public, verify=trust, trust_env=False, timeout=120) as client,
        ):
            try:
                eventually((directory / "nginx.pid").exists)
                yield SimpleNamespace(url=public, client=client, api=api.ready())
            finally:
                process.kill()


def test_links_lead_back_through_the_proxy(service, proxy):
    answer = proxy.client.post(RUNS, json=hard())
    run_id = answer.json()["id"]
    run = f"{proxy.url}/v1/runs/{run_id}"
    assert (answer.headers["Operation-Location"], answer.headers["Location"]) == (run, f"{run}/result")
    assert proxy.client.get(f"{run}/result").headers["Location"] == f"{run}/result"
    assert proxy.client.get(f"{run}/").headers["Location"] == run
    with proxy.client.stream("GET", f"{run}/events") as stream:
        assert next(events(stream.iter_lines()))[0] == "record"
    stopped(service, run_id)
    assert_succeeded(proxy.client.get(f"{run}/result").json(), hard())


def test_the_limit_on_a_body_is_the_services_own(proxy):
    problem_document(proxy.client.post(RUNS, content=b"{}".ljust(2**21)), 422)
    problem_document(proxy.client.post(RUNS, content=bytes(2**25 + 1)), 413)


def test_a_proxy_may_leave_the_prefix_on(proxy):
    assert proxy.api.client.get("/taktline/v1/runs").status_code == 200
    assert proxy.api.client.get("/taktline").headers["Location"] == f"{proxy.url}/"


def test_an_anonymous_service_takes_any_host_but_no_foreign_origin(proxy):
    assert proxy.api.client.get("/v1/runs", headers={"Host": "other.example"}).status_code == 200
    problem_document(proxy.client.post(RUNS, json=SMALL, headers={"Origin": "https://other.example"}), 403)
    own = {"Origin": proxy.url.removesuffix("/taktline"), "Prefer": "wait=60"}
    assert_succeeded(proxy.client.post(RUNS, json=SMALL, headers=own).json(), SMALL)


def test_the_page_and_swagger_ui_work(proxy):
    submit = """async ([path, body]) => {
        const { call } = await import(new URL("page/api.js", location));
        const options = { method: "POST", body: JSON.stringify(body), headers: { Prefer: "wait=60" } };
        return (await call(path, options)).json();
    }"""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=["--disable-gpu"])
        page = browser.new_page(ignore_https_errors=True)
        page.set_default_timeout(120_000)
        answers = []
        page.on("response", lambda answer: answers.append((answer.url, answer.status)))
        page.goto(proxy.url)
        assert_succeeded(page.evaluate(submit, [RUNS, SMALL]), SMALL)
        page.goto(f"{proxy.url}/docs")
        page.get_by_text("List the algorithms").click()
        with page.expect_response("**/v1/algorithms"):
            page.get_by_role("button", name="Execute").click()
    assert (f"{proxy.url}/v1/algorithms", 200) in answers
    assert [(url, status) for url, status in answers if status >= 400 or proxy.url not in url] == []
