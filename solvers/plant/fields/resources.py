"""What work competes for: machines, people, tools and materials."""

from typing import Annotated, Literal, NotRequired

from pydantic import Field, with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import CLOSED, IN_SLICES, Id, SignedMoment
from solvers.plant.fields.calendars import Periods
from solvers.plant.fields.values import Amount, Flag, Metadata, Quantity

MOST_NEEDS = 50
"""In one list."""
MOST_SUPPLIES = 10_000
"""Of one material."""

During = Literal["run", "changeover", "both"]


@with_config(CLOSED)
class Need(TypedDict):
    resource: Id
    """The id of a resource, or a skill, for which one resource that has it is chosen."""
    quantity: NotRequired[Quantity | None]
    """By default 1. An operator who tends four machines is 0.25."""
    during: NotRequired[During | None]
    """When it is held, pauses included. By default `run`."""


Needs = Annotated[list[Need], Field(max_length=MOST_NEEDS)]


@with_config(CLOSED)
class Resource(TypedDict):
    """A person, a crew, a tool or any other thing that operations on different machines compete for."""

    id: Id
    count: NotRequired[Quantity | None]
    """How many like units there are. By default 1."""
    skills: NotRequired[Annotated[list[Id], IN_SLICES] | None]
    """Names that it shares with other resources. No name is both an id and a skill."""
    calendar: NotRequired[Id | None]
    """The id of a calendar. Without one, the resource is always there."""
    downtime: NotRequired[Periods | None]
    metadata: NotRequired[Metadata | None]


@with_config(CLOSED)
class Supply(TypedDict):
    at: NotRequired[SignedMoment | None]
    """When it arrives. Without it, it is in stock."""
    quantity: Amount


@with_config(CLOSED)
class Material(TypedDict):
    id: Id
    supplies: NotRequired[Annotated[list[Supply], Field(max_length=MOST_SUPPLIES)] | None]
    unlimited_from: NotRequired[SignedMoment | None]
    """From this moment on, any amount can be had."""


@with_config(CLOSED)
class Consumption(TypedDict):
    material: Id
    quantity: Amount
    """For the whole operation. It is taken at the start."""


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
    needs: NotRequired[Needs | None]
    """What every operation on it needs, such as its operator or its setter."""
    unlimited: NotRequired[Flag | None]
    """It does any number of operations at once, as a supplier or a drying floor does."""
    capacity: NotRequired[Quantity | None]
    """It is an oven: operations of one family run together as a load, up to this much `size`."""
    start_calendar: NotRequired[Id | None]
    """Operations start on it only while this calendar is open, and then run on in its own."""
    metadata: NotRequired[Metadata | None]
