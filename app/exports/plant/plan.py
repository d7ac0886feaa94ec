"""A plant's result, joined with what only its request knows."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvers import Plant, Result
from solvers.core.schedules.plant_rows import Change, JobOutcome, ResourceUse, Use, Violation, WorkCentre
from solvers.core.schedules.result import Operation
from solvers.plant.fields.jobs import PlantOperation
from solvers.plant.rules.shop import NONE


class Step(NamedTuple):
    """An operation in its place."""

    row: Operation
    place: int
    """In the result's operations."""
    number: int
    job: int
    family: str
    work: int | float
    """Its working time on this machine."""
    change: Change | None
    reordered: bool
    """Whether it has another machine or another predecessor than in the initial schedule."""

    @property
    def changeover(self) -> tuple[float, float]:
        """Its start and end, if there is one."""
        row = self.row
        return row.get("changeover_start", row["start"]), row.get("changeover_end", row["start"])


class Hold(NamedTuple):
    """A time in which an operation holds a resource."""

    step: Step
    use: Use
    fields: tuple[str, str]
    """The fields of the operation's row that have its start and its end."""
    start: float
    end: float


class PlantPlan:
    def __init__(self, request: Plant, result: Result) -> None:
        self.request, self.result = request, result
        instance = request.instance
        self.names = instance.names
        self.now = instance.scale.number(instance.now)
        self.orders: list[JobOutcome] = result.jobs or []
        self.centres: list[WorkCentre] = result.work_centres or []
        self.resources: list[ResourceUse] = result.resources or []
        self.violations: list[Violation] = result.violations or []
        late = (order for order in self.orders if order["tardiness"])
        self.late = sorted(late, key=lambda order: -order["tardiness"])
        """The latest first."""
        self._jobs = instance.fields["jobs"]
        self._orders = {order["id"]: order for order in self.orders}

    @cached_property
    def steps(self) -> list[Step]:
        """In the order of the result's operations."""
        names, shop, rows = self.names, self.request.instance.whole, self.result.operations
        numbers = [names.operation_places[names.job_places[row["job"]], row["operation"]] for row in rows]
        machines = [names.machine_places[row["machine"]] for row in rows]
        choices = shop.choices(np.array(numbers, np.int64), np.array(machines, np.int64))
        for place, row in enumerate(rows):
            while "alternative" in row and shop.alternative[choices[place]] != row["alternative"]:
                choices[place] += 1
        works = self.request.instance.scale.numbers(shop.duration[choices])
        changes = {(change["job"], change["operation"]): change for change in self.result.changed or ()}
        old = list(zip(shop.old_machine.tolist(), shop.old_previous.tolist(), strict=True))
        last = [NONE] * shop.machines
        steps: list[Step] = []
        for row, number, machine, work in zip(rows, numbers, machines, works, strict=True):
            job, reordered = names.job_of[number], False
            if old[number][0] != NONE:
                was_on, was_after = old[number]
                reordered = was_on != machine or bool(shop.ordered[machine] and was_after != last[machine])
                last[machine] = number
            change = changes.get((row["job"], row["operation"]))
            steps.append(
                Step(row, len(steps), number, job, self._family(job, number), work, change, reordered)
            )
        return steps

    @cached_property
    def queues(self) -> list[list[Step]]:
        """[machine]: its steps in running order."""
        queues: list[list[Step]] = [[] for _ in self.names.machines]
        for step in self.steps:
            queues[self.names.machine_places[step.row["machine"]]].append(step)
        return queues

    @cached_property
    def holds(self) -> list[list[Hold]]:
        """[resource], by start. Work that is done holds none, and work under way none before its report."""
        holds: list[list[Hold]] = [[] for _ in self.resources]
        for step in self.steps if holds else ():
            row: Any = step.row
            for use in () if "actual_end" in row else row.get("uses", ()):
                first = "changeover_start" if row["changeover"] and use["during"] != "run" else "start"
                last = "changeover_end" if use["during"] == "changeover" else "end"
                hold = Hold(step, use, (first, last), row.get("reported_at", row[first]), row[last])
                holds[self.names.resource_places[use["resource"]]].append(hold)
        return [sorted(own, key=lambda hold: hold.start) for own in holds]

    def used(self, step: Step, during: str) -> tuple[int, ...]:
        """The resources without which its `run` or its `changeover` pauses."""
        row = self._staffed.get(step.row.get("oven_load"), step.row)
        uses = () if "actual_end" in row else row.get("uses", ())
        places = self.names.resource_places
        return tuple(places[use["resource"]] for use in uses if use["during"] in (during, "both"))

    def order(self, step: Step) -> JobOutcome:
        """A blocked order is not among the result's. It has no due date here, and is not late."""
        row = step.row
        return self._orders.get(row["job"]) or JobOutcome(
            id=row["job"], start=row["start"], end=row["end"], due=None, tardiness=0
        )

    def given(self, step: Step) -> PlantOperation:
        """The operation as the request has it, once its progress is taken into account."""
        return self._jobs[step.job]["operations"][step.number - self.names.first_operation[step.job]]

    def ticks(self, number: float) -> int:
        scale = self.request.instance.scale
        return round(number * scale.denominator / scale.numerator)

    @cached_property
    def _staffed(self) -> dict[int | None, Operation]:
        """By oven load: the row that shows its resources."""
        return {
            row["oven_load"]: row for row in self.result.operations if "oven_load" in row and "uses" in row
        }

    def _family(self, job: int, number: int) -> str:
        own = self._jobs[job]
        operation = own["operations"][number - self.names.first_operation[job]]
        given = (operation.get("family"), own.get("family"), self.names.jobs[job])
        return next(family for family in given if family is not None)
