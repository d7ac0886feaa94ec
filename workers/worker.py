"""RQ's forking worker, changed so that a signal or a death never costs a run."""

import contextlib
import os
import signal
from typing import Any

import rq
from rq.exceptions import StopRequested
from rq.executions import Execution
from rq.job import Job

from workers import tickets
from workers.processes import Leaving, follow
from workers.settings import Settings
from workers.store import Store
from workers.task import SHIFT, Shift


class Worker(rq.Worker):
    def __init__(self, name: str, settings: Settings) -> None:
        self._shift = Shift(Store(settings, patient=True), Leaving(), os.getpid())
        self._occupied = False
        client = self._shift.store.client
        super().__init__(
            [tickets.queue(client)],
            name=name,
            connection=client,
            serializer="json",
            worker_ttl=30,
            job_monitoring_interval=1,
            maintenance_interval=30,
        )

    def serve(self, parent: int) -> None:
        SHIFT.set(self._shift)
        follow(parent, self._shift.leaving)
        with contextlib.suppress(StopRequested):
            self.work(logging_level="WARNING")

    def subscribe(self) -> None:
        """RQ's commands kill a run, and its best schedule with it. Stops come through the run's hash."""

    def _install_signal_handlers(self) -> None:
        self._shift.leaving.listen(self._leave)

    def _leave(self) -> None:
        repeated, self._stop_requested = self._stop_requested, True
        if not self._occupied and not repeated:
            raise StopRequested
        self._tell_horse()

    def _tell_horse(self) -> None:
        if self._shift.leaving and self.horse_pid:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.horse_pid, signal.SIGTERM)

    def execute_job(self, job: Job, queue: rq.Queue) -> None:
        self._occupied = True
        super().execute_job(job, queue)
        self._occupied = False

    def maintain_heartbeats(self, job: Job, execution: Execution) -> None:
        # A signal that came around the fork may have missed the horse.
        self._tell_horse()
        super().maintain_heartbeats(job, execution)

    def setup_work_horse_signals(self) -> None:
        self._shift.leaving.listen()
        follow(self._shift.pid, self._shift.leaving)

    def handle_job_failure(self, job: Job, queue: rq.Queue, *args: Any, **kwargs: Any) -> None:
        """The run records its own fate, so RQ is to keep nothing of the ticket."""
        self._shift.store.release(job.args[0], job.id, "died")
        with self.connection.pipeline() as pipeline:
            self.cleanup_execution(job, pipeline, kwargs.get("execution"))
            job.delete(pipeline, remove_from_queue=False)
            pipeline.execute()
