"""Turns a faultless request into a shop in ticks."""

import math
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.clock import FIRST_DATE, Clock
from solvers.core.values.faults import MOST_FAULTS, Fault, Refusal, quoted
from solvers.core.values.scaling import Scale
from solvers.plant.fields import Fields
from solvers.plant.names import Names, all_operations
from solvers.plant.replanning.rows import Row, by_machine, previous_rows
from solvers.plant.request.calendars import Calendars
from solvers.plant.request.changeover_tables import ChangeoverTables
from solvers.plant.request.choices import Choices
from solvers.plant.request.rows import RowReader
from solvers.plant.request.times import Times
from solvers.plant.rules.objective import NO_DUE, Goal, costs_of
from solvers.plant.rules.shop import NONE, Shop

TOO_LARGE = Fault(
    ("objective",),
    "The objective, scaled to whole numbers, could pass 2^62, the most that is computed exactly. "
    "Use smaller weights, fewer decimals in the weights and times, or an origin in whole minutes.",
)


class InTicks(NamedTuple):
    shop: Shop
    scale: Scale
    value_scale: Scale
    goal: Goal
    rows: list[Row]
    now: int
    calendars: Calendars
    warnings: list[str]


def in_ticks(fields: Fields, names: Names, clock: Clock | None) -> InTicks:
    """Raises Refusal."""
    jobs, operations, times = fields["jobs"], list(all_operations(fields)), Times(clock)
    release, due = (_job_moments(fields, names, field, times) for field in ("release", "due"))
    wait = times.lengths([operation.get("wait_before") or 0 for operation in operations])
    choices = Choices(fields, names, times)
    tables = ChangeoverTables(fields, names, times)
    calendars = Calendars(fields, names, clock, times)
    reader = RowReader(fields, names, times)
    scale = times.settle()

    release = np.maximum(release, 0)
    due = np.where([job.get("due") is None for job in jobs], NO_DUE, due)
    unbroken = np.array([bool(operation.get("unbroken")) for operation in operations])
    must_fit = unbroken.copy()
    must_fit[reader.facts()] = False
    operation_of, machine, duration = choices.spelt_out(must_fit, calendars.longest_stretches(scale), scale)
    changeovers, first_row = tables.changeovers(operation_of, machine)
    terms = _terms(fields)
    weights = [1 if (weight := job.get("weight")) is None else weight for job in jobs]
    goal = Goal({name: _exact(weight) for name, weight in terms.items()}, [*map(_exact, weights)])
    try:
        costs, value_scale = costs_of(goal, release, due, scale)
    except OverflowError:
        raise Refusal(TOO_LARGE) from None
    after = [sorted({names.job_places[part] for part in job.get("after") or ()}) for job in jobs]
    shop = Shop(
        first_operation=np.array(names.first_operation, np.int64),
        release=release,
        due=due,
        after=after,
        predecessors=after,
        same_order=fields["same_order"],
        wait=wait,
        unbroken=unbroken,
        family=tables.family,
        first_choice=np.searchsorted(operation_of, np.arange(len(operations) + 1)),
        old_machine=np.full(len(operations), NONE),
        old_previous=np.full(len(operations), NONE),
        machine=machine,
        duration=duration,
        changeovers=changeovers,
        open_times=calendars.open_times(scale),
        free_from=np.zeros(len(names.machines), np.int64),
        first_family=tables.first_family,
        first_row=first_row,
        costs=costs,
    )
    rows = reader.rows(shop.choices(reader.operations, reader.machines))
    first_date = clock.number(FIRST_DATE) * scale.denominator / scale.numerator if clock else -math.inf
    if faults := list(islice(reader.faults(rows, first_date), MOST_FAULTS)):
        raise Refusal(*faults)
    warnings = [*times.warnings(), *calendars.warnings(), *_rounding({*terms.values(), *weights})]
    warnings += reader.warnings(rows)
    return InTicks(_with_rows(shop, rows), scale, value_scale, goal, rows, reader.now, calendars, warnings)


def _job_moments(fields: Fields, names: Names, field: str, times: Times) -> Ints:
    jobs: list[Any] = fields["jobs"]
    return times.moments(
        [job.get(field) for job in jobs],
        lambda at: (("jobs", at, field), f"The {field} date of job {quoted(names.jobs[at])}"),
    )


def _terms(fields: Fields) -> dict[str, int | float]:
    given: Any = fields["objective"]
    if given is not None:
        return {name: weight for name, weight in given.items() if weight}
    has_due = any(job.get("due") is not None for job in fields["jobs"])
    return {"tardiness": 100, "makespan": 1} if has_due else {"makespan": 1}


@lru_cache(1024)
def _exact(weight: int | float) -> Fraction:
    return round(Fraction(Decimal(str(weight))), 6)


def _rounding(weights: Iterable[int | float]) -> list[str]:
    rounded = any(round(weight, 6) != weight for weight in weights)
    return ["Weights with more than 6 decimals were rounded to 6."] * rounded


def _with_rows(shop: Shop, rows: list[Row]) -> Shop:
    old_machine, old_previous = shop.old_machine.copy(), shop.old_previous.copy()
    previous = previous_rows(by_machine(rows, shop.machines))
    old_machine[[row.operation for row in rows]] = [row.machine for row in rows]
    old_previous[list(previous)] = list(previous.values())
    return replace(shop, old_machine=old_machine, old_previous=old_previous)
