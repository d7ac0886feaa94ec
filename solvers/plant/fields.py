"""The fields of a plant's request."""

from typing import Annotated, Literal, NotRequired

from pydantic import AfterValidator, ConfigDict, Field, WithJsonSchema, with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import CLOSED, IN_SLICES, Id, PositiveTime, SignedMoment, Text, Time

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Flag = Annotated[bool, Field(strict=True)]
Weight = Time

_MOST_SHIFTS = 100


def seconds_of_day(text: str) -> int:
    fields = text.split(":")
    if len(fields) in (2, 3) and all(
        field.isascii() and field.isdigit() and len(field) <= 2 for field in fields
    ):
        hours, minutes, seconds = [*map(int, fields), 0][:3]
        total = 3600 * hours + 60 * minutes + seconds
        if len(fields[1]) == 2 and minutes < 60 and seconds < 60 and total <= 86_400:
            return total
    raise ValueError("Input should be a time of day from 00:00 to 24:00, such as 06:30")


def _time_of_day(text: str) -> str:
    seconds_of_day(text)
    return text


TimeOfDay = Annotated[
    Text,
    AfterValidator(_time_of_day),
    WithJsonSchema({"type": "string", "pattern": r"^\d\d?:\d\d(:\d\d)?$", "examples": ["06:00"]}),
]


@with_config(CLOSED)
class Period(TypedDict):
    start: SignedMoment
    end: SignedMoment
    """After the start."""


Periods = Annotated[list[Period], IN_SLICES]


@with_config(CLOSED)
class Shift(TypedDict):
    days: NotRequired[Annotated[list[Weekday], Field(min_length=1), IN_SLICES] | None]
    """The days on which it starts. By default all."""
    start: TimeOfDay
    """On the plant's wall clock."""
    end: TimeOfDay
    """On the next day if it is not after the start."""


@with_config(CLOSED)
class Calendar(TypedDict):
    """Open in its shifts, less `closed`, plus `overtime`."""

    id: Id
    shifts: NotRequired[Annotated[list[Shift], Field(max_length=_MOST_SHIFTS)] | None]
    """Every week, for ever. They need the request's `clock`. With none, the calendar is always open."""
    closed: NotRequired[Periods | None]
    overtime: NotRequired[Periods | None]


@with_config(CLOSED)
class ChangeoverRule(TypedDict):
    """A family that is left out matches any. Staying in a family matches only a rule that names it twice."""

    from_family: NotRequired[Id | None]
    to_family: NotRequired[Id | None]
    duration: Time


@with_config(CLOSED)
class ChangeoverTable(TypedDict):
    """Either `rules`, or `families` and `durations`."""

    id: Id
    rules: NotRequired[Annotated[list[ChangeoverRule], IN_SLICES] | None]
    """The first that matches holds. If none does, there is no changeover."""
    families: NotRequired[Annotated[list[Id], IN_SLICES] | None]
    """Every family that can reach the machines."""
    durations: NotRequired[Annotated[list[Annotated[list[Time], IN_SLICES]], IN_SLICES] | None]
    """A square matrix: the row is the family before, the column the family after. The diagonal counts."""


@with_config(CLOSED)
class PlantMachine(TypedDict):
    id: NotRequired[Id | None]
    """Any text. By default M1, M2 and so on."""
    group: NotRequired[Id | None]
    """Its work centre. An operation that names the group may run on any machine in it."""
    calendar: NotRequired[Id | None]
    """The id of a calendar. Without one, the machine is always open."""
    changeovers: NotRequired[Id | None]
    """The id of a table of changeovers."""
    family: NotRequired[Id | None]
    """What it is set up for at the origin. Without it, its first operation needs no changeover."""
    downtime: NotRequired[Periods | None]


@with_config(CLOSED)
class Alternative(TypedDict):
    machine: Id
    """A machine or a group."""
    duration: PositiveTime


