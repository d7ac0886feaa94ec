"""When machines and resources are open."""

from typing import Annotated, Literal, NotRequired

from pydantic import AfterValidator, Field, WithJsonSchema, with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import CLOSED, IN_SLICES, Id, SignedMoment, Text

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]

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
    end: NotRequired[SignedMoment | None]
    """After the start. Only a `downtime` that starts at or before `now` may have none: it lasts until
    further notice."""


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
