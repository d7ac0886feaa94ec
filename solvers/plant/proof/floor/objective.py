"""A schedule's value, less the shop's constant."""

from typing import Any

import numpy as np

from solvers.plant.proof.constraints import terms_of_ends
from solvers.plant.proof.floor.machines import Machines
from solvers.plant.proof.floor.relaxation import FloorRelaxation
from solvers.plant.proof.floor.tasks import Task
from solvers.plant.proof.floor.waits import ForcedWaits
from solvers.plant.rules.shop import NONE


def value_of(model: Any, relaxation: FloorRelaxation, tasks: list[Task], machines: Machines) -> Any:
    shop, costs = relaxation.shop, relaxation.shop.costs
    terms = terms_of_ends(model, shop, lambda operation: tasks[operation].end, relaxation.latest_ends)
    if costs.changeover:
        changeovers = sum(task.changeover_work for task in tasks)
        model.add(changeovers >= sum(machines.changeovers))
        terms.append(costs.changeover * changeovers)
    if costs.changes:
        terms.append(costs.changes * (int((shop.old_machine != NONE).sum()) - sum(machines.unchanged)))
    for task in tasks if costs.cost else ():
        terms += [costs.cost * int(shop.cost[choice]) * chosen for choice, chosen in task.choices().items()]
    if costs.excess:
        terms += _excess(model, relaxation, tasks)
    for job in np.flatnonzero(costs.earliness).tolist():
        last, rate, due = (
            tasks[shop.first_operation[job + 1] - 1],
            int(costs.earliness[job]),
            int(shop.due[job]),
        )
        terms.append(rate * _overrun(model, due - last.end, min(due - last.head, relaxation.slack // rate)))
    return sum(terms, model.new_constant(0))


def _excess(model: Any, relaxation: FloorRelaxation, tasks: list[Task]) -> list[Any]:
    shop, rate = relaxation.shop, relaxation.shop.costs.excess
    most, forced = relaxation.slack // rate, ForcedWaits(shop)
    limits = [
        (task, task.start, limit)
        for column in (shop.pin, shop.wait_until)
        for task, limit in zip(tasks, column.tolist(), strict=True)
    ]
    lasts = [tasks[first - 1] for first in shop.first_operation[1:].tolist()]
    limits += [(last, last.end, limit) for last, limit in zip(lasts, shop.deadline.tolist(), strict=True)]
    overruns = [
        _overrun(model, moment - limit, min(most, task.latest - limit))
        for task, moment, limit in limits
        if limit < task.latest
    ]
    for operation in np.flatnonzero(shop.tied).tolist():
        before, task, longest = tasks[operation - 1], tasks[operation], int(shop.max_wait[operation])
        overruns.append(_overrun(model, task.start - before.end - longest, most))
        if task.latest > relaxation.exact_until:
            for wait, condition in forced.between(before, task):
                model.add(overruns[-1] >= wait - longest).only_enforce_if(condition)
    return [rate * overrun for overrun in overruns]


def _overrun(model: Any, ticks: Any, most: int) -> Any:
    """The ticks as far as they are above 0. A better plan has at most so many."""
    overrun = model.new_int_var(0, max(0, most), "")
    model.add(overrun >= ticks)
    return overrun
