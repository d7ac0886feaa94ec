"""Ticks as a caller sees them: numbers, timestamps and words."""

from typing import Any, NamedTuple, Self

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.clock import FIRST_DATE, SECONDS, Clock
from solvers.core.values.scaling import Scale

_ROUNDING = 2e-5
"""In the request's unit: what a few dozen times that were rounded to 6 decimals can add up to."""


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
        dated = np.flatnonzero((numbers >= self.clock.number(FIRST_DATE)) & self.clock.reaches(numbers))  # type: ignore[arg-type]
        for place, text in zip(dated.tolist(), self.clock.timestamps(numbers[dated]), strict=True):
            rows[place][field] = text

    def length(self, ticks: int) -> str:
        """Exact, so that the lengths in a sentence add up, but 0.333333 hours are 20 minutes."""
        number = self.scale.number(ticks)
        if self.clock is None:
            return f"{_figure(number)} unit{'s' * (number != 1)}"
        unit = SECONDS[self.clock.unit]
        seconds = number * unit
        if unit > 1 and round(seconds) and abs(seconds - round(seconds)) < _ROUNDING * unit:
            seconds = round(seconds)
        minutes, seconds = divmod(seconds, 60)
        hours, minutes = divmod(int(minutes), 60)
        days, hours = divmod(hours, 24)
        words = f"{days:,} d " if days else ""
        words += f"{hours} h " if hours else ""
        words += f"{minutes} min " if minutes else ""
        return f"{words}{_figure(seconds)} s" if seconds else words[:-1] or "0 min"


def _figure(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.6f}".rstrip("0").rstrip(".")
