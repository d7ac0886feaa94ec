"""The worker role: loads the kernels once, forks the workers, replaces any that end, and sweeps the store."""

import contextlib
import gc
import logging
import os
import signal
import socket
import sys
import time
import uuid
from functools import partial
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from redis import RedisError

from solvers.warm_up import compile_once, warm_up
from workers.lifecycle import GRACE, Leaving, follow, fork
from workers.logs import log, start_logging
from workers.processes.worker import Slate, Worker
from workers.settings import Settings
from workers.store.monitor import Outages
from workers.store.runs import Store
from workers.store.tickets import run_of


def run_workers(settings: Settings, count: int) -> None:
    """Returns after SIGTERM or SIGINT, once the running work has been handed back."""
    start_logging("worker", settings)
    store = Store(settings)
    # A container's first process ignores a signal for which it has no handler.
    signal.signal(signal.SIGTERM, lambda *_: os._exit(0))
    compile_once(lambda: log("Compiling the solvers for this machine. It takes a minute or two, once."))
    warm_up()
    # The collector would otherwise touch, and so copy, these objects in every fork.
    gc.freeze()
    leaving = Leaving()
    leaving.listen()
    pool = Pool(store, count)
    log("Workers ready", workers=count)
    try:
        while not leaving:
            pool.tend()
            pool.pause()
    finally:
        pool.close()


class Seat:
    """The place of one worker after another."""

    def __init__(self, store: Store) -> None:
        self.name = f"{socket.gethostname()}.{uuid.uuid4().hex}"
        self._store = store
        self._slate = Slate()
        self._void = ("", 0.0)
        self.process = self._fork()

    def refill(self) -> None:
        if self.process.is_alive():
            return
        if self.process.exitcode:
            log("A worker died; starting another", logging.WARNING, exit_code=self.process.exitcode)
            self._release()
            # Workers that cannot start must not be forked in a tight loop.
            time.sleep(0.1)
        self.process.close()
        self._slate.write("")
        self.process = self._fork()

    def _release(self) -> None:
        """If the store is away, the run's lease does this later."""
        if ticket := self._slate.read():
            with contextlib.suppress(RedisError):
                self._store.release(ticket, "died")

    def end_if_hung(self) -> None:
        """A sound worker drops a run as soon as it is no longer its own."""
        ticket = self._slate.read()
        if not ticket or self._store.fields(run_of(ticket), "ticket") == [ticket.encode()]:
            return
        if self._void[0] != ticket:
            self._void = (ticket, time.monotonic())
        elif time.monotonic() - self._void[1] > 3 * self._store.settings.lease_seconds:
            self.process.kill()

    def _fork(self) -> BaseProcess:
        return fork(partial(self._work, os.getpid()))

    def _work(self, pool: int) -> None:
        Worker(self._store.settings, pool, self._slate).serve()
        # An ordinary exit would wait for the threads of a search that was dropped.
        os._exit(0)


class Pool:
    def __init__(self, store: Store, count: int) -> None:
        self._store = store
        self._seats = [Seat(store) for _ in range(count)]
        self._outages = Outages(store.settings)

    def tend(self) -> None:
        for seat in self._seats:
            seat.refill()
        self._sweep()

    def pause(self) -> None:
        """Until the next sweep is due, or a worker has ended."""
        wait(
            [seat.process.sentinel for seat in self._seats], min(0.5, self._store.settings.lease_seconds / 10)
        )

    def close(self) -> None:
        deadline = time.monotonic() + GRACE + 1
        for seat in self._seats:
            seat.process.terminate()
        with contextlib.suppress(RedisError):
            self._store.unregister([seat.name for seat in self._seats])
        for seat in self._seats:
            seat.process.join(max(0, deadline - time.monotonic()))
            seat.process.kill()
            seat.process.join()

    def _sweep(self) -> None:
        try:
            self._store.sweep(seat.name for seat in self._seats)
            for seat in self._seats:
                seat.end_if_hung()
        except RedisError as error:
            self._outages.note(error)
        else:
            self._outages.end()


if __name__ == "__main__":
    follow(int(sys.argv[1]))
    run_workers(Settings(), int(sys.argv[2]))
