"""Makes plans that keep the machines' orders of an initial schedule, and add what has no row."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.replanning.fixed_floor import place_rows
from solvers.plant.replanning.rows import Row, loads_of, waits_for
from solvers.plant.rules.builder import ScheduleBuilder
from solvers.plant.rules.earliest_ends import earliest_ends
from solvers.plant.rules.open_time import FOREVER
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import NONE, Shop


class OldPlan(NamedTuple):
    """The rows that are not fixed, beyond what the shop's `old_machine` and `old_previous` say."""

    rows: dict[int, Row]
    """By operation. They have the numbers of the shop that is left to decide."""
    predecessors: list[list[int]]
    """[job]: under `same_order`, the jobs that the rows put before it."""


def completed(shop: Shop, old: OldPlan, *, new_first: bool = False) -> ScheduleBuilder:
    """New operations go behind the old ones, or else in when their jobs could be there. Raises Circle.

    Under floor rules no row starts earlier than it did, since that could take another's resource. It is for
    `shifting.settle` to close the gaps.
    """
    order = _order(shop, old, new_first)
    if shop.is_basic:
        builder = ScheduleBuilder(shop)
        for operation in order:
            row = old.rows.get(operation)
            builder.add(operation, NONE if row is None or row.choice == NONE else row.machine)
        return builder
    floor = FloorBuilder(shop)

    def place_of(operation: int) -> tuple[int, int] | None:
        row = old.rows.get(operation)
        return None if row is None or row.choice == NONE else (row.machine, row.start)

    for place, operations in groupby(order, place_of):
        if place is None:
            for operation in operations:
                floor.add(operation)
        else:
            for load in loads_of(floor, [old.rows[operation] for operation in operations]):
                place_rows(floor, load)
    return floor


def _order(shop: Shop, old: OldPlan, new_first: bool) -> list[int]:
    keys = np.array(earliest_ends(shop), np.int64) if new_first else FOREVER + shop.due[shop.job_of]
    # New operations that longest waits tie together go in together.
    keys = keys[np.maximum.accumulate(np.where(shop.tied, 0, np.arange(shop.operations)))]
    keys[list(old.rows)] = [row.start for row in old.rows.values()]
    if shop.same_order and shop.jobs:
        jobs = in_order(old.predecessors, np.minimum.reduceat(keys, shop.first_operation[:-1]).tolist())
        in_order(_waits(shop))
        return list(shop.operations_of(np.array(jobs, np.int64)).tolist())
    if shop.capacity.any():
        # The rows of a load must be next to each other.
        is_on_oven = (shop.old_machine != NONE) & (shop.capacity[shop.old_machine] > 0)
        keys = np.argsort(np.lexsort((np.where(is_on_oven, shop.old_machine, NONE), keys)))
    return in_order(_waits(shop), keys.tolist())


def _waits(shop: Shop) -> list[list[int]]:
    return [
        waits_for(shop, operation) + [previous] * (previous != NONE)
        for operation, previous in enumerate(shop.old_previous.tolist())
    ]
