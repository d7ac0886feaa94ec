"""Builds a plant: reads each of its tables, and joins what they say."""

import sys
from typing import Any

from app.files.building.benchmarks import Benchmark
from app.files.building.built import Built, summary
from app.files.building.matrix import ask_for_machines, has_steps, read_matrix
from app.files.building.plant.calendars import Calendars
from app.files.building.plant.changeovers import Changeovers
from app.files.building.plant.eligibility import add_eligible_machines
from app.files.building.plant.floor_rules import add_floor_rules
from app.files.building.plant.grids import (
    add_columns,
    add_setups,
    follow_machine_order,
    join_steps,
    read_grid,
)
from app.files.building.plant.jobs import Floor, Jobs, Json
from app.files.building.plant.keys import keys_of
from app.files.building.plant.lists import read_list
from app.files.building.plant.orders import Order, gather_orders, read_orders
from app.files.building.plant.progress import read_progress
from app.files.building.plant.resources import Resources, read_materials
from app.files.building.plant.schedule import read_schedule, work_of_schedule
from app.files.building.plant.shop import Shop
from app.files.building.plant.values import Values
from app.files.building.plant.work import Work
from app.files.cells.grid import Sheet
from app.files.cells.numbers import is_gap
from app.files.errors import Unreadable
from app.files.hints import Parameters
from app.files.notes import Notes, counted
from app.files.profiles.mapping import Mapped
from app.files.profiles.roles import PERIODS, WORK
from solvers.core.requests import as_sent
from solvers.core.requests.base import Request
from solvers.core.values.limits import Limits

_NO_LIMITS = Limits.model_validate(dict.fromkeys(Limits.model_fields, sys.maxsize) | {"max_machines": 10**6})


_IN_DETAIL = ("setup_resource", "transfer_quantity", "oven_capacity")
"""The roles whose rules treat a setup apart from the run, or count pieces."""


def from_tables(tables: list[Mapped], hints: Parameters, limits: Limits | None, notes: Notes) -> Built:
    if hints.route:
        raise Unreadable("In a plant each job has its own route, so route cannot apply.")
    return _Plant(tables, hints, limits or _NO_LIMITS, notes).build()


