"""What the floor reports."""

from typing import Annotated, Literal, NotRequired

from pydantic import Field, with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import CLOSED, Id, SignedMoment, SignedNumber
from solvers.plant.fields.resources import MOST_NEEDS, Need

State = Literal["done", "running", "setup", "interrupted", "waiting"]


@with_config(CLOSED)
class ProgressEntry(TypedDict):
    """The state of one operation. Entries that disagree are repaired, and the Result lists each repair."""

    job: Id
    operation: Id
    state: State
    """`setup`: its changeover is under way. `waiting`: it has not begun, although a later step has."""
    machine: NotRequired[Id | None]
    """By default that of its row, or its only choice."""
    start: NotRequired[SignedMoment | None]
    end: NotRequired[SignedMoment | None]
    """When it was done or interrupted. By default `now`."""
    remaining: NotRequired[SignedNumber | None]
    """The open time that its run still needs. For `setup`, the time that its changeover still needs."""
    quantity_done: NotRequired[SignedNumber | None]
    """Pieces of the job's `quantity`. Without `remaining`, it gives the share of the run that is left."""
    uses: NotRequired[Annotated[list[Need], Field(max_length=3 * MOST_NEEDS)] | None]
    """The resources that serve its needs. By default those of its row."""
