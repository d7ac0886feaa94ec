"""The Result's rows for a plant's operations, machines, jobs and changes."""

from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.plant_rows import Change, JobOutcome, Kpis, WorkCentre
from solvers.core.schedules.result import MachineUse, Operation
from solvers.core.values.scaling import Scale
from solvers.plant.answer.units import Units
from solvers.plant.names import Names
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.objective import NO_DUE, Goal
from solvers.plant.rules.resources import MILLION
from solvers.plant.rules.schedule import Schedule
from solvers.plant.rules.shop import NONE


class Tables:
    def __init__(self, schedule: Schedule, names: Names, units: Units) -> None:
        self.schedule, self.units = schedule, units
        self._names, self._scale = names, units.scale

    def extend_operations(self, rows: list[Operation], operations: Ints, fixed: dict[int, Row]) -> None:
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
        changing, starts = (
            [rows[place] for place in places.tolist()],
            self.schedule.first_moments[operations[places]],
        )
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
        weighted = partial(self._weighted, goal)
        kpis = Kpis(
            makespan=scale.number(schedule.end.max()),
            tardiness=weighted(schedule.tardiness, scale),
            late_jobs=weighted(np.sign(schedule.tardiness), Scale(1, 1, False)),
            max_tardiness=scale.number(schedule.tardiness.max()),
            flow_time=weighted(schedule.job_end - schedule.shop.release, scale),
            changeover=scale.number(sum(schedule.changeover.tolist())),
            changes=schedule.changes,
        )
        # Without floor rules these terms are 0, but an objective may name them.
        for term in goal.terms.keys() - kpis.keys():
            kpis[term] = 0  # type: ignore[literal-required]
        return kpis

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
        reordered = self._reordered()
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
                kind="machine"
                if row.machine != machine[row.operation]
                else "order"
                if reordered[row.operation]
                else "time",
            )
            for row in moved
        ]
        self.units.stamp(rows, "start_at", np.array([start[row.operation] for row in moved], np.int64))
        self.units.stamp(rows, "old_start_at", np.array([row.start for row in moved], np.int64))
        return rows

    def _reordered(self) -> list[bool]:
        """[operation]: among those with a row, it has another predecessor on its machine."""
        shop, reordered = self.schedule.shop, np.zeros(self.schedule.shop.operations, bool)
        for own, ordered in zip(self.schedule.lists, shop.ordered, strict=True):
            own = own[shop.old_machine[own] != NONE]
            reordered[own] = ordered & (shop.old_previous[own] != np.append(NONE, own)[:-1])
        return list(reordered.tolist())

    def _keep_orders(self, rows: list[Operation], operations: Ints) -> None:
        """So that a Result that is posted back has its machines' orders, also where their starts do not."""
        start = self.schedule.start
        earliest = start.copy()
        for own in self.schedule.lists:
            earliest[own[::-1]] = np.minimum.accumulate(start[own[::-1]])
        for place in np.flatnonzero((earliest < start)[operations]).tolist():
            rows[place]["order_start"] = self._scale.number(earliest[operations[place]])

    def _weighted(self, goal: Goal, figures: Ints, unit: Scale) -> int | float:
        """The sum over the jobs."""
        weights = (weight.numerator * MILLION // weight.denominator for weight in goal.weights)
        total = sum(weight * figure for weight, figure in zip(weights, figures.tolist(), strict=True))
        return self._in_millionths(total, unit)

    @staticmethod
    def _in_millionths(total: int, unit: Scale) -> int | float:
        exact = Fraction(total * unit.numerator, unit.denominator * MILLION)
        return int(exact) if exact.denominator == 1 else float(exact)

    @cached_property
    def _span(self) -> Ints:
        """From the first changeover or operation to the last end."""
        return np.array([self.schedule.first_moments.min(), self.schedule.end.max()])

    def _worked(self) -> Ints:
        """[operation]: its open time. Where reports overlap, the time counts once."""
        schedule = self.schedule
        return schedule.open_before(schedule.end) - schedule.open_before(
            np.maximum(schedule.start, schedule.covered)
        )

    @cached_property
    def _use(self) -> list[tuple[int, int, int]]:
        """[machine]: its open time in the span, as busy, changeover and idle."""
        use, worked = [], self._worked()
        for (own, stretches), unlimited in zip(
            self.schedule.machines(), self.schedule.shop.unlimited, strict=True
        ):
            busy, changeover = int(worked[own].clip(0).sum()), int(self.schedule.changeover[own].sum())
            rest = int(np.diff(stretches.open_before(self._span))[0]) - busy
            changeover = min(changeover, rest) if unlimited else changeover
            use.append((busy, changeover, rest - changeover))
        return use
