"""No more of a resource is held than there is, and no material's stock goes below 0."""

from collections import defaultdict
from itertools import pairwise
from math import gcd
from typing import Any

from solvers.plant.proof.constraints import has_reached
from solvers.plant.proof.floor.tasks import Task
from solvers.plant.rules.resources import BOTH, CHANGEOVER, RUN, Demand
from solvers.plant.rules.shop import Shop


def add_resources(model: Any, shop: Shop, tasks: list[Task]) -> None:
    held = defaultdict[int, list[tuple[Any, int]]](list)
    for task in tasks:
        modes = defaultdict[tuple[int, int, int], list[Any]](list)
        for mode, chosen in task.modes:
            for hold in _holds(mode.demand):
                modes[hold].append(chosen)
        for (resource, quantity, during), literals in modes.items():
            period = {RUN: task.run, CHANGEOVER: task.changeover, BOTH: task.whole}[during]
            if period is None:
                continue
            present = task.any_of(literals)
            if during == CHANGEOVER:
                present = _both(model, present, task.changes_over)
            if quantity > shop.resources.count[resource]:
                model.add_bool_or([~present])
            else:
                held[resource].append((model.new_optional_interval_var(*period, present, ""), quantity))
    last = max(task.latest for task in tasks)
    for resource, own in held.items():
        count, (moments, amounts) = shop.resources.count[resource], shop.available[resource]
        for (start, end), left in zip(pairwise(moments), amounts, strict=False):
            if left < count and start < last:
                fixed = model.new_fixed_size_interval_var(start, min(end, last) - start, "")
                own.append((fixed, count - max(0, left)))
        intervals, quantities = zip(*own, strict=True)
        unit = gcd(*quantities)
        if 2 * min(quantities) > count:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [quantity // unit for quantity in quantities], count // unit)


def add_materials(model: Any, shop: Shop, tasks: list[Task]) -> None:
    """Stock is lowest just before each supply."""
    takers = defaultdict[int, list[tuple[Task, int]]](list)
    for task, own in zip(tasks, shop.consumes, strict=True):
        for material, quantity in own:
            takers[material].append((task, quantity))
    for material, own_takers in takers.items():
        moments, amounts = shop.stock[material]
        for moment, left in zip(moments[1:], amounts, strict=False):
            early = [(task, quantity) for task, quantity in own_takers if task.head < moment]
            if sum(quantity for _, quantity in early) > left:
                taken = (quantity * ~has_reached(model, task.start, moment) for task, quantity in early)
                model.add(sum(taken) <= left)


def _holds(demand: Demand) -> list[tuple[int, int, int]]:
    """A resource, a quantity, and the phase in which that is held."""
    throughout = dict(demand.between)
    holds = [(resource, quantity, BOTH) for resource, quantity in demand.between]
    for during, own in ((RUN, demand.run), (CHANGEOVER, demand.changeover)):
        holds += [(resource, quantity - throughout.get(resource, 0), during) for resource, quantity in own]
    return [hold for hold in holds if hold[1]]


def _both(model: Any, one: Any, other: Any) -> Any:
    both = model.new_bool_var("")
    model.add_bool_and([one, other]).only_enforce_if(both)
    model.add_bool_or([~one, ~other, both])
    return both
