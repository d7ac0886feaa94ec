"""Keeps the processes of `taktline serve` running, and ends them in order."""

import logging
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from pydantic import SecretStr
from redis import RedisError

from workers.lifecycle import GRACE, Leaving
from workers.logs import log
from workers.settings import CannotStart, Settings
from workers.store.embedded import EmbeddedStore
from workers.store.runs import Store

_TICK = 0.05


class Child:
    """A process that is started again whenever it ends."""

    def __init__(self, role: str, start: Callable[[], subprocess.Popen[bytes]]) -> None:
        self._role = role
        self._start = start
        self._pause = 0.5
        self._started = time.monotonic()
        self.process = start()

    def revive(self) -> None:
        lived = time.monotonic() - self._started
        if self.process.poll() is None or lived < self._pause:
            return
        log(f"The {self._role} ended; starting it again", logging.WARNING, exit_code=self.process.returncode)
        self._cut_lifeline()
        self._pause = min(5, self._pause * 2) if lived < self._pause + 1 else 0.5
        self._started = time.monotonic()
        self.process = self._start()

    def wait(self, deadline: float) -> None:
        try:
            self.process.wait(max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._cut_lifeline()

    def _cut_lifeline(self) -> None:
        if self.process.stdin:
            self.process.stdin.close()


def end(children: list[Child], seconds: float) -> None:
    for child in children:
        child.process.terminate()
    deadline = time.monotonic() + seconds
    for child in children:
        child.wait(deadline)


@contextmanager
def running_store(embedded: EmbeddedStore, settings: Settings, leaving: Leaving) -> Iterator[Child]:
    """Start the embedded server, wait until it has loaded its data, and point the settings at it."""
    settings.redis_url = SecretStr(embedded.url)
    server = Child("store", embedded.start)
    try:
        store = Store(settings)
        while not leaving:
            if server.process.poll() is not None:
                last_words = embedded.log_file.read_text(errors="replace").strip().rpartition("\n")[2]
                raise CannotStart(f"The embedded store did not start. {embedded.log_file} ends: {last_words}")
            with suppress(RedisError):
                # Those of an earlier service are gone, and must not make this one look ready.
                store.unregister()
                break
            time.sleep(0.01)
        yield server
    finally:
        end([server], 2)


def supervise(roles: list[Child], store: Child | None, leaving: Leaving, on_tick: Callable[[], None]) -> None:
    """Returns after a signal, with the roles ended. The store outlives them, to take back their work."""
    try:
        while not leaving:
            for child in filter(None, [store, *roles]):
                child.revive()
            on_tick()
            time.sleep(_TICK)
        log("Stopping")
    finally:
        end(roles, GRACE + 2)
