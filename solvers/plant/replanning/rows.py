"""The rows of an initial schedule, in ticks, and which of them are fixed."""

from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from solvers.core.values.faults import Fault, Refusal
from solvers.plant.names import Names, sentence
from solvers.plant.rules.shop import Shop


class Row(NamedTuple):
    place: int
    """In the request's list."""
    operation: int
    machine: int
    choice: int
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
    """By its route and its job's `after`."""
    job = shop.job_of.item(operation)
    if operation > shop.first_operation.item(job):
        return [operation - 1]
    return [shop.first_operation.item(part + 1) - 1 for part in shop.after[job]]


def fixed_operations(shop: Shop, names: Names, lists: list[list[Row]]) -> set[int]:
    """Raises Refusal if one of them has no row."""
    rows = {row.operation: row for own in lists for row in own}
    previous = previous_rows(lists)
    pending = [operation for operation, row in rows.items() if row.fixed]
    fixed = set(pending)
    while pending:
        operation = pending.pop()
        for earlier in [*waits_for(shop, operation), previous.get(operation, operation)]:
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
