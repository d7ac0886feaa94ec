"""The rows of an initial schedule, in ticks, and which of them are fixed."""

from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from solvers.core.values.faults import Fault, Refusal
from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.names import Names, sentence
from solvers.plant.rules.shop import NONE, Shop


class Row(NamedTuple):
    place: int
    """In the request's list."""
    operation: int
    machine: int
    choice: int
    """NONE if the machine is no longer among the operation's choices."""
    start: int
    order_start: int
    """What orders it on its machine: its start, unless a Result gave it another."""
    fixed: bool
    """By its own fields. What it waits for is then fixed too."""
    waiting: bool
    """It has not begun, so neither it nor its changeover begins before `now`."""
    actual_end: int | None
    under_way: tuple[int, int] | None
    """From this moment, it needs this much more open time."""
    changeover_start: int | None = None
    uses: tuple[int, ...] = ()
    """A resource, or NONE, for each need of its choice."""

    is_setting_up: bool = False
    """Its changeover is reported as under way."""

    @property
    def is_fact(self) -> bool:
        return self.actual_end is not None or self.under_way is not None


def by_machine(rows: list[Row], machines: int) -> list[list[Row]]:
    """Each machine's rows in running order."""
    lists: list[list[Row]] = [[] for _ in range(machines)]
    for row in sorted(rows, key=attrgetter("order_start", "place")):
        lists[row.machine].append(row)
    return lists


def previous_rows(lists: list[list[Row]]) -> dict[int, int]:
    """For each operation with a row, but a machine's first, the operation of the row before."""
    return {later.operation: earlier.operation for own in lists for earlier, later in pairwise(own)}


def waits_for(shop: Shop, operation: int) -> list[int]:
    """By its route and its parts."""
    is_first = operation == shop.first_operation.item(shop.job_of.item(operation))
    parts = [shop.first_operation.item(part + 1) - 1 for part in shop.parts.get(operation, ())]
    return parts if is_first else [operation - 1, *parts]


def loads_of(builder: FloorBuilder, rows: list[Row]) -> list[list[Row]]:
    """One machine's rows in running order, as loads. Those that can no longer share an oven are parted."""
    loads: list[list[Row]] = []
    for row in rows:
        if loads and builder.shop.capacity[row.machine] and _shares(builder, loads[-1], row):
            loads[-1].append(row)
        else:
            loads.append([row])
    return loads


def _shares(builder: FloorBuilder, load: list[Row], row: Row) -> bool:
    first, operations = load[0], [one.operation for one in load]
    if (first.start, first.actual_end, first.under_way) != (row.start, row.actual_end, row.under_way):
        return False
    is_free = set(operations).isdisjoint(waits_for(builder.shop, row.operation))
    choices = [one.choice for one in (*load, row)]
    return row.is_fact or (is_free and builder.can_share([*operations, row.operation], choices))


def with_loads_reported(shop: Shop, rows: list[Row]) -> list[Row]:
    """A load ends together: a report of one of its rows holds for all, and the longest of those under way."""
    reports: dict[tuple[int, int], Row] = {}
    for row in sorted(
        (row for row in rows if row.is_fact),
        key=lambda row: (sum(row.under_way or [-1]), row.actual_end or 0),
    ):
        if shop.capacity[row.machine]:
            reports[row.machine, row.start] = row
    return [
        row._replace(fixed=True, actual_end=report.actual_end, under_way=report.under_way)
        if (report := reports.get((row.machine, row.start))) and row.actual_end is None and not row.waiting
        else row
        for row in rows
    ]


def fixed_operations(shop: Shop, names: Names, lists: list[list[Row]]) -> set[int]:
    """Raises Refusal if one of them has no row."""
    rows = {row.operation: row for own in lists for row in own}
    previous = previous_rows([own for own, free in zip(lists, shop.unlimited, strict=True) if not free])
    on_ovens = (
        pair for own, oven in zip(lists, shop.capacity, strict=True) if oven for pair in pairwise(own)
    )
    beside = {
        one.operation: other.operation
        for one, other in on_ovens
        if one.start == other.start and not other.waiting
    }
    pending = [operation for operation, row in rows.items() if row.fixed]
    fixed = set(pending)
    while pending:
        operation = pending.pop()
        if rows[operation].choice == NONE:
            detail = (
                f"{sentence(names.operation(operation))} is fixed on "
                f"{names.machine(rows[operation].machine)}, but pinned to another."
            )
            raise Refusal(Fault(("initial_schedule", rows[operation].place, "machine"), detail))
        for earlier in [
            *waits_for(shop, operation),
            previous.get(operation, operation),
            beside.get(operation, operation),
        ]:
            if earlier not in rows:
                detail = (
                    f"{sentence(names.operation(operation))} is fixed, and waits for "
                    f"{names.operation(earlier)}, which has no row in initial_schedule."
                )
                raise Refusal(Fault(("initial_schedule", rows[operation].place), detail))
            if earlier not in fixed:
                fixed.add(earlier)
                pending.append(earlier)
    return fixed
