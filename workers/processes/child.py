"""A process that is started again whenever it ends."""

import logging
import subprocess
import time
from collections.abc import Callable

from workers.logs import log


class Child:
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
        facts = self._inquest()
        log(f"The {self._role} ended; starting it again", logging.WARNING, None, **facts)
        self._close_pipes()
        self._pause = min(5, self._pause * 2) if lived < self._pause + 1 else 0.5
        self._started = time.monotonic()
        self.process = self._start()

    def wait(self, deadline: float) -> None:
        try:
            self.process.wait(max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._close_pipes()

    def _inquest(self) -> dict[str, object]:
        """What the log should say of the process's end."""
        return {"exit_code": self.process.returncode}

    def _close_pipes(self) -> None:
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            pipe.close()


def end(children: list[Child], seconds: float) -> None:
    for child in children:
        child.process.terminate()
    deadline = time.monotonic() + seconds
    for child in children:
        child.wait(deadline)
