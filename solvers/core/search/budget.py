"""When a search must end, and how much of it is left."""

import math
import time
from threading import Event

from solvers.core.schedules.result import StopReason
from solvers.core.search.options import Options

WORK_PER_SECOND = 1_000_000
"""Kernels count their work in units that take roughly a microsecond on a current core."""

_FIRST_SLICE, _SLICE = 250, 4_000


class Budget:
    """Time and work spent.

    Algorithms plan by `clock` and `remaining` and never read the time. Under a work limit those two count
    work, so that every decision repeats.
    """

    def __init__(self, options: Options, threads: int, stop: Event, began: float, reserve: float = 0) -> None:
        """`began` is on `time.monotonic`. `reserve` is the seconds kept back for building the result."""
        self.work = 0
        self.stage_end = math.inf
        """The `clock` at which the current stage of a search ends, if that is before the search does."""
        self.repeatable = options.work_limit is not None
        self._work_limit = options.work_limit or 0
        self._seconds = options.time_limit - min(reserve, options.time_limit / 2)
        self._threads = threads
        self._stop = stop
        self._began = began

    @property
    def elapsed(self) -> float:
        """Real seconds, for reports."""
        return time.monotonic() - self._began

    @property
    def clock(self) -> float:
        """Seconds that each thread has had."""
        return self.work / WORK_PER_SECOND / self._threads if self.repeatable else self.elapsed

    @property
    def remaining(self) -> float:
        """Seconds of `clock` that are left."""
        total = self._work_limit / WORK_PER_SECOND / self._threads if self.repeatable else self._seconds
        return max(0.0, min(total, self.stage_end) - self.clock)

    @property
    def slice(self) -> int:
        """The work to give a kernel in one call. It starts small, or threads would hold up a short search."""
        work = min(_SLICE, _FIRST_SLICE + self.work // (32 * self._threads))
        return max(1, min(work, self._work_limit - self.work)) if self.repeatable else work

    @property
    def interrupted(self) -> StopReason | None:
        """The ends that do not depend on the work done."""
        if self._stop.is_set():
            return "stopped"
        return "time_limit" if self.elapsed >= self._seconds else None

    @property
    def exhausted(self) -> StopReason | None:
        # The clock is asked first: a run that it may have cut short must not claim to be repeatable.
        return self.interrupted or (
            "work_limit" if self.repeatable and self.work >= self._work_limit else None
        )
