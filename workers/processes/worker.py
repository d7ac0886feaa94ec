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
from rq.executions import Execution
from rq.job import Job

from workers.lifecycle import Leaving, follow
from workers.settings import Settings
from workers.store import tickets
from workers.store.runs import Store
from workers.task import SHIFT, Shift

_SHORT_RUN = 0.5
_MOST_GROWTH = 1.5
_LONGEST_SLEEP = 1
"""Seconds after which an idle worker looks for a ticket, even if nothing woke it."""
_IDLE_CHORES = 600
"""Seconds between RQ's own writes while a worker is idle. Each is synced to the disk."""


class Slate:
    """Shared memory in which a worker names its ticket, so that its pool knows what its death has cost."""

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, 64)
        self._outdated = mmap.mmap(-1, 1)

    def write(self, ticket: str) -> None:
        self._memory[:] = ticket.encode().ljust(len(self._memory))

    def read(self) -> str:
        return self._memory[:].decode().strip("\0 ")

    @property
    def outdated(self) -> bool:
        """Whether the pool has loaded more kernels than the worker has."""
        return bool(self._outdated[0])

    @outdated.setter
    def outdated(self, outdated: bool) -> None:
        self._outdated[0] = outdated


def _peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


class Worker(rq.SimpleWorker):
    def __init__(self, settings: Settings, pool: int, slate: Slate, kernels: list[str] | None) -> None:
        """It takes only runs that need no other kernel sets than `kernels`. None stands for all."""
        self._kernels = kernels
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

    def dequeue_job_and_maintain_ttl(self, *_: Any, **__: Any) -> tuple[Job, rq.Queue] | None:
        """RQ would take the oldest ticket. The store says whose turn it is."""
        store, [queue] = self._shift.store, self.queues
        while not (self._stop_requested or self._slate.outdated):
            self.heartbeat()
            if self.should_run_maintenance_tasks:
                self.run_maintenance_tasks()  # type: ignore[no-untyped-call]
            if (ticket := store.take(self._kernels)) is None:
                store.await_tickets(_LONGEST_SLEEP)
            elif job := queue.fetch_job(ticket):
                return job, queue
        return None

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

    def handle_execution_ended(self, job: Job, queue: rq.Queue, heartbeat_ttl: int) -> None:
        """RQ's last heartbeat would bring back the key of a ticket that the store has voided."""

    def handle_job_success(
        self, job: Job, queue: rq.Queue, started_job_registry: Any, execution: Execution
    ) -> None:
        self._forget(job, execution)

    def handle_job_failure(self, job: Job, queue: rq.Queue, *args: Any, **kwargs: Any) -> None:
        self._retire()
        self._shift.store.release(job.id, "died")
        self._forget(job, kwargs.get("execution"))

    def _forget(self, job: Job, execution: Execution | None) -> None:
        """The run records its own fate, so RQ is to keep nothing of the ticket.

        `Job.delete` would raise for a ticket that the store has already removed, after a lease ran out.
        """
        with self.connection.pipeline() as pipeline:
            self.cleanup_execution(job, pipeline, execution)
            pipeline.delete(job.key)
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
