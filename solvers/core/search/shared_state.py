"""What the threads of a run share: the record, the bound and the budget."""

from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Lock
from typing import TypeAlias

import numpy as np

from solvers.core.arrays import Lanes, Plan
from solvers.core.schedules.instance import require
from solvers.core.schedules.result import Statistics, StopReason, gap
from solvers.core.search.budget import Budget
from solvers.core.search.checkpoint import Checkpoint, Improvement, thinned
from solvers.core.search.options import Options
from solvers.core.values.warnings import Coded, warning_fields

Steps: TypeAlias = Generator[int, None, None]
"""An algorithm. It yields the work that it has done every few milliseconds, and may be closed there."""

NO_VALUE = 2**63 - 1

DEFAULT_MEMORY = 2**30


class Search:
    def __init__(self, options: Options, budget: Budget, threads: int, memory: int = DEFAULT_MEMORY) -> None:
        self.budget = budget
        self.threads = threads
        self.seed = options.seed
        self.memory = memory // 2
        """Bytes for the searches of all threads. The other half is for the process and the result."""
        self.plan: Plan = np.empty(0, np.int64)
        """The record. It is replaced and never changed, so it is safe to read at any time."""
        self.value = NO_VALUE
        self.finder = ""
        """The algorithm that set the record."""
        self.lower_bound = 0
        self.highest_bound: int | None = None
        """No proof counts for more, as the instance's `highest_bound` says."""
        self._target_gap = options.target_gap
        self._label = options.label()
        self._improvements: list[Improvement] = []
        self._nodes = 0
        self._iterations = 0
        self._s_optimal: int | None = None
        self._warnings: list[Coded] = []
        self._cut_short: StopReason | None = None
        self._halted = False
        self._stage_bests: list[tuple[int, Plan]] | None = None
        self._lock = Lock()

    def offer(self, plan: Lanes, value: int, algorithm: str) -> bool:
        """Keep a copy of the plan if it beats the record, and say whether it did."""
        with self._lock:
            bests = self._stage_bests
            if bests is not None and (not bests or value < bests[-1][0]):
                bests[:] = [(int(value), plan.astype(np.int64))]
            if value >= self.value:
                return False
            self.plan = plan.astype(np.int64)
            self.value = int(value)
            self.finder = algorithm
            self._s_optimal = None
            self._note(algorithm)
            return True

    def prefer(self, plan: Lanes, value: int) -> None:
        """Put a plan in the place of a record that has the same value."""
        with self._lock:
            if value == self.value:
                self.plan = plan.astype(np.int64)
                self._s_optimal = None

    def prove(self, bound: int, algorithm: str) -> None:
        """Report the proof that no schedule of the whole problem has a value below `bound`."""
        bound = bound if self.highest_bound is None else min(bound, self.highest_bound)
        with self._lock:
            if bound > self.lower_bound:
                self.lower_bound = int(bound)
                if self._improvements:
                    self._note(algorithm)

    def prove_s_optimal(self, plan: Lanes, s: int) -> None:
        """Report that nothing within `s` moves of the plan is better. It counts only for the record."""
        with self._lock:
            if np.array_equal(plan, self.plan):
                self._s_optimal = max(s, self._s_optimal or 0)

    def count(self, *, nodes: int = 0, iterations: int = 0) -> None:
        with self._lock:
            self._nodes += int(nodes)
            self._iterations += int(iterations)

    def warn(self, text: Coded) -> None:
        with self._lock:
            if text not in self._warnings:
                self._warnings.append(text)

    def fit_threads(self, most: int) -> None:
        """`most` is how many the run's memory holds."""
        if max(1, most) < self.threads:
            self.threads = max(1, most)
            self.warn(
                Coded(
                    "search_cut",
                    f"The threads were cut to {self.threads:,}, "
                    "the most that a run of this size has room for.",
                )
            )

    def best(self) -> tuple[Plan, int]:
        """The record and its value, read together."""
        with self._lock:
            return self.plan, self.value

    def halt(self) -> None:
        """End all the tasks of the current `run`, because what they were to do is done."""
        self._halted = True

    @property
    def done(self) -> bool:
        """Whether to stop searching. If so the search counts as cut short, so ask only with work to do."""
        if self._halted:
            return True
        if self._cut_short is None:
            self._cut_short = self._reached() or self.budget.exhausted
        return self._cut_short is not None or self.budget.clock >= self.budget.stage_end

    @contextmanager
    def stage(self, share: float, label: str | None = None) -> Iterator[list[tuple[int, Plan]]]:
        """Let what runs inside see only a share of the remaining budget, and report under `label`.

        An outer label stands. Gives a list that holds the best (value, plan) offered inside, record or not.
        """
        budget = self.budget
        outer = budget.stage_end, self._label, self._stage_bests
        if share < 1:
            budget.stage_end = budget.clock + share * budget.remaining
        self._label = self._label or label
        self._stage_bests = []
        try:
            yield self._stage_bests
        finally:
            budget.stage_end, self._label, self._stage_bests = outer

    @property
    def stop_reason(self) -> StopReason:
        return "proved" if self.value == self.lower_bound else self._cut_short or "completed"

    def run(self, *tasks: Steps) -> None:
        """Run each task on a thread until all have ended or the search is done.

        Under a work limit they take turns on one thread, so whatever they share they share at the same
        points every time.
        """
        try:
            if len(tasks) == 1 or self.budget.repeatable:
                self._take_turns(*tasks)
            elif tasks:
                self._run_side_by_side(tasks)
        finally:
            for task in tasks:
                task.close()
            self._halted = False

    def checkpoint(self) -> Checkpoint | None:
        """What has been found so far, or None before the first plan. Any thread may ask."""
        with self._lock:
            if not self._improvements:
                return None
            return Checkpoint.model_construct(
                plan=self.plan.tolist(),
                improvements=list(self._improvements),
                statistics=self.statistics(),
                work=self.budget.work,
                s_optimal=self._s_optimal,
                **warning_fields(self._warnings),
            )

    def restore(self, checkpoint: Checkpoint) -> None:
        self.plan = np.array(checkpoint.plan, np.int64)
        self.value = checkpoint.improvements[-1].value
        self.lower_bound = checkpoint.improvements[-1].lower_bound
        self.budget.work = checkpoint.work
        self._improvements = list(checkpoint.improvements)
        self._nodes = checkpoint.statistics.nodes
        self._iterations = checkpoint.statistics.iterations
        self._s_optimal = checkpoint.s_optimal
        self._warnings = checkpoint.coded_warnings()

    def statistics(self) -> Statistics:
        elapsed = round(self.budget.elapsed, 6)
        return Statistics(
            elapsed=elapsed, nodes=self._nodes, iterations=self._iterations, threads=self.threads
        )

    def _reached(self) -> StopReason | None:
        if self.value == NO_VALUE or gap(self.value, self.lower_bound) > self._target_gap:
            return None
        return "proved" if self.value == self.lower_bound else "target_gap"

    def _note(self, algorithm: str) -> None:
        require(self.lower_bound <= self.value, f"After {algorithm}, the bound is above a schedule's value.")
        label = algorithm if algorithm == "initial" else self._label or algorithm
        step = None if label == algorithm else algorithm
        elapsed = round(self.budget.elapsed, 6)
        self._improvements.append(Improvement(elapsed, self.value, self.lower_bound, label, step))
        self._improvements = thinned(self._improvements)

    def _take_turns(self, *tasks: Steps) -> None:
        """The task that has done the least work goes next, as if each had a core."""
        turns = deque((0, task) for task in tasks)
        while turns and not self.done:
            turn = min(turns, key=lambda turn: turn[0])
            turns.remove(turn)
            work = next(turn[1], None)
            if work is not None:
                work = max(1, int(work))
                self.budget.work += work
                turns.append((turn[0] + work, turn[1]))

    def _run_side_by_side(self, tasks: tuple[Steps, ...]) -> None:
        with ThreadPoolExecutor(len(tasks) - 1, "search") as pool:
            try:
                futures = [pool.submit(self._run_one, task) for task in tasks[1:]]
                self._run_one(tasks[0])
                for future in futures:
                    future.result()
            finally:
                self.halt()

    def _run_one(self, task: Steps) -> None:
        try:
            self._take_turns(task)
        except BaseException:
            self.halt()
            raise
