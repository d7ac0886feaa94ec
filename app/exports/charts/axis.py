"""A horizontal scale with round ticks: numbers, or local dates and times of day."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

from app.exports.wording import figure
from solvers.core.values.clock import SECONDS, Clock

_DAY = 86_400
_STEPS = (
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    300,
    600,
    900,
    1800,
    *(3600 * hours for hours in (1, 2, 3, 6, 12, 24)),
)
_TICK_SPACING = 70


class Tick(NamedTuple):
    x: float
    label: str
    date: str = ""
    """Only where it differs from that of the tick before."""


def round_numbers(low: float, high: float, most: float) -> list[float]:
    rough = max((high - low) / max(most, 1), 1e-6, high * 1e-15)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


class Axis(NamedTuple):
    begin: float
    end: float
    left: float
    right: float

    @property
    def scale(self) -> float:
        """Pixels for each unit of time."""
        return (self.right - self.left) / (self.end - self.begin)

    def x(self, time: float) -> float:
        return self.left + (min(max(time, self.begin), self.end) - self.begin) * self.scale

    def ticks(self, clock: Clock | None, clock_spacing: int = _TICK_SPACING) -> list[Tick]:
        if clock and clock.reaches(self.end * 2) and (ticks := self._clock_ticks(clock, clock_spacing)):
            return ticks
        spacing = max(_TICK_SPACING, 9 * len(figure(round(self.end))))
        numbers = round_numbers(self.begin, self.end, (self.right - self.left) / spacing)
        return [Tick(self.x(number), figure(number)) for number in numbers]

    def _clock_ticks(self, clock: Clock, spacing: int) -> list[Tick]:
        """They are round on the wall clock, so an hour that it shows twice is there twice."""
        rough = spacing / self.scale * SECONDS[clock.unit]
        step = next((step for step in _STEPS if step >= rough), math.ceil(rough / _DAY) * _DAY)
        first = clock.moment(self.begin)
        midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
        skipped = int((first - midnight).total_seconds() // step)
        counts = range(skipped, skipped + int((self.right - self.left) / spacing) + 3)
        walls = [midnight + timedelta(seconds=count * step) for count in counts]
        folds = (0, 1) if step <= 3600 else (0,)
        ticks: list[Tick] = []
        shown = None
        for number in sorted({clock.number(wall.replace(fold=fold)) for wall in walls for fold in folds}):
            if self.begin <= number <= self.end and not (ticks and self.x(number) - ticks[-1].x < 35):
                label, date = _labels(clock.moment(number), step)
                ticks.append(Tick(self.x(number), label, date if date != shown else ""))
                shown = date
        return ticks


def _labels(local: datetime, step: int) -> tuple[str, str]:
    day = f"{local:%a} {local.day} {local:%b}"
    if step >= _DAY:
        return day, f"{local.year}"
    return f"{local:%H:%M}" if step >= 60 else f"{local:%H:%M:%S}", day
