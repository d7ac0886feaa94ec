"""Clients that stall, or go on sending, on bare sockets."""

import select
import socket
import time
from http.client import HTTPResponse

import pytest

from benchmarks.deployment import eventually
from tests.support.runs import SMALL

POST = b"POST /v1/flow-shop/runs HTTP/1.1\r\nHost: localhost\r\n"
PROBE = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"


def call(service):
    # Shorter than the time that an idle connection is kept between requests.
    return socket.create_connection(("127.0.0.1", service.settings["port"]), 30)


@pytest.fixture
def line(workerless):
    with call(workerless) as line:
        yield line


def status(line):
    answer = HTTPResponse(line)
    answer.begin()
    answer.read()
    return answer.status


def closed(line):
    try:
        return line.recv(1) == b""
    except ConnectionResetError:
        return True


def test_a_silent_connection_is_closed_without_a_word(line):
    assert closed(line)


@pytest.mark.parametrize("reused", [False, True])
@pytest.mark.parametrize("sent", [POST, POST + b"Content-Length: 9\r\n\r\n{"], ids=["head", "body"])
def test_a_stalled_request_gets_408(line, sent, reused):
    if reused:
        line.sendall(PROBE)
        assert status(line) == 200
    line.sendall(sent)
    assert status(line) == 408
    assert closed(line)


@pytest.mark.parametrize(
    "sent", [POST + b"Long: ", POST + b"Content-Length: 999\r\n\r\n"], ids=["head", "body"]
)
def test_a_trickle_counts_as_stalled(line, sent):
    line.sendall(sent)
    eventually(lambda: select.select([line], [], [], 0.1)[0] or line.sendall(b"a"), 30, 0)
    assert status(line) == 408


def test_a_body_that_stalls_after_its_answer_is_cut_off(line):
    line.sendall(POST + b"Content-Length: 999999999\r\n\r\n{")
    assert status(line) == 413
    assert closed(line)


def test_a_slow_upload_is_served(line):
    body, padding = b'{"jobs": [{"durations": [1]}]}', b" " * 2048
    line.sendall(POST + b"Content-Length: %d\r\n\r\n" % (len(body) + 20 * len(padding)))
    for _ in range(20):
        line.sendall(padding)
        time.sleep(0.05)
    line.sendall(body)
    assert status(line) == 202


def test_waits_streams_and_idle_connections_outlast_the_limit(workerless, line):
    line.sendall(PROBE)
    assert status(line) == 200
    run = f"/v1/runs/{workerless.submit('flow-shop', SMALL)}"
    with workerless.client.stream("GET", f"{run}/events") as stream:
        assert workerless.client.get(run, headers={"Prefer": "wait=2"}).json()["status"] == "queued"
        workerless.client.post(f"{run}/stop")
        assert b"event: end" in stream.read()
    line.sendall(PROBE)
    assert status(line) == 200


def test_a_client_that_takes_no_answer_is_cut_off(workerless, line):
    def served():
        [api] = workerless.apis()
        return line.getsockname() in [connection.raddr for connection in api.net_connections("tcp")]

    line.sendall(PROBE.replace(b"/healthz", b"/static-offline-docs/swagger-ui-bundle.js") * 30)
    line.recv(1)
    assert served()
    eventually(lambda: not served(), 30)


@pytest.mark.parametrize("closing", [b"", b"Connection: close\r\n"], ids=["keep-alive", "close"])
@pytest.mark.parametrize("chunked", [False, True])
def test_a_client_that_is_still_sending_sees_the_413(service, closing, chunked):
    body = bytes(48 * 2**20)
    if chunked:
        framed = b"Transfer-Encoding: chunked\r\n\r\n%x\r\n%b\r\n0\r\n\r\n" % (len(body), body)
    else:
        framed = b"Content-Length: %d\r\n\r\n%b" % (len(body), body)
    with call(service) as line:
        line.sendall(POST + closing + framed)
        assert status(line) == 413


def test_a_client_that_is_still_sending_sees_the_400(service):
    with call(service) as line:
        line.sendall(POST + b"Long: " + b"a" * 2**25)
        assert status(line) == 400
