"""Checks a plant's schedule against every rule. It shares no step with the code that gave it its times."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.instance import require
from solvers.plant.check.floor import Mask, check_floor, check_work
from solvers.plant.floor.schedule import FloorSchedule
from solvers.plant.replanning.fixed import Fixed
from solvers.plant.replanning.fixed_floor import FixedFloor
from solvers.plant.replanning.rows import Row, by_machine
from solvers.plant.rules.schedule import Schedule
from solvers.plant.rules.shop import NONE


def check(schedule: Schedule, fixed: Fixed, now: int) -> None:
    """All but `same_order`, which the common order shows by existing. Raises Unsound."""
    shop, rows = schedule.shop, list(fixed.rows.values())
    planned = np.ones(shop.operations, bool)
    planned[[row.operation for row in rows if row.is_fact]] = False
    machine_from, start_from = np.full(shop.operations, now), np.zeros(shop.operations, np.int64)
    for row in rows:
        machine_from[row.operation], start_from[row.operation] = now * row.waiting, row.start
    # With progress, what is mounted is known, whatever was reported before.
    previous = schedule.previous
    if fixed.follows_progress:
        previous = np.where(planned[previous], previous, NONE)
    if isinstance(schedule, FloorSchedule) and isinstance(fixed, FixedFloor):
        check_floor(schedule, planned, previous, machine_from, fixed.builder.left)
        require((schedule.start >= start_from).all(), "A fixed operation starts before its row.")
    else:
        _check_basic(schedule, planned, previous, machine_from, start_from)
    _check_fixed(schedule, rows, fixed.worked_until)


def _check_basic(
    schedule: Schedule, planned: Mask, previous: Ints, machine_from: Ints, start_from: Ints
) -> None:
    shop = schedule.shop
    choice = shop.choices(np.arange(shop.operations), schedule.machine)
    require((choice != NONE).all(), "An operation is on a machine that cannot do it.")
    job_from = np.maximum(schedule.ready + shop.wait, start_from)

    def holds(condition: Mask, broken: str) -> None:
        require(condition[planned].all(), broken)

    changeovers = shop.changeovers_after(previous, choice)
    require((schedule.changeover == changeovers * planned).all(), "A changeover is wrong.")
    holds(schedule.start >= job_from, "An operation starts before its job is ready for it.")
    check_work(
        schedule.machine_time, schedule.start, schedule.end, shop.duration[choice], planned, "An operation"
    )
    holds(
        ~shop.unbroken | (schedule.end - schedule.start == shop.duration[choice]),
        "An unbroken operation pauses.",
    )
    begun = schedule.open_before(schedule.start)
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


def _check_fixed(schedule: Schedule, fixed: list[Row], worked_until: dict[int, int]) -> None:
    shop = schedule.shop
    for rows, own, unlimited in zip(
        by_machine(fixed, shop.machines), schedule.lists, shop.unlimited, strict=True
    ):
        operations = [row.operation for row in rows]
        ahead = set(operations) <= set(own.tolist()) if unlimited else own[: len(rows)].tolist() == operations
        require(ahead, "The fixed operations are not first on their machine, in their order.")
    for row in (row for row in fixed if row.is_fact):
        start, end = int(schedule.start[row.operation]), int(schedule.end[row.operation])
        kept = end == row.actual_end
        if row.under_way:
            end = min(end, worked_until.get(row.operation, end))
            (since, remaining), before = row.under_way, shop.open_times[row.machine].open_before
            if isinstance(schedule, FloorSchedule):
                resumed = int(schedule.times.held_from[row.operation])
                require(resumed >= since, "An operation goes on before its report.")
                since, before = resumed, schedule.demands[row.operation].run_time.open_before
            ends_with_it = before(end - 1) < before(end) if remaining else end == since
            kept = before(end) - before(since) == remaining and ends_with_it
        require(start == row.start and kept, "An operation is not as it was reported.")
