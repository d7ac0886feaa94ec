"""The answer, with one schema for all problems. Rows of its tables are plain dicts."""

from typing import Literal, NotRequired

from pydantic import BaseModel, ConfigDict, with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import Number

Objective = Literal["makespan", "total_earliness"]
StopReason = Literal["proved", "completed", "time_limit", "work_limit", "target_gap", "stopped"]

_DOCUMENTED = ConfigDict(use_attribute_docstrings=True)


@with_config(_DOCUMENTED)
class Operation(TypedDict):
    job: str
    machine: str
    start: Number
    end: Number
    earliness: NotRequired[Number]
    """On a single machine: the deadline minus the end."""
    start_at: NotRequired[str]
    """With a clock: the start as an RFC 3339 timestamp."""
    end_at: NotRequired[str]


@with_config(_DOCUMENTED)
class MachineUse(TypedDict):
    id: str
    sequence: list[str]
    busy: Number
    idle: Number
    """Time between the schedule's start and its end that is neither work nor downtime."""
    utilisation: float
    """busy / (busy + idle)"""


@with_config(_DOCUMENTED)
class Record(TypedDict):
    elapsed: float
    value: Number
    lower_bound: Number
    algorithm: str
    """The algorithm that made the improvement, or `initial` for the request's own plan."""
    step: NotRequired[str]
    """The method within a named algorithm that made it, where that has a name of its own."""


class PathStep(TypedDict):
    job: str
    machine: str


@with_config(_DOCUMENTED)
class Move(TypedDict):
    job: str
    after: str | None
    """The job to put it right behind; null for the front."""


class Conflict(BaseModel):
    """Jobs that cannot all be on time."""

    model_config = _DOCUMENTED

    jobs: list[str]
    excess: Number
    """The time that is missing."""
    message: str


class Statistics(BaseModel):
    elapsed: float
    nodes: int
    iterations: int
    threads: int


class Result(BaseModel):
    """A checked schedule with a proved bound, or the proof that there is no schedule."""

    model_config = _DOCUMENTED

    status: Literal["optimal", "feasible", "infeasible"]
    """`optimal` and `infeasible` are proved."""
    objective: Objective
    value: Number | None = None
    lower_bound: Number | None = None
    """No schedule of the whole problem has a lower value."""
    gap: float | None = None
    """(value − lower_bound) / value"""
    start: Number | None = None
    """When the first operation starts."""
    makespan: Number | None = None
    """When the last operation ends."""
    stop_reason: StopReason | None
    """Null only in the best result so far of a run that is still searching."""
    sequence: list[str] = []
    operations: list[Operation] = []
    machines: list[MachineUse] = []
    records: list[Record] = []
    """Each improvement of the value or the bound, thinned past 1,000."""
    critical_path: list[PathStep] | None = None
    """Flow shop: the operations that fix the makespan."""
    baseline: Number | None = None
    """The value of the request's initial plan."""
    moves: list[Move] | None = None
    """Flow shop: the fewest moves that, made in this order, turn `initial_sequence` into `sequence`."""
    s_optimal: int | None = None
    """Flow shop: no sequence within this many moves is shorter."""
    conflict: Conflict | None = None
    statistics: Statistics
    warnings: list[str] = []


def gap(value: int, lower_bound: int) -> float:
    return (value - lower_bound) / value if value > lower_bound else 0.0
