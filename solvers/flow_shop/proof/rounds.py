"""Lifts the lower bound in rounds, each of which proves that nothing is shorter than its threshold.

A depth-first search says nothing of the bound until it ends. So the threshold rises from round to round, by
steps that make each round several times the work of the last, until it meets the record. A round that finds a
sequence below its threshold goes on to the optimum.
"""

import math

from solvers.core.search.shared_state import Search

NAME = "branch_and_bound"

_GROWTH = 6.0
"""The intended ratio of a round's work to the last one's."""
_CAUTION = 0.7
"""How much of the time left the forecast of a round may fill."""
_LEAST_PATIENCE = 100_000
"""The work that any round may take before its threshold is lowered."""


class Rounds:
    """The thresholds of one search, which adds what it does to `work`."""

    work: float
    """Of the present round."""
    _threshold: int
    _patience: float
    _last_work: float

    def __init__(self, search: Search, least_work: float) -> None:
        self._search = search
        self._least_work = least_work
        self.raised_to = 0
        """The last bound that these rounds were the first to prove."""
        self._start_over()

    def limit(self) -> int:
        """The present round's threshold, or 0 if it is no longer of use.

        It may fall at any time, and nothing is lost: what has been searched holds for any lower one.
        """
        self._threshold = min(self._threshold, self._search.value)
        if self.work > self._patience:
            self._threshold -= (self._threshold - self._proved) // 2
            self._patience *= 2
        return self._threshold if self._threshold > self._search.lower_bound else 0

    def end(self, reached: int) -> None:
        """Report that nothing is shorter than `reached`, and plan the next round."""
        search = self._search
        if reached <= search.lower_bound:
            self._start_over()
            return
        search.prove(reached, NAME)
        self.raised_to = reached
        work = max(self.work, self._least_work)
        last_step = reached - self._proved
        self._slope = math.log(max(work / self._last_work, 1.0)) / last_step
        self._last_work = work
        step = self._next_step(last_step, search.value - reached)
        self._forecast = work * math.exp(min(50, self._slope * step))
        self._patience = max(_GROWTH * self._forecast, _LEAST_PATIENCE)
        self._begin(reached, step)

    def work_to_finish(self) -> float:
        """A rough forecast of the work that closes the gap, from how the rounds have grown."""
        beyond = max(0, self._search.value - self._threshold)
        return max(2 * self.work, self._forecast) * math.exp(min(50, self._slope * beyond))

    def _start_over(self) -> None:
        self._last_work = self._least_work
        self._slope = self._forecast = 0.0
        self._patience = math.inf
        self._begin(self._search.lower_bound, 1)

    def _begin(self, proved: int, step: int) -> None:
        self.work = 0.0
        self._proved = proved
        self._threshold = proved + step
        self._began = self._search.budget.clock

    def _next_step(self, last_step: int, to_record: int) -> int:
        """A round that the deadline cuts off proves nothing, so the last one is sized to the time left."""
        budget = self._search.budget
        room = _CAUTION * budget.remaining / max(budget.clock - self._began, 1e-6)

        def step_for(growth: float) -> int:
            return max(1, round(min(2 * last_step, math.log(max(growth, 1)) / max(self._slope, 1e-30))))

        # A round just short of the record would nearly double the work of the proof.
        if to_record <= 2 * step_for(min(_GROWTH, math.sqrt(room))):
            return to_record
        return min(to_record, step_for(room if room < 3 * _GROWTH else _GROWTH))
