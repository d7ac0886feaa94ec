"""One optimisation, from a checked request to a checked result."""

import time
from threading import Event

from solvers.core.machine import available_cores
from solvers.core.report import report, report_conflict
from solvers.core.requests.base import Request
from solvers.core.schedules.instance import Unsound
from solvers.core.schedules.result import Result, StopReason
from solvers.core.search.budget import Budget
from solvers.core.search.checkpoint import Checkpoint
from solvers.core.search.shared_state import DEFAULT_MEMORY, NO_VALUE, Search
from solvers.core.values.faults import Fault, refuse

MOST_DEFAULT_THREADS = 8


class Solver:
    """While `solve` runs, another thread may set `stop` and call `search.checkpoint`."""

    def __init__(
        self,
        request: Request,
        *,
        stop: Event | None = None,
        threads: int | None = None,
        memory: int = DEFAULT_MEMORY,
        began: float | None = None,
        resume: Checkpoint | None = None,
    ) -> None:
        """`threads` applies where the request names none.

        The time limit counts from `began`, on `time.monotonic`, less the time that `resume` has had.
        """
        instance = request.instance
        threads = request.options.threads or threads or min(available_cores(), MOST_DEFAULT_THREADS)
        began = (time.monotonic() if began is None else began) - (resume.statistics.elapsed if resume else 0)
        budget = Budget(request.options, threads, stop or Event(), began, instance.report_seconds())
        self.request = request
        self.search = Search(request.options, budget, threads, memory)
        self.search.highest_bound = instance.highest_bound()
        if resume:
            self.search.restore(resume)

    def solve(self) -> Result:
        if conflict := self.request.instance.conflict():
            return report_conflict(self.request, conflict, self.search.statistics())
        self._start()
        self.request.searches().search(self.request, self.search)
        return self._report(self.search.stop_reason)

    def evaluate(self) -> Result:
        self.request = self.request.as_planned()
        if self.request.instance.initial_plan is None:
            field = self.request.initial_field
            refuse(type(self.request).__name__, [Fault((field,), f"There is no {field} to evaluate.")])
        self._start()
        return self._report(self.search.stop_reason)

    def _start(self) -> None:
        instance = self.request.instance
        bound = instance.root_bound() if self.search.highest_bound is None else self.search.highest_bound
        # Work that was reported done before its release gives a negative flow time.
        if bound < 0 and self.search.value == NO_VALUE:
            self.search.lower_bound = bound
        self.search.prove(bound, "root_bound")
        if instance.initial_plan is not None:
            self.search.offer(instance.initial_plan, instance.value(instance.initial_plan), "initial")

    def _report(self, stop_reason: StopReason) -> Result:
        checkpoint = self.search.checkpoint()
        if checkpoint is None:
            raise Unsound("The search ended without a schedule.")
        result = report(self.request, checkpoint, stop_reason)
        result.statistics = self.search.statistics()
        return result


def solve(problem: Request, *, stop: Event | None = None) -> Result:
    """Search as the problem's options say. Setting `stop` ends the search early with its best schedule.

    The first call for a kind of problem compiles or loads its kernels, before the time limit starts.
    """
    problem.warm_up()
    return Solver(problem, stop=stop).solve()


def evaluate(problem: Request) -> Result:
    """The Result of the problem's own initial plan, with no search. Raises ValidationError if it has none."""
    return Solver(problem, threads=1).evaluate()
