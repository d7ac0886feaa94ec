"""The chain of operations that fixes the makespan."""

from collections.abc import Mapping

import numpy as np

from solvers.core.schedules.result import PathStep
from solvers.plant.names import Names
from solvers.plant.replanning.rows import Row, waits_for
from solvers.plant.rules.shop import NONE
from solvers.plant.rules.timed import Timed


def critical_path(timed: Timed, names: Names, fixed: Mapping[int, Row]) -> list[PathStep]:
    """It begins at an operation that waited for no other, but for a release, `now` or its own fixed start."""
    shop = timed.shop
    by_job = timed.open_before(timed.ready + shop.wait)
    by_machine = timed.open_before(timed.free) + timed.changeover
    begun = timed.open_before(timed.start)
    path = [int(np.argmax(timed.end))]
    while not ((row := fixed.get(operation := path[-1])) and row.is_fact):
        allowed = int(max(by_job[operation], by_machine[operation]))
        if allowed < begun[operation]:
            time, length = (
                shop.open_times[timed.machine[operation]],
                timed.end[operation] - timed.start[operation],
            )
            if (
                not shop.unbroken[operation]
                or time.run(allowed, int(length), True)[0] < timed.start[operation]
            ):
                break
        earlier = timed.previous[operation] if by_machine[operation] == allowed else NONE
        if by_job[operation] == allowed:
            ends_last = (
                one for one in waits_for(shop, operation) if timed.end[one] == timed.ready[operation]
            )
            earlier = next(ends_last, earlier)
        if earlier == NONE:
            break
        path.append(int(earlier))
    return [
        PathStep(
            job=names.jobs[names.job_of[one]],
            machine=names.machines[timed.machine[one]],
            operation=names.operations[one],
        )
        for one in reversed(path)
    ]
