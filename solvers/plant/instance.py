"""A plant's instance: the timing of a plan and its check, in plain Python and NumPy."""

from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple, cast

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.schedules.instance import Instance, Timetable, Unsound, require
from solvers.core.schedules.plant_rows import Gain, Lateness
from solvers.core.schedules.result import MachineUse, Objective, Operation
from solvers.core.values.clock import Clock
from solvers.core.values.faults import Fault, Refusal
from solvers.core.values.scaling import Scale
from solvers.plant.answer.critical_path import critical_path
from solvers.plant.answer.delays import Delays
from solvers.plant.answer.floor_tables import FloorTables
from solvers.plant.answer.metadata import Metadata, with_metadata
from solvers.plant.answer.obstacles import Obstacles
from solvers.plant.answer.progress import add_progress, progress_details
from solvers.plant.answer.reasons import Reasons
from solvers.plant.answer.tables import Tables
from solvers.plant.answer.timetable import timetable_of
from solvers.plant.answer.units import Units
from solvers.plant.bounds.root import root_bound
from solvers.plant.check import check
from solvers.plant.fields import Fields
from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.floor.schedule import FloorSchedule, schedule_of
from solvers.plant.floor.shifting import settle
from solvers.plant.hand_rules.earliest_due_date import earliest_due_date
from solvers.plant.names import Names, listing
from solvers.plant.replanning.completion import OldPlan
from solvers.plant.replanning.fixed import Fixed
from solvers.plant.replanning.progress import Progress
from solvers.plant.replanning.remainder import Remainder
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.builder import ScheduleBuilder
from solvers.plant.rules.earliest_ends import earliest_ends
from solvers.plant.rules.features import LIMITS
from solvers.plant.rules.objective import NO_DUE, Goal
from solvers.plant.rules.precedence import Circle
from solvers.plant.rules.schedule import Schedule
from solvers.plant.rules.shop import NONE, Shop

