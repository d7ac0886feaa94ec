"""Ties the numbers of a request to dates and times of day.

Numbers count elapsed time, so a night on which the clocks change is 23 or 25 hours long.
"""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, BeforeValidator, Field
from pydantic_core import PydanticCustomError

from solvers.core.arrays import Ints
from solvers.core.values.faults import quoted
from solvers.core.values.fields import Model, Text
from solvers.core.values.warnings import Coded
from solvers.core.values.zones import known_zone, zone_named

Unit = Literal["seconds", "minutes", "hours"]
SECONDS: dict[Unit, int] = {"seconds": 1, "minutes": 60, "hours": 3600}

PAST_THE_CALENDAR = Coded(
    "no_timestamps", "The schedule runs past the year 9998, so its operations have no timestamps."
)

# Timestamps are rounded to this many microseconds. That is exact for numbers with 3 decimals, and it hides
# that 20 minutes are 0.333333 hours.
_STEP: dict[Unit, int] = {"seconds": 1, "minutes": 10_000, "hours": 100_000}
_MILLION = 10**6
_YEARS = range(1900, 9999)
FIRST_DATE = datetime(_YEARS.start, 1, 1, tzinfo=UTC) - timedelta(days=1)
"""No timestamp in a request is earlier, whatever its offset."""
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_CALENDAR_END = datetime(_YEARS.stop, 1, 1, tzinfo=UTC)
_DAY = 86_400

_EXAMPLE = "2026-03-02T06:00:00+01:00"
_OFFSET = r"(Z|[+-]\d\d:[0-5]\d)"
_RFC_3339 = re.compile(rf"\d{{4}}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?{_OFFSET}", re.ASCII | re.IGNORECASE)
_TIMESTAMP = re.compile(
    rf"\d{{4}}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?{_OFFSET}?", re.ASCII | re.IGNORECASE
)


def _parsed(text: str) -> datetime:
    if not _TIMESTAMP.fullmatch(text):
        raise ValueError(f"{quoted(text)} is not a timestamp such as {_EXAMPLE}.")
    try:
        return _in_calendar(datetime.fromisoformat(text.upper()))
    except ValueError as error:
        raise ValueError(f"{quoted(text)} is not a valid timestamp: {error}.") from None


def _in_calendar(moment: datetime) -> datetime:
    if moment.year not in _YEARS:
        raise ValueError(f"the year must be from {_YEARS[0]} to {_YEARS[-1]}")
    return moment


def _origin(sent: Any) -> datetime:
    text = sent.isoformat() if isinstance(sent, datetime) else sent
    try:
        if not isinstance(text, str) or not _RFC_3339.fullmatch(text):
            raise ValueError(f"The origin must be an RFC 3339 timestamp with an offset, such as {_EXAMPLE}.")
        return _parsed(text)
    except ValueError as error:
        raise PydanticCustomError("fault", "{detail}", {"detail": str(error)}) from None


def in_zone(local: datetime, zone: str) -> datetime:
    """The one moment at which a zone's clocks show this time. Raises ValueError if there are two or none."""
    first, second = (local.replace(tzinfo=zone_named(zone), fold=fold) for fold in (0, 1))
    before, after = first.utcoffset() or timedelta(), second.utcoffset() or timedelta()
    shown = local.isoformat(" ")
    if before > after:
        raise ValueError(
            f"{shown} happens twice in {zone}, because the clocks go back. "
            f"Write {first.isoformat()} for the first time or {second.isoformat()} for the second."
        )
    if before < after:
        raise ValueError(f"{shown} does not exist in {zone}, because the clocks go forward over it.")
    return first


