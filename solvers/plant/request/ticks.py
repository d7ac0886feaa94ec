"""Turns a faultless request into a shop in ticks."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.clock import FIRST_DATE, Clock
from solvers.core.values.faults import MOST_FAULTS, Fault, Refusal, quoted
from solvers.core.values.scaling import Scale
from solvers.core.values.warnings import Coded
from solvers.plant.fields import Fields
from solvers.plant.names import Names, all_operations
from solvers.plant.replanning.progress import Progress
from solvers.plant.replanning.rows import Row, by_machine, previous_rows
from solvers.plant.request.calendars import Calendars
from solvers.plant.request.changeover_tables import ChangeoverTables
from solvers.plant.request.choices import Choices, Work
from solvers.plant.request.floor.materials import Materials
from solvers.plant.request.floor.needs import NeedLists
from solvers.plant.request.floor.quantities import Quantities
from solvers.plant.request.floor.routings import Routings
from solvers.plant.request.goal import goal_of, goal_warnings
from solvers.plant.request.progress.in_ticks import ProgressInTicks
from solvers.plant.request.rows import RowReader
from solvers.plant.request.times import Times
from solvers.plant.rules.features import Feature
from solvers.plant.rules.objective import NO_DUE, Goal, costs_of
from solvers.plant.rules.resources import MILLION, Resources, Steps
from solvers.plant.rules.shop import NONE, Shop

TOO_LARGE = Fault(
    ("objective",),
    "The objective, scaled to whole numbers, could pass 2^62, the most that is computed exactly. "
    "Use smaller weights, fewer decimals in the weights and times, or an origin in whole minutes. "
    "With a max_wait, pin or deadline, name `excess` with a weight below its default.",
)

ROUNDED = Coded(
    "now_rounded",
    "now and the reported times were rounded up to the precision of the plant's own times, so that the "
    "objective can be computed exactly.",
)

_JOB_MOMENTS = {"release": "release date", "due": "due date", "deadline": "deadline"}


class InTicks(NamedTuple):
    shop: Shop
    scale: Scale
    value_scale: Scale
    goal: Goal
    rows: list[Row]
    now: int
    calendars: Calendars
    warnings: list[Coded]
    progress: Progress | None


class Reading(NamedTuple):
    """How a request is to be read."""

    clock: Clock | None
    features: Feature
    is_rounded: bool
    """Whether `now` and the rows are rounded up to the plant's own tick."""
    new_jobs: int = 0
    """How many of the last jobs are those of a promise. They take no material from the others."""


def in_ticks(fields: Fields, names: Names, reading: Reading, progress: Progress | None = None) -> InTicks:
    """With `progress`, the fields are those that it was translated into. Raises Refusal."""
    clock, features, is_rounded, _ = reading
    jobs, operations, times = fields["jobs"], list(all_operations(fields)), Times(clock)
    quantities, floor = Quantities(), ProgressInTicks(progress, names)
    features |= floor.features
    release, due, deadline = (_job_moments(fields, names, field, times) for field in _JOB_MOMENTS)
    wait = times.lengths([operation.get("wait_before") or 0 for operation in operations])
    choices = Choices(fields, names, times, features)
    tables = ChangeoverTables(fields, names, times)
    calendars = Calendars(fields, names, clock, times)
    routings = Routings(fields, names, times, features)
    materials = Materials(fields, names, times, quantities)
    if is_rounded:
        times.round_from_here()
    reader = RowReader(fields, names, times)
    if features & (Feature.EARLINESS | Feature.LONGEST_WAITS):
        # Work that is held back may do best to leave just one tick for after a pause.
        times.count_decimals([])
    floor.add_times(times)
    scale = times.settle()

    released, release = release, np.maximum(release, 0)
    due = np.where([job.get("due") is None for job in jobs], NO_DUE, due)
    open_times = calendars.open_times(scale)
    counts = [quantities.supplied(resource.get("count")) for resource in fields["resources"]]
    counts = [0 if place in floor.down.resources else count for place, count in enumerate(counts)]
    resources = Resources(counts, open_times.resources)
    work = _work(fields, features, quantities, reader, floor)
    goal = goal_of(fields, features, choices.cost_unit)
    try:
        chosen = choices.spelt_out(work, open_times, NeedLists(names, resources, quantities), scale)
        changeovers, first_row = tables.changeovers(
            chosen.operation, chosen.machine, floor.having("done", "running")
        )
        costs, value_scale = costs_of(goal, release, due, scale)
    except OverflowError:
        raise Refusal(TOO_LARGE) from None
    after = [sorted({names.job_places[part] for part in job.get("after") or ()}) for job in jobs]
    parts = routings.parts(after)
    first_operation = np.array(names.first_operation, np.int64)
    ends = reader.ends(len(operations))
    for job, passed in _waited_before_origin(fields, names, released, parts, ends):
        wait[first_operation[job]] = max(0, wait[first_operation[job]] - passed)
    not_before, firsts = routings.not_before, first_operation[:-1]
    not_before[firsts] = np.maximum(not_before[firsts], release + wait[firsts])
    batches, batch_share = routings.batches()
    consumes = materials.consumes({*np.flatnonzero(work.begun).tolist(), *floor.having("interrupted")})
    shop = Shop(
        features=features,
        same_order=fields["same_order"],
        first_operation=first_operation,
        release=release,
        due=due,
        deadline=np.where([job.get("deadline") is None for job in jobs], NO_DUE, deadline),
        after=after,
        predecessors=_by_job(parts, names),
        wait=wait,
        unbroken=work.unbroken,
        family=tables.family,
        first_choice=np.searchsorted(chosen.operation, np.arange(len(operations) + 1)),
        old_machine=np.full(len(operations), NONE),
        old_previous=np.full(len(operations), NONE),
        parts=parts,
        not_before=not_before,
        batches=batches,
        batch_share=batch_share,
        arrivals={},
        size=work.size,
        consumes=consumes,
        max_wait=routings.max_wait,
        wait_until=np.full(len(operations), NO_DUE),
        pin=routings.pin,
        machine=chosen.machine,
        duration=chosen.duration,
        setup=chosen.setup,
        cost=chosen.cost,
        needs=chosen.needs,
        alternative=chosen.alternative,
        changeovers=changeovers,
        open_times=open_times.machines,
        planned_times=open_times.planned,
        start_times=open_times.starts,
        capacity=work.capacity,
        unlimited=np.array([bool(machine.get("unlimited")) for machine in fields["machines"]]),
        free_from=np.zeros(len(names.machines), np.int64),
        first_family=tables.first_family,
        first_row=first_row,
        resources=resources,
        available=[Steps([0], [count]) for count in counts],
        stock=[],
        costs=costs,
    )
    rows = reader.rows(shop)
    first_date = clock.number(FIRST_DATE) * scale.denominator / scale.numerator if clock else -math.inf
    if progress:
        shop, rows, progress = floor.applied(shop, rows, reader.now)
    elif faults := list(islice(reader.faults(rows, first_date), MOST_FAULTS)):
        raise Refusal(*faults)
    warnings = [*times.warnings(), *calendars.warnings()]
    # What a term lacks may be in the blocked work.
    warnings += [] if progress and progress.blocked else goal_warnings(fields, features, choices.costs)
    warnings += [ROUNDED] * is_rounded
    if begun := [row.operation for row in rows if row.is_fact and consumes[row.operation]]:
        # They share a load with reported work.
        consumes = materials.consumes({*np.flatnonzero(work.begun).tolist(), *begun})
        shop = replace(shop, consumes=consumes)
    shop = replace(shop, stock=materials.stock(consumes))
    warnings += [*quantities.warnings(), *reader.warnings(rows)]
    return InTicks(
        _with_rows(shop, rows), scale, value_scale, goal, rows, reader.now, calendars, warnings, progress
    )


