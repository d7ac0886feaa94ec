"""A plant's work as the file gives it, before quantities and machines are known."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from app.files.cells.numbers import Number


class Way(NamedTuple):
    """The times of a step on one machine or work centre. With no name, any machine will do."""

    machine: str
    setup: Number = 0
    whole: Number = 0
    each: float = 0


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
