"""The parts of the Result that only a plant has."""

from typing import Any, Literal, NotRequired

from pydantic import ConfigDict, with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import Number

_DOCUMENTED = ConfigDict(use_attribute_docstrings=True)


@with_config(_DOCUMENTED)
class Kpis(TypedDict):
    """Every term that a plant's objective can have, whether it had it or not."""

    makespan: Number
    tardiness: Number
    late_jobs: Number
    max_tardiness: Number
    flow_time: Number
    changeover: Number
    changes: int
    cost: NotRequired[Number]
    """In a plant with floor rules, like the two below."""
    earliness: NotRequired[Number]
    excess: NotRequired[Number]


@with_config(_DOCUMENTED)
class Comparison(TypedDict):
    value: Number
    kpis: Kpis


@with_config(_DOCUMENTED)
class Lateness(TypedDict):
    """A plan's figures as a planner counts them."""

    value: Number
    """Without what `changes` cost."""
    late_orders: int
    time_late: Number
    """The sum of the jobs' tardiness, unweighted."""


@with_config(_DOCUMENTED)
class Gain(TypedDict):
    """This plan beside the better of the two plans made by hand."""

    hand_rule: Literal["dispatch", "earliest_due_date"]
    by_hand: Lateness
    planned: Lateness


@with_config(_DOCUMENTED)
class Use(TypedDict):
    """A need, with the resource that was chosen for it."""

    resource: str
    quantity: Number
    during: Literal["run", "changeover", "both"]


@with_config(_DOCUMENTED)
class ResourceUse(TypedDict):
    id: str
    count: Number
    busy: Number
    """The sum of quantity × the resource's open time while it is held."""
    idle: Number
    load: float
    """busy / (busy + idle)"""
    metadata: NotRequired[dict[str, Any]]


@with_config(_DOCUMENTED)
class Violation(TypedDict):
    """A limit that the plan does not keep."""

    job: str
    operation: str
    """For a deadline, the job's last."""
    limit: Literal["max_wait", "pin", "deadline"]
    by: Number
    message: str


@with_config(_DOCUMENTED)
class WaitedFor(TypedDict):
    kind: Literal["resource", "material", "load", "downtime"]
    id: str
    """Of the resource, the material, the oven, or the machine that was down."""
    time: Number
    """Its share of the delay's figure of that name. Downtime is a share of `closed`."""


@with_config(_DOCUMENTED)
class Delay(TypedDict):
    """Where a late job's time went. `work` to `load` add up to `allowed` plus the job's tardiness.

    Time in which its operations overlap counts once.
    """

    allowed: Number
    """From its release, or its start if that is earlier, to its due date."""
    work: Number
    waits: Number
    """Its operations' `wait_before`."""
    parts: Number
    """Waiting for the jobs in its own or its operations' `after`."""
    queue: Number
    """Waiting while its machine was open and had other work to do first."""
    changeover: Number
    """Waiting for its own changeovers."""
    closed: Number
    """Waiting or paused while its machine was closed or down, or its `start_calendar` was closed."""
    held: Number
    """Waiting for `now`, a fixed start, a pin, an operation's release, or a stretch that holds an unbroken
    operation. Also held back for `max_wait` or `earliness`."""
    resource: NotRequired[Number]
    """In a plant with floor rules, like the two below: waiting or paused for a busy or absent resource."""
    material: NotRequired[Number]
    """Waiting for a supply."""
    load: NotRequired[Number]
    """Waiting for the other operations of its oven load to arrive, or to end."""
    late_alone: Number
    """How late it would be at least, even with the plant to itself after the fixed work."""
    part: NotRequired[str]
    """The last part that it waited for."""
    work_centre: NotRequired[str]
    """Where it queued longest."""
    queue_there: NotRequired[Number]
    behind: NotRequired[list[str]]
    """Up to three jobs that it queued behind there."""
    waited_for: NotRequired[list[WaitedFor]]
    """The resources, materials, oven loads and downtime that it waited for, longest first."""


@with_config(_DOCUMENTED)
class JobOutcome(TypedDict):
    id: str
    start: Number
    end: Number
    due: Number | None
    tardiness: Number
    """max(0, end − due), unweighted."""
    start_at: NotRequired[str]
    end_at: NotRequired[str]
    due_at: NotRequired[str]
    reason: NotRequired[str]
    """Why it is late, in a sentence."""
    delay: NotRequired[Delay]
    metadata: NotRequired[dict[str, Any]]


@with_config(_DOCUMENTED)
class WorkCentre(TypedDict):
    """A group of machines, or a machine that is in none."""

    id: str
    machines: list[str]
    busy: Number
    changeover: Number
    idle: Number
    load: float
    """(busy + changeover) / (busy + changeover + idle)"""


RepairCode = Literal[
    "assumed_done",
    "assumed_interrupted",
    "assumed_machine",
    "clipped_time",
    "ignored_field",
    "repeated",
    "unfrozen",
    "unknown_work",
    "unplanned_machine",
]


@with_config(_DOCUMENTED)
class Repair(TypedDict):
    """A booking or a frozen row that could not stand as it was, and what was made of it."""

    code: RepairCode
    job: str
    operation: str
    message: str


@with_config(_DOCUMENTED)
class Blocked(TypedDict):
    """A job that cannot be finished. Only its done and running work is in the plan."""

    job: str
    by: str
    """The machine or resource that is down until further notice, or the material that is short."""
    part: NotRequired[str]
    """The blocked job that it waits for, if its own work could be done."""


@with_config(_DOCUMENTED)
class Change(TypedDict):
    job: str
    operation: str
    machine: str
    start: Number
    old_machine: str
    old_start: Number
    kind: NotRequired[Literal["machine", "order", "time"]]
    """It has another machine, or another predecessor on its machine, or only another start."""
    start_at: NotRequired[str]
    old_start_at: NotRequired[str]
