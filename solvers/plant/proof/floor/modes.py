"""The ways to do an operation, down to the resource that serves each need."""

from itertools import product
from math import prod
from typing import NamedTuple

from solvers.plant.floor.slots import Work
from solvers.plant.rules.resources import Demand
from solvers.plant.rules.shop import Shop


class Mode(NamedTuple):
    choice: int
    machine: int
    uses: tuple[int, ...]
    demand: Demand


def count_modes(shop: Shop) -> int:
    """At most so many, over all operations."""
    lists = shop.resources.need_lists
    return sum(prod(len(need.providers) for need in lists[own].needs) for own in shop.needs.tolist())


def modes_of(shop: Shop, operation: int) -> list[Mode]:
    """Those that could work. Of a choice's modes that hold the same resources, one stands for all."""
    modes: dict[object, Mode] = {}
    for choice in range(shop.first_choice[operation], shop.first_choice[operation + 1]):
        machine, needs = int(shop.machine[choice]), int(shop.needs[choice])
        start_time, run, setup = shop.start_times[machine], shop.duration[choice], shop.setup[choice]
        for uses in product(*(need.providers for need in shop.resources.need_lists[needs].needs)):
            demand = shop.resources.demand(shop.open_times[machine], start_time, needs, uses)
            if Work(demand, start_time, run, shop.unbroken[operation], setup).is_possible:
                held = map(frozenset, (demand.run, demand.changeover, demand.between))
                modes.setdefault((choice, *held), Mode(choice, machine, uses, demand))
    return [*modes.values()]
