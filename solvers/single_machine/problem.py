"""The single-machine request."""

from collections.abc import Iterator
from typing import Annotated, NotRequired, cast

from pydantic import Field, with_config
from typing_extensions import TypedDict

from solvers.core.requests import as_sent
from solvers.core.requests.base import Machine, Request
from solvers.core.schedules.instance import indices
from solvers.core.search.options import Options, algorithm_field
from solvers.core.values.clock import as_number, offset_warnings
from solvers.core.values.faults import Fault, Refusal, quoted
from solvers.core.values.fields import CLOSED, Id, Moment, PositiveTime
from solvers.core.values.limits import Limits
from solvers.core.values.scaling import to_ticks
from solvers.single_machine.algorithms import ALGORITHMS
from solvers.single_machine.schedule import SingleMachineInstance


@with_config(CLOSED)
class SingleMachineJob(TypedDict):
    id: NotRequired[Id | None]
    """Any text. By default J1, J2 and so on."""
    duration: PositiveTime
    deadline: Moment
    """The job must have ended by then."""


class SingleMachineOptions(Options):
    """How to search, and when to stop."""

    algorithm: str = algorithm_field(ALGORITHMS)


class SingleMachine(Request):
    """Jobs run back to back and none may be late. Start as late as possible, then be the least early."""

    problem = "single-machine"
    algorithms = ALGORITHMS

    machines: Annotated[list[Machine], Field(min_length=1, max_length=1)] | None = None
    """Only to name the machine."""
    jobs: Annotated[list[SingleMachineJob], Field(min_length=1)]
    start: Moment | None = None
    """When the first job starts. By default, as late as the deadlines allow."""
    initial_sequence: list[Id] | None = None
    """Your present plan, as job ids. If it is on time from the answer's start, the answer is never worse."""
    options: SingleMachineOptions = SingleMachineOptions()

    @property
    def instance(self) -> SingleMachineInstance:
        return cast(SingleMachineInstance, self._instance)

    @classmethod
    def _size_faults(cls, sent: as_sent.Sent, limits: Limits) -> Iterator[Fault]:
        jobs, machines = (len(as_sent.listed(sent, field)) for field in ("jobs", "machines"))
        yield from as_sent.past_limit("jobs", jobs, limits.max_single_machine_jobs, "jobs")
        yield from as_sent.past_limit("machines", machines, 1, "machines")

    def _build(self) -> SingleMachineInstance:
        job_ids = as_sent.job_ids(vars(self))
        count = len(job_ids)
        ticks, scale = to_ticks([job["duration"] for job in self.jobs] + self._moments(job_ids))
        instance = SingleMachineInstance(
            job_ids=job_ids,
            machine_ids=as_sent.ids(self.machines or [None], "M"),
            scale=scale,
            durations=ticks[:count],
            deadlines=ticks[count:-1],
            fixed_start=None if self.start is None else int(ticks[-1]),
            clock=self.clock,
            warnings=offset_warnings([self.start, *(job["deadline"] for job in self.jobs)], self.clock),
        )
        if self.initial_sequence is None:
            return instance
        return instance.with_plan(indices(self.initial_sequence, job_ids))

    def _moments(self, job_ids: list[str]) -> list[int | float]:
        """The deadlines and then the start, as numbers."""
        moments = [job["deadline"] for job in self.jobs] + [0 if self.start is None else self.start]
        numbers, faults = [], []
        for place, moment in enumerate(moments):
            try:
                numbers.append(self._number(moment))
            except ValueError as error:
                if place == len(job_ids):
                    faults.append(Fault(("start",), f"The start: {error}"))
                else:
                    detail = f"The deadline of job {quoted(job_ids[place])}: {error}"
                    faults.append(Fault(("jobs", place, "deadline"), detail))
        if faults:
            raise Refusal(*faults)
        return numbers

    def _number(self, moment: int | float | str) -> int | float:
        number = as_number(moment, self.clock)
        if number < 0:
            raise ValueError(f"{quoted(moment)} is before the clock's origin.")
        return number
