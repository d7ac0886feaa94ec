"""The request for unrelated machines."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Annotated, NotRequired, cast

import numpy as np
from pydantic import Field, with_config
from typing_extensions import TypedDict

from solvers.core.arrays import Ints, Plan
from solvers.core.requests import as_sent
from solvers.core.requests.base import Machine, Request
from solvers.core.schedules.instance import indices
from solvers.core.search.options import Options, algorithm_field
from solvers.core.values.clock import as_number, offset_warnings
from solvers.core.values.faults import Fault, quoted
from solvers.core.values.fields import CLOSED, IN_SLICES, Id, Moment, PositiveTime
from solvers.core.values.limits import Limits
from solvers.core.values.scaling import to_ticks
from solvers.core.values.warnings import Coded
from solvers.unrelated_machines.algorithms import ALGORITHMS
from solvers.unrelated_machines.schedule import UnrelatedInstance, decode, plan_of
from solvers.unrelated_machines.windows import BARRED, NEVER, Windows, free_windows


@with_config(CLOSED)
class Downtime(TypedDict):
    start: Moment
    """A job may end at this very moment."""
    end: Moment
    """After the start. A job may start at this very moment."""


@with_config(CLOSED)
class UnrelatedMachine(Machine):
    downtime: NotRequired[Annotated[list[Downtime], IN_SLICES] | None]
    """When the machine cannot work. The periods may be in any order, touch and overlap."""


@with_config(CLOSED)
class UnrelatedJob(TypedDict):
    id: NotRequired[Id | None]
    """Any text. By default J1, J2 and so on."""
    durations: Annotated[list[PositiveTime | None], Field(min_length=1)]
    """One for each machine, or null where the job cannot run."""


@with_config(CLOSED)
class Assignment(TypedDict):
    job: Id
    machine: Id


class UnrelatedOptions(Options):
    """How to search, and when to stop."""

    algorithm: str = algorithm_field(ALGORITHMS)


class UnrelatedMachines(Request):
    """Each job runs once, unbroken, on one machine, and never during that machine's downtime."""

    problem = "unrelated-machines"
    algorithms = ALGORITHMS
    initial_field = "initial_assignment"

    machines: Annotated[list[UnrelatedMachine], Field(min_length=1)] | None = None
    jobs: Annotated[list[UnrelatedJob], Field(min_length=1)]
    initial_assignment: list[Assignment] | None = None
    """Your present plan: every job with its machine, in running order. The answer is never longer."""
    initial_sequence: list[Id] | None = None
    """In place of `initial_assignment`: job ids. Each in turn takes the earliest gap that holds it."""
    options: UnrelatedOptions = UnrelatedOptions()

    @property
    def instance(self) -> UnrelatedInstance:
        return cast(UnrelatedInstance, self._instance)

    @classmethod
    def _size_faults(cls, sent: as_sent.Sent, limits: Limits) -> Iterator[Fault]:
        yield from super()._size_faults(sent, limits)
        machines = as_sent.listed(sent, "machines")[: limits.max_machines]
        periods = sum(len(as_sent.listed(machine, "downtime")) for machine in machines)
        yield from as_sent.past_limit("machines", periods, limits.max_downtime_periods, "downtime periods")
        for field in ("initial_assignment", "initial_sequence"):
            yield from as_sent.past_limit(
                field, len(as_sent.listed(sent, field)), limits.max_jobs, f"jobs in {field}"
            )

    @classmethod
    def _shape_faults(cls, sent: as_sent.Sent) -> Iterator[Fault]:
        yield from as_sent.duration_count_faults(sent)
        for place, (job, text) in enumerate(
            zip(as_sent.listed(sent, "jobs"), as_sent.job_ids(sent), strict=True)
        ):
            durations = as_sent.listed(job, "durations")
            if durations and all(duration is None for duration in durations):
                detail = f"No machine can run job {quoted(text)}: all its durations are null."
                yield Fault(("jobs", place, "durations"), detail)
        yield from super()._shape_faults(sent)
        yield from as_sent.permutation_faults(sent, "initial_assignment", "job")

    def _faults(self) -> Iterator[Fault]:
        yield from self._downtime_faults()
        yield from self._assignment_faults()
        yield from super()._faults()

    def _downtime_faults(self) -> Iterator[Fault]:
        machines = self.machines or []
        for place, (machine, text) in enumerate(zip(machines, as_sent.ids(machines, "M"), strict=True)):
            for at, period in enumerate(machine.get("downtime") or ()):
                bounds = []
                for side, moment in (("start", period["start"]), ("end", period["end"])):
                    try:
                        bounds.append(as_number(moment, self.clock))
                    except ValueError as error:
                        detail = f"Downtime {at + 1} of machine {quoted(text)}: {error}"
                        yield Fault(("machines", place, "downtime", at, side), detail)
                if len(bounds) == 2 and bounds[1] <= bounds[0]:
                    detail = f"Downtime {at + 1} of machine {quoted(text)} must end after it starts."
                    yield Fault(("machines", place, "downtime", at, "end"), detail)

    def _assignment_faults(self) -> Iterator[Fault]:
        if self.initial_assignment is None:
            return
        if self.initial_sequence is not None:
            yield Fault(("initial_sequence",), "Give initial_assignment or initial_sequence, not both.")
        jobs = dict(zip(as_sent.job_ids(vars(self)), self.jobs, strict=True))
        machines = {text: place for place, text in enumerate(as_sent.machine_ids(vars(self)))}
        for place, entry in enumerate(self.initial_assignment):
            job, machine = entry["job"], entry["machine"]
            location = ("initial_assignment", place, "machine")
            if machine not in machines:
                yield Fault(location, f"There is no machine {quoted(machine)} for job {quoted(job)}.")
            elif job in jobs and jobs[job]["durations"][machines[machine] :][:1] == [None]:
                yield Fault(location, f"Job {quoted(job)} cannot run on machine {quoted(machine)}.")

    def _build(self) -> UnrelatedInstance:
        job_ids, machine_ids = as_sent.job_ids(vars(self)), as_sent.machine_ids(vars(self))
        downtime = [machine.get("downtime") or [] for machine in self.machines or [{}] * len(machine_ids)]
        times = [duration or 0 for job in self.jobs for duration in job["durations"]]
        cells = len(times)
        for period in chain.from_iterable(downtime):
            times += [max(0, as_number(moment, self.clock)) for moment in (period["start"], period["end"])]
        ticks, scale = to_ticks(times)
        durations = np.where(ticks[:cells], ticks[:cells], BARRED).reshape(len(job_ids), -1)
        periods = iter(ticks[cells:].reshape(-1, 2).tolist())
        windows = free_windows([list(islice(periods, len(own))) for own in downtime])
        return UnrelatedInstance(
            job_ids=job_ids,
            machine_ids=machine_ids,
            scale=scale,
            initial_plan=self._initial_plan(job_ids, machine_ids, durations, windows),
            durations=durations,
            windows=windows,
            warnings=(
                *offset_warnings((at for own in downtime for one in own for at in one.values()), self.clock),
                *_gap_warnings(job_ids, durations, windows),
            ),
        )

    def _initial_plan(
        self, job_ids: list[str], machine_ids: list[str], durations: Ints, windows: Windows
    ) -> Plan | None:
        if self.initial_sequence:
            usable = windows.holding(durations.min(axis=0))
            return decode(durations, usable, indices(self.initial_sequence, job_ids))
        if not self.initial_assignment:
            return None
        order = indices([entry["job"] for entry in self.initial_assignment], job_ids)
        machines = indices([entry["machine"] for entry in self.initial_assignment], machine_ids)
        return plan_of(order, machines[np.argsort(order)])


def _gap_warnings(job_ids: list[str], durations: Ints, windows: Windows) -> list[Coded]:
    """Where downtime stands for the nights, a job that is longer than a shift lands after the last listed."""
    firsts = windows.first[:-1]
    periods = np.diff(windows.first) - (windows.start[firsts] == 0)
    longest = np.maximum.reduceat(np.where(windows.end == NEVER, 0, windows.end - windows.start), firsts)
    late = np.flatnonzero((durations > np.where(periods > 1, longest, NEVER)).all(axis=1))
    if not len(late):
        return []
    others = f", nor do {len(late) - 1:,} more" if len(late) > 1 else ""
    return [
        Coded(
            "no_gap_fits",
            f"Job {quoted(job_ids[late[0]])} fits no gap between the downtimes{others}, "
            "so it runs after the last "
            "that is listed. For shifts that go on, and work that may pause, the problem is plant.",
        )
    ]
