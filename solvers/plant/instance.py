"""A plant's instance: the timing of a plan and its check, in plain Python and NumPy."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.schedules.instance import Instance, Timetable, Unsound, require
from solvers.core.schedules.result import MachineUse, Objective, Operation
from solvers.core.values.clock import Clock
from solvers.core.values.faults import Fault, Refusal
from solvers.core.values.scaling import Scale
from solvers.plant.answer.critical_path import critical_path
from solvers.plant.answer.reasons import Reasons
from solvers.plant.answer.tables import Tables
from solvers.plant.answer.units import Units
from solvers.plant.bounds.root import root_bound
from solvers.plant.check import check
from solvers.plant.names import Names, listing
from solvers.plant.replanning.completion import OldPlan
from solvers.plant.replanning.fixed import Fixed
from solvers.plant.replanning.remainder import Remainder
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.builder import ScheduleBuilder, build_schedule
from solvers.plant.rules.earliest_ends import earliest_ends
from solvers.plant.rules.objective import NO_DUE, Goal
from solvers.plant.rules.precedence import Circle
from solvers.plant.rules.schedule import Schedule
from solvers.plant.rules.shop import NONE, Shop

_SECONDS_PER_OPERATION = 2e-5
_SECONDS_PER_REASON = 4e-5
_SECONDS_PER_MACHINE = 2e-4


class Valued(NamedTuple):
    plan: Plan
    value: int


@dataclass(frozen=True, eq=False, kw_only=True)
class PlantInstance(Instance):
    """A plan is one of `shop`: it has only the operations that are not fixed."""

    names: Names
    clock: Clock | None
    goal: Goal
    unit_of_value: Scale
    whole: Shop
    rows: list[Row]
    now: int
    fixed: Fixed
    remainder: Remainder
    old_plan: OldPlan | None
    dispatched: Valued
    kept_orders: Valued | None
    """With any rows: their machines' orders, and behind them the operations that have none."""
    horizon: int
    """Searches drop a plan that ends later, and up to it no value overflows. No proof may lean on it."""

    @property
    def shop(self) -> Shop:
        """What there is to decide."""
        return self.remainder.shop

    @property
    def objective(self) -> Objective:
        (name, weight), *others = self.goal.terms.items()
        return "weighted_sum" if others or weight != 1 else cast(Objective, name)

    @property
    def value_scale(self) -> Scale:
        return self.unit_of_value

    @cached_property
    def earliest_ends(self) -> Ints:
        """[operation] of `shop`"""
        return np.array(earliest_ends(self.shop), np.int64)

    def keep_times(self, builder: ScheduleBuilder) -> None:
        """Of a plan that every report needs, so that it is timed only once."""
        self._known_times.append(
            (builder.plan(), _columns(builder, builder.order, self.remainder.operations))
        )

    def timetable(self, plan: Plan) -> Timetable:
        """The rows are by start, as far as each machine's order allows."""
        free = next((rows for known, rows in self._known_times if np.array_equal(known, plan)), None)
        if free is None:
            builder = build_schedule(self.shop, plan)
            free = _columns(builder, builder.order, self.remainder.operations)
        rows = np.hstack([self._fixed_times, free])
        operation, machine, start, end, changeover = rows[:, _by_start(rows[1], rows[2])]
        job = self.whole.job_of[operation]
        by_start = job[np.sort(np.unique(job, return_index=True)[1])]
        timetable = Timetable(by_start, job, machine, start, end, operation=operation, changeover=changeover)
        if self.whole.same_order:
            return timetable._replace(sequence=self._common_order(Schedule(self.whole, timetable)))
        return timetable

    def checked(self, timetable: Timetable) -> int:
        """Reported work may overlap and lie before the origin, so the plant's own check does it all."""
        return self.verify(timetable)

    def verify(self, timetable: Timetable) -> int:
        shop, schedule = self.whole, Schedule(self.whole, timetable)
        require(np.array_equal(np.sort(timetable.sequence), np.arange(shop.jobs)), "A job is missing.")
        require((timetable.job == shop.job_of[timetable.operation]).all(), "An operation has the wrong job.")
        check(schedule, list(self.fixed.rows.values()), self.now)
        if shop.same_order:
            require((timetable.sequence == self._common_order(schedule)).all(), "The sequence is another.")
        ends = schedule.job_end.tolist()
        costs = replace(shop.costs, least_makespan=min(ends))
        return costs.value(ends, shop.due, sum(schedule.changeover.tolist()), schedule.changes)

    def root_bound(self) -> int:
        return root_bound(self.shop, self.earliest_ends, self.horizon)

    def baseline(self) -> int | None:
        return self.kept_orders.value if self.kept_orders and self.initial_plan is not None else None

    def as_planned(self) -> Instance:
        if self.rows and self.initial_plan is None:
            missing = np.flatnonzero(self.whole.old_machine == NONE).tolist()
            operations = listing(missing, 3, self.names.operation)
            detail = (
                f"To be evaluated, initial_schedule needs a row for every operation. It lacks {operations}."
            )
            raise Refusal(Fault(("initial_schedule",), detail))
        return self

    def extend(self, operations: list[Operation], machines: list[MachineUse], timetable: Timetable) -> None:
        tables = self._tables(timetable)
        tables.extend_operations(operations, cast(Ints, timetable.operation), self.fixed.rows)
        tables.extend_machines(machines)

    def details(self, plan: Plan, timetable: Timetable) -> dict[str, Any]:
        tables = self._tables(timetable)
        alone = np.array(self.fixed.builder.job_end, np.int64)
        alone[self.remainder.jobs] = self.earliest_ends[self.shop.first_operation[1:] - 1]
        reasons = Reasons(tables.schedule, self.names, tables.units)
        settled = np.setdiff1d(np.arange(self.whole.jobs), self.remainder.jobs).tolist()
        running = bool(self.now or self.fixed.rows)
        centres = tables.work_centres()
        return {
            "kpis": tables.kpis(self.goal),
            "jobs": reasons.explain(tables.jobs(), alone, set(settled), running=running),
            "work_centres": centres,
            "bottleneck": max(centres, key=lambda centre: centre["load"])["id"],
            "critical_path": critical_path(tables.schedule, self.names, self.fixed.rows),
            "dispatch": {
                "value": self.value_scale.number(self.dispatched.value),
                "kpis": self._tables(self.timetable(self.dispatched.plan)).kpis(self.goal),
            },
            "changed": tables.changed(self.rows) if self.rows else None,
        }

    def report_seconds(self) -> float:
        shop = self.whole
        per_job = _SECONDS_PER_REASON * int((shop.due != NO_DUE).sum())
        return _SECONDS_PER_OPERATION * shop.operations + per_job + _SECONDS_PER_MACHINE * shop.machines

    def id_characters(self) -> int:
        names = self.names
        jobs = np.diff(self.whole.first_operation) @ [*map(len, names.jobs)]
        return (
            int(jobs)
            + sum(map(len, names.operations))
            + len(names.operations) * max(map(len, names.machines))
        )

    @cached_property
    def _known_times(self) -> list[tuple[Plan, Ints]]:
        return []

    @cached_property
    def _fixed_times(self) -> Ints:
        if not self.fixed.order:
            return np.zeros((5, 0), np.int64)
        return _columns(self.fixed.builder, self.fixed.order, np.arange(self.whole.operations))

    def _tables(self, timetable: Timetable) -> Tables:
        units = Units.reaching(self.scale, self.clock, int(timetable.end.max()))
        return Tables(Schedule(self.whole, timetable), self.names, units)

    def _common_order(self, schedule: Schedule) -> Ints:
        facts = [operation for operation, row in self.fixed.rows.items() if row.is_fact]
        try:
            return np.array(schedule.job_order(self.remainder.predecessors, facts), np.int64)
        except Circle:
            raise Unsound("The machines take the jobs in different orders.") from None


def _columns(builder: ScheduleBuilder, order: list[int], numbers: Ints) -> Ints:
    """[5, row]: operation, machine, start, end and changeover."""
    own = np.array(order, np.int64)
    choice, *times = np.array([builder.choice, builder.start, builder.end, builder.changeover], np.int64)[
        :, own
    ]
    return np.array([numbers[own], builder.shop.machine[choice], *times])


def _by_start(machine: Ints, start: Ints) -> Ints:
    """A fixed operation can slip past a fact that is after it on its machine, and stays before it."""
    rows = np.argsort(machine, kind="stable")
    keys = start[rows]
    for own in np.split(keys, np.flatnonzero(np.diff(machine[rows])) + 1):
        np.maximum.accumulate(own, out=own)
    return rows[np.argsort(keys, kind="stable")]
