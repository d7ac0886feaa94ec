"""Every address here, allowed or refused, is that of a receiver of the test's own on loopback."""

from datetime import UTC, datetime, timedelta
from threading import Event

import pytest
from pydantic import SecretBytes, ValidationError

from app.http.callbacks import after_attempt, signed_headers
from benchmarks.deployment import Command, eventually, kill
from benchmarks.receiver import SECRET, Receiver
from tests.support.runs import SMALL, assert_succeeded, faults, hard, searching
from tests.support.store import store_of
from workers.settings import Settings
from workers.store.run_fields import Callback

REQUESTS = {
    "flow-shop": SMALL,
    "unrelated-machines": SMALL,
    "single-machine": {"jobs": [{"duration": 1, "deadline": 2}]},
    "plant": {"jobs": [{"operations": [{"machine": "saw", "duration": 1}]}]},
}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Receiver() as receiver:
        settings = {"workers": 1, "api_keys": "first,second", "max_attempts": 1, **receiver.settings}
        with Command("serve", tmp_path_factory.mktemp("callbacks"), **settings) as service:
            yield service, receiver


@pytest.fixture
def caller(shared):
    shared[0].ready().clear()
    return shared[0]


@pytest.fixture
def receiver(shared):
    shared[1].answer = lambda _: 204
    return shared[1]


@pytest.fixture
def hanging(receiver):
    """Deliveries to /hooks/slow get no answer until this is set."""
    released = Event()
    receiver.answer = lambda delivery: 204 if delivery.path != "/hooks/slow" or released.wait(60) else 500
    yield released
    released.set()


def delivered(service, run_id):
    return eventually(lambda: (run := service.run(run_id))["callback"]["status"] == "delivered" and run)


@pytest.mark.parametrize("problem", REQUESTS)
def test_the_ended_run_is_posted_signed_and_without_its_result(caller, receiver, problem):
    url = f"{receiver.url}/plans?token=confidential"
    run_id = caller.submit(problem, REQUESTS[problem] | {"callback_url": url, "name": "Früh", "tags": ["a"]})
    run = delivered(caller, run_id)
    [delivery] = receiver.of(run_id)
    assert delivery.is_signed
    assert delivery.path == "/hooks/plans?token=confidential"
    assert delivery.headers["content-type"] == "application/json"
    callback, _ = run.pop("callback"), run.pop("result")
    assert {name: value for name, value in delivery.run.items() if name != "callback"} == run
    assert (callback["url"], callback["attempts"], callback["response_status"]) == (url, 1, 204)
    assert "confidential" not in caller.log_file.read_text()


def test_runs_that_fail_or_are_canceled_are_posted_too_but_deleted_ones_are_not(caller, receiver):
    failing, deleted, canceled = (
        caller.submit("flow-shop", hard() | {"callback_url": receiver.url}) for _ in range(3)
    )
    searching(caller, failing)
    caller.client.delete(f"/v1/runs/{deleted}")
    caller.client.post(f"/v1/runs/{canceled}/stop")
    kill(caller.worker_of(failing))
    for run_id, status in ((failing, "failed"), (canceled, "canceled")):
        delivered(caller, run_id)
        assert [delivery.run["status"] for delivery in receiver.of(run_id)] == [status]
    assert receiver.of(deleted) == []
    assert not store_of(caller).client.exists("taktline:callbacks")


def test_a_redirect_is_not_followed_and_the_same_message_is_sent_again(caller, receiver):
    receiver.answer = lambda _: 307
    run_id = caller.submit("flow-shop", SMALL | {"callback_url": receiver.url})
    callback = eventually(lambda: (found := caller.run(run_id)["callback"])["attempts"] and found)
    assert (callback["status"], callback["response_status"]) == ("pending", 307)
    assert "Redirects are not followed" in callback["error"]
    assert callback["next_attempt_at"] > callback["last_attempt_at"]
    receiver.answer = lambda _: 200
    assert delivered(caller, run_id)["callback"]["error"] is None
    deliveries = receiver.of(run_id)
    assert len(deliveries) > 1
    assert {(one.path, one.headers["webhook-id"], one.is_signed) for one in deliveries} == {
        ("/hooks", f"msg_{run_id}", True)
    }


