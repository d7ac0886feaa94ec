"""The worker role: loads the kernels, forks the workers, replaces any that end, and sweeps the store."""

import contextlib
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

from workers.lifecycle import GRACE, Leaving, follow, fork
from workers.logs import log, start_logging
from workers.processes.kernels import Kernels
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
    kernels = Kernels(store)
    leaving = Leaving()
    leaving.listen()
    pool = Pool(store, kernels, count)
    try:
        while not leaving:
            pool.tend()
            pool.pause()
    finally:
        pool.close()


class Seat:
    """The place of one worker after another."""

    def __init__(self, store: Store, kernels: Kernels) -> None:
        self.name = f"{socket.gethostname()}.{uuid.uuid4().hex}"
        self._store = store
        self._kernels = kernels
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
        self._slate.outdated = False
        self.process = self._fork()

    def renew(self) -> None:
        """The worker gives way to a fresh one as soon as it is idle."""
        self._slate.outdated = True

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
        Worker(self._store.settings, pool, self._slate, self._kernels.names).serve()
        # An ordinary exit would wait for the threads of a search that was dropped.
        os._exit(0)


class Pool:
    def __init__(self, store: Store, kernels: Kernels, count: int) -> None:
        self._store = store
        self._kernels = kernels
        self._seats = [Seat(store, kernels) for _ in range(count)]
        self._outages = Outages(store.settings)
        self._say_if_ready()

    def tend(self) -> None:
        if self._kernels.load_more():
            for seat in self._seats:
                seat.renew()
            self._say_if_ready()
        for seat in self._seats:
            seat.refill()
        self._sweep()

    def _say_if_ready(self) -> None:
        if self._kernels.complete:
            log("Workers ready", workers=len(self._seats))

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
            self._store.sweep(seat.name for seat in self._seats if self._kernels.complete)
            for seat in self._seats:
                seat.end_if_hung()
        except RedisError as error:
            self._outages.note(error)
        else:
            self._outages.end()


if __name__ == "__main__":
    follow(int(sys.argv[1]))
    run_workers(Settings(), int(sys.argv[2]))
