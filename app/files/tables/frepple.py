"""Joins the sheets of a frePPLe model, which spread a routing over three, into those that we read."""

from collections import defaultdict
from datetime import datetime

from app.files.cells.grid import Cell, Row, Sheet, as_text, row_of
from app.files.cells.numbers import as_number
from app.files.errors import Unreadable
from app.files.notes import Notes, some
from app.files.tables.table import name_of, source_of, spelling
from app.files.words.values import DAYS, weekday, yes_or_no
from solvers.core.values.faults import quoted

Record = dict[str, Cell]
"""A row by its headers' spellings."""

_NUMBER = "#"
_READ = ("demand", "salesorder", "operation", "operationresource", "resource", "calendarbucket", "location")
_HARMLESS = ("item", "customer", "calendar", "parameter", "supplier")


class _Model:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets = {spelling(name_of(sheet)).removesuffix("s"): sheet for sheet in sheets if sheet.rows}

    def records(self, *names: str) -> list[Record]:
        for sheet in (self.sheets[name] for name in names if name in self.sheets):
            labels = [spelling(as_text(cell)) for cell in sheet.rows[0].cells]
            rows = sheet.rows[1:]
            return [
                defaultdict(str, zip(labels, row.cells, strict=False), **{_NUMBER: row.number})
                for row in rows
            ]
        return []

    def sheet(
        self, names: tuple[str, ...], header: list[Cell], rows: list[tuple[Record, list[Cell]]]
    ) -> list[Sheet]:
        """In place of the first of these, whose name and numbers of rows its messages keep."""
        found = [self.sheets[name] for name in names if name in self.sheets][:1] if rows else []
        cells = [row_of(int(as_text(record[_NUMBER])), own) for record, own in rows]
        return [one._replace(rows=[Row(one.rows[0].number, header), *cells]) for one in found]


def in_our_terms(sheets: list[Sheet], notes: Notes) -> list[Sheet]:
    """Any other file stays as it is."""
    model = _Model(sheets)
    operations = model.records("operation")
    orders = model.records("salesorder", "demand")
    if not operations or not orders or "name" not in operations[0] or "item" not in orders[0]:
        return sheets
    if not any(
        as_text(one["type"]).startswith(("time_per", "fixed_time", "routing", "alternate"))
        for one in operations
    ):
        return sheets
    notes.append("Read it as a model of frePPLe: each sales order is made to order, by its item's operation.")
    if others := [source_of(sheet) for name, sheet in model.sheets.items() if name not in _READ + _HARMLESS]:
        notes.rule(f"The rules of {some(others)} are not kept.")
    fields = ("name", "item", "quantity", "due", "priority", "status")
    header: list[Cell] = ["Order", "Product", "Quantity", "Due", "Rank", "Status"]
    found = model.sheet(
        ("salesorder", "demand"), header, [(one, [one[field] for field in fields]) for one in orders]
    )
    found += _routings(model, operations, {one["item"] for one in orders}, notes) + _resources(model, notes)
    for one in model.records("parameter"):
        if one["name"] == "currentdate" and one["value"] not in ("", "now", "today"):
            found.append(Sheet("parameter", [Row(1, ["Plan start", one["value"]])]))
    return found


def _routings(model: _Model, operations: list[Record], items: set[Cell], notes: Notes) -> list[Sheet]:
    loads, parts = defaultdict(list), defaultdict(list)
    for load in model.records("operationresource"):
        loads[load["operation"]].append(load)
    if not loads:
        raise Unreadable("The model has no sheet 'operation resource', so no operation has a machine.")
    for one in sorted(operations, key=lambda one: as_number(one["priority"]) or 0):
        parts[one["owner"]].append(one)
    rows: list[tuple[Record, list[Cell]]] = []
    made: set[Cell] = set()
    for top in parts[""]:
        if top["item"] in made or top["type"] in ("alternate", "split"):
            notes.rule(f"Only the first way to make {quoted(top['item'])} is kept.")
        if top["item"] in made or top["item"] not in items:
            continue
        made.add(top["item"])
        first = parts[top["name"]][0] if top["type"] in ("alternate", "split") and parts[top["name"]] else top
        for number, step in enumerate(parts[first["name"]] or [first], 1):
            own = loads[step["name"]] or loads[first["name"]]
            if len(own) > 1 or (own and (own[0]["skill"] or (as_number(own[0]["quantity"]) or 1) != 1)):
                notes.rule(
                    "An operation takes one unit of its first resource. "
                    "Other resources and skills are not kept."
                )
            times = [_seconds(step[field]) for field in ("duration", "durationperunit", "postoptime")]
            rows.append(
                (
                    step,
                    [
                        top["item"],
                        number,
                        step["name"] if own else "Wait",
                        own[0]["resource"] if own else "",
                        *times,
                    ],
                )
            )
    if idle := items - {cells[0] for _, cells in rows if cells[3] != ""}:
        raise Unreadable(
            f"No operation with a resource makes {some([*map(quoted, sorted(map(as_text, idle))[:7])])}. "
            "A bill of materials is not followed: give each item that is ordered its whole routing."
        )
    header: list[Cell] = [
        "Product",
        "Step",
        "Operation",
        "Machine",
        "Setup (s)",
        "Time per piece (s)",
        "Wait after (s)",
    ]
    return model.sheet(("operation",), header, rows)


def _seconds(cell: Cell) -> Cell:
    """Its lengths of time are seconds, or `days hours:minutes:seconds`."""
    days, _, rest = as_text(cell).partition(" ")
    fields = rest.split(":")
    if (
        days.isdecimal()
        and len(days) < 9
        and len(fields) == 3
        and fields[0].isdecimal()
        and len(fields[0]) < 3
    ):
        return ":".join([str(24 * int(days) + int(fields[0])), *fields[1:]])
    return cell


def _resources(model: _Model, notes: Notes) -> list[Sheet]:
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