def test_a_slow_receiver_holds_up_no_run_and_no_other_keys_callback(caller, receiver, hanging):
    slow = [caller.solve("flow-shop", SMALL | {"callback_url": f"{receiver.url}/slow"}) for _ in range(20)]
    with caller.connect("second") as other:
        run_id = other.post("/v1/flow-shop/runs", json=SMALL | {"callback_url": receiver.url}).json()["id"]
    eventually(lambda: receiver.of(run_id))
    assert sum(bool(receiver.of(run["id"])) for run in slow) == 16
    hanging.set()
    for run in slow:
        assert_succeeded(delivered(caller, run["id"]), SMALL)


def test_a_delivery_that_is_cut_off_by_a_kill_is_made_again(caller, receiver, hanging):
    run_id = caller.submit("flow-shop", SMALL | {"callback_url": f"{receiver.url}/slow"})
    eventually(lambda: receiver.of(run_id))
    kill(*caller.family())
    caller.process.wait()
    hanging.set()
    caller.start()
    delivered(caller.ready(), run_id)
    assert len(receiver.of(run_id)) == 2


@pytest.mark.parametrize(
    "url",
    [
        "http://127.0.0.1:{other}/hooks",
        "https://127.0.0.1:{port}/hooks",
        "http://localhost:{port}/hooks",
        "http://127.0.0.1:{port}/",
        "http://127.0.0.1:{port}/hooks-old",
        "http://127.0.0.1:{port}/Hooks",
        "http://127.0.0.1:{port}/hooks/../admin",
        "http://127.0.0.1:{port}/hooks/%2e%2E/admin",
        "http://127.0.0.1:{port}/hooks/..%2fadmin",
        "http://127.0.0.1:{port}/hooks/%252e%252e/admin",
        "http://127.0.0.1:{port}/hooks/..;/admin",
        "http://127.0.0.1:{port}/hooks\\..\\admin",
        "http://127.0.0.1:{port}/hooks/a\r\nX: y",
        "http://127.0.0.1:{port}@127.0.0.1:{other}/hooks",
        "http://user@127.0.0.1:{port}/hooks",
        "http://127.0.0.1:{other}#@127.0.0.1:{port}/hooks",
        "127.0.0.1:{port}/hooks",
        "",
    ],
)
def test_any_other_address_is_refused_and_nothing_is_queued(caller, receiver, url):
    with Receiver() as other:
        request = SMALL | {"callback_url": url.format(port=receiver.port, other=other.port), "name": url}
        assert list(faults(caller.client.post("/v1/flow-shop/runs", json=request))) == ["/callback_url"]
    assert caller.client.get("/v1/runs", params={"name": url}).json()["runs"] == []


def test_callbacks_are_off_by_default(client, receiver):
    answer = client.post("/v1/flow-shop/runs", json=SMALL | {"callback_url": receiver.url})
    assert "TAKTLINE_CALLBACK_URLS" in faults(answer)["/callback_url"]


def test_settings_that_cannot_work_are_refused(receiver):
    for urls, secret in [
        (receiver.url, ""),
        (receiver.url, "not Base64!"),
        (f"{receiver.url}/*", SECRET),
        (receiver.url.removeprefix("http://"), SECRET),
    ]:
        with pytest.raises(ValidationError, match="callback_"):
            Settings(callback_urls=urls, callback_secret=secret)
    with pytest.raises(ValidationError, match="callbacks need it"):
        Settings(callback_urls=receiver.url)


def test_the_signature_is_that_of_the_standards_own_libraries():
    """Their shared test vector."""
    secrets = [*Settings(callback_secret="whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw").callback_secret]
    secrets.append(SecretBytes(b"the next one"))
    headers = signed_headers(secrets, "msg_p5jXN8AQM9LWM0D4loKWxJek", 1614265330, b'{"test": 2432232314}')
    first, second = headers["webhook-signature"].split()
    assert first == "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=" != second


def test_attempts_back_off_for_a_day():
    callback, times = Callback(url=""), [datetime(2027, 3, 1, tzinfo=UTC)]
    while (callback := after_attempt(callback, times[-1], 500, "No.")).status == "pending":
        times.append(callback.next_attempt_at)
    assert [(time - times[0]).seconds for time in times[:4]] == [0, 1, 4, 13]
    assert timedelta(days=1) <= times[-1] - times[0] < timedelta(hours=25)
    assert (callback.status, callback.attempts, callback.next_attempt_at) == ("failed", len(times), None)
