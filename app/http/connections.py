"""HTTP/1.1 connections: how long they may stall, and how they close."""

import asyncio
from http import HTTPStatus
from typing import Any, cast

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

from app.http.errors import MEDIA_TYPE, document

_LEAST_PROGRESS_BYTES = 1024
"""A body that gains less than this has stalled, so that a trickle cannot hold a connection."""
_LOOKS_PER_STALL = 4
_STALLS_TO_TAKE_AN_ANSWER = 3


class _Transport:
    """Closing on unread bytes resets the connection, and the client loses the answer. This closes in stages.

    It stops writing, and lets the rest of the request drain, as RFC 9112, 9.6 advises.
    """

    def __init__(self, bare: asyncio.Transport, parser: h11.Connection) -> None:
        self.bare = bare
        self.draining = False
        self.written = 0
        self._parser = parser

    def __getattr__(self, name: str) -> Any:
        return getattr(self.bare, name)

    def write(self, data: bytes) -> None:
        if not self.is_closing():
            self.written += len(data)
            self.bare.write(data)

    def is_closing(self) -> bool:
        return self.draining or self.bare.is_closing()

    def close(self) -> None:
        if self.is_closing():
            return
        if self._parser.their_state in (h11.SEND_BODY, h11.ERROR):
            self.draining = True
            self.bare.resume_reading()
            self.bare.write_eof()
        else:
            self.bare.close()


class Connection(H11Protocol):
    """Uvicorn's faster parser has no limit on headers, and drops the body of an `Upgrade: h2c` request.

    Uvicorn times only the pause between two requests. Here all else that waits for the client is timed too.
    """

    def __init__(self, *args: Any, stall_seconds: float, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._stall = stall_seconds
        self._fresh_bytes = self._taken_bytes = 0
        self._head_due: float | None = self.loop.time() + stall_seconds
        self._fed_at = self._taken_at = self._answered_at = self.loop.time()

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._staged = _Transport(transport, self.conn)
        super().connection_made(cast(asyncio.Transport, self._staged))
        self._look_later()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._fresh_bytes += len(data)
        if self._fresh_bytes >= _LEAST_PROGRESS_BYTES:
            self._fresh_bytes, self._fed_at = 0, self.loop.time()
        if not self._staged.draining:
            super().data_received(data)

    def handle_events(self) -> None:
        earlier = self.cycle
        super().handle_events()
        if self.cycle is not earlier:
            self._head_due, self._fed_at = None, self.loop.time()
        if self.conn.their_state is h11.IDLE and self._head_due is None:
            if self.conn.trailing_data[0]:
                self._head_due = self.loop.time() + self._stall
            elif self.timeout_keep_alive_task is None:
                # The body's end came after the answer, and has stopped uvicorn's clock.
                idle = self.timeout_keep_alive
                self.timeout_keep_alive_task = self.loop.call_later(idle, self.timeout_keep_alive_handler)

    def on_response_complete(self) -> None:
        self._answered_at = self._fed_at = self.loop.time()
        super().on_response_complete()

    def shutdown(self) -> None:
        if self.cycle and not self.cycle.response_complete and not self._staged.draining:
            super().shutdown()
        else:
            self._staged.bare.close()

    def send_400_response(self, msg: str) -> None:
        self._refuse(400, "The request is not valid HTTP, or its address and headers are too long.")

    def _unsupported_upgrade_warning(self) -> None:
        """Going on in HTTP/1.1 is all that such a client expects."""

    def _refuse(self, status: int, detail: str) -> None:
        if self.conn.our_state in (h11.IDLE, h11.SEND_RESPONSE):
            body = bytes(document(status, detail).body)
            head = f"Content-Type: {MEDIA_TYPE}\r\nContent-Length: {len(body)}\r\nConnection: close"
            self.transport.write(
                f"HTTP/1.1 {status} {HTTPStatus(status).phrase}\r\n{head}\r\n\r\n".encode() + body
            )
        if self.cycle and not self.cycle.response_complete:
            self.cycle.disconnected = True
            self.cycle.message_event.set()
        self._answered_at = self._fed_at = self.loop.time()
        self.transport.close()

    def _look_later(self) -> None:
        self._timer = self.loop.call_later(self._stall / _LOOKS_PER_STALL, self._look)

    def _look(self) -> None:
        self._look_later()
        now, staged, patience = self.loop.time(), self._staged, _STALLS_TO_TAKE_AN_ANSWER * self._stall
        unsent = staged.bare.get_write_buffer_size()
        if not unsent or staged.written - unsent != self._taken_bytes:
            self._taken_bytes, self._taken_at = staged.written - unsent, now
        if now - self._taken_at > patience:
            staged.bare.abort()
        elif staged.draining or self.conn.their_state is h11.SEND_BODY:
            answered = staged.draining or self.cycle.response_complete
            if self.flow.read_paused and not answered:
                self._fed_at = now
            if now - self._fed_at > self._stall or (answered and now - self._answered_at > patience):
                self._time_out("body")
        elif self._head_due is not None and now > self._head_due:
            self._time_out("headers")

    def _time_out(self, part: str) -> None:
        # A client that has sent nothing might take a 408 for the answer to its first request.
        if self.conn.their_state is h11.SEND_BODY or self.conn.trailing_data[0]:
            self._refuse(408, f"The request's {part} stalled for {self._stall:g} s.")
        self._staged.bare.close()
