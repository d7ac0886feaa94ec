"""Checks a schedule against the floor rules."""

from bisect import bisect_right
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.schedules.instance import require
from solvers.plant.floor import batches
from solvers.plant.floor.plans import by_load
from solvers.plant.floor.schedule import FloorSchedule
from solvers.plant.rules.schedule import OpenCounts
from solvers.plant.rules.shop import NONE

Mask = NDArray[np.bool_]


def check_floor(
    schedule: FloorSchedule, planned: Mask, previous: Ints, machine_from: Ints, left: Mapping[int, list[int]]
) -> None:
    """`planned` is all but reported work, and `left` has when the batches of that leave. Raises Unsound."""
    shop, choice = schedule.shop, schedule.times.choice
    is_own = (choice >= shop.first_choice[:-1]) & (choice < shop.first_choice[1:])
    require(
        is_own.all() and (shop.machine[choice] == schedule.machine).all(), "An operation has no such choice."
    )
    _check_uses(schedule)
    _check_loads(schedule, planned)
    _check_changeovers(schedule, planned, previous, machine_from)
    _check_routings(schedule, planned, left)
    _check_resources(schedule, planned)
    _check_materials(schedule)
    for machine, time in enumerate(shop.start_times):
        if time is not None:
            own = schedule.lists[machine]
            starts, open_before = (
                schedule.start[own[planned[own]]],
                time.stretches(int(schedule.end.max())).open_before,
            )
            require(
                (open_before(starts + 1) > open_before(starts)).all(),
                "An operation starts outside its start_calendar.",
            )


def check_work(time: OpenCounts, start: Ints, end: Ints, length: Ints, among: Mask, what: str) -> None:
    """That work starts and ends in open time, and has its length of that between."""
    begun, done = time.open_before(start), time.open_before(end)
    require((time.open_before(start + 1) > begun)[among].all(), f"{what} starts while its machine is closed.")
    require((time.open_before(end - 1) < done)[among].all(), f"{what} ends while its machine is closed.")
    require((done - begun == length)[among].all(), f"{what} has the wrong length.")


def _check_uses(schedule: FloorSchedule) -> None:
    lists = schedule.shop.resources.need_lists
    for number, uses in set(
        zip(schedule.shop.needs[schedule.times.choice].tolist(), schedule.times.uses, strict=True)
    ):
        needs = lists[number].needs
        is_served = len(uses) == len(needs) and all(
            one in need.providers for one, need in zip(uses, needs, strict=True)
        )
        require(is_served, "A need has a resource that cannot serve it.")


def _check_loads(schedule: FloorSchedule, planned: Mask) -> None:
    shop, leader, times = schedule.shop, schedule.times.leader, schedule.times
    capacity = shop.capacity[schedule.machine]
    require((schedule.is_leader | (capacity > 0)).all(), "Operations share a machine that is no oven.")
    for column in (schedule.machine, schedule.start, schedule.end, shop.family, leader):
        require((column == column[leader])[planned].all(), "A load's operations do not go together.")
    sizes = np.zeros(shop.operations, object)
    np.add.at(sizes, leader, shop.size.astype(object))
    require((sizes <= capacity)[planned & (capacity > 0)].all(), "A load is too large for its oven.")
    run = by_load(leader, shop.duration[times.choice])
    check_work(schedule.run_time, schedule.start, schedule.end, run, planned, "An operation")
    require(
        (schedule.end - schedule.start == run)[planned & shop.unbroken].all(), "An unbroken operation pauses."
    )


def _check_changeovers(schedule: FloorSchedule, planned: Mask, previous: Ints, machine_from: Ints) -> None:
    shop, times = schedule.shop, schedule.times
    length = shop.changeovers_after(previous, times.choice) + by_load(times.leader, shop.setup[times.choice])
    require((schedule.changeover == length * (planned & schedule.is_leader)).all(), "A changeover is wrong.")
    changing = schedule.changeover > 0
    check_work(
        schedule.changeover_time,
        times.changeover_start,
        times.changeover_end,
        length,
        changing,
        "A changeover",
    )
    require(
        (times.changeover_end <= schedule.start)[changing].all(),
        "A changeover ends after its operation starts.",
    )
    require((times.changeover_start == NONE)[~changing].all(), "A changeover that has no length has a start.")
    is_free = schedule.first_moments >= np.maximum(schedule.free, machine_from)
    require(
        is_free[planned].all(),
        "An operation or its changeover begins before its machine is free, or before now.",
    )


def _check_routings(schedule: FloorSchedule, planned: Mask, left: Mapping[int, list[int]]) -> None:
    shop, start, machine = schedule.shop, schedule.start, schedule.machine
    early = "An operation starts before its job is ready for it."
    require((start >= shop.not_before)[planned].all(), early)
    in_batches = np.zeros(shop.operations, bool)
    for operation in np.flatnonzero(planned & (shop.batches > 1)).tolist():
        if not batches.overlaps(shop, operation, machine[operation], machine[operation - 1]):
            continue
        in_batches[operation] = True
        wait, (before, own) = (
            int(shop.wait[operation]),
            shop.duration[schedule.times.choice[operation - 1 : operation + 1]].tolist(),
        )
        time, earlier = schedule.demands[operation].run_time, schedule.demands[operation - 1].run_time
        begun = time.open_before(int(start[operation]))
        there_by = [
            time.moment_of(begun + edge) - wait for edge in batches.beginning_edges(shop, operation, own)
        ]
        if operation - 1 in left:
            has_left = [
                moment <= latest for moment, latest in zip(left[operation - 1], there_by, strict=True)
            ]
        else:
            first, edges = (
                earlier.open_before(int(start[operation - 1])),
                batches.leaving_edges(shop, operation, before),
            )
            has_left = [
                first + edge <= earlier.open_before(latest)
                for edge, latest in zip(edges, there_by, strict=True)
            ]
        require(
            all(has_left) and schedule.ended[operation - 1] <= there_by[-1],
            "An operation begins a batch that has not arrived.",
        )
        parts = (schedule.job_end[part] + wait for part in shop.parts.get(operation, ()))
        require(start[operation] >= max(parts, default=0), early)
    require((start >= schedule.ready + shop.wait)[planned & ~in_batches].all(), early)


def _check_resources(schedule: FloorSchedule, planned: Mask) -> None:
    require(
        (schedule.times.held_from == schedule.start)[planned].all(),
        "An operation runs without its resources.",
    )
    for holds, count in zip(schedule.holds, schedule.shop.resources.count, strict=True):
        _, start, end, quantity = holds.T
        changes = np.append(-quantity, quantity)[np.argsort(np.append(end, start), kind="stable")]
        require(np.cumsum(changes).max(initial=0) <= count, "More of a resource is held than there is.")


def _check_materials(schedule: FloorSchedule) -> None:
    shop = schedule.shop
    taken = [0] * len(shop.stock)
    for operation in np.argsort(schedule.start, kind="stable").tolist() if taken else ():
        for material, quantity in shop.consumes[operation]:
            moments, supplied = shop.stock[material]
            taken[material] += quantity
            there = supplied[bisect_right(moments, schedule.start[operation]) - 1]
            require(taken[material] <= there, "A material's stock goes below 0.")
