"""The orders and their routings."""

from typing import Annotated, NotRequired

from pydantic import Field, with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import CLOSED, IN_SLICES, Id, SignedMoment, Time
from solvers.plant.fields.resources import MOST_NEEDS, Consumption, Needs
from solvers.plant.fields.values import Flag, Metadata, Quantity, Weight


@with_config(CLOSED)
class Alternative(TypedDict):
    """It needs a `duration`, a `per_piece` or both."""

    machine: Id
    """A machine or a group."""
    duration: NotRequired[Time | None]
    per_piece: NotRequired[Time | None]
    setup: NotRequired[Time | None]
    """In place of the operation's."""
    needs: NotRequired[Needs | None]
    """Beside the operation's and the machine's."""
    cost: NotRequired[Weight | None]
    """What choosing it costs, as for a fall-back machine or a supplier."""


@with_config(CLOSED)
class Pin(TypedDict):
    """Either or both. It fixes nothing else: other work fills in around it."""

    machine: NotRequired[Id | None]
    """The operation runs on this machine."""
    start: NotRequired[SignedMoment | None]
    """The operation does not start before this moment. A later start counts as `excess`."""


@with_config(CLOSED)
class PlantOperation(TypedDict):
    """Either `machine` with `duration`, `per_piece` or both, or else `alternatives`."""

    id: NotRequired[Id | None]
    """Unique in its job. By default 1, 2 and so on."""
    machine: NotRequired[Id | None]
    """A machine, or a group for any machine in it."""
    duration: NotRequired[Time | None]
    """Working time, whatever the quantity."""
    per_piece: NotRequired[Time | None]
    """Working time for each piece of the job's `quantity`, beside `duration`."""
    setup: NotRequired[Time | None]
    """A fixed time that is added to its changeover."""
    alternatives: NotRequired[Annotated[list[Alternative], Field(min_length=1), IN_SLICES] | None]
    """One of them is chosen."""
    wait_before: NotRequired[Time | None]
    """The least elapsed time since the job became ready for it, as for cooling or transport."""
    unbroken: NotRequired[Flag | None]
    """It may not pause. By default an operation pauses while its machine is closed."""
    family: NotRequired[Id | None]
    """In place of the job's."""
    needs: NotRequired[Needs | None]
    """Beside those of its machine and its alternative."""
    after: NotRequired[Annotated[list[Id], IN_SLICES] | None]
    """The jobs that must end before it starts, such as a part that joins at this step."""
    release: NotRequired[SignedMoment | None]
    """It cannot start before this moment."""
    transfer_quantity: NotRequired[Quantity | None]
    """Its pieces move on in batches of this many, so that the job's next operation can overlap it."""
    size: NotRequired[Quantity | None]
    """The room that it takes in an oven's load. By default 1."""
    consumes: NotRequired[Annotated[list[Consumption], Field(max_length=10 * MOST_NEEDS)] | None]
    max_wait: NotRequired[Time | None]
    """The longest elapsed time since the end of its job's previous operation. More counts as `excess`."""
    pin: NotRequired[Pin | None]
    metadata: NotRequired[Metadata | None]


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
    quantity: NotRequired[Quantity | None]
    """Pieces, for `per_piece` and `transfer_quantity`. By default 1."""
    deadline: NotRequired[SignedMoment | None]
    """When it must end. A later end counts as `excess`."""
    metadata: NotRequired[Metadata | None]
