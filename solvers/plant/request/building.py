"""Builds a plant's instance. Timing a first plan here makes sure that a checked request has a schedule."""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.values.clock import Clock
from solvers.core.values.faults import Fault, Refusal
from solvers.core.values.scaling import TOO_MANY_TICKS
from solvers.core.values.warnings import Coded
from solvers.plant.answer.metadata import Metadata
from solvers.plant.fields import Fields
from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.floor.shifting import settle
from solvers.plant.hand_rules.dispatch import dispatch
from solvers.plant.instance import PlantInstance
from solvers.plant.names import Names, named, sentence
from solvers.plant.replanning.completion import OldPlan, completed
from solvers.plant.replanning.fixed import Fixed, circle_fault
from solvers.plant.replanning.fixed_floor import FixedFloor
from solvers.plant.replanning.fixed_progress import FixedFloorProgress, FixedProgress
from solvers.plant.replanning.job_order import job_orders, progress_job_orders
from solvers.plant.replanning.remainder import Remainder, among, remainder
from solvers.plant.replanning.rows import by_machine, fixed_operations
from solvers.plant.request.dates import with_dates_read
from solvers.plant.request.features import features_of
from solvers.plant.request.progress.translation import translated
from solvers.plant.request.ticks import TOO_LARGE, InTicks, Reading
from solvers.plant.request.warnings import request_warnings
from solvers.plant.rules.builder import PastCalendar, ScheduleBuilder
from solvers.plant.rules.objective import NO_DUE
from solvers.plant.rules.open_time import FOREVER
from solvers.plant.rules.precedence import Circle
from solvers.plant.rules.shifts import CALENDAR_YEARS, DAY
from solvers.plant.rules.shop import NONE, Shop

_SPARE_DAYS = 60
_NARROWED = Coded(
    "rework_held_back",
    "A job's last step is running while an earlier one is still to be planned. With this objective, that "
    "step is planned to end no sooner than the running one, and the plan is not proved optimal.",
)


class Split(NamedTuple):
    """A request in ticks, as its fixed work and what that leaves to decide."""

    fields: Fields
    """After their translation, if the request has progress."""
    names: Names
    ticks: InTicks
    fixed: Fixed
    rest: Remainder
    by_rows: list[list[int]]
    """[job]: under `same_order`, the jobs that the rows put before it."""
    warnings: list[Coded]


def build(fields: Fields, clock: Clock | None) -> PlantInstance:
    """Raises Refusal."""
    reading = Reading(clock, features_of(fields), is_rounded=False)
    try:
        return _instance(split(fields, reading), clock)
    except Refusal as refusal:
        # A `now` with seconds can make the tick a millionth of a minute.
        if {TOO_LARGE, TOO_MANY_TICKS}.isdisjoint(refusal.faults):
            raise
    return _instance(split(fields, reading._replace(is_rounded=True)), clock)


def split(sent: Fields, reading: Reading) -> Split:
    """Raises Refusal."""
    sent, warnings = with_dates_read(sent, reading.clock)
    fields, names, ticks = translated(sent, reading)
    shop, progress = ticks.shop, ticks.progress
    lists = by_machine(ticks.rows, shop.machines)
    kept = (
        {row.operation for row in ticks.rows if row.fixed}
        if progress
        else fixed_operations(shop, names, lists)
    )
    predecessors = by_rows = shop.predecessors
    if shop.same_order and progress:
        predecessors, by_rows = progress_job_orders(shop, lists, kept)
    elif shop.same_order and ticks.rows:
        predecessors, by_rows, of_order = job_orders(shop, names, lists, kept)
        warnings += of_order
    basic, floor = (FixedProgress, FixedFloorProgress) if progress else (Fixed, FixedFloor)
    try:
        fixed = (basic if shop.is_basic else floor)(
            shop, names, [[row for row in own if row.operation in kept] for own in lists], ticks.now
        )
    except PastCalendar as past:
        raise past_calendar(shop, names, past.operation, past.machine) from None
    rest = remainder(shop, fixed, predecessors, ticks.now)
    return Split(fields, names, ticks, fixed, rest, by_rows, warnings + [_NARROWED] * rest.is_narrowed)


def _instance(parts: Split, clock: Clock | None) -> PlantInstance:
    fields, names, ticks, fixed, rest, by_rows, warnings = parts
    shop, scale, progress = ticks.shop, ticks.scale, ticks.progress
    old_plan = _old_plan(ticks, rest, by_rows)
    dispatched, kept_orders = _first_plans(ticks, names, rest, old_plan)
    horizon = _horizon(ticks, rest.shop, [dispatched, kept_orders or dispatched])
    if isinstance(kept_orders, FloorBuilder):
        settle(kept_orders, horizon)
    last = max([horizon, *fixed.builder.end])
    for time in shop.open_times:
        time.stretches(last)
    # From here on the stretches grow only for a plan that the search itself has found.
    ticks.calendars.most_stretches = math.inf

    def moment(tick: int) -> str:
        return clock.timestamp(scale.number(tick)) if clock else str(scale.number(tick))

    return PlantInstance(
        job_ids=names.jobs,
        machine_ids=names.machines,
        scale=scale,
        initial_plan=kept_orders.plan()
        if kept_orders and (progress or len(ticks.rows) == shop.operations)
        else None,
        warnings=(
            *ticks.warnings,
            *request_warnings(fields, names, shop, bool(progress)),
            *fixed.warnings(moment),
            *warnings,
        ),
        names=names,
        clock=clock,
        goal=ticks.goal,
        unit_of_value=ticks.value_scale,
        whole=shop,
        rows=ticks.rows,
        now=ticks.now,
        progress=progress,
        fields=fields,
        fixed=fixed,
        remainder=rest,
        old_plan=old_plan,
        by_dispatch=dispatched,
        by_rows=kept_orders,
        metadata=Metadata(fields),
        horizon=horizon,
    )


