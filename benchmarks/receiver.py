"""A receiver of callbacks on loopback, for the service's benchmarks and tests."""

import base64
import hashlib
import hmac
import json
import time
from collections.abc import Callable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from typing import Any, NamedTuple, Self

_KEY = b"the secret of a receiver on loopback"
SECRET = f"whsec_{base64.b64encode(_KEY).decode()}"


class Delivery(NamedTuple):
    path: str
    headers: dict[str, str]
    body: bytes
    received: float
    """On `time.monotonic`."""

    @property
    def run(self) -> dict[str, Any]:
        run: dict[str, Any] = json.loads(self.body)
        return run

    @property
    def is_signed(self) -> bool:
        """By Standard Webhooks, with SECRET, and within five minutes."""
        timestamp = self.headers["webhook-timestamp"]
        content = b".".join([self.headers["webhook-id"].encode(), timestamp.encode(), self.body])
        expected = "v1," + base64.b64encode(hmac.new(_KEY, content, hashlib.sha256).digest()).decode()
        return (
            expected in self.headers["webhook-signature"].split() and abs(time.time() - int(timestamp)) < 300
        )


class _Server(ThreadingHTTPServer):
    request_queue_size = 256


class Receiver:
    """`answer` gives the status for each delivery, and may be slow. A redirect leads to /hooks/moved."""

    def __init__(self, answer: Callable[[Delivery], int] = lambda _: 204) -> None:
        self.answer = answer
        self.deliveries: list[Delivery] = []
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                length = int(self.headers.get("content-length", 0))
                if len(body := self.rfile.read(length)) < length:
                    return
                headers = {name.lower(): value for name, value in self.headers.items()}
                receiver.deliveries.append(delivery := Delivery(self.path, headers, body, time.monotonic()))
                status = receiver.answer(delivery)
                with suppress(OSError):
                    self.send_response(status)
                    self.send_header("Location", "/hooks/moved")
                    self.end_headers()

            def log_message(self, *_: Any) -> None:
                pass

        self._server = _Server(("127.0.0.1", 0), Handler)
        self.port = self._server.server_port
        self.url = f"http://127.0.0.1:{self.port}/hooks"
        self.settings: dict[str, Any] = {"callback_urls": self.url, "callback_secret": SECRET}
        """Those that let a service call it."""

    def __enter__(self) -> Self:
        Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.shutdown()
        self._server.server_close()

    def of(self, run_id: str) -> list[Delivery]:
        return [delivery for delivery in self.deliveries if run_id.encode() in delivery.body]
