"""Ties the numbers of a request to dates and times of day."""

from datetime import UTC, datetime, timedelta
from typing import Literal

from pydantic import AwareDatetime

from solvers.core.faults import quoted
from solvers.core.fields import Model

_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}


class Clock(Model):
    """Lets points in time be timestamps, and adds timestamps to the operations."""

    origin: AwareDatetime
    """The moment that the number 0 stands for: RFC 3339, with an offset."""

    unit: Literal["seconds", "minutes", "hours"]
    """What the request's numbers count."""

    def timestamp(self, number: float) -> str:
        moment = self.origin + timedelta(seconds=number * _SECONDS[self.unit])
        return moment.isoformat()


def as_number(moment: int | float | str, clock: Clock | None) -> int | float:
    """A point in time in the request's unit, negative before the origin.

    Raises ValueError with a sentence for the caller.
    """
    if not isinstance(moment, str):
        return moment
    if clock is None:
        raise ValueError(f"{quoted(moment)} is not a number, and a timestamp needs the request's clock.")
    try:
        parsed = datetime.fromisoformat(moment)
    except ValueError:
        raise ValueError(f"{quoted(moment)} is not a timestamp such as 2026-03-02T06:00:00+01:00.") from None
    if parsed.tzinfo is None:
        raise ValueError(f"{quoted(moment)} has no offset from UTC.")
    return (parsed.astimezone(UTC) - clock.origin).total_seconds() / _SECONDS[clock.unit]
