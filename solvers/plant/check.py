"""Checks a plant's schedule against every rule. It shares no step with the code that gave it its times."""

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.schedules.instance import require
from solvers.plant.replanning.rows import Row, by_machine
from solvers.plant.rules.schedule import Schedule
from solvers.plant.rules.shop import NONE


def check(schedule: Schedule, fixed: list[Row], now: int) -> None:
    """All but `same_order`, which the common order shows by existing. Raises Unsound."""
    shop = schedule.shop
    choice = shop.choices(np.arange(shop.operations), schedule.machine)
    require((choice != NONE).all(), "An operation is on a machine that cannot do it.")
    _check_fixed(schedule, fixed)
    planned = np.ones(shop.operations, bool)
    planned[[row.operation for row in fixed if row.is_fact]] = False
    machine_from, start_from = np.full(shop.operations, now), np.zeros(shop.operations, np.int64)
    for row in fixed:
        machine_from[row.operation], start_from[row.operation] = now * row.waiting, row.start
    job_from = np.maximum(schedule.ready + shop.wait, start_from)

    def holds(condition: NDArray[np.bool_], broken: str) -> None:
        require(condition[planned].all(), broken)

    require((schedule.changeover == _changeovers(schedule, choice) * planned).all(), "A changeover is wrong.")
    holds(schedule.start >= job_from, "An operation starts before its job is ready for it.")
    begun, done = schedule.open_before(schedule.start), schedule.open_before(schedule.end)
    holds(
        schedule.open_before(schedule.start + 1) > begun, "An operation starts while its machine is closed."
    )
    holds(schedule.open_before(schedule.end - 1) < done, "An operation ends while its machine is closed.")
    holds(done - begun == shop.duration[choice], "An operation has the wrong length.")
    holds(~shop.unbroken | (schedule.end - schedule.start == done - begun), "An unbroken operation pauses.")
    set_up = schedule.open_before(np.maximum(schedule.free, machine_from)) + schedule.changeover
    holds(begun >= set_up, "An operation or its changeover begins before its machine is free, or before now.")
    earliest = np.maximum(set_up, schedule.open_before(job_from))
    late = planned & (begun > earliest)
    require(shop.unbroken[late].all(), "An operation starts later than it could.")
    for operation in np.flatnonzero(late).tolist():
        counts = shop.open_times[schedule.machine[operation]].stretches(int(schedule.end[operation])).counts
        first, last = np.searchsorted(counts, [earliest[operation], begun[operation]], side="right")
        rooms = np.diff(np.append(earliest[operation], counts[first:last]))
        skipped = counts[last - 1] == begun[operation] and (rooms < shop.duration[choice[operation]]).all()
        require(skipped, "An unbroken operation starts later than it could.")


def _changeovers(schedule: Schedule, choice: Ints) -> Ints:
    shop, table = schedule.shop, schedule.shop.changeovers
    is_first = schedule.previous == NONE
    family = np.where(is_first, shop.first_family[schedule.machine], shop.family[schedule.previous])
    row = np.where(is_first, shop.first_row[schedule.machine], table.row[choice[schedule.previous]])
    return np.where(family == shop.family, table.stay[choice], table.cells[row + table.column[choice]])


def _check_fixed(schedule: Schedule, fixed: list[Row]) -> None:
    for rows, own in zip(by_machine(fixed, schedule.shop.machines), schedule.lists, strict=True):
        ahead = own[: len(rows)].tolist() == [row.operation for row in rows]
        require(ahead, "The fixed operations are not first on their machine, in their order.")
    for row in (row for row in fixed if row.is_fact):
        start, end = int(schedule.start[row.operation]), int(schedule.end[row.operation])
        kept = end == row.actual_end
        if row.under_way:
            since, remaining = row.under_way
            before = schedule.shop.open_times[row.machine].open_before
            ends_with_it = before(end - 1) < before(end) if remaining else end == since
            kept = before(end) - before(since) == remaining and ends_with_it
        require(start == row.start and kept, "An operation is not as it was reported.")
