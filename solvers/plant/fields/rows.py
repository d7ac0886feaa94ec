"""The rows of an initial schedule."""

from typing import Annotated, NotRequired

from pydantic import ConfigDict, Field, with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import CLOSED, Id, SignedMoment, Time, Whole
from solvers.plant.fields.resources import MOST_NEEDS, Need
from solvers.plant.fields.values import Flag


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
    reported_machine: NotRequired[Id | None]
    """As a Result gives it back: the machine on which its progress was reported."""
    uses: NotRequired[Annotated[list[Need], Field(max_length=3 * MOST_NEEDS)] | None]
    """The resource that serves each of its needs. Those that are left out are chosen."""
    alternative: NotRequired[Whole | None]
    """Where its machine is in several of the operation's `alternatives`: the place of its own, from 0."""