class _Plant:
    def __init__(self, tables: list[Mapped], hints: Parameters, limits: Limits, notes: Notes) -> None:
        self._hints, self._limits, self._notes = hints, limits, notes
        self._tables = [one for one in tables if one.rows]
        self._reported = any(one.role == "progress" and (one.rows or not one.guessed) for one in tables)
        if not self._of(*WORK, "schedule"):
            raise Unreadable("The file has no work to plan.")
        self._table = (self._of(*WORK) or self._of("schedule"))[0]
        self._draft = read_matrix(self._table) if self._table.having("times", "flag") else None
        matrices = [one.series(column) for one in self._of("changeovers") for column in one.having("times")]
        for one in self._of("setups"):
            if self._draft is None:
                raise Unreadable(f"{one.top}: beside a list of operations, setups are a column of that list.")
            matrices += add_setups(self._draft, self._table, one)
        self._values = Values(
            self._tables, matrices + (self._draft.durations if self._draft else []), hints, self._table.sheet
        )
        self._shop = Shop(limits.max_machines)

    def _of(self, *roles: str) -> list[Mapped]:
        return [table for table in self._tables if table.role in roles]

    def build(self) -> Built:
        values, notes, shop = self._values, self._notes, self._shop
        work = self._work()
        rows = self._read_machines(work)
        if self._table.role == "alternatives":
            _as_alternatives(work)
        resources = Resources(self._of("resources"), values)
        for machine, (needs, place) in shop.needs.items():
            shop.machines[machine]["needs"] = resources.needs(needs, place)
        floor = Floor(resources, read_materials(self._of("materials"), values), self._needs_detail())
        changeovers = Changeovers(shop, values, notes)
        for table in self._of("changeovers"):
            changeovers.read(table)
        jobs = Jobs(work, shop, values, self._limits, notes, floor)
        orders, by = gather_orders(work, self._table, self._tables, values, notes)
        values.finish()
        listed = jobs.build(
            orders,
            by,
            changeovers.families if self._of("changeovers") else None,
        )
        calendars = Calendars(shop, resources, values, self._limits.max_downtime_periods, notes)
        for table in self._of("machines", *PERIODS):
            if table.having("start", "date", "hours", "weekday"):
                calendars.read(table, rows.get(table))
        operations = [operation for job in listed for operation in job["operations"]]
        horizon = sum(_longest(operation) for operation in operations)
        horizon += max(0, *(values.number(job.get("release", 0)) for job in listed))
        parts = {
            "clock": values.clock,
            "calendars": calendars.build(horizon, len(operations)),
            "changeovers": self._of("changeovers") and changeovers.build(listed, horizon),
            "machines": list(shop.machines.values()),
            "resources": list(resources.entries.values()),
            "materials": list(floor.materials.values()),
            "jobs": listed,
        }
        body: Json = {name: part for name, part in parts.items() if part}
        for table in _at_most_one(self._of("schedule")):
            body |= read_schedule(table, body, jobs.left_out, values, notes)
        if self._reported:
            body["progress"] = [
                one for own in self._of("progress") for one in read_progress(own, body, values)
            ]
        body |= values.present()
        notes += values.finish()
        counts = {"job": len(listed), "operation": len(operations), "machine": len(shop.machines)}
        counts |= {"calendar": len(body.get("calendars", ()))}
        layout = "orders and routings" if work.by_product else work.layout
        return Built(body, summary(counts, layout), jobs.places.__getitem__, values.day_first)

    def _needs_detail(self) -> bool:
        columns = (one.series(column) for one in self._tables for column in one.having(*_IN_DETAIL))
        return bool(self._of("progress")) or any(
            not is_gap(cell) for series in columns for cell in series.cells
        )

    def _work(self) -> Work:
        table, values, notes = self._table, self._values, self._notes
        if table.role == "schedule":
            return work_of_schedule(table, values, notes)
        by_product = bool(self._of("orders")) and not table.having("job")
        placed = table.having("machine", "group", "route", "step", "operation") and (
            not self._draft or has_steps(table)
        )
        if by_product and not table.having("product", "routing"):
            keys = [""] * len(table.rows)
        else:
            keys = keys_of(table, notes, one_row_each=not placed and not by_product)
        if self._draft:
            per_piece = any(one.having("quantity") for one in (table, *self._of("orders")))
            rows = [*map(str, range(len(keys)))] if has_steps(table) else keys
            work = read_grid(self._draft, rows, values, per_piece=per_piece)
            add_columns(work, table, values)
            add_floor_rules((step for route in work.routes.values() for step in route), table, values)
            if has_steps(table):
                join_steps(work, table, keys)
            for order in _at_most_one(self._of("machine_order")):
                follow_machine_order(work, table, order, notes)
        else:
            work = read_list(table, keys, values, notes)
            for order in self._of("machine_order"):
                cause = f"{order.top} gives an order of machines, but the operations are a list with its own."
                raise order.ask(cause, {order.key: "unused"})
        for one in self._of("eligibility"):
            add_eligible_machines(work, table, one, values)
        work.by_product, work.has_steps = by_product, bool(table.having("step"))
        return work

    def _read_machines(self, work: Work) -> dict[Mapped, list[list[str]]]:
        """Returns the machines of each row, for the tables that list them."""
        shop, table, values = self._shop, self._table, self._values
        rows = {one: shop.read(one, values) for one in self._of("machines")}
        for one, own in rows.items():
            for ids, release in zip(own, values.points(one, "release"), strict=True):
                for machine in ids if release is not None and values.number(release) > 0 else ():
                    shop.machines[machine]["downtime"] = [{"start": 0, "end": release}]
        names = [
            way.machine
            for route in work.routes.values()
            for step in route
            if not step.is_wait
            for way in step.ways
        ]
        if not rows:
            both = len(table.having("machine")) == 1 and table.having("group")
            if table.having("machine", "group") and (both or table.having("count", "calendar", "efficiency")):
                shop.read(table, values)
            split = all(
                table.columns[column].split is not False for column in table.having("machine", "group")
            )
            shop.add_named([*work.machines, *names], self._notes, split=split)
        if not shop.machines:
            count = self._hints.machines or (
                1 if any(one.having("due", "release") for one in self._tables) else None
            )
            if count is None:
                raise ask_for_machines(table)
            if self._hints.machines is None:
                self._notes.append(
                    "The jobs name no machine, so they share one. For several like machines, set machines."
                )
            shop.add("M" if count > 1 else "M1", count)
        elif self._hints.machines:
            raise Unreadable(
                f"The file has {counted(len(shop.machines), 'machine')}, so machines cannot apply."
            )
        return rows


