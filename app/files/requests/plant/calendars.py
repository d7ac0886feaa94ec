"""Reads shifts, breaks, holidays, overtime and downtime into calendars."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from app.files import words
from app.files.cells.dates import holds_days
from app.files.cells.lists import minute_of_day
from app.files.cells.numbers import as_number, is_gap, time_of_day
from app.files.errors import Unreadable
from app.files.notes import Notes, some
from app.files.requests.downtime import later
from app.files.requests.plant.shop import Shop
from app.files.requests.plant.values import Values
from app.files.requests.plant.weeks import Span, as_shifts, dated_hours, gaps_between, weekly_rows
from app.files.requests.times import Moment
from app.files.tables.lists import moments
from app.files.tables.table import Table
from app.files.words.values import means_a_break, means_everything
from solvers.core.values.faults import quoted

Period = tuple[Moment, Moment]

_WHOLE_DAYS = "Read a last day with no time of day as lasting to its end."


@dataclass
class _Hours:
    name: str = ""
    shifts: list[Span] = field(default_factory=list)
    breaks: list[Span] = field(default_factory=list)
    periods: dict[str, list[Period]] = field(default_factory=dict)
    """By the role of their table."""


class Calendars:
    def __init__(self, shop: Shop, values: Values, most_periods: int, notes: Notes) -> None:
        self._shop, self._values, self._most, self._notes = shop, values, most_periods, notes
        self._hours = {machine: _Hours() for machine in shop.machines}
        self._defined: set[str] = set()
        self._count = 0
        self._users: dict[str, list[str]] = {}
        for machine, names in shop.calendars.items():
            for name in names:
                self._users.setdefault(words.key(name), []).append(machine)

    def read(self, table: Table, rows: list[list[str]] | None = None) -> None:
        """`rows` are the machines of each row, where the table is that of the machines."""
        opens = table.role in ("shifts", "machines")
        targets = list(self._targets(table)) if rows is None else [("", ids) for ids in rows]
        dated = self._dated_rows(table)
        weekly = sorted(set(range(len(table.rows))) - set(dated))
        for at, spans, breaks in weekly_rows(table, weekly, self._notes):
            name, machines = targets[at]
            pause = not (opens or table.role == "overtime") or (rows is None and _is_a_break(table, at))
            if not opens:
                every = "week" if table.having("days", "weekday") else "day"
                self._notes.add(f"Read {table.role} with no date as coming back every {every}.")
            self._spend(len(machines) * len(spans) // 50)
            for hours in map(self._hours.__getitem__, machines):
                (hours.breaks if pause else hours.shifts).extend(spans)
                hours.breaks += breaks
                hours.name = hours.name or name
        for at, period in zip(dated, self._periods(table, dated), strict=True):
            name, machines = targets[at]
            role = (
                "holidays"
                if opens and rows is None and _is_a_break(table, at)
                else "shifts"
                if opens
                else table.role
            )
            self._spend(len(machines) if role == "downtime" else 1 + len(machines) // 10)
            for hours in map(self._hours.__getitem__, machines if period else ()):
                hours.periods.setdefault(role, []).extend([period] if period else [])
                hours.name = hours.name or (name if opens else "")

    def _spend(self, count: int) -> None:
        self._count += count
        if self._count > self._most:
            raise Unreadable(f"The file has more than {self._most:,} periods, which is the limit.")

    def _targets(self, table: Table) -> Iterator[tuple[str, list[str]]]:
        """For each row, a name for its calendar, and its machines."""
        shop, calendars = self._shop, table.texts("calendar")
        names = [
            one or other for one, other in zip(table.texts("machine"), table.texts("group"), strict=True)
        ]
        header = words.plain(table.label(table.having("calendar")[0])) if table.having("calendar") else ""
        for at, (name, calendar) in enumerate(zip(names, calendars, strict=True)):
            self._defined.add(words.key(calendar))
            if (
                found := shop.find(name or calendar)
                if name or words.key(calendar) not in self._users
                else None
            ):
                yield name or calendar, found
            elif not means_everything(name):
                self._values.fault(table.place(table.rows[at]), shop.unknown(name))
                yield name, []
            elif self._users and not means_everything(calendar):
                yield calendar, self._users.get(words.key(calendar), [])
            elif "alend" in header and len({*map(words.key, calendars)} - {""}) > 1:
                raise Unreadable(
                    f"{table.top}: there are several calendars, and no table of machines says who has which."
                )
            else:
                yield calendar if "alend" in header else "", list(shop.machines)

    def _dated_rows(self, table: Table) -> list[int]:
        """Those that hold once. The others hold every week."""
        starts = moments(table, "start") or table.first("date")
        if table.having("date") and table.having("hours"):
            return list(range(len(table.rows)))
        if starts is None:
            return []
        by_the_clock = table.role in ("shifts", "machines") and self._values.clock is not None
        most = (
            1440
            if starts.unit == 60 or words.unit_within(starts.label) == 60 or table.having("days", "weekday")
            else 24
        )
        dated = []
        for at, cell in enumerate(starts.cells):
            number = as_number(cell)
            daily = time_of_day(cell) is not None or (number is None and minute_of_day(cell) is not None)
            daily = daily or (
                number is not None and number <= most and (by_the_clock or bool(table.having("days")))
            )
            if not daily and not (is_gap(cell) and table.role == "machines"):
                dated.append(at)
        return dated

    def _periods(self, table: Table, rows: list[int]) -> list[Period | None]:
        values = self._values
        if not rows:
            return []
        if table.having("hours"):
            starts, ends = dated_hours(table)
        else:
            starts = moments(table, "start") or table.series(table.having("date")[0])
            ends = moments(table, "end") or starts
        starts, ends = starts.at(rows), ends.at(rows)
        # A single day may leave its end empty.
        ends = ends._replace(
            cells=[end if end != "" else start for start, end in zip(starts.cells, ends.cells, strict=True)]
        )
        first = values.moments(starts)
        if table.having("duration"):
            lengths = values.summed(table, "duration")
            if holds_days(starts) and any((one or 0) * (values.seconds or 0) % 86_400 for one in lengths):
                self._notes.rule(f"{table.top}: no time of day is given, so each period begins at 00:00.")
            last = [
                None if start is None else later(start, lengths[at] or 0, values)
                for at, start in zip(rows, first, strict=True)
            ]
        else:
            last = values.ends(ends, first, _WHOLE_DAYS)
        periods: list[Period | None] = []
        for at, (start, end) in enumerate(zip(first, last, strict=True)):
            if (
                table.role == "shifts"
                and not isinstance(start, str | None)
                and not isinstance(end, str | None)
                and end < start <= 24
            ):
                end += 24
            if start is not None and end is not None and values.number(end) <= values.number(start):
                values.fault(ends.place(at), "it must end after it starts.")
            periods.append(None if start is None or end is None else (start, end))
        return periods

    def build(self, horizon: float, operations: int) -> list[dict[str, Any]]:
        """Gives the machines their calendars and their downtime. No plan outlasts `horizon` of open time."""
        self._check_names()
        calendars: dict[str, dict[str, Any]] = {}
        weekly = cache(as_shifts)  # most machines share their hours
        for machine, hours in self._hours.items():
            periods, entry = hours.periods, self._shop.machines[machine]
            closed, overtime = periods.get("holidays", []), periods.get("overtime", [])
            if hours.shifts:
                overtime = overtime + periods.get("shifts", [])
            elif "shifts" in periods:
                closed = closed + self._outside(periods["shifts"], horizon, operations)
            content = {
                "shifts": weekly(tuple(hours.shifts), tuple(hours.breaks)),
                "closed": _listed(closed),
                "overtime": _listed(overtime),
            }
            if content := {name: value for name, value in content.items() if value}:
                name = " + ".join(self._shop.calendars.get(machine, ())) or hours.name or "Plant"
                taken = any(one["id"] == name for one in calendars.values())
                calendar = calendars.setdefault(
                    json.dumps(content), {"id": f"{name} ({machine})" if taken else name} | content
                )
                entry["calendar"] = calendar["id"]
            if "downtime" in periods:
                entry["downtime"] = entry.get("downtime", []) + _listed(periods["downtime"])
        always = [
            machine
            for machine, hours in self._hours.items()
            if not hours.shifts and "shifts" not in hours.periods
        ]
        if 0 < len(always) < len(self._hours):
            self._notes.append(
                f"With no shifts of their own, these are always open: {some([*map(quoted, always[:7])])}."
            )
        return list(calendars.values())

    def _check_names(self) -> None:
        names = [
            name
            for own in self._shop.calendars.values()
            for name in own
            if words.key(name) not in self._defined
        ]
        if names := [name for name in names if "24" not in name and not is_gap(name)]:
            if self._defined - {""}:
                raise Unreadable(
                    f"A machine has the calendar {quoted(names[0])}, for which the file has no shifts."
                )
            self._notes.rule(
                f"The file does not give the hours of calendars such as {quoted(names[0])}, "
                "so they are not kept."
            )

    def _outside(self, windows: list[Period], horizon: float, operations: int) -> list[Period]:
        """When a machine is closed, if the file lists when it is open."""
        spans = sorted((self._values.number(start), self._values.number(end)) for start, end in windows)
        daily = self._values.clock is None and self._values.seconds in (None, 3600)
        if daily and all(start < 24 and end - start <= 24 for start, end in spans):
            days = min(3660, int(horizon / max(end - start for start, end in spans)) + operations + 2)
            spans = [(start + 24 * day, end + 24 * day) for day in range(-1, days) for start, end in spans]
            self._notes.add("Read the working hours as hours of each day, and the times as hours.")
        else:
            self._notes.rule(
                "The file lists working hours only up to some moment. After the last, "
                "a machine counts as always open."
            )
        self._spend(len(spans) // 10)
        return [*gaps_between(spans)]


def _is_a_break(table: Table, at: int) -> bool:
    skipped = table.having("skip", "calendar")
    said = (str(table.rows[at].cell(column)) for column in skipped if not table.is_given(column))
    return any(means_a_break(text) and text.count(" ") < 2 for text in said)


def _listed(periods: list[Period]) -> list[dict[str, Moment]]:
    return [{"start": start, "end": end} for start, end in dict.fromkeys(periods)]
