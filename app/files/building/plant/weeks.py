"""Hours that come back every week: reads them from rows, and takes the breaks out of the shifts."""

import re
from collections.abc import Iterator
from datetime import timedelta

from app.files.cells.dates import on_days
from app.files.cells.grid import Cell, Series, as_text
from app.files.cells.lists import hours_in, minute_of_day
from app.files.cells.numbers import Number, as_number, is_gap
from app.files.errors import Unreadable
from app.files.notation.values import DAYS, weekday, weekdays, yes_or_no
from app.files.notes import Notes
from app.files.profiles.mapping import Mapped
from solvers.core.values.faults import quoted

Span = tuple[int, int]
"""A start and an end, in minutes from Monday 00:00."""

_DAY, _WEEK = 1440, 7 * 1440


def weekly_rows(table: Mapped, rows: list[int], notes: Notes) -> Iterator[tuple[int, list[Span], list[Span]]]:
    """For each of these rows that has hours: its place, its hours and their breaks."""
    days = table.texts("days")
    monday = int(not any(re.search("0", text) for text in days))
    if any(re.search(r"\d", text) for text in days):
        notes.add(f"Read day {monday} as Monday.")
    columns = {column: weekday(table.series(column).label) for column in table.having("weekday")}
    for at in rows:
        hours, breaks = _hours(table, at), _pair(table, at, "break_start", "break_end")
        chosen = weekdays(days[at], monday) if days[at] not in ("", "*") else list(range(7))
        if chosen is None:
            place = table.place(table.rows[at], table.having("days")[0])
            raise Unreadable(
                f"{place}: {quoted(days[at])} is not days of the week, such as Mon-Fri or Sat, Sun."
            )
        by_day = dict.fromkeys(() if columns else chosen, hours)
        for column, day in columns.items():
            cell = table.cell(at, column)
            flag = yes_or_no(as_text(cell))
            own = hours_in(cell) or (hours if flag else None)
            if day is None or (not own and flag is not False):
                place = table.place(table.rows[at], column)
                raise Unreadable(
                    f"{place}: {quoted(cell)} does not say when. Write hours such as 06:00-14:00."
                )
            by_day[day] = own or []
        if hours and not columns and not table.having("days") and table.role in ("shifts", "machines"):
            notes.add("The shifts name no days, so they hold on all seven.")
        spans = [_span(day, *one) for day, own in by_day.items() for one in own]
        # A night shift's break may be on the next day.
        pauses = [
            _span(start // _DAY + (pause[0] < start % _DAY), *pause) for start, _ in spans for pause in breaks
        ]
        if spans:
            yield at, spans, pauses


def _span(day: int, start: int, end: int) -> Span:
    begins = day * _DAY + start
    return begins, begins + ((end - start) % _DAY or _DAY)


def _hours(table: Mapped, at: int) -> list[tuple[int, int]]:
    for column in table.having("hours"):
        cell = table.cell(at, column)
        if is_gap(cell):
            return []
        if hours := hours_in(cell):
            return hours
        raise Unreadable(
            f"{table.place(table.rows[at], column)}: {quoted(cell)} is not hours such as 06:00-14:00."
        )
    if table.having("end") or not table.having("start") or not table.having("duration"):
        return _pair(table, at, "start", "end")
    start, column = _minute(table, at, table.having("start")[0]), table.having("duration")[0]
    cell, unit = table.cell(at, column), table.series(column).unit
    number = as_number(cell)
    length = (
        minute_of_day(cell) if number is None else round(min(number, 10**6) * unit / 60) if unit else None
    )
    if not length or length > _DAY:
        raise Unreadable(
            f"{table.place(table.rows[at], column)}: it needs a length of up to a day, "
            "with a unit in its header."
        )
    return [(start, (start + length) % _DAY)]


def _pair(table: Mapped, at: int, *roles: str) -> list[tuple[int, int]]:
    columns = [own[0] for role in roles if (own := table.having(role))]
    if len(columns) < 2 or all(is_gap(table.cell(at, column)) for column in columns):
        return []
    return [(_minute(table, at, columns[0]), _minute(table, at, columns[1]))]


def _minute(table: Mapped, at: int, column: int) -> int:
    cell = table.cell(at, column)
    number = as_number(cell)
    if (
        number is None
        or (isinstance(cell, str) and re.fullmatch(r"\d\d?\.[0-5]\d", cell))
        or is_military(table, cell, column)
    ):
        minute = minute_of_day(cell)
    else:
        minute = round(min(number, 10**6) * (1 if table.series(column).unit == 60 else 60))
    if minute is None or not 0 <= minute <= _DAY:
        raise Unreadable(
            f"{table.place(table.rows[at], column)}: {quoted(cell)} is no time of day, such as 06:00."
        )
    return minute


def is_military(table: Mapped, cell: Cell, column: int) -> bool:
    """`0700` and `1530` are times of day, unless their column counts minutes."""
    return isinstance(cell, str) and len(cell) == 4 and cell.isdecimal() and table.series(column).unit != 60


def dated_hours(table: Mapped) -> tuple[Series, Series]:
    """The starts and the ends of rows with a date and hours such as 06:00-14:00."""
    hours = table.series(table.having("hours")[0])
    sides: tuple[list[Cell], list[Cell]] = ([], [])
    for at in range(len(table.rows)):
        own = _hours(table, at)
        if len(own) != 1:
            raise Unreadable(f"{hours.place(at)}: beside a date, write one stretch such as 06:00-14:00.")
        for side, minute in zip(sides, own[0], strict=True):
            side.append(timedelta(minutes=minute))
    days = table.series(table.having("date")[0])
    return on_days(days, hours._replace(cells=sides[0])), hours._replace(cells=sides[1])


def as_shifts(shifts: tuple[Span, ...], breaks: tuple[Span, ...]) -> list[dict[str, object]]:
    """With breaks and no shifts, it is open but for the breaks."""
    spans = list(dict.fromkeys(shifts)) or ([_span(day, 0, 0) for day in range(7)] if breaks else [])
    for start, end in {(start + week, end + week) for start, end in breaks for week in (-_WEEK, 0, _WEEK)}:
        pieces = ([(first, min(last, start)), (max(first, end), last)] for first, last in spans)
        spans = [piece for own in pieces for piece in own if piece[0] < piece[1]]
    if breaks and not spans:
        raise Unreadable("The breaks leave a machine no time to work.")
    days: dict[tuple[int, int], set[int]] = {}
    for start, end in spans:
        days.setdefault((start % _DAY, end % _DAY), set()).add(start // _DAY % 7)
    return [
        {"days": [DAYS[day] for day in sorted(own)], "start": _clock(start), "end": _clock(end)}
        for (start, end), own in sorted(days.items())
    ]


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def gaps_between(spans: list[tuple[Number, Number]]) -> Iterator[tuple[Number, Number]]:
    """From 0 to the start of the last."""
    reached: Number = 0
    for start, end in sorted(spans):
        if start > reached:
            yield reached, start
        reached = max(reached, end)
