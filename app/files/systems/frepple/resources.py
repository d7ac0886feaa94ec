"""A frePPLe model's resources and calendars, as machines, shifts, holidays and overtime."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from functools import reduce

from app.files.cells.grid import Allowance, Cell, Sheet, as_text
from app.files.cells.numbers import as_number
from app.files.errors import Unreadable
from app.files.notation.values import DAYS, yes_or_no
from app.files.notes import Notes
from app.files.systems.frepple.calendars import DAYS_AHEAD, Calendar, in_both, without
from app.files.systems.frepple.model import Model, Record
from solvers.core.values.faults import quoted

Rows = list[tuple[Record, list[Cell]]]
_MACHINES: list[Cell] = ["Machine", "Work centre", "Count", "Efficiency", "Calendar", "Unlimited capacity"]
_HOURS: dict[str, list[Cell]] = {
    "shifts": ["Calendar", "Days", "Shift start", "Shift end"],
    "holidays": ["Calendar", "Closed from", "Closed until"],
    "overtime": ["Calendar", "Overtime from", "Overtime until"],
}


def is_switched_off(resource: Record) -> bool:
    return (
        as_number(resource["maximum"]) == 0
        and not resource["maximumcalendar"]
        and not _is_unlimited(resource)
    )


def _is_unlimited(resource: Record) -> bool:
    constrained = as_text(resource["constrained"])
    return resource["type"] == "infinite" or (bool(constrained) and yes_or_no(constrained) is False)


def resource_sheets(model: Model, allowance: Allowance, notes: Notes) -> list[Sheet]:
    resources, buckets = model.records("resource"), model.by("calendarbucket", "calendar")
    owners = {one["owner"] for one in resources}
    places = {one["name"]: one["available"] for one in model.records("location")}
    machines: Rows = []
    used: dict[str, list[Cell]] = {}
    for one in resources:
        if (one["type"] not in ("", "default") or one["maximumcalendar"]) and not _is_unlimited(one):
            notes.rule(f"The capacity of {quoted(one['name'])} is not kept: it does one operation at a time.")
        if one["name"] not in owners and not is_switched_off(one):
            # A resource works while both its own calendar and its location's are open.
            own = [
                name
                for name in dict.fromkeys((one["available"], places.get(one["location"], "")))
                if name in buckets
            ]
            used[calendar := " & ".join(map(as_text, own))] = own
            count, unlimited = (1, "yes") if _is_unlimited(one) else (one["maximum"] or 1, "")
            machines.append((one, [one["name"], one["owner"], count, one["efficiency"], calendar, unlimited]))
    defaults = {one["name"]: one["defaultvalue"] for one in model.records("calendar")}
    rows: dict[str, Rows] = {role: [] for role in _HOURS}
    spent = 0
    for name, own in ((name, own) for name, own in used.items() if own):
        calendars = [Calendar(one, buckets[one], model, defaults.get(one, "")) for one in own]
        weekly = all(one.is_weekly for one in calendars)
        allowance.check(spent := spent + sum(len(buckets[one]) for one in own) * (1 if weekly else 10))
        for role, cells in _hours(name, calendars, None if weekly else model.origin):
            rows[role].append((buckets[own[0]][0], [name, *cells]))
    hours = [
        sheet._replace(name=sheet.name if role == "shifts" else role)
        for role, header in _HOURS.items()
        for sheet in model.sheet(("calendarbucket",), header, rows[role])
    ]
    return model.sheet(("resource",), _MACHINES, machines) + hours


def _hours(name: str, calendars: list[Calendar], origin: datetime | None) -> Iterator[tuple[str, list[str]]]:
    """The usual week, and from `origin` on each day's differences from it."""
    week = [reduce(in_both, (one.weekly(day) for one in calendars)) for day in range(7)]
    if not any(week):
        raise Unreadable(f"The calendar {quoted(name)} has no bucket that opens it for a year or more.")
    for day, spans in enumerate(week):
        yield from (
            ("shifts", [DAYS[day], *(f"{edge // 60:02}:{edge % 60:02}" for edge in span)]) for span in spans
        )
    for date in (
        (datetime.combine(origin, time()) + timedelta(days=n) for n in range(DAYS_AHEAD)) if origin else ()
    ):
        usual, own = week[date.weekday()], reduce(in_both, (one.on(date) for one in calendars))
        for role, spans in (("holidays", without(usual, own)), ("overtime", without(own, usual))):
            yield from ((role, [str(date + timedelta(minutes=edge)) for edge in span]) for span in spans)
