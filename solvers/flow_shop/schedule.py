"""The timing of a flow-shop sequence and its check, in plain NumPy."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.schedules.instance import Instance, Timetable, require
from solvers.core.schedules.result import Move, PathStep
from solvers.flow_shop.bounds import root_bound
from solvers.flow_shop.move_distance import fewest_moves


def end_times(durations: Ints, sequence: Ints) -> Ints:
    """When each operation ends if it starts as early as it can: [position, machine]."""
    ends = np.empty((durations.shape[1], len(sequence)), np.int64)
    ready = np.zeros(len(sequence), np.int64)
    for machine, times in enumerate(np.ascontiguousarray(durations[sequence].T)):
        worked = np.cumsum(times)
        # A machine's idle time so far is the most that any job has made it wait.
        ready = ends[machine] = worked + np.maximum.accumulate(ready - (worked - times))
    return ends.T


def makespan(durations: Ints, sequence: Ints) -> int:
    return int(end_times(durations, sequence)[-1, -1])


def critical_path(ends: Ints) -> list[tuple[int, int]]:
    """The (position, machine) of each operation in one unbroken chain from the first to the last."""
    position, machine = ends.shape[0] - 1, ends.shape[1] - 1
    path = [(position, machine)]
    while position or machine:
        if machine == 0 or (position and ends[position - 1, machine] >= ends[position, machine - 1]):
            position -= 1
        else:
            machine -= 1
        path.append((position, machine))
    return path[::-1]


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowShopInstance(Instance):
    """A plan is the jobs in running order."""

    durations: Ints
    """[job, machine]"""

    def timetable(self, plan: Plan) -> Timetable:
        jobs, machines = self.durations.shape
        end = end_times(self.durations, plan).ravel()
        start = end - self.durations[plan].ravel()
        return Timetable(plan, np.repeat(plan, machines), np.tile(np.arange(machines), jobs), start, end)

    def verify(self, timetable: Timetable) -> int:
        columns = (timetable.job, timetable.machine, timetable.start, timetable.end)
        job, machine, start, end = (column.reshape(self.durations.shape) for column in columns)
        require((job == timetable.sequence[:, None]).all(), "The machines take the jobs in different orders.")
        require((machine == np.arange(len(self.machine_ids))).all(), "A job leaves the route.")
        require((end - start == self.durations[job, machine]).all(), "An operation has the wrong length.")
        require((start[:, 1:] >= end[:, :-1]).all(), "A job is on two machines at once.")
        return int(end.max())

    def root_bound(self) -> int:
        return root_bound(self.durations)

    def operations_per_job(self) -> int:
        return len(self.machine_ids)

    def details(self, plan: Plan, timetable: Timetable) -> dict[str, Any]:
        names = self.job_ids
        path = critical_path(timetable.end.reshape(self.durations.shape))
        steps = [PathStep(job=names[plan[position]], machine=self.machine_ids[at]) for position, at in path]
        if self.initial_plan is None:
            return {"critical_path": steps}
        moves = [
            Move(job=names[job], after=None if after is None else names[after])
            for job, after in fewest_moves(self.initial_plan, plan)
        ]
        return {"critical_path": steps, "moves": moves}