_SECONDS_PER_OPERATION = 2e-5
_SECONDS_PER_FLOOR_OPERATION = 5e-5
_SECONDS_TO_PLAN_BACKWARDS = 5e-5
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
    progress: Progress | None
    fields: Fields
    """Those that `names` numbers. With progress they lack the blocked work."""
    fixed: Fixed
    remainder: Remainder
    old_plan: OldPlan | None
    by_dispatch: ScheduleBuilder
    by_rows: ScheduleBuilder | None
    """With any rows: their machines' orders, and behind them the operations that have none."""
    metadata: Metadata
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

    @cached_property
    def dispatched(self) -> Valued:
        return self._kept(self.backwards(self.by_dispatch))

    @cached_property
    def earliest_due_date(self) -> Valued:
        return self._kept(self.backwards(earliest_due_date(self.shop)))

    @cached_property
    def kept_orders(self) -> Valued | None:
        return self._kept(self.by_rows) if self.by_rows else None

    def backwards(self, builder: ScheduleBuilder) -> ScheduleBuilder:
        """Where earliness counts, with all work as late as it can be."""
        if isinstance(builder, FloorBuilder) and self.shop.costs.earliness.any():
            settle(builder, self.horizon)
        return builder

    def timetable(self, plan: Plan) -> Timetable:
        """The rows are by start, as far as each machine's order allows."""
        known = next((builder for own, builder in self._known if np.array_equal(own, plan)), None)
        timetable = timetable_of(self.whole, self.fixed, self.remainder, plan, known)
        if self.whole.same_order:
            return timetable._replace(sequence=self._common_order(self._schedule(timetable)))
        return timetable

    def checked(self, timetable: Timetable) -> int:
        """Reported work may overlap and lie before the origin, so the plant's own check does it all."""
        return self.verify(timetable)

    def verify(self, timetable: Timetable) -> int:
        shop, schedule = self.whole, schedule_of(self.whole, timetable)
        require(np.array_equal(np.sort(timetable.sequence), np.arange(shop.jobs)), "A job is missing.")
        require((timetable.job == shop.job_of[timetable.operation]).all(), "An operation has the wrong job.")
        check(schedule, self.fixed, self.now)
        if shop.same_order:
            require((timetable.sequence == self._common_order(schedule)).all(), "The sequence is another.")
        return self._value(schedule, schedule.changes)

    def root_bound(self) -> int:
        return root_bound(self.shop, self.earliest_ends, self.horizon)

    def highest_bound(self) -> int | None:
        shop = self.shop
        return shop.costs.value([0] * shop.jobs, shop.due, 0, 0) if self.remainder.is_narrowed else None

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
        with_metadata(operations, self.metadata.operations, cast(Ints, timetable.operation).tolist())
        with_metadata(machines, self.metadata.machines)
        if self.progress:
            add_progress(operations, machines, cast(Ints, timetable.operation), self.progress)

    def details(self, plan: Plan, timetable: Timetable) -> dict[str, Any]:
        tables = self._tables(timetable)
        alone = np.array(self.fixed.builder.job_end, np.int64)
        alone[self.remainder.jobs] = self.earliest_ends[self.shop.first_operation[1:] - 1]
        schedule, fixed = tables.schedule, self.fixed.rows
        obstacles = Obstacles(schedule, fixed, self.now) if isinstance(schedule, FloorSchedule) else None
        reasons = Reasons(schedule, Delays(schedule, obstacles), self.names, tables.units)
        settled = np.setdiff1d(np.arange(self.whole.jobs), self.remainder.jobs).tolist()
        running = bool(self.now or self.fixed.rows)
        jobs = reasons.explain(tables.jobs(), alone, set(settled), running=running)
        centres = tables.work_centres()
        resources = tables.resources() if isinstance(tables, FloorTables) else []
        limited = [one for one in centres if not self.whole.unlimited[self.names.pools[one["id"]]].any()]
        loads = [(one["load"], one["id"]) for own in (limited, resources) for one in own]
        has_limits = isinstance(tables, FloorTables) and self.whole.features & LIMITS
        return {
            "kpis": tables.kpis(self.goal),
            "jobs": with_metadata(jobs, self.metadata.jobs),
            "work_centres": centres,
            "resources": with_metadata(resources, self.metadata.resources) or None,
            "bottleneck": max(loads, key=itemgetter(0), default=(0, None))[1],
            "violations": cast(FloorTables, tables).violations() if has_limits else None,
            "critical_path": critical_path(schedule, self.names, fixed, obstacles),
            "changed": tables.changed(self.rows) if self.rows else None,
            "metadata": self.metadata.request,
            **self._beside_hand_rules(tables),
            **(progress_details(jobs, self.progress) if self.progress else {}),
        }

    def report_seconds(self) -> float:
        shop = self.whole
        per_job = _SECONDS_PER_REASON * int((shop.due != NO_DUE).sum())
        each = _SECONDS_PER_OPERATION if shop.is_basic else _SECONDS_PER_FLOOR_OPERATION
        each += _SECONDS_TO_PLAN_BACKWARDS * bool(shop.costs.earliness.any())
        return each * shop.operations + per_job + _SECONDS_PER_MACHINE * shop.machines

    def id_characters(self) -> int:
        names = self.names
        jobs = np.diff(self.whole.first_operation) @ [*map(len, names.jobs)]
        return (
            int(jobs)
            + sum(map(len, names.operations))
            + len(names.operations) * max(map(len, names.machines))
        )

    @cached_property
    def _known(self) -> list[tuple[Plan, ScheduleBuilder]]:
        return []

    def _kept(self, builder: ScheduleBuilder) -> Valued:
        """For a plan that every report needs, so that it is timed only once."""
        self._known.append((builder.plan(), builder))
        return Valued(self._known[-1][0], builder.value())

    def _schedule(self, timetable: Timetable) -> Schedule:
        return schedule_of(self.whole, timetable)

    def _tables(self, timetable: Timetable) -> Tables:
        units = Units.reaching(self.scale, self.clock, int(timetable.end.max()))
        return (Tables if self.whole.is_basic else FloorTables)(self._schedule(timetable), self.names, units)

    def _beside_hand_rules(self, tables: Tables) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        figures = {}
        for name, (plan, value) in (
            ("dispatch", self.dispatched),
            ("earliest_due_date", self.earliest_due_date),
        ):
            own = self._tables(self.timetable(plan))
            fields[name] = {"value": self.value_scale.number(value), "kpis": own.kpis(self.goal)}
            figures[name] = self._lateness(own.schedule)
        better: Any = min(figures, key=lambda name: figures[name]["value"])
        return fields | {
            "gain": Gain(hand_rule=better, by_hand=figures[better], planned=self._lateness(tables.schedule))
        }

    def _lateness(self, schedule: Schedule) -> Lateness:
        """A hand rule does not try to keep the old plan, so no plan is charged for its changes here."""
        return Lateness(
            value=self.value_scale.number(self._value(schedule, 0)),
            late_orders=int(np.count_nonzero(schedule.tardiness)),
            time_late=self.scale.number(sum(schedule.tardiness.tolist())),
        )

    def _value(self, schedule: Schedule, changes: int) -> int:
        shop, ends = self.whole, schedule.job_end.tolist()
        value = replace(shop.costs, least_makespan=min(ends)).value(
            ends, shop.due, sum(schedule.changeover.tolist()), changes
        )
        return value + schedule.terms.value(shop) if isinstance(schedule, FloorSchedule) else value

    def _common_order(self, schedule: Schedule) -> Ints:
        facts = [operation for operation, row in self.fixed.rows.items() if row.is_fact]
        if self.progress:
            # What is reported goes before `same_order`, so it does not bind what is next on its machine.
            facts += [operation for operation, row in self.fixed.rows.items() if row.is_setting_up]
            facts += np.flatnonzero(np.isin(schedule.previous, facts)).tolist()
        try:
            return np.array(schedule.job_order(self.remainder.predecessors, facts), np.int64)
        except Circle:
            raise Unsound("The machines take the jobs in different orders.") from None
