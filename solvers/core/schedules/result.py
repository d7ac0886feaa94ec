"""The answer, with one schema for all problems. Rows of its tables are plain dicts."""

from typing import Any, Literal, NotRequired

from pydantic import BaseModel, ConfigDict, Field, with_config
from pydantic.json_schema import SkipJsonSchema
from typing_extensions import TypedDict

from solvers.core.schedules.plant_rows import (
    Blocked,
    Change,
    Comparison,
    Gain,
    JobOutcome,
    Kpis,
    Repair,
    ResourceUse,
    Use,
    Violation,
    WorkCentre,
)
from solvers.core.values.fields import Number

Objective = Literal[
    "makespan",
    "total_earliness",
    "tardiness",
    "late_jobs",
    "max_tardiness",
    "flow_time",
    "changeover",
    "changes",
    "cost",
    "earliness",
    "excess",
    "weighted_sum",
]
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
    operation: NotRequired[str]
    """In a plant, like all the fields below: the operation's id."""
    changeover: NotRequired[Number]
    """The duration of the changeover before it, or 0."""
    changeover_start: NotRequired[Number]
    """If there is a changeover. It is as late as it can be."""
    changeover_start_at: NotRequired[str]
    changeover_end: NotRequired[Number]
    """In a plant with floor rules, where the run may start later than this."""
    changeover_end_at: NotRequired[str]
    uses: NotRequired[list[Use]]
    """Each need with its resource. A need for a changeover that does not take place is left out."""
    alternative: NotRequired[int]
    """Where its machine is in several of its `alternatives`: the place of the chosen one, from 0."""
    oven_load: NotRequired[int]
    """A number that the rows of one load share."""
    metadata: NotRequired[dict[str, Any]]
    fixed: NotRequired[bool]
    actual_end: NotRequired[Number]
    """If it was reported as done."""
    reported_at: NotRequired[Number]
    """If it was reported as under way: the `now` of that report, and its `remaining`."""
    reported_remaining: NotRequired[Number]
    state: NotRequired[Literal["done", "running", "setup", "interrupted"]]
    """With `progress`, if it has begun: its state after any repair."""
    reported_machine: NotRequired[str | None]
    """Where it was interrupted, or null if its machine was not reported and is not known."""
    order_start: NotRequired[Number]
    """If it is fixed and slipped past the start of reported work that is after it: that start."""


@with_config(_DOCUMENTED)
class MachineUse(TypedDict):
    id: str
    sequence: list[str]
    busy: Number
    idle: Number
    """Time between the schedule's start and its end that is open and not used."""
    utilisation: float
    """busy / (busy + changeover + idle)"""
    changeover: NotRequired[Number]
    """In a plant: the open time that goes to changeovers."""
    metadata: NotRequired[dict[str, Any]]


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
    operation: NotRequired[str]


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


def _only_in_plants() -> Any:
    """The results of the other problems do not have the field at all."""
    return Field(None, exclude_if=lambda value: value is None)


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
    """Flow shop and plant: the operations that fix the makespan."""
    baseline: Number | None = None
    """The value of the request's initial plan."""
    moves: list[Move] | None = None
    """Flow shop: the fewest moves that, made in this order, turn `initial_sequence` into `sequence`."""
    s_optimal: int | None = None
    """Flow shop: no sequence within this many moves is shorter."""
    conflict: Conflict | None = None
    kpis: Kpis | SkipJsonSchema[None] = _only_in_plants()
    jobs: list[JobOutcome] | SkipJsonSchema[None] = _only_in_plants()
    """In a plant, like the fields below, up to `metadata`."""
    work_centres: list[WorkCentre] | SkipJsonSchema[None] = _only_in_plants()
    bottleneck: str | SkipJsonSchema[None] = _only_in_plants()
    """The work centre or resource with the highest `load`. An unlimited machine never is."""
    resources: list[ResourceUse] | SkipJsonSchema[None] = _only_in_plants()
    violations: list[Violation] | SkipJsonSchema[None] = _only_in_plants()
    """With any `max_wait`, `pin` or `deadline`: each that is not kept."""
    dispatch: Comparison | SkipJsonSchema[None] = _only_in_plants()
    """The plan that a planner would make by hand: the answer of the algorithm `dispatch`."""
    earliest_due_date: Comparison | SkipJsonSchema[None] = _only_in_plants()
    """The plan that a floor would follow with no planner: the answer of that algorithm."""
    gain: Gain | SkipJsonSchema[None] = _only_in_plants()
    changed: list[Change] | SkipJsonSchema[None] = _only_in_plants()
    """With an initial schedule: each operation that has another machine or another start."""
    repairs: list[Repair] | SkipJsonSchema[None] = _only_in_plants()
    """With `progress`, or a `downtime` with no end, like `blocked`."""
    blocked: list[Blocked] | SkipJsonSchema[None] = _only_in_plants()
    metadata: dict[str, Any] | SkipJsonSchema[None] = _only_in_plants()
    """The request's."""
    statistics: Statistics
    warnings: list[str] = []
    warning_codes: list[str] = Field([], exclude_if=lambda codes: not codes)
    """If there are `warnings`: for each, in the same order, a code that no later release changes."""


def gap(value: int, lower_bound: int) -> float:
    return (value - lower_bound) / max(abs(value), abs(lower_bound)) if value > lower_bound else 0.0
