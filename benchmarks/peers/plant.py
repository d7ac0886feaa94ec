"""A plant as a model of PyJobShop, which CP-SAT solves from our `dispatch` schedule.

The model is a little easier than the plant: a changeover may pass while its machine is closed, and under
`same_order` only the machines that every job visits once are tied together.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from pyjobshop import Model, ScheduledTask, Solution
from pyjobshop.solvers.ortools import CPModel

from benchmarks.shops import Json
from solvers import Plant
from solvers.plant.instance import PlantInstance
from solvers.plant.rules.builder import ScheduleBuilder, build_schedule
from solvers.plant.rules.objective import NO_DUE
from solvers.plant.rules.open_time import complement
from solvers.plant.rules.shop import NONE, Shop

_TERMS = {
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
    "flow_time": "weight_total_flow_time",
    "changeover": "weight_total_setup_time",
}


class _Translation:
    """Its tasks have the numbers of the operations, and its modes those of the choices."""

    def __init__(self, instance: PlantInstance) -> None:
        self.shop = shop = instance.shop
        self.model = model = Model()
        horizon = instance.horizon
        self.machines = []
        for time in shop.open_times:
            stretches = time.stretches(horizon)
            closed = complement(np.column_stack([stretches.starts, stretches.ends]), horizon)
            self.machines.append(model.add_machine([(start, end) for start, end in closed.tolist()]))
        jobs = [
            model.add_job(int(weight), release, due_date=horizon if due == NO_DUE else due)
            for weight, release, due in zip(
                instance.goal.weights, shop.release.tolist(), shop.due.tolist(), strict=True
            )
        ]
        pauses = any(machine.breaks for machine in self.machines)
        self.tasks = [
            model.add_task(jobs[job], latest_end=horizon, allow_breaks=pauses and not unbroken)
            for job, unbroken in zip(shop.job_of.tolist(), shop.unbroken.tolist(), strict=True)
        ]
        for operation, machine, duration in zip(
            shop.operation_of, shop.machine, shop.duration.tolist(), strict=True
        ):
            model.add_mode(self.tasks[operation], self.machines[machine], duration)
        self.opening_modes: list[ScheduledTask] = []
        self._add_routes()
        self._add_changeovers()
        if shop.same_order:
            for one, other in pairwise(_visited_once_by_all(shop)):
                model.add_same_sequence(self.machines[one], self.machines[other])
        model.set_objective(**{_TERMS[term]: int(weight) for term, weight in instance.goal.terms.items()})

    def solution(self, builder: ScheduleBuilder) -> list[ScheduledTask]:
        shop = self.shop
        placed = [
            ScheduledTask(
                choice, [int(shop.machine[choice])], start, end, 0, end - start - int(shop.duration[choice])
            )
            for choice, start, end in zip(builder.choice, builder.start, builder.end, strict=True)
        ]
        return placed + self.opening_modes

    def _add_routes(self) -> None:
        shop, firsts = self.shop, self.shop.first_operation.tolist()
        for job, (first, end) in enumerate(pairwise(firsts)):
            pairs = [(firsts[part + 1] - 1, first) for part in shop.after[job]] + [
                *pairwise(range(first, end))
            ]
            for earlier, later in pairs:
                self.model.add_end_before_start(self.tasks[earlier], self.tasks[later], int(shop.wait[later]))

    def _add_changeovers(self) -> None:
        shop, table = self.shop, self.shop.changeovers
        opened = {one for one in range(shop.machines) if shop.first_family[one] != NONE}
        if opened and shop.same_order:
            opened |= set(_visited_once_by_all(shop))
        if not all(shop.open_times[one].open_before(1) for one in opened):
            opened.clear()
        for number, machine in enumerate(self.machines):
            own = np.flatnonzero(shop.machine == number)
            tasks = [self.tasks[operation] for operation in shop.operation_of[own]]
            families = shop.family[shop.operation_of[own]]
            sources = list(zip(tasks, families, table.row[own], strict=True))
            if number in opened:
                sources.append(
                    (self._opening_task(number), shop.first_family[number], shop.first_row[number])
                )
            for source, family, row in sources:
                lengths = np.where(families == family, table.stay[own], table.cells[row + table.column[own]])
                for task, length in zip(tasks, lengths.tolist(), strict=True):
                    if length and task is not source:
                        self.model.add_setup_time(machine, source, task, length)

    def _opening_task(self, machine: int) -> Any:
        """It takes no time, and stands for what the machine is set up for at the origin."""
        task = self.model.add_task(latest_end=0)
        self.model.add_mode(task, self.machines[machine], 0)
        self.opening_modes.append(ScheduledTask(len(self.model.modes) - 1, [machine], 0, 0))
        return task


def _visited_once_by_all(shop: Shop) -> list[int]:
    everyone = np.arange(shop.jobs)
    return [one for one in range(shop.machines) if np.array_equal(shop.job_of[shop.machine == one], everyone)]


def _hint(solver: Any, data: Any, placed: list[ScheduledTask]) -> None:
    """PyJobShop 0.0.9 hints an arc to every later task, which no circuit allows. This hints only the next."""
    solver.variables.warmstart(Solution(data, placed))
    hint = solver.model.proto.solution_hint
    values = dict(zip(hint.vars, hint.values, strict=True))
    for machine in data.machine_idcs:
        sequence = solver.variables.sequence_vars[machine]
        if sequence.is_active:
            own = [task for task, one in enumerate(placed) if one.resources == [machine]]
            own.sort(key=lambda task: (placed[task].start, placed[task].end))
            used = set(pairwise([sequence.DUMMY, *own, sequence.DUMMY]))
            values |= {
                arc.index: int(pair in used) for pair, arc in sequence.arcs.items() if pair[0] != pair[1]
            }
    solver.model.clear_hints()
    hint = solver.model.proto.solution_hint
    hint.vars.extend(list(values))
    hint.values.extend(list(values.values()))


def solve_pyjobshop(request: Json, seconds: float, threads: int) -> list[Json] | None:
    """Its machines' orders, as the rows of an initial schedule. None if it found no schedule."""
    instance = Plant.model_validate(request).instance
    shop, names = instance.shop, instance.names
    translation = _Translation(instance)
    data = translation.model.data()
    solver = CPModel(data)
    _hint(solver, data, translation.solution(build_schedule(shop, instance.dispatched.plan)))
    placed = solver.solve(seconds, False, threads).best.tasks[: shop.operations]
    if not placed:
        return None
    starts = [one.start for one in placed]
    if shop.same_order:
        [leader, *_] = _visited_once_by_all(shop)
        starts = np.array(starts)[shop.machine == leader][shop.job_of].tolist()
    return [
        {
            "job": names.jobs[names.job_of[operation]],
            "operation": names.operations[operation],
            "machine": names.machines[one.resources[0]],
            "start": start,
        }
        for operation, (one, start) in enumerate(zip(placed, starts, strict=True))
    ]
