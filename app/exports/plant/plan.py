"""A plant's result, joined with what only its request knows."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers import Plant, Result
from solvers.core.schedules.plant_rows import Change, JobOutcome, WorkCentre
from solvers.core.schedules.result import Operation
from solvers.plant.rules.shop import NONE


class Step(NamedTuple):
    """An operation in its place."""

    row: Operation
    number: int
    job: int
    family: str
    work: int | float
    """Its working time on this machine."""
    change: Change | None
    reordered: bool
    """Whether it has another machine or another predecessor than in the initial schedule."""


class PlantPlan:
    def __init__(self, request: Plant, result: Result) -> None:
        self.request, self.result = request, result
        instance = request.instance
        self.names = instance.names
        self.now = instance.scale.number(instance.now)
        self.orders: list[JobOutcome] = result.jobs or []
        self.centres: list[WorkCentre] = result.work_centres or []
        late = (order for order in self.orders if order["tardiness"])
        self.late = sorted(late, key=lambda order: -order["tardiness"])
        """The latest first."""

    @cached_property
    def steps(self) -> list[Step]:
        """In the order of the result's operations."""
        names, shop, rows = self.names, self.request.instance.whole, self.result.operations
        numbers = [names.operation_places[names.job_places[row["job"]], row["operation"]] for row in rows]
        machines = [names.machine_places[row["machine"]] for row in rows]
        choices = shop.choices(np.array(numbers), np.array(machines))
        works = self.request.instance.scale.numbers(shop.duration[choices])
        changes = {(change["job"], change["operation"]): change for change in self.result.changed or ()}
        old = list(zip(shop.old_machine.tolist(), shop.old_previous.tolist(), strict=True))
        last = [NONE] * shop.machines
        steps = []
        for row, number, machine, work in zip(rows, numbers, machines, works, strict=True):
            job, reordered = names.job_of[number], False
            if old[number][0] != NONE:
                reordered, last[machine] = old[number] != (machine, last[machine]), number
            change = changes.get((row["job"], row["operation"]))
            steps.append(Step(row, number, job, self._family(job, number), work, change, reordered))
        return steps

    @cached_property
    def queues(self) -> list[list[Step]]:
        """[machine]: its steps in running order."""
        queues: list[list[Step]] = [[] for _ in self.names.machines]
        for step in self.steps:
            queues[self.names.machine_places[step.row["machine"]]].append(step)
        return queues

    def _family(self, job: int, number: int) -> str:
        own = self.request.jobs[job]
        operation = own["operations"][number - self.names.first_operation[job]]
        given = (operation.get("family"), own.get("family"), self.names.jobs[job])
        return next(family for family in given if family is not None)