def _as_alternatives(work: Work) -> None:
    """Each job runs on one of the machines that it has times on."""
    for route in filter(None, work.routes.values()):
        route[0].ways = [way for step in route for way in step.ways]
        route[0].name, route[1:] = "", []


def _longest(operation: Json) -> float:
    ways = operation.get("alternatives") or [operation]
    return float(operation.get("wait_before", 0) + max(way["duration"] + way.get("setup", 0) for way in ways))


def _at_most_one(tables: list[Mapped]) -> list[Mapped]:
    if len(tables) > 1:
        settings = ({other.key: "unused" for other in tables if other is not kept} for kept in tables)
        raise tables[0].ask(
            f"{len(tables)} tables may hold the {tables[0].role.replace('_', ' ')}.", *settings
        )
    return tables


def from_benchmark(
    found: Benchmark, hints: Parameters, limits: Limits | None, notes: Notes, sheet: Sheet
) -> Built:
    """A flow shop's jobs keep one order. On unrelated machines, each has a choice."""
    draft, details = found.draft, found.details
    values = Values([details] if details else [], draft.durations, hints, sheet)
    work = read_grid(draft, as_sent.ids(draft.durations[0].cells, "J"), values, per_piece=False)
    shop = Shop((limits or _NO_LIMITS).max_machines)
    shop.add_named(work.machines, notes)
    choice = found.problem == "unrelated-machines"
    if choice:
        _as_alternatives(work)
    orders = [Order(key, draft.place(at)) for at, key in enumerate(work.keys)]
    jobs = Jobs(work, shop, values, limits or _NO_LIMITS, notes)
    listed = jobs.build(
        list(read_orders(details, work.keys, values, notes).values()) if details else orders, "id", None
    )
    body: Json = {"clock": values.clock} if values.clock else {}
    body |= {"machines": list(shop.machines.values()), "jobs": listed}
    if not choice:
        body["same_order"] = True
        notes.append("As in a flow shop, all machines take the jobs in one order.")
    notes += values.finish()
    return Built(
        body,
        summary({"job": len(listed), "machine": len(shop.machines)}, draft.layout),
        jobs.places.__getitem__,
    )


def with_schedule(body: Json, request: Request, table: Mapped, hints: Parameters, notes: Notes) -> Json:
    """A JSON request, with the schedule of another file in place of its own."""
    clock: dict[str, Any] = {}
    if request.clock:
        clock = {
            "origin": request.clock.origin.isoformat(),
            "unit": request.clock.unit,
            "timezone": request.clock.timezone,
        }
    values = Values([table], [], hints.model_copy(update=clock), table.sheet)
    if values.clock and not request.clock:
        raise Unreadable(f"{table.top}: the schedule has dates, and the request has no clock.")
    return body | read_schedule(table, body, set(), values, notes) | values.present()
