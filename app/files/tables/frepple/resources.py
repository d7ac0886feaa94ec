"""A frePPLe model's resources and calendars, as machines and shifts."""

from datetime import datetime

from app.files.cells.grid import Cell, Sheet, as_text
from app.files.cells.numbers import as_number
from app.files.notes import Notes
from app.files.tables.frepple.model import Model, Record
from app.files.words.values import DAYS, weekday, yes_or_no
from solvers.core.values.faults import quoted


def resource_sheets(model: Model, notes: Notes) -> list[Sheet]:
    resources = model.records("resource")
    owners = {one["owner"] for one in resources}
    places = {one["name"]: one["available"] for one in model.records("location")}
    buckets = model.records("calendarbucket")
    calendars = {one["calendar"] for one in buckets}
    rows: list[tuple[Record, list[Cell]]] = []
    for one in resources:
        if one["type"] not in ("", "default") or one["maximumcalendar"]:
            notes.rule(f"The capacity of {quoted(one['name'])} is not kept: it does one operation at a time.")
        calendar = one["available"] or places.get(one["location"], "")
        if one["name"] not in owners:
            cells = [
                one["name"],
                one["owner"],
                one["maximum"] or 1,
                one["efficiency"],
                calendar if calendar in calendars else "",
            ]
            rows.append((one, cells))
    header: list[Cell] = ["Machine", "Work centre", "Count", "Efficiency", "Calendar"]
    used = {cells[-1] for _, cells in rows}
    shifts = [(one, hours) for one in buckets if one["calendar"] in used and (hours := _shift(one, notes))]
    columns: list[Cell] = ["Calendar", "Days", "Shift start", "Shift end", "Type"]
    return model.sheet(("resource",), header, rows) + model.sheet(("calendarbucket",), columns, shifts)


def _shift(bucket: Record, notes: Notes) -> list[Cell] | None:
    first, last = bucket["startdate"], bucket["enddate"]
    if isinstance(first, datetime) and isinstance(last, datetime) and (last - first).days < 366:
        notes.rule(
            "Calendar buckets that hold for less than a year are not kept. List such days as holidays."
        )
        return None
    days = [
        DAYS[day]
        for name, cell in bucket.items()
        if (day := weekday(name)) is not None and yes_or_no(as_text(cell))
    ]
    kind = "break" if as_number(bucket["value"]) == 0 else "work"
    return [
        bucket["calendar"],
        ",".join(days),
        bucket["starttime"] or "00:00",
        bucket["endtime"] or "24:00",
        kind,
    ]
