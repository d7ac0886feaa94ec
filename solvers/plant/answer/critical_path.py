"""The chain of operations that fixes the makespan."""

from collections.abc import Mapping

import numpy as np

from solvers.core.schedules.result import PathStep
from solvers.plant.answer.floor_path import steps_before
from solvers.plant.answer.obstacles import Obstacles
from solvers.plant.names import Names
from solvers.plant.replanning.rows import Row, waits_for
from solvers.plant.rules.schedule import Schedule
from solvers.plant.rules.shop import NONE


def critical_path(
    schedule: Schedule, names: Names, fixed: Mapping[int, Row], obstacles: Obstacles | None
) -> list[PathStep]:
    """It begins at an operation that waited for no other.

    That one waited for a release, a supply, `now` or its own fixed start, or it was held back.
    """
    path = _floor_path(obstacles) if obstacles else _basic_path(schedule, fixed)
    return [
        PathStep(
            job=names.jobs[names.job_of[one]],
            machine=names.machines[schedule.machine[one]],
            operation=names.operations[one],
        )
        for one in reversed(path)
    ]


def _floor_path(obstacles: Obstacles) -> list[int]:
    """From the last operation backwards."""
    operation = int(np.argmax(obstacles.schedule.end))
    path = {operation: None}
    while not ((row := obstacles.fixed.get(operation)) and row.is_fact):
        steps = steps_before(obstacles, operation)
        if not steps or any(step in path for step in steps):
            break
        path |= dict.fromkeys(steps)
        operation = steps[-1]
    return list(path)


def _basic_path(schedule: Schedule, fixed: Mapping[int, Row]) -> list[int]:
    """From the last operation backwards."""
    shop = schedule.shop
    by_job = schedule.open_before(schedule.ready + shop.wait).data
    by_machine = (schedule.open_before(schedule.free) + schedule.changeover).data
    begun, previous, machine = (
        schedule.open_before(schedule.start).data,
        schedule.previous.data,
        schedule.machine.data,
    )
    start, end, ready = schedule.start.data, schedule.end.data, schedule.ready.data
    path = [int(np.argmax(schedule.end))]
    while not ((row := fixed.get(operation := path[-1])) and row.is_fact):
        allowed = max(by_job[operation], by_machine[operation])
        if allowed < begun[operation]:
            time, length = shop.open_times[machine[operation]], end[operation] - start[operation]
            if not shop.unbroken[operation] or time.run(allowed, length, True)[0] < start[operation]:
                break
        earlier = previous[operation] if by_machine[operation] == allowed else NONE
        if by_job[operation] == allowed:
            ends_last = (one for one in waits_for(shop, operation) if end[one] == ready[operation])
            earlier = next(ends_last, earlier)
        if earlier == NONE:
            break
        path.append(earlier)
    return path
