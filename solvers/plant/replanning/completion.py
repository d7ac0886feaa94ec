"""Makes plans that keep the machines' orders of an initial schedule, and add what has no row."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.replanning.rows import waits_for
from solvers.plant.rules.builder import ScheduleBuilder
from solvers.plant.rules.earliest_ends import earliest_ends
from solvers.plant.rules.open_time import FOREVER
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import NONE, Shop


class OldPlan(NamedTuple):
    """The rows that are not fixed, beyond what the shop's `old_machine` and `old_previous` say."""

    start: Ints
    """[operation]"""
    predecessors: list[list[int]]
    """[job]: under `same_order`, the jobs that the rows put before it."""


def completed(shop: Shop, old: OldPlan, *, new_first: bool = False) -> ScheduleBuilder:
    """New operations go behind the old ones, or else in when their jobs could be there. Raises Circle."""
    has_row = shop.old_machine != NONE
    new = np.array(earliest_ends(shop), np.int64) if new_first else FOREVER + shop.due[shop.job_of]
    keys = np.where(has_row, old.start, new)
    if shop.same_order and shop.jobs:
        jobs = in_order(old.predecessors, np.minimum.reduceat(keys, shop.first_operation[:-1]).tolist())
        order = shop.operations_of(np.array(jobs, np.int64)).tolist()
        in_order(_waits(shop))
    else:
        order = in_order(_waits(shop), keys.tolist())
    builder = ScheduleBuilder(shop)
    choices = shop.choices(np.arange(shop.operations), shop.old_machine).tolist()
    for operation in order:
        builder.place(
            operation, builder.soonest(operation) if choices[operation] == NONE else choices[operation]
        )
    return builder


def _waits(shop: Shop) -> list[list[int]]:
    return [
        waits_for(shop, operation) + [previous] * (previous != NONE)
        for operation, previous in enumerate(shop.old_previous.tolist())
    ]
