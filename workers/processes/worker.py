"""An RQ worker that solves in its own process, and gives way to a fresh one after any run but a short one.

A fork for every run would cost several times what a small run does.
"""

import contextlib
import mmap
import resource
import time
from typing import Any

import rq
from rq.exceptions import StopRequested
from rq.job import Job

from workers.lifecycle import Leaving, follow
from workers.settings import Settings
from workers.store import tickets
from workers.store.runs import Store
from workers.task import SHIFT, Shift

_SHORT_RUN = 0.5
_MOST_GROWTH = 1.5
_IDLE_CHORES = 600
"""Seconds between RQ's own writes while a worker is idle. Each is synced to the disk."""


class Slate:
    """Shared memory in which a worker names its ticket, so that its pool knows what its death has cost."""

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, 64)

    def write(self, ticket: str) -> None:
        self._memory[:] = ticket.encode().ljust(len(self._memory))

    def read(self) -> str:
        return self._memory[:].decode().strip("\0 ")


def _peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


class Worker(rq.SimpleWorker):
    def __init__(self, settings: Settings, pool: int, slate: Slate) -> None:
        self._shift = Shift(Store(settings, patient=True), Leaving(), pool, self._beat, self._retire)
        self._slate = slate
        self._job: Job | None = None
        self._beat_every = min(settings.lease_seconds, 30)
        self._beat_at = self._idle_beat_at = 0.0
        self._memory_at_birth = _peak_memory()
        client = self._shift.store.client
        # RQ's first words to the store wait out any outage, which the pool may not outlive.
        follow(pool, self._shift.leaving)
        super().__init__(
            [tickets.queue(client)],
            connection=client,
            serializer="json",
            worker_ttl=30,
            maintenance_interval=_IDLE_CHORES,
        )

    def serve(self) -> None:
        SHIFT.set(self._shift)
        with contextlib.suppress(StopRequested):
            self.work(logging_level="WARNING")

    def execute_job(self, job: Job, queue: rq.Queue) -> None:
        self._job = job
        self._slate.write(job.id)
        began = time.monotonic()
        self._beat_at = began + self._beat_every
        super().execute_job(job, queue)
        if time.monotonic() - began > _SHORT_RUN or _peak_memory() > _MOST_GROWTH * self._memory_at_birth:
            self._retire()
        self._slate.write("")
        self._job = None

    def handle_job_failure(self, job: Job, queue: rq.Queue, *args: Any, **kwargs: Any) -> None:
        """The run records its own fate, so RQ is to keep nothing of the ticket."""
        self._retire()
        self._shift.store.release(job.id, "died")
        with self.connection.pipeline() as pipeline:
            self.cleanup_execution(job, pipeline, kwargs.get("execution"))
            job.delete(pipeline, remove_from_queue=False)
            pipeline.execute()

    def heartbeat(self, timeout: int | None = None, pipeline: Any = None) -> None:
        """It only keeps RQ's record of this worker. The pool and the leases tell who is alive."""
        if pipeline is not None or time.monotonic() > self._idle_beat_at:
            self._idle_beat_at = time.monotonic() + _IDLE_CHORES
            super().heartbeat(2 * _IDLE_CHORES, pipeline)

    def get_heartbeat_ttl(self, job: Job, working_time: float = 0) -> int:
        return int(self._beat_every) + 60

    def subscribe(self) -> None:
        """RQ's commands kill a run, and its best schedule with it. Stops come through the run's hash."""

    def clean_group_registries(self) -> None:
        """There are no groups."""

    def _install_signal_handlers(self) -> None:
        self._shift.leaving.listen(self._leave)

    def _leave(self) -> None:
        repeated = self._stop_requested
        self._retire()
        if self._job is None and not repeated:
            raise StopRequested

    def _retire(self) -> None:
        self._stop_requested = True

    def _beat(self) -> None:
        """Keep RQ's own records of this worker and its ticket from expiring."""
        if self._job and self.execution and time.monotonic() > self._beat_at:
            self._beat_at = time.monotonic() + self._beat_every
            self.maintain_heartbeats(self._job, self.execution)
