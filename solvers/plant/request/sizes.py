"""The limits on a plant's size, checked on the request as it was sent."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from solvers.core.requests.as_sent import Sent, id_text, listed, past_limit
from solvers.core.requests.parsing import Bulk
from solvers.core.values.faults import Fault
from solvers.core.values.limits import Limits


def bulk(limits: Limits) -> Bulk:
    rows = limits.max_jobs + 5 * limits.max_operations + limits.max_downtime_periods + limits.max_choices
    rows += limits.max_needs + 4 * limits.max_resources
    return Bulk(
        containers=rows + 250 * limits.max_machines,
        values=2 * rows + 20 * limits.max_operations + limits.max_changeover_cells,
        words=f"{limits.max_jobs:,} jobs, {limits.max_operations:,} operations, {limits.max_machines:,} "
        f"machines, {limits.max_choices:,} pairs of operation and machine and "
        f"{limits.max_changeover_cells:,} cells of changeovers",
    )


def size_faults(sent: Sent, limits: Limits) -> Iterator[Fault]:
    jobs, machines = listed(sent, "jobs"), listed(sent, "machines")
    calendars, tables = listed(sent, "calendars"), listed(sent, "changeovers")
    operations = [operation for job in jobs for operation in listed(job, "operations")]
    resources, materials = listed(sent, "resources"), listed(sent, "materials")
    periods = _entries([*machines, *resources], "downtime")
    periods += sum(len(listed(one, "closed")) + len(listed(one, "overtime")) for one in calendars)
    ways = [way for one in operations for way in listed(one, "alternatives") or [one]]
    names = Counter(_named(way, "machine") for way in ways)
    groups = Counter(_named(machine, "group") for machine in machines)
    del groups[None]
    for field, count, limit, what in (
        ("jobs", len(jobs), limits.max_jobs, "jobs"),
        ("jobs", len(operations), limits.max_operations, "operations"),
        ("jobs", _entries([*jobs, *operations], "after"), limits.max_operations, "entries in `after`"),
        ("machines", len(machines) or len(names), limits.max_machines, "machines"),
        ("calendars", len(calendars), limits.max_machines, "calendars"),
        ("changeovers", len(tables), limits.max_machines, "tables of changeovers"),
        ("machines", periods, limits.max_downtime_periods, "periods of downtime, closing and overtime"),
        (
            "jobs",
            sum(groups.get(name, 1) * count for name, count in names.items()),
            limits.max_choices,
            "pairs of operation and machine",
        ),
        ("changeovers", sum(map(_cells, tables)), limits.max_changeover_cells, "cells of changeovers"),
        ("resources", len(resources), limits.max_resources, "resources"),
        ("materials", len(materials), limits.max_resources, "materials"),
        ("jobs", _needs(machines, operations, ways) if resources else 0, limits.max_needs, "needs"),
        ("resources", _entries(resources, "skills"), limits.max_needs, "entries in `skills`"),
        ("materials", _entries(materials, "supplies"), limits.max_needs, "supplies"),
        ("jobs", _entries(operations, "consumes"), limits.max_needs, "entries in `consumes`"),
        ("initial_schedule", len(listed(sent, "initial_schedule")), limits.max_operations, "rows"),
        ("progress", len(listed(sent, "progress")), 2 * limits.max_operations, "entries in progress"),
    ):
        yield from past_limit(field, count, limit, what)


def _entries(items: Sequence[Any], field: str) -> int:
    return sum(len(listed(item, field)) for item in items)


def _needs(machines: Sequence[Any], operations: Sequence[Any], ways: Sequence[Any]) -> int:
    """Each operation counts those of the machine that has most."""
    of_machine = max((len(listed(machine, "needs")) for machine in machines), default=0)
    with_alternatives = [one for one in operations if listed(one, "alternatives")]
    return _entries([*ways, *with_alternatives], "needs") + of_machine * len(operations)


def _named(part: Any, field: str) -> str | None:
    return id_text(part.get(field)) if isinstance(part, dict) else None


def _cells(table: Any) -> int:
    """Rules become a matrix too: the families that they lead from, by those that they lead to."""
    rules = listed(table, "rules")
    pairs = [(_named(rule, "from_family"), _named(rule, "to_family")) for rule in rules]
    sources, targets = ({pair[side] for pair in pairs if pair[0] != pair[1]} for side in (0, 1))
    matrix = sum(len(row) if isinstance(row, list | tuple) else 1 for row in listed(table, "durations"))
    return max(len(rules), len(sources) * len(targets), matrix, len(listed(table, "families")) ** 2)