def _old_plan(ticks: InTicks, rest: Remainder, by_rows: list[list[int]]) -> OldPlan | None:
    if not (ticks.rows or ticks.progress):
        return None
    new_operation = {operation: place for place, operation in enumerate(rest.operations.tolist())}
    shifts = (rest.shop.first_choice[:-1] - ticks.shop.first_choice[rest.operations]).tolist()
    rows = {
        place: row._replace(
            operation=place, choice=NONE if row.choice == NONE else row.choice + shifts[place]
        )
        for row in ticks.rows
        if (place := new_operation.get(row.operation)) is not None
    }
    return OldPlan(rows, among(by_rows, {job: at for at, job in enumerate(rest.jobs.tolist())}))


def _first_plans(
    ticks: InTicks, names: Names, rest: Remainder, old_plan: OldPlan | None
) -> tuple[ScheduleBuilder, ScheduleBuilder | None]:
    try:
        if old_plan and ticks.progress and not old_plan.rows:
            return dispatch(rest.shop), dispatch(rest.shop)
        return dispatch(rest.shop), old_plan and completed(rest.shop, old_plan)
    except PastCalendar as past:
        raise past_calendar(ticks.shop, names, int(rest.operations[past.operation]), past.machine) from None
    except Circle as circle:
        rows = {row.operation: row for row in ticks.rows}
        raise Refusal(circle_fault(names, rows, rest.operations[circle.members].tolist())) from None


def past_calendar(shop: Shop, names: Names, operation: int, machine: int) -> Refusal:
    choices = range(*shop.first_choice[operation : operation + 2])
    lists = (shop.resources.need_lists[shop.needs[one]] for one in choices if shop.machine[one] == machine)
    resources = sorted({one for own in lists for need in own.needs for one in need.providers})
    times = [shop.open_times[machine], shop.start_times[machine]]
    times += [shop.resources.open_times[one] for one in resources]
    limit = f"the {CALENDAR_YEARS} years that a calendar covers. Check the unit, the dates and any downtime"
    if all(time is None or time.limit == FOREVER for time in times):
        limit = "the range of times that is computed exactly. Use a longer unit or fewer decimals"
    detail = (
        f"{sentence(names.operation(operation))} would not end on {names.machine(machine)} within {limit}."
    )
    materials = [names.materials[material] for material, _ in shop.consumes[operation]]
    for kind, own in (("resource", [names.resources[one] for one in resources]), ("material", materials)):
        detail += f" It also waits for {named(kind, own)}." if own else ""
    return Refusal(Fault(names.location(operation), detail))


def _horizon(ticks: InTicks, shop: Shop, builders: list[ScheduleBuilder]) -> int:
    """The last tick that a search looks at: well past the first plans, but within exact arithmetic."""
    needed = max(max(builder.end, default=0) for builder in builders)
    longest = int(max(shop.changeovers.cells.max(), shop.changeovers.stay.max(initial=0)))
    longest += int(shop.setup.max(initial=0))
    limit = min(time.limit for time in shop.open_times)
    needed = max(needed, min(int(shop.due[shop.costs.earliness > 0].max(initial=0)), limit, FOREVER // 2))
    wanted = min(4 * needed + shop.operations * longest, FOREVER // 2)
    if wall := ticks.calendars.wall:
        wanted = min(2 * needed + wall.ticks(_SPARE_DAYS * DAY, ticks.scale), wall.limit(ticks.scale))
    for horizon in (max(wanted, needed), needed):
        worst = shop.costs.value([horizon] * shop.jobs, shop.due, shop.machines * horizon, shop.operations)
        if not shop.is_basic:
            worst += _worst_of_floor(shop, horizon, longest)
        if worst + 2 * abs(shop.costs.constant) < 2 * FOREVER and horizon + longest < FOREVER:
            return horizon
    raise Refusal(TOO_LARGE)


def _worst_of_floor(shop: Shop, horizon: int, longest_changeover: int) -> int:
    """The most that the floor rules can add to the value of a plan within the horizon."""
    costs, limits = shop.costs, np.concatenate([shop.pin, shop.wait_until, shop.deadline])
    # A job's waits do not overlap, so together they are no longer than the horizon.
    excess = sum(horizon - limit for limit in limits[limits < horizon].tolist())
    excess += horizon * len(np.unique(shop.job_of[shop.max_wait != NO_DUE]))
    early = sum(
        rate * max(0, due) for rate, due in zip(costs.earliness.tolist(), shop.due.tolist(), strict=True)
    )
    each = costs.cost * int(shop.cost.max(initial=0)) + costs.changeover * longest_changeover * bool(
        shop.unlimited.any()
    )
    return int(costs.excess * excess + early + each * shop.operations)
