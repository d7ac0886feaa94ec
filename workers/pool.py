"""The worker role: loads the kernels once, forks the workers, replaces any that die, and sweeps the store."""

import contextlib
import gc
import logging
import multiprocessing
import os
import sys
import time
import uuid
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from redis import RedisError

from solvers.warm_up import compile_once, warm_up
from workers.logs import log, start_logging
from workers.processes import GRACE, Leaving, follow
from workers.settings import Settings
from workers.store import Store
from workers.worker import Worker


def run_workers(settings: Settings, count: int) -> None:
    """Returns after SIGTERM or SIGINT, once the running work has been handed back."""
    start_logging("worker", settings)
    pool = Pool(settings)
    compile_once(lambda: log("Compiling the solvers for this machine. It takes about a minute, once."))
    warm_up()
    # The collector would otherwise touch, and so copy, these objects in every fork.
    gc.freeze()
    leaving = Leaving()
    leaving.listen()
    log("Workers ready", workers=count)
    try:
        while not leaving:
            pool.fill(count)
            pool.sweep()
            pool.pause(min(0.5, settings.lease_seconds / 10))
    finally:
        pool.close()


def _work(name: str, settings: Settings, parent: int) -> None:
    # RQ kills a process group when it gives up on a horse.
    os.setpgrp()
    Worker(name, settings).serve(parent)


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._store = Store(settings)
        self._workers: list[BaseProcess] = []
        self._connected = True

    def fill(self, count: int) -> None:
        for worker in [worker for worker in self._workers if not worker.is_alive()]:
            log("A worker ended; starting another", logging.WARNING, exit_code=worker.exitcode)
            self._workers.remove(worker)
            with contextlib.suppress(RedisError):
                self._store.unregister([worker.name])
        while len(self._workers) < count:
            name = uuid.uuid4().hex
            arguments = (name, self._store.settings, os.getpid())
            self._workers.append(multiprocessing.get_context("fork").Process(None, _work, name, arguments))
            self._workers[-1].start()

    def sweep(self) -> None:
        try:
            self._store.sweep(worker.name for worker in self._workers)
        except RedisError as error:
            if self._connected:
                log("The store does not answer; waiting for it", logging.WARNING, cause=type(error).__name__)
            self._connected = False
        else:
            if not self._connected:
                log("The store answers again")
            self._connected = True

    def pause(self, seconds: float) -> None:
        if wait([worker.sentinel for worker in self._workers], seconds):
            # Workers that cannot start must not be forked in a tight loop.
            time.sleep(0.1)

    def close(self) -> None:
        deadline = time.monotonic() + GRACE + 1
        for worker in self._workers:
            worker.terminate()
        with contextlib.suppress(RedisError):
            self._store.unregister([worker.name for worker in self._workers])
        for worker in self._workers:
            worker.join(max(0, deadline - time.monotonic()))
            worker.kill()
            worker.join()


if __name__ == "__main__":
    follow(int(sys.argv[1]))
    run_workers(Settings(), int(sys.argv[2]))
