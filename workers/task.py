"""One execution of one run."""

import logging
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import ContextVar
from threading import Event, Thread
from typing import NamedTuple

from pydantic_core import to_json
from rq import get_current_job

from solvers.core.requests.reading import read
from solvers.core.schedules.result import Result, gap
from solvers.core.search.checkpoint import Checkpoint, Improvement
from solvers.core.solver import Solver
from solvers.problems import PROBLEMS
from workers.lifecycle import Leaving
from workers.logs import log
from workers.store.checkpoints import read_checkpoint
from workers.store.results import final_progress, json_parts
from workers.store.run_fields import Progress, RunError
from workers.store.runs import Claim, Store

_TICK = 0.05
_CHECKPOINT_BYTES_PER_SECOND = 500_000
_MOST_OVERRUN = 120
_NICENESS = 4


class Shift(NamedTuple):
    """What a worker lends to its executions."""

    store: Store
    leaving: Leaving
    pool: int
    """The id of the process that started it."""
    beat: Callable[[], None]
    retire: Callable[[], None]


SHIFT: ContextVar[Shift] = ContextVar("shift")


def execute(run_id: str) -> None:
    """Safe to repeat: only the run's current ticket can claim it, and only once."""
    began = time.monotonic()
    shift, ticket = SHIFT.get(), get_current_job()
    assert ticket is not None
    claim = shift.store.claim(run_id, ticket.id)
    if claim is None:
        return
    log("Run started", run_id=run_id)
    execution = Execution(claim, began)
    while not wait([execution.outcome], _TICK).done:
        if shift.leaving or execution.stuck:
            execution.save(now=True)
            died = execution.stuck or os.getppid() != shift.pool
            shift.store.release(ticket.id, "died" if died else "handed_back")
            break
        if not execution.keep():
            log("Run dropped: it was deleted or has passed to another worker", run_id=run_id)
            break
        shift.beat()
    else:
        execution.finish()
        if not execution.outcome.exception():
            return
    # A search may still be running in this process, or may have left it in any state.
    shift.retire()


class Execution:
    """The search has a thread of its own, so that it goes on while the store is away."""

    def __init__(self, claim: Claim, began: float) -> None:
        self.outcome: Future[Result] = Future()
        self._claim = claim
        self._settings = claim.store.settings
        self._stop = Event()
        self._solver: Solver | None = None
        self._saved: Improvement | None = None
        self._renew_at = self._checkpoint_at = self._refresh_at = 0.0
        *stored, stop = claim.store.fields(
            claim.run_id, "problem", "request", "checkpoint", "progress", "stop"
        )
        if stop:
            self._stop.set()
        self._progress = Progress.model_validate_json(stored.pop() or b"{}")
        Thread(target=self._solve, args=(began, *stored), name="solve", daemon=True).start()

    @property
    def stuck(self) -> bool:
        solver = self._solver
        return bool(
            solver and solver.search.budget.elapsed > solver.request.options.time_limit + _MOST_OVERRUN
        )

    def keep(self) -> bool:
        """Pass on a stop, store what is new and renew the lease. False if the run is no longer ours."""
        standing = self._claim.standing()
        if standing == "stop":
            self._stop.set()
        return standing != "lost" and self.save()

    def save(self, *, now: bool = False) -> bool:
        moment = time.monotonic()
        fields: dict[str, str | bytes] = {}
        improved = False
        if self._solver:
            self._progress.elapsed = round(self._solver.search.budget.elapsed, 6)
            checkpoint = self._solver.search.checkpoint() if now or moment >= self._checkpoint_at else None
            improved = checkpoint is not None and checkpoint.improvements[-1] != self._saved
            if checkpoint and (improved or now or moment >= self._refresh_at):
                fields = self._record(self._solver, checkpoint)
                size = sum(map(len, fields.values()))
                self._checkpoint_at = moment + max(0.1, size / _CHECKPOINT_BYTES_PER_SECOND)
                self._refresh_at = moment + 5
        if not fields and moment < self._renew_at:
            return True
        self._renew_at = moment + min(0.5, self._settings.lease_seconds / 10)
        return self._claim.write({**fields, "progress": self._progress.model_dump_json()}, announce=improved)

    def finish(self) -> None:
        run_id = self._claim.run_id
        if error := self.outcome.exception():
            detail = f"The solver failed with {type(error).__name__}. The worker's log has the details."
            if self._claim.fail(RunError(code="solver_error", detail=detail)):
                log("Run finished", logging.ERROR, error, run_id=run_id, status="failed")
            return
        result = self.outcome.result()
        if self._claim.succeed(final_progress(result), to_json(result.records), json_parts(result)):
            figures = {"stop_reason": result.stop_reason, "elapsed": result.statistics.elapsed}
            log("Run finished", logging.INFO, None, run_id=run_id, status="succeeded", **figures)

    def _record(self, solver: Solver, checkpoint: Checkpoint) -> dict[str, str | bytes]:
        records = [
            improvement.record(solver.request.instance.value_scale) for improvement in checkpoint.improvements
        ]
        self._saved = last = checkpoint.improvements[-1]
        self._progress.value, self._progress.lower_bound = records[-1]["value"], records[-1]["lower_bound"]
        self._progress.gap = gap(last.value, last.lower_bound)
        return {"checkpoint": checkpoint.model_dump_json(), "records": to_json(records)}

    def _solve(self, began: float, problem: bytes, body: bytes, checkpoint: bytes | None) -> None:
        try:
            if sys.platform == "linux":
                # Here that lowers only this thread and those it starts: the API and the lease come first.
                os.nice(_NICENESS)
            request = read(PROBLEMS[problem.decode()], body)
            resume = read_checkpoint(checkpoint, request, to_resume=True) if checkpoint else None
            if resume:
                # The time is stored more often than the plan.
                resume.statistics.elapsed = max(resume.statistics.elapsed, self._progress.elapsed)
            self._solver = Solver(
                request,
                stop=self._stop,
                threads=self._settings.threads,
                memory=self._settings.max_run_memory_bytes,
                began=began,
                resume=resume,
            )
            self.outcome.set_result(self._solver.solve())
        except BaseException as error:
            self.outcome.set_exception(error)
