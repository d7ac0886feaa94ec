"""Query parameters that are points in time."""

import re
from datetime import UTC, date, datetime, time
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from app.http.errors import ApiError
from solvers.core.values.clock import Clock, as_number

_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d\d?)?", re.ASCII)
_LOST_PLUS = re.compile(r"(?<=\d)([T ]\d\d:[\d:.]+) (?=\d\d:?\d\d$)", re.ASCII)

MomentText = Annotated[str, Field(max_length=64)]
"""A moment of a schedule, for `as_moment`."""


def _with_plus(timestamp: str) -> str:
    """In a query, the + of an offset arrives as a space unless it was escaped."""
    return _LOST_PLUS.sub(r"\1+", timestamp)


def as_moment(name: str, text: str, clock: Clock | None) -> int | float:
    """A number or a timestamp, in the request's unit."""
    if _NUMBER.fullmatch(text):
        return int(text) if text.isdecimal() else float(text)
    try:
        return as_number(_with_plus(text), clock)
    except ValueError as error:
        raise ApiError(422, f"The query parameter '{name}': {error}") from None


def _instant(text: Any) -> datetime:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return datetime.combine(date.fromisoformat(text), time(), UTC)
        if (instant := datetime.fromisoformat(_with_plus(text))).tzinfo:
            return instant
    except ValueError:
        pass
    raise ValueError("Give a timestamp with an offset, such as 2027-03-01T06:00:00Z, or a date in UTC")


Instant = Annotated[datetime, BeforeValidator(_instant), WithJsonSchema({"type": "string"})]
"""A timestamp with an offset, or a date, which stands for its first moment in UTC."""
