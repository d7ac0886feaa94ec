"""Reads shifts, breaks, holidays, overtime and downtime into calendars."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from app.files.building.downtime import later
from app.files.building.plant.resources import Resources
from app.files.building.plant.shop import ANY, Shop
from app.files.building.plant.values import Values
from app.files.building.plant.weeks import (
    Span,
    as_shifts,
    dated_hours,
    gaps_between,
    is_military,
    weekly_rows,
)
from app.files.building.times import Moment
from app.files.cells.dates import holds_days
from app.files.cells.lists import minute_of_day
from app.files.cells.numbers import as_number, is_gap, time_of_day
from app.files.errors import Unreadable
from app.files.notation.names import name_key
from app.files.notes import Notes, some
from app.files.profiles.mapping import Mapped
from solvers.core.values.faults import quoted

Period = tuple[Moment, Moment]

_WHOLE_DAYS = "Read a last day with no time of day as lasting to its end."


_START, _RESOURCE = "\0start ", "\0resource "
"""They keep the keys of other holders apart from the ids of machines."""


class _Holder(NamedTuple):
    """What has a calendar: a machine, the starts on a machine, or a resource."""

    entry: dict[str, Any]
    calendars: list[str]
    field: str = "calendar"


@dataclass
class _Hours:
    name: str = ""
    shifts: list[Span] = field(default_factory=list)
    breaks: list[Span] = field(default_factory=list)
    periods: dict[str, list[Period]] = field(default_factory=dict)
    """By the role of their table."""


class Calendars:
    def __init__(
        self, shop: Shop, resources: Resources, values: Values, most_periods: int, notes: Notes
    ) -> None:
        self._shop, self._values, self._most, self._notes = shop, values, most_periods, notes
        self._holders = {
            name: _Holder(one, shop.calendars.get(name, [])) for name, one in shop.machines.items()
        }
        for name, names in shop.start_calendars.items():
            self._holders[_START + name] = _Holder(shop.machines[name], names, "start_calendar")
        for key, entry in resources.entries.items():
            self._holders[_RESOURCE + key] = _Holder(entry, resources.calendars.get(key, []))
        self._hours = {holder: _Hours() for holder in self._holders}
        self._defined: set[str] = set()
        self._count = 0
        self._users: dict[str, list[str]] = {}
        for key, holder in self._holders.items():
            for name in holder.calendars:
                self._users.setdefault(name_key(name), []).append(key)

    def read(self, table: Mapped, rows: list[list[str]] | None = None) -> None:
        """`rows` are the machines of each row, where the table is that of the machines."""
        opens = table.role in ("shifts", "machines")
        targets = list(self._targets(table)) if rows is None else [("", ids) for ids in rows]
        if table.having("open_hours"):
            self._read_open_hours(table, targets)
            return
        dated, kinds = (
            self._dated_rows(table),
            [table.series(column).cells for column in table.having("kind")],
        )
        pauses = {at for cells in kinds for at, cell in enumerate(cells) if cell == "break"}
        weekly = sorted(set(range(len(table.rows))) - set(dated))
        for at, spans, breaks in weekly_rows(table, weekly, self._notes):
            name, machines = targets[at]
            pause = not (opens or table.role == "overtime") or at in pauses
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
            role = "holidays" if opens and at in pauses else "shifts" if opens else table.role
            self._spend(len(machines) if role == "downtime" else 1 + len(machines) // 10)
            for hours in map(self._hours.__getitem__, machines if period else ()):
                hours.periods.setdefault(role, []).extend([period] if period else [])
                hours.name = hours.name or (name if opens else "")

    def _read_open_hours(self, table: Mapped, targets: list[tuple[str, list[str]]]) -> None:
        """Hours by date. They begin at the row's start, or else at 00:00."""
        values, columns = self._values, table.having("open_hours")
        starts = values.moments(table.moments("start") or table.needed("date"))
        for series in map(table.series, columns):
            named = (
                None if table.having("machine", "group", "resource", "calendar") else self._find(series.label)
            )
            if named is None and len(columns) > 1:
                values.fault(table.top, self._shop.unknown(series.label), "unknown_name")
            lengths = values.durations(series._replace(unit=series.unit or 3600), positive=False)
            for (_, holders), start, length in zip(targets, starts, lengths, strict=True):
                self._spend(1 + len(named or holders) // 10)
                for holder in named or holders:
                    # A day with no hours is known to be closed, so the plan is open only after it.
                    if start is not None:
                        begins = start if length else later(start, 86_400 / (values.seconds or 3600), values)
                        period = begins, later(begins, length or 0, values)
                        self._hours[holder].periods.setdefault("shifts", []).append(period)

    def _find(self, name: str) -> list[str] | None:
        """Machines, or else a resource."""
        resource = _RESOURCE + name_key(name)
        return self._shop.find(name) or ([resource] if resource in self._holders else None)

    def _spend(self, count: int) -> None:
        self._count += count
        if self._count > self._most:
            raise Unreadable(f"The file has more than {self._most:,} periods, which is the limit.")

    def _targets(self, table: Mapped) -> Iterator[tuple[str, list[str]]]:
        """For each row, a name for its calendar, and its machines."""
        shop, calendars = self._shop, table.texts("calendar", "shift")
        cells = zip(*map(table.texts, ("machine", "group", "resource")), strict=True)
        names = [next(filter(None, own), "") for own in cells]
        named = bool(table.having("calendar"))
        for at, (name, calendar) in enumerate(zip(names, calendars, strict=True)):
            self._defined.add(name_key(calendar))
            if (
                found := self._find(name or calendar)
                if name or name_key(calendar) not in self._users
                else None
            ):
                yield name or calendar, found
            elif name not in ANY:
                self._values.fault(table.place(table.rows[at]), shop.unknown(name), "unknown_name")
                yield name, []
            elif self._users and calendar not in ANY:
                yield calendar, self._users.get(name_key(calendar), [])
            elif named and len({*map(name_key, calendars)} - {""}) > 1:
                raise Unreadable(
                    f"{table.top}: there are several calendars, and no table of machines says who has which."
                )
            else:
                yield calendar if named else "", list(shop.machines)

    def _dated_rows(self, table: Mapped) -> list[int]:
        """Those that hold once. The others hold every week."""
        starts = table.moments("start") or table.first("date")
        if table.having("date") and table.having("hours"):
            return list(range(len(table.rows)))
        if starts is None:
            return []
        by_the_clock = table.role in ("shifts", "machines") and self._values.clock is not None
        most = 1440 if starts.unit == 60 or table.having("days", "weekday") else 24
        dated = []
        for at, cell in enumerate(starts.cells):
            number = as_number(cell)
            daily = time_of_day(cell) is not None or (number is None and minute_of_day(cell) is not None)
            daily = daily or (
                number is not None and number <= most and (by_the_clock or bool(table.having("days")))
            )
            daily = daily or bool(
                table.having("days") and is_military(table, cell, table.having("start", "date")[0])
            )
            if not daily and not (is_gap(cell) and table.role == "machines"):
                dated.append(at)
        return dated

    def _periods(self, table: Mapped, rows: list[int]) -> list[Period | None]:
        values = self._values
        if not rows:
            return []
        if table.having("hours"):
            starts, ends = dated_hours(table)
        else:
            starts = table.moments("start") or table.series(table.having("date")[0])
            ends = table.moments("end") or starts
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
        ids: set[str] = set()
        weekly = cache(as_shifts)  # most machines share their hours
        for machine, hours in self._hours.items():
            periods, (entry, names, name_field) = hours.periods, self._holders[machine]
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
                name = " + ".join(names) or hours.name or "Plant"
                taken, own = name in ids, entry["id"] + ", starts" * machine.startswith(_START)
                calendar = calendars.setdefault(
                    json.dumps(content), {"id": f"{name} ({own})" if taken else name} | content
                )
                entry[name_field] = calendar["id"]
                ids.add(calendar["id"])
            if "downtime" in periods and name_field == "calendar":
                entry["downtime"] = entry.get("downtime", []) + _listed(periods["downtime"])
        always = [
            machine
            for machine, hours in self._hours.items()
            if machine in self._shop.machines and not hours.shifts and "shifts" not in hours.periods
        ]
        if 0 < len(always) < len(self._shop.machines):
            self._notes.append(
                f"With no shifts of their own, these are always open: {some([*map(quoted, always[:7])])}."
            )
        return list(calendars.values())

    def _check_names(self) -> None:
        names = [
            name
            for holder in self._holders.values()
            for name in holder.calendars
            if name_key(name) not in self._defined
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


def _listed(periods: list[Period]) -> list[dict[str, Moment]]:
    return [{"start": start, "end": end} for start, end in dict.fromkeys(periods) if start != end]
