"""A plant's work as the file gives it, before quantities and machines are known."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from app.files.cells.numbers import Number


class Need(NamedTuple):
    resource: str
    quantity: Number
    during: str


class Share(float):
    """What is done, as a part of the whole quantity."""


class Way(NamedTuple):
    """The times of a step on one machine or work centre. With no name, any machine will do."""

    machine: str
    setup: Number = 0
    whole: Number = 0
    each: float = 0
    batch: float = 0
    """The pieces of a batch that takes its whole time even if it is not full."""
    needs: tuple[Need, ...] = ()
    cost: Number | None = None


@dataclass(slots=True)
class Step:
    row: int
    """Its place among its table's rows."""
    ways: list[Way]
    number: str = ""
    name: str = ""
    is_wait: bool = False
    """It takes time, and no machine."""
    wait_before: Number = 0
    wait_after: Number = 0
    unbroken: bool = False
    family: str = ""
    quantity: Number | None = None
    done: Number | None = None
    finished: bool = False
    sequence: str = ""
    beside: bool = False
    """It runs side by side with the step before it."""
    fields: dict[str, Any] = field(default_factory=dict)
    """Those of the request's operation that need no more working out."""
    consumes: dict[str, tuple[Number, Number]] = field(default_factory=dict)
    """For each material, what the whole job takes and what each piece does."""
    after: str = ""


@dataclass
class Work:
    layout: str
    keys: list[str]
    """For each row, the job or product that it belongs to."""
    place: Callable[[int], str]
    routes: dict[str, list[Step]] = field(default_factory=dict)
    machines: list[str] = field(default_factory=list)
    """Those of a matrix's header, which count even if they have no work."""
    has_steps: bool = False
    by_product: bool = False
    """Whether several orders may share a route."""
