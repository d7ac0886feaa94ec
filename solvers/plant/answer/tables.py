"""The Result's rows for a plant's operations, machines, jobs and changes."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.plant_rows import Change, JobOutcome, Kpis, WorkCentre
from solvers.core.schedules.result import MachineUse, Operation
from solvers.core.values.scaling import Scale
from solvers.plant.answer.units import Units
from solvers.plant.names import Names
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.objective import NO_DUE, Goal
from solvers.plant.rules.schedule import Schedule

_MILLION = 10**6


class Tables:
    def __init__(self, schedule: Schedule, names: Names, units: Units) -> None:
        self.schedule, self.units = schedule, units
        self._names, self._scale = names, units.scale

    def extend_operations(self, rows: list[Operation], operations: Ints, fixed: Mapping[int, Row]) -> None:
        number, changeover = self._scale.number, self.schedule.changeover[operations]
        for row, operation, length in zip(
            rows, operations.tolist(), self._scale.numbers(changeover), strict=True
        ):
            row["operation"] = self._names.operations[operation]
            row["changeover"] = length
            row["fixed"] = operation in fixed
            if not (report := fixed.get(operation)):
                continue
            if report.actual_end is not None:
                row["actual_end"] = number(report.actual_end)
            if report.under_way:
                row["reported_at"], row["reported_remaining"] = map(number, report.under_way)
        if fixed:
            self._keep_orders(rows, operations)
        places = np.flatnonzero(changeover)
        changing, starts = [rows[place] for place in places.tolist()], self._first_moments[operations[places]]
        for row, start in zip(changing, self._scale.numbers(starts), strict=True):
            row["changeover_start"] = start
        self.units.stamp(changing, "changeover_start_at", starts)

    def extend_machines(self, rows: list[MachineUse]) -> None:
        for row, (busy, changeover, idle) in zip(rows, self._use, strict=True):
            row["busy"], row["changeover"], row["idle"] = map(self._scale.number, (busy, changeover, idle))
            row["utilisation"] = busy / (busy + changeover + idle or 1)

    def work_centres(self) -> list[WorkCentre]:
        rows = []
        for centre in dict.fromkeys(self._names.centres):
            machines = self._names.pools[centre]
            busy, changeover, idle = map(sum, zip(*(self._use[machine] for machine in machines), strict=True))
            rows.append(
                WorkCentre(
                    id=centre,
                    machines=[self._names.machines[machine] for machine in machines],
                    busy=self._scale.number(busy),
                    changeover=self._scale.number(changeover),
                    idle=self._scale.number(idle),
                    load=(busy + changeover) / (busy + changeover + idle or 1),
                )
            )
        return rows

    def kpis(self, goal: Goal) -> Kpis:
        schedule, scale = self.schedule, self._scale
        weights = [weight.numerator * _MILLION // weight.denominator for weight in goal.weights]

        def weighted(figures: Ints, unit: Scale) -> int | float:
            total = sum(weight * figure for weight, figure in zip(weights, figures.tolist(), strict=True))
            exact = Fraction(total * unit.numerator, unit.denominator * _MILLION)
            return int(exact) if exact.denominator == 1 else float(exact)

        return Kpis(
            makespan=scale.number(schedule.end.max()),
            tardiness=weighted(schedule.tardiness, scale),
            late_jobs=weighted(np.sign(schedule.tardiness), Scale(1, 1, False)),
            max_tardiness=scale.number(schedule.tardiness.max()),
            flow_time=weighted(schedule.job_end - schedule.shop.release, scale),
            changeover=scale.number(sum(schedule.changeover.tolist())),
            changes=schedule.changes,
        )

    def jobs(self) -> list[JobOutcome]:
        schedule, due = self.schedule, self.schedule.shop.due
        columns = map(self._scale.numbers, (schedule.job_start, schedule.job_end, schedule.tardiness))
        rows = [
            JobOutcome(id=job, start=start, end=end, due=None, tardiness=tardiness)
            for job, start, end, tardiness in zip(self._names.jobs, *columns, strict=True)
        ]
        dated = np.flatnonzero(due != NO_DUE)
        for job, date in zip(dated.tolist(), self._scale.numbers(due[dated]), strict=True):
            rows[job]["due"] = date
        self.units.stamp(rows, "start_at", schedule.job_start)
        self.units.stamp(rows, "end_at", schedule.job_end)
        self.units.stamp([rows[job] for job in dated.tolist()], "due_at", due[dated])
        return rows

    def changed(self, old: list[Row]) -> list[Change]:
        names, number = self._names, self._scale.number
        machine, start = self.schedule.machine.tolist(), self.schedule.start.tolist()
        moved = [
            row for row in old if (row.machine, row.start) != (machine[row.operation], start[row.operation])
        ]
        rows = [
            Change(
                job=names.jobs[names.job_of[row.operation]],
                operation=names.operations[row.operation],
                machine=names.machines[machine[row.operation]],
                start=number(start[row.operation]),
                old_machine=names.machines[row.machine],
                old_start=number(row.start),
            )
            for row in moved
        ]
        self.units.stamp(rows, "start_at", np.array([start[row.operation] for row in moved], np.int64))
        self.units.stamp(rows, "old_start_at", np.array([row.start for row in moved], np.int64))
        return rows

    def _keep_orders(self, rows: list[Operation], operations: Ints) -> None:
        """So that a Result that is posted back has its machines' orders, also where their starts do not."""
        start = self.schedule.start
        earliest = start.copy()
        for own in self.schedule.lists:
            earliest[own[::-1]] = np.minimum.accumulate(start[own[::-1]])
        for place in np.flatnonzero((earliest < start)[operations]).tolist():
            rows[place]["order_start"] = self._scale.number(earliest[operations[place]])

    @cached_property
    def _first_moments(self) -> Ints:
        """[operation]: when its changeover starts, or else itself."""
        schedule = self.schedule
        counts = np.where(
            schedule.changeover > 0, schedule.open_before(schedule.start) - schedule.changeover, -1
        )
        return np.where(counts >= 0, schedule.moments_of(counts), schedule.start)

    @cached_property
    def _use(self) -> list[tuple[int, int, int]]:
        """[machine]: its open time from the first changeover or operation to the last end, in three parts."""
        schedule = self.schedule
        span = np.array([self._first_moments.min(), schedule.end.max()])
        # Where reports overlap, the time counts once.
        worked = schedule.open_before(schedule.end) - schedule.open_before(
            np.maximum(schedule.start, schedule.free)
        )
        use = []
        for own, stretches in schedule.machines():
            busy, changeover = int(np.maximum(worked[own], 0).sum()), int(schedule.changeover[own].sum())
            use.append((busy, changeover, int(np.diff(stretches.open_before(span))[0]) - busy - changeover))
        return use
