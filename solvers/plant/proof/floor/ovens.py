"""Oven loads. The operation with the lowest number leads: it has the load's mode, run and changeover."""

from itertools import combinations
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.proof.floor.tasks import Task
from solvers.plant.rules.shop import Shop

Members = dict[int, list[tuple[int, Any]]]
"""By a leader's choice: the choices that could join it, each with whether it does."""


def add_loads(model: Any, shop: Shop, tasks: list[Task]) -> Members:
    members: Members = {}
    for oven in np.flatnonzero(shop.capacity).tolist():
        room = int(shop.capacity[oven])
        for first, choice in combinations(np.flatnonzero(shop.machine == oven).tolist(), 2):
            one, other = shop.operation_of[[first, choice]].tolist()
            fits = shop.size[one] + shop.size[other] <= room and shop.family[one] == shop.family[other]
            if fits and one != other:
                joins = tasks[other].joins[one, choice] = model.new_bool_var("")
                members.setdefault(first, []).append((choice, joins))
    for first, own in members.items():
        _add_load(model, shop, tasks, first, own)
    return members


def longest_in_load(model: Any, figures: Ints, choice: int, members: Members) -> Any:
    """The largest of these figures, which are by choice, in the load that this choice leads."""
    own = int(figures[choice])
    longer = [(int(figures[one]), joins) for one, joins in members.get(choice, ()) if figures[one] > own]
    if not longer:
        return own
    longest = model.new_int_var(own, max(figure for figure, _ in longer), "")
    model.add_max_equality(longest, [own, *(figure * joins for figure, joins in longer)])
    return longest


def _add_load(model: Any, shop: Shop, tasks: list[Task], first: int, members: list[tuple[int, Any]]) -> None:
    leader = tasks[shop.operation_of[first]]
    modes = [(mode, chosen) for mode, chosen in leader.modes if mode.choice == first]
    sizes = []
    for choice, joins in members:
        member = tasks[shop.operation_of[choice]]
        model.add_bool_or([~joins, *(chosen for _, chosen in modes)])
        for own, led in ((member.start, leader.start), (member.end, leader.end), (member.work, leader.work)):
            model.add(own == led).only_enforce_if(joins)
        model.add_implication(joins, ~member.changes_over)
        sizes.append(int(shop.size[member.operation]) * joins)
    model.add(sum(sizes) <= int(shop.capacity[shop.machine[first]] - shop.size[leader.operation]))
    # Past the exact calendars, a load could be unbroken for longer than any shift.
    unbroken = [[joins] for choice, joins in members if shop.unbroken[shop.operation_of[choice]]]
    for condition in [[]] if shop.unbroken[leader.operation] else unbroken:
        for mode, chosen in modes:
            if mode.demand.longest < leader.latest:
                model.add(leader.work <= mode.demand.longest).only_enforce_if([chosen, *condition])
