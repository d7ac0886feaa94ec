"""Helper processes, and the factory process that forks them.

The factory has imported all that helpers run, so one that was killed is replaced in milliseconds. The API
cannot fork them itself, since it has threads and its clients' sockets.
"""

import gc
import os
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from threading import Lock
from typing import Any

from workers.lifecycle import follow, start_module


class HelperLost(Exception):
    """The process ended before it had answered."""


class Helper:
    """The API's end of one helper. The helper ends when the connection closes."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.pid: int = self._receive()

    def run(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, Exception | None]:
        """Blocks until the function has given its value or its error."""
        try:
            self.connection.send((function, arguments))
        except OSError:
            raise HelperLost from None
        value, error = self._receive()
        return value, error

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)

    def _receive(self) -> Any:
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            raise HelperLost from None


class Factory:
    """The API's end of the factory. It is started at first use, and again if it has died."""

    def __init__(self, preloaded_module: str) -> None:
        self._preloaded_module = preloaded_module
        self._lock = Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._orders: socket.socket | None = None

    def new_helper(self) -> Helper:
        """Blocks while the factory starts. Raises HelperLost."""
        ours, theirs = socket.socketpair()
        with ours, theirs, self._lock:
            try:
                socket.send_fds(self._running(), [b"+"], [theirs.fileno()])
            except OSError:
                self.close()
                raise HelperLost from None
            connection = Connection(ours.detach())
        return Helper(connection)

    def close(self) -> None:
        """Its helpers follow it."""
        if self._process and self._orders:
            self._orders.close()
            self._process.kill()
            self._process.wait()

    def _running(self) -> socket.socket:
        if not (self._process and self._orders and self._process.poll() is None):
            self.close()
            self._orders, theirs = socket.socketpair()
            with theirs:
                descriptor = theirs.fileno()
                self._process = start_module(
                    __name__, self._preloaded_module, descriptor, environment={}, pass_fds=[descriptor]
                )
        return self._orders


def _fork_helpers(orders: socket.socket) -> None:
    """Each order brings the socket of a new helper. Returns when the API has gone."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    factory = os.getpid()
    while descriptors := socket.recv_fds(orders, 1, 1)[1]:
        with Connection(descriptors[0]) as connection:
            if os.fork() == 0:
                try:
                    orders.close()
                    follow(factory)
                    connection.send(os.getpid())
                    while True:
                        connection.send(_outcome(*connection.recv()))
                finally:
                    os._exit(0)


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, Exception | None]:
    try:
        return function(*arguments), None
    except Exception as error:
        return None, error


if __name__ == "__main__":
    import_module(sys.argv[1])
    # The collector would otherwise touch, and so copy, these objects in every helper.
    gc.freeze()
    _fork_helpers(socket.socket(fileno=int(sys.argv[2])))