def _work(
    fields: Fields, features: Feature, quantities: Quantities, reader: RowReader, floor: ProgressInTicks
) -> Work:
    operations = list(all_operations(fields))
    size = np.full(len(operations), MILLION)
    if Feature.OVENS in features:
        size[:] = [quantities.taken(operation.get("size")) for operation in operations]
    capacity = [quantities.supplied(machine.get("capacity") or 0) for machine in fields["machines"]]
    begun, done = np.zeros((2, len(operations)), bool)
    begun[reader.facts()], done[reader.done()] = True, True
    unbroken = np.array([bool(operation.get("unbroken")) for operation in operations])
    stays_on = np.full(len(operations), NONE)
    staying = np.isin(reader.operations, floor.having("done", "running", "setup"))
    stays_on[reader.operations[staying]] = reader.machines[staying]
    is_down = np.isin(np.arange(len(capacity)), list(floor.down.machines))
    return Work(unbroken, size, np.array(capacity, np.int64), begun, done, stays_on, is_down)


def _waited_before_origin(
    fields: Fields, names: Names, release: Ints, parts: dict[int, list[int]], ends: Ints
) -> Iterator[tuple[int, int]]:
    """Each job whose first wait began before the origin, at its release or its parts' ends, and how long
    before.
    """
    job_ends = np.maximum.reduceat(ends, names.first_operation[:-1]).tolist()
    for job, (own, first) in enumerate(zip(fields["jobs"], names.first_operation, strict=False)):
        moments = [job_ends[part] for part in parts.get(first, ())]
        moments += [] if own.get("release") is None else [int(release[job])]
        if (since := max(moments, default=0)) < 0:
            yield job, -since


def _by_job(parts: dict[int, list[int]], names: Names) -> list[list[int]]:
    """[job]: the parts of all its operations."""
    by_job: list[list[int]] = [[] for _ in names.jobs]
    for operation, own in parts.items():
        by_job[names.job_of[operation]] += own
    return [sorted(set(own)) for own in by_job]


def _job_moments(fields: Fields, names: Names, field: str, times: Times) -> Ints:
    jobs: list[Any] = fields["jobs"]
    return times.moments(
        [job.get(field) for job in jobs],
        lambda at: (("jobs", at, field), f"The {_JOB_MOMENTS[field]} of job {quoted(names.jobs[at])}"),
    )


def _with_rows(shop: Shop, rows: list[Row]) -> Shop:
    old_machine, old_previous = shop.old_machine.copy(), shop.old_previous.copy()
    previous = previous_rows(
        [own for own, ordered in zip(by_machine(rows, shop.machines), shop.ordered, strict=True) if ordered]
    )
    old_machine[[row.operation for row in rows]] = [row.machine for row in rows]
    old_previous[list(previous)] = list(previous.values())
    return replace(shop, old_machine=old_machine, old_previous=old_previous)
