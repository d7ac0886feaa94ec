"""The time axis of a plant's chart, in two lines: days over hours, weeks over days, or months over weeks."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from app.exports.charts import svg
from app.exports.charts.axis import Axis
from app.exports.charts.svg import MUTED
from app.exports.plant.chart.frame import AXIS_TOP, TOP
from solvers.core.values.clock import SECONDS, Clock

_HOURS, _NAMED_DAYS, _DAYS, _WEEKS = 90, 46, 16, 2.6
"""The pixels of a day from which the lower line shows these."""
_REPEAT = 380
"""A long day is named again after this many pixels, so that its name is in sight."""
_STRONG, _WEAK = "#b9c2cf", "#dde2e9"


class Cell(NamedTuple):
    left: float
    right: float
    day: date


class Dates(NamedTuple):
    labels: list[str]
    grid: list[str]


def midnights(
    clock: Clock, begin: float, end: float, chosen: Callable[[date], bool]
) -> list[tuple[float, date]]:
    """The chosen days' first moments, from a month before `begin` to a month after `end`."""
    first, last = clock.moment(begin).date(), clock.moment(end).date()
    days = (first + timedelta(count) for count in range(-31, (last - first).days + 33))
    return [
        (clock.number(datetime(day.year, day.month, day.day, tzinfo=clock.zone)), day)
        for day in filter(chosen, days)
    ]


def is_monday(day: date) -> bool:
    return day.weekday() == 0


def dates(axis: Axis, clock: Clock | None, bottom: float) -> Dates:
    drawn = Dates([], [])

    def rule(x: float, top: float, stroke: str) -> None:
        drawn.labels.append(svg.line(x, top, x, TOP, _STRONG))
        drawn.grid.append(svg.line(x, TOP, x, bottom, stroke))

    day_width = axis.scale * 86_400 / SECONDS[clock.unit] if clock and clock.reaches(2 * axis.end) else 0
    if clock is None or not _WEEKS <= day_width < _HOURS:
        for tick in axis.ticks(clock, 44 if day_width >= _HOURS else 70):
            rule(tick.x, TOP - 4, _WEAK)
            drawn.labels.append(_small(tick.label, tick.x, "middle") if tick.x > axis.left + 15 else "")
            if tick.date and day_width < _HOURS:
                drawn.labels.append(_large(tick.date, tick.x))
    if clock is None or day_width < _WEEKS:
        return drawn

    def cells(chosen: Callable[[date], bool]) -> Iterator[Cell]:
        for (start, day), (end, _) in pairwise(midnights(clock, axis.begin, axis.end, chosen)):
            if start < axis.end and end > axis.begin:
                yield Cell(axis.x(start), axis.x(end), day)

    if day_width >= _HOURS:
        upper = [(cell, f"{cell.day:%a} {cell.day.day} {cell.day:%b}") for cell in cells(lambda day: True)]
    elif day_width >= _DAYS:
        upper = [(cell, f"{cell.day:Week %V}, {cell.day.day} {cell.day:%b}") for cell in cells(is_monday)]
        for left, right, day in cells(lambda day: True):
            rule(left, TOP - 18, _WEAK)
            name = f"{day:%a} {day.day}" if day_width >= _NAMED_DAYS else str(day.day)
            if right - left > 0.7 * day_width:
                drawn.labels.append(_small(name, (left + right) / 2, "middle"))
    else:
        upper = [(cell, f"{cell.day:%b %Y}") for cell in cells(lambda day: day.day == 1)]
        for left, right, day in cells(is_monday):
            if left > axis.left and right - left > 14:
                rule(left, TOP - 18, _WEAK)
                drawn.labels.append(_small(str(day.day), left + 3, "start"))
    for (left, right, _), name in upper:
        drawn.labels.append(svg.line(left, AXIS_TOP + 4, left, TOP - 20, _STRONG))
        drawn.grid.append(svg.line(left, TOP, left, bottom, _STRONG))
        room = round(right - left - svg.text_width(name, 11) - 4)
        drawn.labels.extend(_large(name, left + offset) for offset in range(0, room, _REPEAT))
    return drawn


def _small(words: str, x: float, anchor: str) -> str:
    return svg.text(words, x, TOP - 7, text_anchor=anchor, fill=MUTED, font_size=11)


def _large(words: str, x: float) -> str:
    return svg.text(words, x + 4, AXIS_TOP + 17, font_size=11, font_weight=600)
