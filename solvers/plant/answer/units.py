"""Ticks as a caller sees them: numbers, timestamps and words."""

from datetime import UTC, datetime
from typing import Any, NamedTuple, Self

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.clock import SECONDS, Clock
from solvers.core.values.scaling import Scale

_FIRST_DATE = datetime(1900, 1, 2, tzinfo=UTC)


class Units(NamedTuple):
    scale: Scale
    clock: Clock | None

    @classmethod
    def reaching(cls, scale: Scale, clock: Clock | None, last: int) -> Self:
        """A schedule that runs past the last year has no timestamps at all."""
        return cls(scale, clock if clock and clock.reaches(scale.number(last)) else None)

    def stamp(self, rows: list[Any], field: str, ticks: Ints) -> None:
        """Give each row its timestamp, if it has one."""
        if self.clock is None:
            return
        numbers = ticks * (self.scale.numerator / self.scale.denominator)
        dated = np.flatnonzero((numbers >= self.clock.number(_FIRST_DATE)) & self.clock.reaches(numbers))  # type: ignore[arg-type]
        for place, text in zip(dated.tolist(), self.clock.timestamps(numbers[dated]), strict=True):
            rows[place][field] = text

    def length(self, ticks: int) -> str:
        """Exact, so that the lengths in a sentence add up."""
        number = self.scale.number(ticks)
        if self.clock is None or (seconds := round(number * SECONDS[self.clock.unit], 6)) % 1:
            figure = f"{number:,.6f}".rstrip("0").rstrip(".")
            return f"{figure} {self.clock.unit}" if self.clock else figure
        minutes, seconds = divmod(int(seconds), 60)
        hours, minutes = divmod(minutes, 60)
        parts = zip((*divmod(hours, 24), minutes, seconds), ("d", "h", "min", "s"), strict=True)
        return " ".join(f"{count:,} {unit}" for count, unit in parts if count) or "0 min"