@with_config(CLOSED)
class PlantOperation(TypedDict):
    """Either `machine` and `duration`, or `alternatives`."""

    id: NotRequired[Id | None]
    """Unique in its job. By default 1, 2 and so on."""
    machine: NotRequired[Id | None]
    """A machine, or a group for any machine in it."""
    duration: NotRequired[PositiveTime | None]
    """Working time."""
    alternatives: NotRequired[Annotated[list[Alternative], Field(min_length=1), IN_SLICES] | None]
    """One of them is chosen."""
    wait_before: NotRequired[Time | None]
    """The least elapsed time since the job became ready for it, as for cooling or transport."""
    unbroken: NotRequired[Flag | None]
    """It may not pause. By default an operation pauses while its machine is closed."""
    family: NotRequired[Id | None]
    """In place of the job's."""


@with_config(CLOSED)
class PlantJob(TypedDict):
    id: NotRequired[Id | None]
    """Any text. By default J1, J2 and so on."""
    operations: Annotated[list[PlantOperation], Field(min_length=1), IN_SLICES]
    """Done in this order."""
    release: NotRequired[SignedMoment | None]
    """It cannot start before this moment. One before the origin counts as 0."""
    due: NotRequired[SignedMoment | None]
    """When it should end, which may be before the origin."""
    weight: NotRequired[Weight | None]
    """How much it matters. By default 1."""
    family: NotRequired[Id | None]
    """What decides changeovers. By default the job's id."""
    after: NotRequired[Annotated[list[Id], IN_SLICES] | None]
    """The jobs that must end before it starts, such as the parts of an assembly."""


@with_config(CLOSED)
class PlantObjective(TypedDict):
    """A weight for each term. The value is the weighted sum, with times in the request's unit."""

    makespan: NotRequired[Weight | None]
    """The last end."""
    tardiness: NotRequired[Weight | None]
    """The sum of weight × max(0, end − due)."""
    late_jobs: NotRequired[Weight | None]
    """The sum of the weights of the jobs that end after their due date."""
    max_tardiness: NotRequired[Weight | None]
    """The largest max(0, end − due), unweighted."""
    flow_time: NotRequired[Weight | None]
    """The sum of weight × (end − release)."""
    changeover: NotRequired[Weight | None]
    """The sum of the changeovers' durations."""
    changes: NotRequired[Weight | None]
    """How many operations of `initial_schedule` have another machine or another predecessor on it."""


@with_config(ConfigDict(**{**CLOSED, "extra": "allow"}))
class ScheduleRow(TypedDict):
    """A row of a Result's `operations` can stand here as it is. Fields that are not named are ignored."""

    job: Id
    operation: Id
    machine: Id
    start: SignedMoment
    changeover_start: NotRequired[SignedMoment | None]
    """Like `start`, it fixes the row if it is before `now` or `freeze_until`."""
    fixed: NotRequired[Flag | None]
    """The operation keeps its machine, its place and, if the rules allow, its start."""
    actual_end: NotRequired[SignedMoment | None]
    """It is done, and ended then. Not after `now`."""
    remaining: NotRequired[Time | None]
    """It is under way, and needs this much more open time from `now`."""
    started: NotRequired[Flag | None]
    """False: it has not begun, whatever its `start` says."""
    reported_at: NotRequired[SignedMoment | None]
    """With `reported_remaining`, an earlier report as a Result gives it back. Any new report replaces it."""
    reported_remaining: NotRequired[Time | None]
    order_start: NotRequired[SignedMoment | None]
    """As a Result gives it back: it stands for `start` in the machine's order, until the row reports."""


class Fields(TypedDict):
    """A request's fields once their types are right, with every list present."""

    jobs: list[PlantJob]
    machines: list[PlantMachine]
    calendars: list[Calendar]
    changeovers: list[ChangeoverTable]
    initial_schedule: list[ScheduleRow]
    same_order: bool
    objective: PlantObjective | None
    now: int | float | str
    freeze_until: int | float | str | None
