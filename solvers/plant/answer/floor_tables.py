"""What the floor rules add to the Result's rows."""

from fractions import Fraction
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.plant_rows import Kpis, ResourceUse, Use, Violation
from solvers.core.schedules.result import Operation
from solvers.core.values.faults import quoted
from solvers.core.values.scaling import Scale
from solvers.plant.answer.tables import Tables
from solvers.plant.floor.schedule import FloorSchedule
from solvers.plant.names import sentence
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.objective import Goal
from solvers.plant.rules.resources import CHANGEOVER, DURING, MILLION, shown
from solvers.plant.rules.shop import NONE

_DURING: dict[int, Any] = {number: name for name, number in DURING.items()}


class FloorTables(Tables):
    schedule: FloorSchedule

    def extend_operations(self, rows: list[Operation], operations: Ints, fixed: dict[int, Row]) -> None:
        super().extend_operations(rows, operations, fixed)
        shop, times = self.schedule.shop, self.schedule.times
        places = np.flatnonzero(times.changeover[operations])
        changing, ends = [rows[place] for place in places.tolist()], times.changeover_end[operations[places]]
        for row, end in zip(changing, self._scale.numbers(ends), strict=True):
            row["changeover_end"] = end
        self.units.stamp(changing, "changeover_end_at", ends)
        loads: dict[tuple[int, int], int] = {}
        for place in np.flatnonzero(shop.capacity[self.schedule.machine[operations]]).tolist():
            load = int(self.schedule.machine[operations[place]]), int(times.start[operations[place]])
            rows[place]["oven_load"] = loads.setdefault(load, len(loads) + 1)
        for place, alternative in enumerate(shop.alternative[times.choice[operations]].tolist()):
            if alternative != NONE:
                rows[place]["alternative"] = alternative
        needs, is_leader = shop.needs[times.choice].tolist(), self.schedule.is_leader.tolist()
        for row, operation in zip(rows, operations.tolist(), strict=True):
            has_uses = times.uses[operation] and is_leader[operation]
            if has_uses and (
                uses := self._uses(needs[operation], times.uses[operation], bool(row["changeover"]))
            ):
                row["uses"] = uses

    def resources(self) -> list[ResourceUse]:
        schedule, resources, rows = self.schedule, self.schedule.shop.resources, []
        for text, holds, count, time in zip(
            self._names.resources, schedule.holds, resources.count, resources.open_times, strict=True
        ):
            open_before = time.stretches(int(self._span[1])).open_before
            held = open_before(holds[:, 2]) - open_before(holds[:, 1])
            busy = sum(
                ticks * quantity for ticks, quantity in zip(held.tolist(), holds[:, 3].tolist(), strict=True)
            )
            room = count * int(np.diff(open_before(self._span))[0])
            rows.append(
                ResourceUse(
                    id=text,
                    count=shown(count),
                    busy=self._in_millionths(busy, self._scale),
                    idle=self._in_millionths(room - busy, self._scale),
                    load=busy / (room or 1),
                )
            )
        return rows

    def kpis(self, goal: Goal) -> Kpis:
        kpis, terms = super().kpis(goal), self.schedule.terms
        cost = sum(terms.cost.tolist()) * goal.cost_unit * MILLION
        kpis["cost"] = self._in_millionths(int(Fraction(cost)), Scale(1, 1, False))
        kpis["earliness"] = self._weighted(goal, terms.earliness, self._scale)
        kpis["excess"] = self._scale.number(terms.excess)
        return kpis

    def violations(self) -> list[Violation]:
        """Job after job."""
        names, terms, length = self._names, self.schedule.terms, self.units.length
        found: list[tuple[int, Violation]] = []
        lasts = self.schedule.shop.first_operation[1:] - 1
        limit: Any
        for limit, ticks, words in (
            ("max_wait", terms.max_wait, "{operation} waits {by} longer than its max_wait allows."),
            ("pin", terms.pin, "{operation} starts {by} after its pin."),
            ("deadline", terms.deadline, "job {job} ends {by} after its deadline."),
        ):
            for place in np.flatnonzero(ticks).tolist():
                operation, by = int(lasts[place]) if limit == "deadline" else place, int(ticks[place])
                job = names.jobs[names.job_of[operation]]
                message = sentence(
                    words.format(operation=names.operation(operation), job=quoted(job), by=length(by))
                )
                violation = Violation(
                    job=job,
                    operation=names.operations[operation],
                    limit=limit,
                    by=self._scale.number(by),
                    message=message,
                )
                found.append((operation, violation))
        return [violation for _, violation in sorted(found, key=lambda pair: pair[0])]

    def _uses(self, needs: int, uses: tuple[int, ...], has_changeover: bool) -> list[Use]:
        pairs = zip(self.schedule.shop.resources.need_lists[needs].needs, uses, strict=True)
        return [
            Use(
                resource=self._names.resources[resource],
                quantity=shown(need.quantity),
                during=_DURING[need.during],
            )
            for need, resource in pairs
            if has_changeover or need.during != CHANGEOVER
        ]

    def _worked(self) -> Ints:
        """A pause for an absent resource is no work, and work that is side by side counts once."""
        schedule = self.schedule
        begins = np.maximum(schedule.start, schedule.covered)
        joint = schedule.run_time.open_before(schedule.end) - schedule.run_time.open_before(begins)
        return np.where(schedule.shop.unlimited[schedule.machine], super()._worked(), joint)
