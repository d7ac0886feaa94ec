"""A plant in ticks, as arrays. The timing, the bounds, the proof and the searches all start from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints, Plan
from solvers.plant.rules.changeovers import Changeovers
from solvers.plant.rules.objective import Costs
from solvers.plant.rules.open_time import OpenTime

NONE = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Shop:
    """Operations are numbered job after job. A *choice* is one way to do one: a machine and a duration.

    A plan is the operations in an order that has each behind all that it waits for, and then the machine of
    each operation by its number.
    """

    first_operation: Ints
    """[job + 1]"""
    release: Ints
    """[job], ≥ 0"""
    due: Ints
    """[job], or NO_DUE"""
    after: list[list[int]]
    """[job]: the jobs that must end before it starts."""
    predecessors: list[list[int]]
    """[job]: the jobs that come before it in any order of the jobs, those in `after` among them."""
    same_order: bool

    wait: Ints
    """[operation]"""
    unbroken: NDArray[np.bool_]
    family: Ints
    first_choice: Ints
    """[operation + 1]"""
    old_machine: Ints
    """[operation]: that of its row in the initial schedule, or NONE."""
    old_previous: Ints
    """[operation]: the operation of the row before its own on that machine, or NONE."""

    machine: Ints
    """[choice], rising within an operation."""
    duration: Ints
    changeovers: Changeovers

    open_times: list[OpenTime]
    """[machine]. Machines that are open at the same times may share one."""
    free_from: Ints
    """[machine]: no changeover or operation begins before it."""
    first_family: Ints
    """[machine]: what it is set up for, or ANY."""
    first_row: Ints
    """[machine]: that family's row of the changeovers."""

    costs: Costs

    @property
    def jobs(self) -> int:
        return len(self.release)

    @property
    def operations(self) -> int:
        return len(self.wait)

    @property
    def machines(self) -> int:
        return len(self.open_times)

    @cached_property
    def job_of(self) -> Ints:
        """[operation]"""
        return np.repeat(np.arange(self.jobs), np.diff(self.first_operation))

    @cached_property
    def operation_of(self) -> Ints:
        """[choice]"""
        return np.repeat(np.arange(self.operations), np.diff(self.first_choice))

    @cached_property
    def shortest(self) -> Ints:
        """[operation]: its duration on its quickest machine."""
        return np.minimum.reduceat(self.duration, self.first_choice[:-1])

    def choices(self, operations: Ints, machines: Ints) -> Ints:
        """The choice that puts each of these operations on its machine, or NONE."""
        keys = self.operation_of * self.machines + self.machine
        wanted = operations * self.machines + machines
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where((keys[found] == wanted) & (machines >= 0) & (machines < self.machines), found, NONE)

    def plan(self, order: Ints, choice: Ints) -> Plan:
        """`choice` is by operation."""
        return np.concatenate([order, self.machine[choice]])

    def decisions(self, plan: Plan) -> tuple[Ints, Ints]:
        """The order and the choices that `plan` made into a plan."""
        return plan[: self.operations], self.choices(np.arange(self.operations), plan[self.operations :])

    def operations_of(self, jobs: Ints) -> Ints:
        """All their operations, job after job."""
        return ranges(self.first_operation[jobs], self.first_operation[jobs + 1])


def ranges(firsts: Ints, ends: Ints) -> Ints:
    """The numbers from each first up to its end, one range after another."""
    lengths = ends - firsts
    return np.asarray(np.repeat(firsts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum()))
