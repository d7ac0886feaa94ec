"""Checks a plant's schedule against every rule. It shares no step with the code that gave it its times."""

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.schedules.instance import require
from solvers.plant.replanning.rows import Row, by_machine
from solvers.plant.rules.schedule import Timed
from solvers.plant.rules.shop import NONE


def check(timed: Timed, fixed: list[Row], now: int) -> None:
    """All but `same_order`, which the common order shows by existing. Raises Unsound."""
    shop = timed.shop
    choice = shop.choices(np.arange(shop.operations), timed.machine)
    require((choice != NONE).all(), "An operation is on a machine that cannot do it.")
    _check_fixed(timed, fixed)
    planned = np.ones(shop.operations, bool)
    planned[[row.operation for row in fixed if row.is_fact]] = False
    machine_from, start_from = np.full(shop.operations, now), np.zeros(shop.operations, np.int64)
    for row in fixed:
        machine_from[row.operation], start_from[row.operation] = now * row.waiting, row.start
    job_from = np.maximum(timed.ready + shop.wait, start_from)

    def holds(condition: NDArray[np.bool_], broken: str) -> None:
        require(condition[planned].all(), broken)

    require((timed.changeover == _changeovers(timed, choice) * planned).all(), "A changeover is wrong.")
    holds(timed.start >= job_from, "An operation starts before its job is ready for it.")
    begun, done = timed.open_before(timed.start), timed.open_before(timed.end)
    holds(timed.open_before(timed.start + 1) > begun, "An operation starts while its machine is closed.")
    holds(timed.open_before(timed.end - 1) < done, "An operation ends while its machine is closed.")
    holds(done - begun == shop.duration[choice], "An operation has the wrong length.")
    holds(~shop.unbroken | (timed.end - timed.start == done - begun), "An unbroken operation pauses.")
    set_up = timed.open_before(np.maximum(timed.free, machine_from)) + timed.changeover
    holds(begun >= set_up, "An operation or its changeover begins before its machine is free, or before now.")
    earliest = np.maximum(set_up, timed.open_before(job_from))
    late = planned & (begun > earliest)
    require(shop.unbroken[late].all(), "An operation starts later than it could.")
    for operation in np.flatnonzero(late).tolist():
        counts = shop.open_times[timed.machine[operation]].stretches(int(timed.end[operation])).counts
        first, last = np.searchsorted(counts, [earliest[operation], begun[operation]], side="right")
        rooms = np.diff(np.append(earliest[operation], counts[first:last]))
        skipped = counts[last - 1] == begun[operation] and (rooms < shop.duration[choice[operation]]).all()
        require(skipped, "An unbroken operation starts later than it could.")


def _changeovers(timed: Timed, choice: Ints) -> Ints:
    shop, table = timed.shop, timed.shop.changeovers
    is_first = timed.previous == NONE
    family = np.where(is_first, shop.first_family[timed.machine], shop.family[timed.previous])
    row = np.where(is_first, shop.first_row[timed.machine], table.row[choice[timed.previous]])
    return np.where(family == shop.family, table.stay[choice], table.cells[row + table.column[choice]])


def _check_fixed(timed: Timed, fixed: list[Row]) -> None:
    for rows, own in zip(by_machine(fixed, timed.shop.machines), timed.lists, strict=True):
        ahead = own[: len(rows)].tolist() == [row.operation for row in rows]
        require(ahead, "The fixed operations are not first on their machine, in their order.")
    for row in (row for row in fixed if row.is_fact):
        start, end = int(timed.start[row.operation]), int(timed.end[row.operation])
        kept = end == row.actual_end
        if row.under_way:
            since, remaining = row.under_way
            before = timed.shop.open_times[row.machine].open_before
            ends_with_it = before(end - 1) < before(end) if remaining else end == since
            kept = before(end) - before(since) == remaining and ends_with_it
        require(start == row.start and kept, "An operation is not as it was reported.")
