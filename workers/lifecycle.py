"""How our processes start one another, and end together."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from threading import Thread

GRACE = 5.0
"""Seconds that a process has to put its work away."""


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

        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, handle)
        # Under nohup, a closed terminal must still change nothing.
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            signal.signal(signal.SIGHUP, handle)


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
