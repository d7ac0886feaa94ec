"""Builds a plant: gives its tables their roles, reads each of them, and joins what they say."""

import sys
from typing import Any

from app.files import words
from app.files.cells.grid import Sheet
from app.files.errors import PLANT, Unreadable
from app.files.hints import Hints
from app.files.notes import Notes, counted
from app.files.requests.benchmarks import Benchmark
from app.files.requests.built import Built, summary
from app.files.requests.matrix import ask_for_machines, read_matrix
from app.files.requests.plant.calendars import Calendars
from app.files.requests.plant.changeovers import Changeovers, matrix_columns
from app.files.requests.plant.eligibility import add_eligible_machines
from app.files.requests.plant.grids import (
    add_columns,
    add_setups,
    follow_machine_order,
    join_steps,
    read_grid,
)
from app.files.requests.plant.jobs import Jobs, Json
from app.files.requests.plant.keys import keys_of
from app.files.requests.plant.lists import machine_names, read_list
from app.files.requests.plant.orders import Order, gather_orders, read_orders
from app.files.requests.plant.rates import rate_seconds
from app.files.requests.plant.schedule import read_schedule, work_of_schedule
from app.files.requests.plant.shapes import settle_shape
from app.files.requests.plant.shop import Shop
from app.files.requests.plant.values import Values
from app.files.requests.plant.work import Work
from app.files.tables.evidence import PLACES, WORK_TIMES
from app.files.tables.kinds import is_exported
from app.files.tables.known import names_of
from app.files.tables.lists import has_steps
from app.files.tables.periods import give_period_roles
from app.files.tables.plant import sides
from app.files.tables.plant.work import give_work_roles, note_unkept
from app.files.tables.table import Table
from solvers.core.requests import as_sent
from solvers.core.requests.base import Request
from solvers.core.values.limits import Limits

_PERIODS = ("shifts", "holidays", "overtime", "downtime")
_NO_LIMITS = Limits.model_validate(dict.fromkeys(Limits.model_fields, sys.maxsize) | {"max_machines": 10**6})


def from_tables(
    table: Table, tables: list[Table], hints: Hints, limits: Limits | None, notes: Notes
) -> Built:
    if hints.route:
        raise Unreadable("In a plant each job has its own route, so route cannot apply.")
    return _Plant(table, tables, hints, limits or _NO_LIMITS, notes).build()


