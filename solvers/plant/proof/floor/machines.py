"""What machines ask: one operation or load at a time, changeovers, and one order of the jobs."""

from itertools import permutations
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import Domain

from solvers.plant.proof.constraints import Pairs, one_order, succession
from solvers.plant.proof.floor.ovens import Members, longest_in_load
from solvers.plant.proof.floor.tasks import Task
from solvers.plant.proof.relaxation import changeover_table
from solvers.plant.rules.shop import NONE, Shop


class Machines:
    def __init__(self, model: Any, shop: Shop, tasks: list[Task], members: Members) -> None:
        self._model, self._shop, self._tasks, self._members = model, shop, tasks, members
        self._ahead = one_order(model, shop)[1] if shop.same_order else {}
        self.changeovers: list[Any] = []
        """They add up to no more than all changeovers, in a form that the linear relaxation can use."""
        self.unchanged: list[Any] = []
        """For the operations that could keep their rows' places: whether they do."""

    def add(self, machine: int) -> None:
        shop, model = self._shop, self._model
        tasks = [task for task in self._tasks if machine in task.leads]
        gaps, follows = self._add_table(machine, tasks)
        for task, gap in zip(tasks, gaps, strict=True):
            self._add_lengths(machine, task, gap)
        if not shop.unlimited[machine]:
            model.add_no_overlap(
                model.new_optional_interval_var(*task.whole, task.leads[machine], "") for task in tasks
            )
        if shop.ordered[machine]:
            for one, other in permutations(tasks, 2):
                jobs = shop.job_of[one.operation], shop.job_of[other.operation]
                if (ahead := self._ahead.get(jobs)) is not None:
                    condition = ahead, one.leads[machine], other.leads[machine]
                    model.add(other.whole.start >= one.end).only_enforce_if(condition)
        if shop.costs.changes:
            self._add_changes(machine, tasks, follows)

    def _add_lengths(self, machine: int, task: Task, gap: Any) -> None:
        shop, model = self._shop, self._model
        model.add(task.whole.start >= int(shop.free_from[machine])).only_enforce_if(task.leads[machine])
        for choice, chosen in task.by(lambda mode: mode.choice).items():
            if shop.machine[choice] == machine:
                run = longest_in_load(model, shop.duration, choice, self._members)
                setup = longest_in_load(model, shop.setup, choice, self._members)
                model.add(task.work == run).only_enforce_if(chosen)
                model.add(task.changeover_work == gap + setup).only_enforce_if(chosen)
                self.changeovers.append(int(shop.setup[choice]) * chosen)

    def _add_table(self, machine: int, tasks: list[Task]) -> tuple[list[Any], Pairs]:
        """What the machine's table gives each of them, and which follows which if that matters."""
        shop, model = self._shop, self._model
        operations = np.array([task.operation for task in tasks], np.int64)
        table = changeover_table(shop, machine, shop.choices(operations, np.full_like(operations, machine)))
        if not table.any():
            return [0] * len(tasks), {}
        gaps = [model.new_int_var_from_domain(Domain.from_values(own), "") for own in table.T.tolist()]
        follows = self._add_succession(machine, tasks)
        for (before, after), literal in follows.items():
            model.add(gaps[after] == int(table[before, after])).only_enforce_if(literal)
            self.changeovers.append(int(table[before, after]) * literal)
        return gaps, follows

    def _add_succession(self, machine: int, tasks: list[Task]) -> Pairs:
        ends = [*(task.end for task in tasks), int(self._shop.free_from[machine])]
        present = [task.leads[machine] for task in tasks]
        return succession(self._model, present, lambda one, other: tasks[other].whole.start >= ends[one])

    def _add_changes(self, machine: int, tasks: list[Task], follows: Pairs) -> None:
        shop = self._shop
        with_rows = [task for task in tasks if shop.old_machine[task.operation] != NONE]
        if not shop.ordered[machine]:
            for task in with_rows:
                if shop.old_machine[task.operation] == machine:
                    choices = task.choices().items()
                    self.unchanged += [chosen for one, chosen in choices if shop.machine[one] == machine]
        elif with_rows:
            if not follows or with_rows != tasks:
                follows = self._add_succession(machine, with_rows)
            operations = [*(task.operation for task in with_rows), NONE]
            for (before, after), literal in follows.items():
                old = shop.old_machine[operations[after]], shop.old_previous[operations[after]]
                if old == (machine, operations[before]):
                    self.unchanged.append(literal)
