"""How our processes start one another, and end together."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from multiprocessing.process import BaseProcess
from pathlib import Path
from threading import Thread

GRACE = 5.0
"""Seconds that a process has to put its work away."""

_FAREWELLS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)


class Leaving:
    """True once SIGTERM, SIGINT or SIGHUP has come. It takes no lock, so a signal handler may set it."""

    def __init__(self) -> None:
        self.asked = False

    def __bool__(self) -> bool:
        return self.asked

    def listen(self, then: Callable[[], None] = lambda: None) -> None:
        def handle(*_: object) -> None:
            self.asked = True
            then()

        _on_farewell(handle)


def _on_farewell(handler: Callable[..., None] | signal.Handlers) -> None:
    for number in _FAREWELLS:
        # Under nohup, a closed terminal must still change nothing.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def fork(work: Callable[[], None]) -> BaseProcess:
    """Until the child listens for itself, a signal ends it. The parent's handler would swallow that."""

    def begin() -> None:
        _on_farewell(signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)
        work()

    process = multiprocessing.get_context("fork").Process(target=begin)
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, _FAREWELLS)
    try:
        process.start()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)
    return process


def follow(parent: int, leaving: Leaving | None = None) -> None:
    """Take the parent's death for a SIGTERM, and exit by force if leaving takes too long."""

    def watch() -> None:
        while os.getppid() == parent and not leaving:
            time.sleep(0.1)
        if not leaving:
            os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(GRACE)
        os._exit(1)

    Thread(target=watch, name="follow", daemon=True).start()


def start_module(
    module: str, *arguments: object, environment: Mapping[str, str], pass_fds: Sequence[int] = ()
) -> subprocess.Popen[bytes]:
    """Run one of our modules, whatever packages the working directory holds. Ctrl-C does not reach it."""
    paths = [str(Path(__file__).resolve().parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *map(str, arguments)],
        env={**os.environ, **environment, "PYTHONPATH": os.pathsep.join(paths)},
        stdin=subprocess.DEVNULL,
        pass_fds=pass_fds,
        start_new_session=True,
    )
