"""The timing of a sequence on one machine and its check, in plain NumPy."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.schedules.instance import Instance, Timetable, require
from solvers.core.schedules.result import Conflict, Objective
from solvers.core.values.clock import Clock
from solvers.core.values.faults import MOST_FAULTS, Fault, Refusal, quoted
from solvers.core.values.warnings import Coded
from solvers.single_machine.bounds import preemptive_bound
from solvers.single_machine.papers.latest_start import deadline_order, latest_starts

_MOST_NAMED = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class SingleMachineInstance(Instance):
    """A plan is the jobs in running order. They run back to back from `start`."""

    durations: Ints
    deadlines: Ints
    fixed_start: int | None
    clock: Clock | None = None
    given_plan: Plan | None = None
    """The caller's sequence. It is also `initial_plan` only if it is on time from `start`."""

    @property
    def objective(self) -> Objective:
        return "total_earliness"

    @cached_property
    def by_deadline(self) -> Ints:
        return deadline_order(self.durations, self.deadlines)

    @cached_property
    def start(self) -> int:
        return self._start_of(self.by_deadline)

    def timetable(self, plan: Plan) -> Timetable:
        end = self.start + np.cumsum(self.durations[plan])
        begin = end - self.durations[plan]
        return Timetable(plan, plan, np.zeros_like(plan), begin, end, self.deadlines[plan] - end)

    def verify(self, timetable: Timetable) -> int:
        job, start, end = timetable.job, timetable.start, timetable.end
        require((end - start == self.durations[job]).all(), "An operation has the wrong length.")
        require(start[0] == self.start and (start[1:] == end[:-1]).all(), "The jobs are not back to back.")
        require((end <= self.deadlines[job]).all(), "A job is late.")
        return int((self.deadlines[job] - end).sum())

    def root_bound(self) -> int:
        order = self.by_deadline
        return preemptive_bound(self.durations[order], self.deadlines[order], self.start)

    def conflict(self) -> Conflict | None:
        starts = latest_starts(self.durations, self.deadlines, self.by_deadline)
        latest = int(starts.min())
        if latest >= self.start:
            return None
        jobs = self.by_deadline[: starts.argmin() + 1]
        due = self._moment(self.deadlines[jobs[-1]])
        excess = self.start - latest
        who = f"Job {self._names(jobs)} takes" if len(jobs) == 1 else f"Jobs {self._names(jobs)} take"
        earlier = f"Start by {self._moment(latest)}, or cut" if latest >= 0 else "Cut"
        message = (
            f"{who} {self._span(self.durations[jobs].sum())} and must be done by {due}: from a start at "
            f"{self._moment(self.start)} that is {self._span(excess)} too much. "
            f"{earlier} at least {self._span(excess)} of this work, or let that much of it end after {due}. "
            "For the schedule that is least late, the problem is plant."
        )
        names = [self.job_ids[job] for job in jobs.tolist()]
        return Conflict(jobs=names, excess=self.scale.number(excess), message=message)

    def with_plan(self, plan: Plan) -> Self:
        """Take in the caller's sequence. One that the search cannot start from earns a warning."""
        if late := self._late_positions(plan).tolist():
            warning = Coded(
                "initial_plan_late",
                f"initial_sequence misses the deadline of job {self._names(plan[late])}, "
                "so it has no baseline and the search did not start from it.",
            )
        elif self._start_of(plan) < self.start:
            warning = Coded(
                "initial_plan_earlier",
                f"initial_sequence must start by {self._moment(self._start_of(plan))} and is timed from "
                f"there. Another order can start at {self._moment(self.start)}, and a later start ranks "
                "above less earliness. Set start to compare orders from one start.",
            )
        else:
            return replace(self, given_plan=plan, initial_plan=plan)
        return replace(self, given_plan=plan, warnings=(*self.warnings, warning))

    def baseline(self) -> int | None:
        plan = self.given_plan
        return None if plan is None or len(self._late_positions(plan)) else self.as_planned().value(plan)

    def as_planned(self) -> "SingleMachineInstance":
        plan = self.given_plan
        if plan is None or self.initial_plan is not None:
            return self
        if len(late := self._late_positions(plan)):
            raise Refusal(*self._lateness_faults(plan, late))
        timed = replace(self, fixed_start=self._start_of(plan), initial_plan=plan)
        return _EarlyStart(**{field.name: getattr(timed, field.name) for field in fields(timed)})

    def _start_of(self, plan: Plan) -> int:
        """The fixed start, or else the latest that has the plan on time, or else 0."""
        if self.fixed_start is not None:
            return self.fixed_start
        return max(0, int(latest_starts(self.durations, self.deadlines, plan).min()))

    def _late_positions(self, plan: Plan) -> Ints:
        return np.flatnonzero(latest_starts(self.durations, self.deadlines, plan) < self._start_of(plan))

    def _lateness_faults(self, plan: Plan, late: Ints) -> list[Fault]:
        start = self._start_of(plan)
        lateness = start - latest_starts(self.durations, self.deadlines, plan)
        shown = late[: MOST_FAULTS - 1].tolist()
        faults = [
            Fault(
                ("initial_sequence", at),
                f"Job {self._names(plan[at : at + 1])} is late by {self._span(lateness[at])}: from a start "
                f"at {self._moment(start)} it misses its deadline, {self._moment(self.deadlines[plan[at]])}.",
            )
            for at in shown
        ]
        if len(others := plan[late[len(shown) :]]):
            faults.append(Fault(("initial_sequence",), f"Also late: job {self._names(others)}."))
        return faults

    def _names(self, jobs: Ints) -> str:
        names = [quoted(self.job_ids[job]) for job in jobs[:_MOST_NAMED]]
        if len(jobs) > _MOST_NAMED:
            names.append(f"{len(jobs) - _MOST_NAMED:,} more")
        return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))

    def _span(self, ticks: int) -> str:
        number = self.scale.number(ticks)
        text = str(number) if isinstance(number, int) else np.format_float_positional(number)
        if self.clock is None:
            return text
        return f"{text} {self.clock.unit.removesuffix('s') if number == 1 else self.clock.unit}"

    def _moment(self, ticks: int) -> str:
        return self.clock.timestamp(self.scale.number(ticks)) if self.clock else self._span(ticks)


class _EarlyStart(SingleMachineInstance):
    """The caller's plan, timed from its own latest start where another order can start later."""

    def root_bound(self) -> int:
        """The whole problem's bound, kept below the plan's value: starting early, it is never optimal."""
        assert self.initial_plan is not None
        bound = SingleMachineInstance.root_bound(replace(self, fixed_start=None))
        return min(bound, self.value(self.initial_plan) - 1)
