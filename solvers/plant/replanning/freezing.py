"""With progress: which rows are fixed, and the order of all rows. The rows are a wish, so none is refused."""

from collections import defaultdict
from itertools import pairwise

from solvers.plant.replanning.job_order import frozen_out_of_order
from solvers.plant.replanning.progress import Progress
from solvers.plant.replanning.rows import Row, by_machine, waits_for
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import NONE, Shop


def arranged(shop: Shop, rows: list[Row], progress: Progress, now: int) -> tuple[list[Row], list[int]]:
    """Returns the rows with their final `fixed` and `order_start`, and the operations that were unfrozen.

    Each machine has first its reported work, then its frozen rows, and then the others. No row is before one
    that it waits for, unless it is reported.
    """
    by_operation = {row.operation: row for row in rows}
    facts = sorted((row for row in rows if row.is_fact), key=_running_order)
    routes = [waits_for(shop, operation) for operation in range(shop.operations)]
    starts = [by_operation[one].start if one in by_operation else -(2**63) for one in range(shop.operations)]
    planned = [
        by_operation[one]
        for one in in_order(routes, starts)
        if one in by_operation and not by_operation[one].is_fact
    ]
    setups = [
        row._replace(is_setting_up=True) for row in planned if progress.states.get(row.operation) == "setup"
    ]
    wishes = [row for row in planned if progress.states.get(row.operation) != "setup"]
    # The row of interrupted work tells of its first try, unless it lies ahead.
    candidates = [row for row in wishes if row.operation not in progress.states or row.start >= now]
    candidates.sort(key=lambda row: (row.start, row.place))
    asked = {row.operation for row in candidates if row.fixed}
    barred: set[int] = set()
    while True:
        frozen = _frozen(shop, routes, [*facts, *setups], candidates, barred) if asked else []
        kept = {row.operation for row in frozen}
        fixed = [row._replace(fixed=True) for row in (*facts, *setups, *frozen)]
        free = [row._replace(fixed=False) for row in wishes if row.operation not in kept]
        ranked = [row._replace(order_start=rank) for rank, row in enumerate(fixed + free)]
        clashing = frozen_out_of_order(shop, by_machine(ranked, shop.machines), kept) if kept else set()
        if not clashing:
            return sorted(ranked), sorted(asked - kept)
        barred |= clashing


def _running_order(row: Row) -> tuple[bool, int, int]:
    return row.actual_end is None, row.actual_end or 0, row.start


def _frozen(
    shop: Shop, routes: list[list[int]], reported: list[Row], rows: list[Row], barred: set[int]
) -> list[Row]:
    """Of rows by start: those that ask to be fixed and can be, with all that they wait for."""
    begun = {row.operation for row in reported}
    keepable: dict[int, Row] = {}
    needs: dict[int, list[int]] = {}
    last: dict[int, int] = {}
    for row in rows:
        earlier = _unreported(routes, begun, row.operation)
        is_behind = all(one in keepable and keepable[one].start < row.start for one in earlier)
        if not shop.unlimited[row.machine] and row.choice != NONE:
            earlier += [last[row.machine]] if row.machine in last else []
            last[row.machine] = row.operation
        has_choice = row.choice != NONE and row.operation not in barred
        if has_choice and is_behind and all(one in keepable for one in earlier):
            keepable[row.operation], needs[row.operation] = row, earlier
    loads = defaultdict[tuple[int, int], list[int]](list)
    for row in keepable.values():
        if shop.capacity[row.machine]:
            loads[row.machine, row.start].append(row.operation)
    for one, other in (pair for load in loads.values() for pair in pairwise(load)):
        needs[one].append(other)
    pending = [operation for operation, row in keepable.items() if row.fixed]
    fixed = set(pending)
    while pending:
        more = set(needs[pending.pop()]) - fixed
        fixed |= more
        pending += more
    return [row for row in keepable.values() if row.operation in fixed]


def _unreported(routes: list[list[int]], begun: set[int], operation: int) -> list[int]:
    """The nearest operations that it waits for and that have not begun, also behind those that have."""
    found, pending = [], list(routes[operation])
    while pending:
        if (earlier := pending.pop()) in begun:
            pending += routes[earlier]
        else:
            found.append(earlier)
    return found