class _Plant:
    def __init__(self, table: Table, tables: list[Table], hints: Hints, limits: Limits, notes: Notes) -> None:
        self._hints, self._limits, self._notes = hints, limits, notes
        self._tables = [one for one in tables if one.rows and one.role != "unused"]
        self._table = self._give_roles(table)
        tables[tables.index(table)] = self._table
        self._draft = read_matrix(self._table) if self._table.having("times", "flag") else None
        matrices = [series for one in self._of("changeovers") for series in matrix_columns(one)]
        for one in self._of("setups"):
            if self._draft is None:
                raise Unreadable(f"{one.top}: beside a list of operations, setups are a column of that list.")
            matrices += add_setups(self._draft, self._table, one)
        self._values = Values(
            self._tables, matrices + (self._draft.durations if self._draft else []), hints, table.sheet
        )
        self._shop = Shop(limits.max_machines)

    def _of(self, *roles: str) -> list[Table]:
        return [table for table in self._tables if table.role in roles]

    def _give_roles(self, table: Table) -> Table:
        families: set[str] = set()
        for one in self._of("changeovers"):
            sides.give_changeover_roles(one)
            families |= sides.changeover_families(one)
        place = self._tables.index(table)
        if is_exported(table) and not table.having(*WORK_TIMES):
            table.role = "schedule"
        else:
            table = self._tables[place] = give_work_roles(
                table, self._tables, families, self._hints, self._notes
            )
        for one in self._of("schedule"):
            sides.give_schedule_roles(one)
        for one in self._of("eligibility"):
            sides.give_eligibility_roles(one)
        names = {words.key(name) for name in set(machine_names(table))}
        names |= {words.key(table.series(column).label) for column in table.having("times", "flag")}
        for one in self._of("machines"):
            sides.give_machine_roles(one, names, self._notes)
            names = names.union(*(names_of(one, column) for column in one.having("machine", "group")))
        for one in self._of(*_PERIODS):
            give_period_roles(one, names, self._notes)
            for column in one.having("unkept"):
                note_unkept(one, column, self._notes)
        return table

    def build(self) -> Built:
        values, notes, shop = self._values, self._notes, self._shop
        work = self._work()
        rows = self._read_machines(work)
        settle_shape(work, self._table, self._tables, shop, notes)
        changeovers = Changeovers(shop, values, notes)
        for table in self._of("changeovers"):
            changeovers.read(table)
        calendars = Calendars(shop, values, self._limits.max_downtime_periods, notes)
        for table in self._of("machines", *_PERIODS):
            if table.having("start", "date", "hours", "weekday"):
                calendars.read(table, rows.get(table))
        jobs = Jobs(work, shop, values, self._limits, notes)
        listed = jobs.build(
            *gather_orders(work, self._table, self._tables, values, notes),
            changeovers.families if self._of("changeovers") else None,
        )
        operations = [operation for job in listed for operation in job["operations"]]
        horizon = sum(_longest(operation) for operation in operations)
        horizon += max(0, *(values.number(job.get("release", 0)) for job in listed))
        parts = {
            "clock": values.clock,
            "calendars": calendars.build(horizon, len(operations)),
            "changeovers": self._of("changeovers") and changeovers.build(listed),
            "machines": list(shop.machines.values()),
            "jobs": listed,
        }
        body: Json = {name: part for name, part in parts.items() if part}
        for table in _at_most_one(self._of("schedule")):
            body |= read_schedule(table, body, jobs.left_out, values, notes)
        body |= values.present()
        notes += values.finish()
        counts = {"job": len(listed), "operation": len(operations), "machine": len(shop.machines)}
        counts |= {"calendar": len(body.get("calendars", ()))}
        layout = "orders and routings" if work.by_product else work.layout
        return Built(body, summary(counts, layout), jobs.places.__getitem__)

    def _work(self) -> Work:
        table, values, notes = self._table, self._values, self._notes
        if table.role == "schedule":
            return work_of_schedule(table, values, notes)
        by_product = bool(self._of("orders")) and not table.having("job")
        placed = table.having(*PLACES, "step", "operation") and (not self._draft or has_steps(table))
        if by_product and not table.having("product"):
            keys = [""] * len(table.rows)
        else:
            keys = keys_of(table, notes, one_row_each=not placed and not by_product)
        if self._draft:
            per_piece = any(one.having("quantity") for one in (table, *self._of("orders")))
            rows = [*map(str, range(len(keys)))] if has_steps(table) else keys
            work = read_grid(self._draft, rows, values, per_piece=per_piece)
            add_columns(work, table, values, notes)
            if has_steps(table):
                join_steps(work, table, keys)
            for order in _at_most_one(self._of("machine_order")):
                follow_machine_order(work, table, order, notes)
        else:
            rates = (rate_seconds(table, at, self._tables, self._hints, notes) for at in table.having("rate"))
            work = read_list(table, keys, values, next(rates, 0), notes)
            for order in self._of("machine_order"):
                cause = f"{order.top} gives an order of machines, but the operations are a list with its own."
                raise order.ask(cause, {order.key: "unused"})
        for one in self._of("eligibility"):
            add_eligible_machines(work, table, one, values)
        work.by_product, work.has_steps = by_product, bool(table.having("step"))
        return work

    def _read_machines(self, work: Work) -> dict[Table, list[list[str]]]:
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
            shop.add_named([*work.machines, *names], self._notes)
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


def _longest(operation: Json) -> float:
    ways = operation.get("alternatives") or [operation]
    return float(operation.get("wait_before", 0) + max(way["duration"] for way in ways))


def _at_most_one(tables: list[Table]) -> list[Table]:
    if len(tables) > 1:
        settings = ({other.key: "unused" for other in tables if other is not kept} for kept in tables)
        raise tables[0].ask(
            f"{len(tables)} tables may hold the {tables[0].role.replace('_', ' ')}.", *settings
        )
    return tables


def from_benchmark(
    found: Benchmark, hints: Hints, limits: Limits | None, notes: Notes, sheet: Sheet
) -> Built:
    """A flow shop's jobs keep one order. On unrelated machines, each has a choice."""
    draft, details = found.draft, found.details
    values = Values([details] if details else [], draft.durations, hints, sheet)
    work = read_grid(draft, as_sent.ids(draft.durations[0].cells, "J"), values, per_piece=False)
    shop = Shop((limits or _NO_LIMITS).max_machines)
    shop.add_named(work.machines, notes)
    choice = found.problem == "unrelated-machines"
    settle_shape(work, Table(sheet, role="alternatives" if choice else "routings"), [], shop, notes)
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


def with_schedule(body: Json, request: Request, tables: list[Table], hints: Hints, notes: Notes) -> Json:
    """A JSON request, with the schedule of another file in place of its own."""
    schedules = [
        table
        for table in tables
        if table.role == "schedule" or (table.having("job") and table.having("start"))
    ]
    if request.problem != PLANT or len(schedules) != 1 or len(tables) > 1:
        raise Unreadable("Beside a JSON request there can be one other file: the schedule of a plant.")
    [table] = schedules
    table.role = "schedule"
    sides.give_schedule_roles(table)
    clock: dict[str, Any] = {}
    if request.clock:
        clock = {
            "origin": request.clock.origin.isoformat(),
            "unit": request.clock.unit,
            "timezone": request.clock.timezone,
        }
    values = Values(schedules, [], hints.model_copy(update=clock), table.sheet)
    if values.clock and not request.clock:
        raise Unreadable(f"{table.top}: the schedule has dates, and the request has no clock.")
    return body | read_schedule(table, body, set(), values, notes) | values.present()
