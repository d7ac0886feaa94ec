"""A problem in whole ticks, and the plain code that turns a plan into a checked timetable."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.schedules.result import Conflict, MachineUse, Objective, Operation
from solvers.core.values.scaling import Scale
from solvers.core.values.warnings import Coded


class Unsound(RuntimeError):
    """A schedule or a proof failed its check. It is a bug, and no result may be given."""


def require(condition: Any, broken: str) -> None:
    if not condition:
        raise Unsound(broken)


class Timetable(NamedTuple):
    """A plan's operations, as columns. The operations of each machine are in running order."""

    sequence: Ints
    job: Ints
    machine: Ints
    start: Ints
    end: Ints
    earliness: Ints | None = None
    operation: Ints | None = None
    """In a plant, like `changeover`: the operation's number."""
    changeover: Ints | None = None
    more: Any = None
    """What only one problem has. In a plant with floor rules, its `Times`."""

    def by_machine(self) -> Ints:
        """The rows, machine after machine."""
        return np.argsort(self.machine.astype(np.int32), kind="stable")

    def check(self, jobs: int) -> None:
        """What holds in every problem: each job is placed, and no machine does two things at once."""
        require(np.array_equal(np.sort(self.sequence), np.arange(jobs)), "A job is missing or repeated.")
        require((self.start >= 0).all(), "An operation starts before time 0.")
        rows = self.by_machine()
        earlier, later = rows[:-1], rows[1:]
        overlap = (self.machine[earlier] == self.machine[later]) & (self.end[earlier] > self.start[later])
        require(not overlap.any(), "Two operations overlap on a machine.")


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(ABC):
    """Nothing here may use a kernel: it checks the kernels' answers, and it runs in the API's process."""

    job_ids: list[str]
    machine_ids: list[str]
    scale: Scale
    initial_plan: Plan | None = None
    """The caller's own plan, if there is one and it is feasible."""
    warnings: tuple[Coded, ...] = ()

    @property
    def objective(self) -> Objective:
        return "makespan"

    @property
    def value_scale(self) -> Scale:
        """The size of one unit of a value or a bound."""
        return self.scale

    @abstractmethod
    def timetable(self, plan: Plan) -> Timetable:
        """The one place that gives a plan its times."""

    @abstractmethod
    def verify(self, timetable: Timetable) -> int:
        """Check the problem's own rules with `require`, and return the objective's value."""

    @abstractmethod
    def root_bound(self) -> int:
        """A proved bound that takes no search."""

    def highest_bound(self) -> int | None:
        """If the searches see only some of the problem's schedules: the most that their bounds may claim."""
        return None

    def value(self, plan: Plan) -> int:
        return self.checked(self.timetable(plan))

    def checked(self, timetable: Timetable) -> int:
        """The value of a timetable that keeps every rule."""
        timetable.check(len(self.job_ids))
        return self.verify(timetable)

    def baseline(self) -> int | None:
        """The value of the caller's own plan."""
        return None if self.initial_plan is None else self.value(self.initial_plan)

    def as_planned(self) -> "Instance":
        """The instance in which to evaluate the caller's plan. Raises Refusal if the plan breaks a rule."""
        return self

    def conflict(self) -> Conflict | None:
        """The proof that there is no schedule, if there is none."""
        return None

    def details(self, plan: Plan, timetable: Timetable) -> dict[str, Any]:
        """The fields of the Result that only this problem has."""
        return {}

    def extend(self, operations: list[Operation], machines: list[MachineUse], timetable: Timetable) -> None:
        """Put what only this problem knows into the rows of the Result."""
        return

    def report_seconds(self) -> float:
        """About what a report takes, which a search leaves of its time limit."""
        return len(self.job_ids) * self.operations_per_job() * 1e-6

    def available(self, start: int, end: int) -> list[int]:
        """How long each machine could have worked between two times."""
        return [end - start] * len(self.machine_ids)

    def operations_per_job(self) -> int:
        return 1

    def id_characters(self) -> int:
        """An upper estimate of the ids' total length in a result's operations."""
        machines = len(self.job_ids) * max(map(len, self.machine_ids))
        return self.operations_per_job() * (sum(map(len, self.job_ids)) + machines)


def indices(named: list[str], known: list[str]) -> Ints:
    place = {text: index for index, text in enumerate(known)}
    return np.array([place[text] for text in named], np.int64)