class Clock(Model):
    """Lets points in time be timestamps, and adds timestamps to the operations."""

    origin: Annotated[datetime, BeforeValidator(_origin), Field(examples=[_EXAMPLE])]
    """The moment that the number 0 stands for: RFC 3339, with an offset."""

    unit: Unit
    """What the request's numbers count."""

    timezone: Annotated[Text, AfterValidator(known_zone)] | None = Field(None, examples=["Europe/Berlin"])
    """An IANA time zone. Timestamps that have no offset, and those of the result, follow its changes of
    the clocks. Without it, they have the origin's offset."""

    @property
    def zone(self) -> tzinfo:
        return zone_named(self.timezone) if self.timezone else self.origin.tzinfo or UTC

    def number(self, moment: datetime) -> int | float:
        """The time from the origin to a moment that has an offset."""
        microseconds = (moment - self.origin) // timedelta(microseconds=1)
        per_unit = SECONDS[self.unit] * _MILLION
        return microseconds / per_unit if microseconds % per_unit else microseconds // per_unit

    def reaches(self, number: float) -> bool:
        """Whether this number has a timestamp."""
        return number <= self.number(_CALENDAR_END)

    def moment(self, number: float) -> datetime:
        """The local date and time of a number that the clock reaches."""
        microseconds = int(self._microseconds(np.array([number], float))[0])
        return (_EPOCH + timedelta(microseconds=microseconds)).astimezone(self.zone)

    def timestamp(self, number: float) -> str:
        """For a message: the RFC 3339 timestamp, or the number itself if the clock does not reach it."""
        return self.timestamps([number])[0] if self.reaches(number) else f"{number} {self.unit}"

    def timestamps(self, numbers: ArrayLike) -> list[str]:
        """The RFC 3339 timestamps of numbers that the clock reaches. Equal numbers share one string."""
        distinct, places = np.unique(self._microseconds(np.array(numbers, float)), return_inverse=True)
        seconds, fractions = np.divmod(distinct, _MILLION)
        offsets = self._offsets(seconds)
        texts = (seconds + 60 * offsets).astype("datetime64[s]").astype("S19")
        if fractions.any():
            digits = np.strings.rstrip((fractions + _MILLION).astype("S7"), b"0")
            decimals = np.strings.add(b".", np.strings.slice(digits, 1, None))
            texts = np.strings.add(texts, np.where(fractions > 0, decimals, b""))
        kinds, kind = np.unique(offsets, return_inverse=True)
        suffixes = np.array([_suffix(minutes) for minutes in kinds.tolist()], "S6")
        stamps = np.array([text.decode() for text in np.strings.add(texts, suffixes[kind]).tolist()], object)
        shared: list[str] = stamps[places].tolist()
        return shared

    def _microseconds(self, numbers: np.ndarray) -> Ints:
        """Since 1970 in UTC."""
        step = _STEP[self.unit]
        steps = np.rint(numbers * (SECONDS[self.unit] * _MILLION // step)).astype(np.int64)
        origin: int = (self.origin - _EPOCH) // timedelta(microseconds=1)
        if not origin % step:
            return np.asarray(steps * step + origin)
        # From an origin with microseconds, a whole second is a number that was rounded to 6 decimals.
        unit = SECONDS[self.unit]
        exact = np.rint(numbers * (unit * _MILLION)).astype(np.int64) + origin
        whole = (exact + _MILLION // 2) // _MILLION * _MILLION
        return np.asarray(np.where(np.abs(exact - whole) < unit, whole, steps * step + origin))

    def _offsets(self, seconds: Ints) -> Ints:
        """The zone's offset in minutes at each of these rising times, looked up only at the ends of a run."""
        offsets = np.zeros(len(seconds), np.int64)
        runs = [(0, len(seconds) - 1)] if len(seconds) else []
        while runs:
            first, last = runs.pop()
            offset = self._offset(int(seconds[first]))
            # No zone changes its clocks and changes them back within three days.
            short = not self.timezone or seconds[last] - seconds[first] < 3 * _DAY
            if short and offset == self._offset(int(seconds[last])):
                offsets[first : last + 1] = offset
            else:
                middle = (first + last) // 2
                runs += [(first, middle), (middle + 1, last)]
        return offsets

    def _offset(self, seconds: int) -> int:
        local = (_EPOCH + timedelta(seconds=seconds)).astimezone(self.zone)
        return (local.utcoffset() or timedelta()) // timedelta(minutes=1)


def _suffix(minutes: int) -> str:
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def as_number(moment: int | float | str, clock: Clock | None) -> int | float:
    """A point in time in the request's unit, negative before the origin.

    Raises ValueError with a sentence for the caller.
    """
    if not isinstance(moment, str):
        return moment
    if clock is None:
        raise ValueError(f"{quoted(moment)} is not a number, and a timestamp needs the request's clock.")
    parsed = _parsed(moment)
    if parsed.tzinfo is None:
        parsed = in_zone(parsed, clock.timezone) if clock.timezone else parsed.replace(tzinfo=clock.zone)
    return clock.number(parsed)


def offset_warnings(moments: Iterable[object], clock: Clock | None) -> tuple[Coded, ...]:
    """An origin's offset is an hour out once the clocks change, so it is never lent without a word."""
    if clock is None or clock.timezone:
        return ()
    if not any(isinstance(moment, str) and _parsed(moment).tzinfo is None for moment in moments):
        return ()
    read = f"Timestamps without an offset were read in {clock.zone}, like the origin."
    return (Coded("timezone_assumed", f"{read} If the clocks change, give clock.timezone."),)
