"""Puts the families of rules together, and turns a solution into a plan."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel

from solvers.core.search.shared_state import Search
from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.floor.plans import Decisions
from solvers.plant.floor.shifting import settle
from solvers.plant.instance import PlantInstance
from solvers.plant.proof.constraints import Infeasible
from solvers.plant.proof.floor.calendars import add_calendars
from solvers.plant.proof.floor.machines import Machines
from solvers.plant.proof.floor.modes import Mode
from solvers.plant.proof.floor.objective import value_of
from solvers.plant.proof.floor.ovens import add_loads
from solvers.plant.proof.floor.relaxation import FloorRelaxation
from solvers.plant.proof.floor.resources import add_materials, add_resources
from solvers.plant.proof.floor.routings import add_routing
from solvers.plant.proof.floor.tasks import Task
from solvers.plant.rules.builder import PastCalendar
from solvers.plant.rules.shop import NONE

Load = tuple[Mode, dict[int, int]]
"""The leader's mode, and the choice of each operation, the leader first."""


class FloorModel:
    """Its objective is a plan's value less the shop's constant, and is below the incumbent's."""

    def __init__(self, relaxation: FloorRelaxation, instance: PlantInstance) -> None:
        self.model = CpModel()
        self._relaxation, self._shop, self._instance = relaxation, relaxation.shop, instance
        self._tasks: list[Task] = []

    def build(self) -> Iterator[None]:
        """Yields every few milliseconds. Raises Infeasible."""
        model, relaxation, shop, tasks = self.model, self._relaxation, self._shop, self._tasks
        if relaxation.slack < 0:
            raise Infeasible
        tasks += [Task(model, relaxation, operation) for operation in range(shop.operations)]
        members = add_loads(model, shop, tasks)
        runs = []
        for task in tasks:
            model.add_exactly_one(*(chosen for _, chosen in task.modes), *task.joins.values())
            runs.append(add_calendars(model, relaxation, task))
            yield from add_routing(model, relaxation, tasks, runs, task.operation)
            yield
        machines = Machines(model, shop, tasks, members)
        for machine in np.unique(shop.machine).tolist():
            machines.add(machine)
            yield
        add_resources(model, shop, tasks)
        add_materials(model, shop, tasks)
        objective = value_of(model, relaxation, tasks, machines)
        model.add(objective < relaxation.incumbent - shop.costs.constant)
        model.minimize(objective)

    def offer(self, solution: Any, search: Search, algorithm: str) -> None:
        """A solution that reaches past the exact calendars is timed anew, in its order. Each is checked."""
        starts, loads = [solution.value(task.start) for task in self._tasks], self._loads(solution)
        loads.sort(key=lambda load: starts[next(iter(load[1]))])
        if all(solution.value(task.end) <= self._relaxation.exact_until for task in self._tasks):
            builder = FloorBuilder.restored(self._shop, self._decisions(solution, loads, starts))
        else:
            builder = FloorBuilder(self._shop)
            try:
                for mode, choices in loads:
                    start = starts[next(iter(choices))] * self._shop.holds_back
                    builder.place_load([*choices], [*choices.values()], start, uses=mode.uses)
            except PastCalendar:
                return
        plan = settle(builder, self._instance.horizon).plan()
        if builder.value() < search.value:
            search.offer(plan, self._instance.value(plan), algorithm)

    def _loads(self, solution: Any) -> list[Load]:
        loads: dict[int, Load] = {}
        for task in self._tasks:
            for mode, chosen in task.modes:
                if solution.boolean_value(chosen):
                    loads[task.operation] = mode, {task.operation: mode.choice}
            for (leader, choice), joins in task.joins.items():
                if solution.boolean_value(joins):
                    loads[leader][1][task.operation] = choice
        return [*loads.values()]

    def _decisions(self, solution: Any, loads: list[Load], starts: list[int]) -> Decisions:
        shop = self._shop
        chosen, uses = np.zeros(shop.operations, np.int64), np.full(shop.first_use[-1], NONE)
        for mode, choices in loads:
            for operation, choice in choices.items():
                chosen[operation], first = choice, shop.first_use[operation]
                uses[first : first + len(mode.uses)] = mode.uses
        changeover_starts = [solution.value(task.whole.start) for task in self._tasks]
        order = [operation for _, choices in loads for operation in choices]
        return Decisions(np.array(order), chosen, np.array(starts), np.array(changeover_starts), uses)
