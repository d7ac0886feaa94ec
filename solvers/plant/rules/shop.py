"""A plant in ticks, as arrays. The timing, the bounds, the proof and the searches all start from it."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints, Plan
from solvers.plant.rules.changeovers import Changeovers
from solvers.plant.rules.features import BASIC, Feature
from solvers.plant.rules.objective import NO_DUE, Costs
from solvers.plant.rules.open_time import OpenTime
from solvers.plant.rules.resources import Resources, Steps

NONE = -1


def _by(index: str) -> Any:
    """A field with one entry for each job, operation, choice or machine. `Shop.part` slices it."""
    return field(metadata={"by": index})


def _whole() -> Any:
    return field(metadata={"by": "plant"})


def _renumbered() -> Any:
    """A field that holds the numbers of jobs, operations or choices. `Shop.part` works it out anew."""
    return field(metadata={"by": "number"})


@dataclass(frozen=True, eq=False, kw_only=True)
class Shop:
    """Operations are numbered job after job. A *choice* is one way to do one: a machine, a run and needs.

    A plan is the operations in an order that has each behind all that it waits for, and then the machine of
    each operation by its number. With floor rules it goes on as `floor/plans.py` says.
    """

    features: Feature = _whole()
    same_order: bool = _whole()

    first_operation: Ints = _renumbered()
    """[job + 1]"""
    release: Ints = _by("job")
    """≥ 0"""
    due: Ints = _by("job")
    """Or NO_DUE, like `deadline`."""
    deadline: Ints = _by("job")
    after: list[list[int]] = _renumbered()
    """[job]: the jobs that must end before it starts."""
    predecessors: list[list[int]] = _renumbered()
    """[job]: the jobs that come before it in any order of the jobs, all its `parts` among them."""

    wait: Ints = _by("operation")
    unbroken: NDArray[np.bool_] = _by("operation")
    family: Ints = _by("operation")
    first_choice: Ints = _renumbered()
    """[operation + 1]"""
    old_machine: Ints = _by("operation")
    """That of its row in the initial schedule, or NONE."""
    old_previous: Ints = _renumbered()
    """[operation]: the operation of the row before its own on an ordered machine, or NONE."""
    parts: dict[int, list[int]] = _renumbered()
    """By operation, for those that have any: the jobs that must end before its wait, `after` among them."""
    not_before: Ints = _by("operation")
    """The latest of all fixed moments that it waits for: releases, its pin and fixed work, with its wait."""
    batches: Ints = _by("operation")
    """In how many transfer batches its pieces arrive. 1 means that they come all at once."""
    batch_share: Ints = _by("operation")
    """[operation, 2]: the share of the pieces in each batch but the last, as a fraction."""
    arrivals: dict[int, list[int]] = _renumbered()
    """By operation, where the one before is fixed: when each of its batches is there, after the wait."""
    size: Ints = _by("operation")
    """In millionths, like all quantities."""
    consumes: list[tuple[tuple[int, int], ...]] = _by("operation")
    """Pairs of a material and a quantity."""
    max_wait: Ints = _by("operation")
    """Since the end of the operation before it in this shop, or NO_DUE."""
    wait_until: Ints = _by("operation")
    """Where the operation before it is fixed: the start at which its `max_wait` is used up, or NO_DUE."""
    pin: Ints = _by("operation")
    """The start that it is pinned to, or NO_DUE."""

    machine: Ints = _by("choice")
    """It never falls within an operation."""
    duration: Ints = _by("choice")
    """The working time of its run."""
    setup: Ints = _by("choice")
    cost: Ints = _by("choice")
    needs: Ints = _by("choice")
    """Its place in `need_lists`."""
    alternative: Ints = _by("choice")
    """Its place in the operation's `alternatives` if its machine is in several, or NONE."""
    changeovers: Changeovers = _renumbered()

    open_times: list[OpenTime] = _by("machine")
    """Machines that are open at the same times may share one."""
    planned_times: list[OpenTime] = _by("machine")
    """When it would be open without its downtime."""
    start_times: list[OpenTime | None] = _by("machine")
    """When operations may start, if it has a `start_calendar`."""
    capacity: Ints = _by("machine")
    """Of an oven, or 0."""
    unlimited: NDArray[np.bool_] = _by("machine")
    free_from: Ints = _by("machine")
    """No changeover or operation begins before it."""
    first_family: Ints = _by("machine")
    """What it is set up for, or ANY."""
    first_row: Ints = _by("machine")
    """That family's row of the changeovers."""

    resources: Resources = _whole()
    available: list[Steps] = _whole()
    """[resource]: how much of it the fixed work leaves, over time."""
    stock: list[Steps] = _whole()
    """[material]: all that has been supplied by each moment, less what the fixed work takes."""

    costs: Costs = _renumbered()

    @property
    def jobs(self) -> int:
        return len(self.release)

    @property
    def operations(self) -> int:
        return len(self.wait)

    @property
    def machines(self) -> int:
        return len(self.open_times)

    @property
    def is_basic(self) -> bool:
        """Whether it has no floor rule, so that the machines' orders alone give its times."""
        return self.keeps_to(BASIC)

    def keeps_to(self, known: Feature) -> bool:
        """Whether it uses only these features. Each search, bound and proof must ask."""
        return self.features in known

    @cached_property
    def ordered(self) -> NDArray[np.bool_]:
        """[machine]: it does one operation at a time."""
        return np.asarray(~self.unlimited & (self.capacity == 0))

    @cached_property
    def first_use(self) -> Ints:
        """[operation + 1]: where its resources are in a plan. Each has room for its longest list of needs."""
        lengths = np.array([len(own.needs) for own in self.resources.need_lists], np.int64)[self.needs]
        most = np.maximum.reduceat(lengths, self.first_choice[:-1]) if self.operations else lengths
        return np.append(0, np.cumsum(most))

    @cached_property
    def tied(self) -> NDArray[np.bool_]:
        """[operation]: a `max_wait` that counts ties it to the operation before it."""
        return np.asarray((self.max_wait != NO_DUE) & (self.costs.excess > 0))

    @property
    def holds_back(self) -> bool:
        """Whether it can pay to start work later than it could."""
        return bool(self.tied.any() or self.costs.earliness.any())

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
        """The first choice that puts each of these operations on its machine, or NONE."""
        keys = self.operation_of * self.machines + self.machine
        wanted = operations * self.machines + machines
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where((keys[found] == wanted) & (machines >= 0) & (machines < self.machines), found, NONE)

    def changeovers_after(self, previous: Ints, choice: Ints) -> Ints:
        """[operation]: what its machine's table gives after the operation before it there, or after NONE."""
        table, machine, is_first = self.changeovers, self.machine[choice], previous == NONE
        family = np.where(is_first, self.first_family[machine], self.family[previous])
        row = np.where(is_first, self.first_row[machine], table.row[choice[previous]])
        return np.where(family == self.family, table.stay[choice], table.cells[row + table.column[choice]])

    def plan(self, order: Ints, choice: Ints) -> Plan:
        """`choice` is by operation."""
        return np.concatenate([order, self.machine[choice]])

    def decisions(self, plan: Plan) -> tuple[Ints, Ints]:
        """The order and the choices that `plan` made into a plan."""
        return plan[: self.operations], self.choices(np.arange(self.operations), plan[self.operations :])

    def operations_of(self, jobs: Ints) -> Ints:
        """All their operations, job after job."""
        return ranges(self.first_operation[jobs], self.first_operation[jobs + 1])

    def part(self, operations: Ints) -> "Shop":
        """The shop of these operations, which are the last of their jobs. It waits for no others."""
        jobs, counts = np.unique(self.job_of[operations], return_counts=True)
        choices = ranges(self.first_choice[operations], self.first_choice[operations + 1])
        kept = {"job": jobs, "operation": operations, "choice": choices}
        sliced = {
            one.name: _sliced(getattr(self, one.name), kept[one.metadata["by"]])
            for one in fields(self)
            if one.metadata["by"] in kept
        }
        new_job = {job: place for place, job in enumerate(jobs.tolist())}
        # The extra place at the end turns NONE into NONE.
        new_operation = np.full(self.operations + 1, NONE)
        new_operation[operations] = np.arange(len(operations))

        def among(others: list[int]) -> list[int]:
            return [new_job[job] for job in others if job in new_job]

        places = new_operation.tolist()
        parts = ((places[operation], among(own)) for operation, own in self.parts.items())
        cells, *by_choice = self.changeovers
        renumbered: dict[str, Any] = {
            "first_operation": np.append(0, np.cumsum(counts)),
            "after": [among(self.after[job]) for job in new_job],
            "predecessors": [among(self.predecessors[job]) for job in new_job],
            "first_choice": np.append(0, np.cumsum(np.diff(self.first_choice)[operations])),
            "old_previous": new_operation[self.old_previous[operations]],
            "parts": {operation: own for operation, own in parts if own and operation != NONE},
            "arrivals": {places[one]: own for one, own in self.arrivals.items() if places[one] != NONE},
            "changeovers": Changeovers(cells, *(array[choices] for array in by_choice)),
            "costs": self.costs.of_jobs(jobs),
        }
        assert renumbered.keys() == {one.name for one in fields(self) if one.metadata["by"] == "number"}
        return replace(self, **sliced, **renumbered)


def _sliced(column: Any, places: Ints) -> Any:
    return column[places] if isinstance(column, np.ndarray) else [column[place] for place in places.tolist()]


def ranges(firsts: Ints, ends: Ints) -> Ints:
    """The numbers from each first up to its end, one range after another."""
    lengths = ends - firsts
    return np.asarray(np.repeat(firsts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum()))
