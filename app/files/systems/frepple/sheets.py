"""Turns a frePPLe model into sheets of orders, routings, machines and shifts."""

from datetime import datetime
from functools import cache

from app.files.cells.grid import Allowance, Cell, Row, Sheet, as_text
from app.files.cells.numbers import as_number, tidy
from app.files.errors import Unreadable
from app.files.hints import Hints
from app.files.notes import Notes, some
from app.files.systems.frepple.model import Model, Record
from app.files.systems.frepple.operations import ROUTING_HEADER, Operations
from app.files.systems.frepple.resources import resource_sheets
from app.files.tables.table import source_of
from solvers.core.values.faults import quoted

_ORDERS = ("salesorder", "demand")
_READ = (
    *_ORDERS,
    *("operation", "operationresource", "operationmaterial", "operationdependency", "operationdependencie"),
    *("resource", "resourceskill", "calendarbucket", "location"),
)
_HARMLESS = ("item", "customer", "calendar", "parameter", "supplier", "skill")
_TYPES = ("time_per", "fixed_time", "routing", "alternate")
_ORDER_HEADER: list[Cell] = ["Order", "Product", "Quantity", "Due", "Rank", "Status", "After"]


def adapted(sheets: list[Sheet], hints: Hints, allowance: Allowance, notes: Notes) -> list[Sheet] | None:
    """None for files that are no such model."""
    model = Model(sheets, hints.origin)
    listed, orders = model.records("operation"), model.records(*_ORDERS)
    if not listed or not orders or "name" not in listed[0] or "item" not in orders[0]:
        return None
    if not any(as_text(one["type"]).startswith(_TYPES) for one in listed):
        return None
    if not model.records("operationresource"):
        raise Unreadable("The model has no sheet 'operation resource', so no operation has a machine.")
    notes.append(
        "Read it as a model of frePPLe: each sales order is made to order, with its parts before it."
    )
    if others := [source_of(sheet) for name, sheet in model.sheets.items() if name not in _READ + _HARMLESS]:
        notes.rule(f"The rules of {some(others)} are not kept.")
    operations = Operations(model, hints.plain_durations, notes)
    jobs = _jobs(orders, operations, allowance, notes)
    used = dict.fromkeys(cells[1] for _, cells in jobs)
    found = model.sheet(_ORDERS, _ORDER_HEADER, jobs)
    found += model.sheet(
        ("operation",), ROUTING_HEADER, [row for one in used for row in operations.rows(one)]
    )
    found += resource_sheets(model, allowance, notes)
    if (today := model.parameters.get("currentdate", "")) not in ("", "now", "today"):
        found.append(Sheet("parameter", [Row(1, ["Plan start", today])]))
    return found


def _jobs(
    orders: list[Record], operations: Operations, allowance: Allowance, notes: Notes
) -> list[tuple[Record, list[Cell]]]:
    """One for each order, and one for each of its parts that is made here."""
    parts_of = cache(lambda root: _parts(root, operations, notes))
    jobs: list[tuple[Record, list[Cell]]] = []
    idle = []
    for order in orders:
        parts, last = parts_of(root) if (root := operations.first_for(order)) else ({}, [])
        if not parts:
            idle.append(quoted(order["item"]))
        ids = {name: f"{as_text(order['name'])} / {as_text(name).replace(',', ' ')}" for name in parts}
        ids |= {last[0]: as_text(order["name"])} if len(last) == 1 else {}
        ordered = as_number(order["quantity"])
        for name, (each, before) in parts.items():
            quantity = order["quantity"] if each == 1 or ordered is None else tidy(min(ordered, 1e15) * each)
            due, after = _due(order["due"]) if name in last else "", ",".join(ids[one] for one in before)
            jobs.append((order, [ids[name], name, quantity, due, order["priority"], order["status"], after]))
        allowance.check(len(jobs) * len(_ORDER_HEADER))
    lack = f"No operation with a resource makes {some([*dict.fromkeys(idle)][:7])}"
    if not jobs:
        raise Unreadable(f"{lack}, so there is nothing to plan.")
    if idle:
        notes.rule(f"{lack}. Those orders are left out.")
    return jobs


def _parts(
    root: Cell, operations: Operations, notes: Notes
) -> tuple[dict[Cell, tuple[float, list[Cell]]], list[Cell]]:
    """Each operation on a machine, with its pieces for one ordered and those before it; and the last."""
    parts: dict[Cell, tuple[float, list[Cell]]] = {}
    stand_ins: dict[Cell, list[Cell]] = {}
    for name, each in reversed(operations.tree(root).items()):
        before = list(dict.fromkeys(one for other in operations.needs(name) for one in stand_ins[other]))
        if operations.has_a_machine(name):
            parts[name], stand_ins[name] = (each, before), [name]
        else:
            stand_ins[name] = before
            if operations.takes_time(name):
                notes.rule("The time of an operation that has no resource, outside a routing, is not kept.")
    return parts, stand_ins[root]


def _due(cell: Cell) -> Cell:
    """It is a moment, also at midnight."""
    return str(cell) if isinstance(cell, datetime) else cell
