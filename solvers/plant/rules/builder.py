"""Gives operations their times, one after another, each as early as the rules allow."""

from bisect import bisect_left

import numpy as np

from solvers.core.arrays import Plan
from solvers.core.schedules.instance import require
from solvers.plant.rules.open_time import PastTheLimit
from solvers.plant.rules.shop import NONE, Shop

CHANGEOVER_PENALTY = 3
"""In choosing a machine, a changeover counts this many times more: it also delays all that follows."""


class PastCalendar(Exception):
    """An operation cannot end within the limit of its machine's calendar."""

    def __init__(self, operation: int, machine: int) -> None:
        super().__init__(operation, machine)
        self.operation = operation
        self.machine = machine


class ScheduleBuilder:
    """The shop, with the operations that have been placed so far. `floor/builder.py` adds the floor rules."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.order: list[int] = []
        self.choice = [NONE] * shop.operations
        self.start = [0] * shop.operations
        self.end = [0] * shop.operations
        self.changeover = [0] * shop.operations
        self.job_end = shop.release.tolist()
        """[job]: the latest end of its placed operations."""
        self._free: list[int] = shop.free_from.tolist()
        self._used = [time.open_before(free) for time, free in zip(shop.open_times, self._free, strict=True)]
        """[machine]: its open ticks before it is free."""
        self.family: list[int] = shop.first_family.tolist()
        self.row: list[int] = shop.first_row.tolist()
        # A memoryview gives plain ints, several times as fast as an array does.
        self._job_of, self._first_operation = shop.job_of.data, shop.first_operation.data
        self._wait, self._unbroken, self._family = shop.wait.data, shop.unbroken.data, shop.family.data
        self._first_choice, self._machine = shop.first_choice.data, shop.machine.data
        self._duration = shop.duration.data
        self._cells, self._row, self._column, self._stay = (array.data for array in shop.changeovers)

    def ready(self, operation: int) -> int:
        """When its wait is over."""
        job = self._job_of[operation]
        ready: int = self.job_end[job]
        if operation == self._first_operation[job]:
            for part in self.shop.after[job]:
                ready = max(ready, self.job_end[part])
        return ready + self._wait[operation]

    def add(self, operation: int, machine: int = NONE) -> None:
        """Last on this machine, or on the one where it ends soonest."""
        if machine == NONE:
            self.place(operation, self.soonest(operation))
        else:
            first, end = self._first_choice[operation], self._first_choice[operation + 1]
            self.place(operation, bisect_left(self._machine, machine, first, end))

    def free_from(self, machine: int) -> int:
        return self._free[machine]

    def has_tools(self, operation: int, choice: int, moment: int) -> bool:
        """Whether the resources and materials of its run are free at this moment."""
        return True

    def place(self, operation: int, choice: int, not_before: int = 0) -> None:
        machine, family = self._machine[choice], self._family[operation]
        time = self.shop.open_times[machine]
        if self.family[machine] == family:
            changeover = self._stay[choice]
        else:
            changeover = self._cells[self.row[machine] + self._column[choice]]
        first = self._used[machine] + changeover
        if (ready := self.ready(operation)) < not_before:
            ready = not_before
        if ready > self._free[machine] and (waiting := time.open_before(ready)) > first:
            first = waiting
        try:
            start, end, self._used[machine] = time.run(
                first, self._duration[choice], self._unbroken[operation]
            )
        except PastTheLimit:
            raise PastCalendar(operation, machine) from None
        self.changeover[operation] = changeover
        self.note(operation, choice, start, end)
        self.family[machine], self.row[machine] = family, self._row[choice]
        self.job_end[self._job_of[operation]] = self._free[machine] = end

    def note(self, operation: int, choice: int, start: int, end: int) -> None:
        self.order.append(operation)
        self.choice[operation], self.start[operation], self.end[operation] = choice, start, end

    def hold(self, machine: int, until: int) -> None:
        if until > self._free[machine]:
            self._free[machine] = until
            self._used[machine] = self.shop.open_times[machine].open_before(until)

    def soonest(self, operation: int) -> int:
        """The first choice that ends soonest, with a penalty on its changeover."""
        first, last = self._first_choice[operation], self._first_choice[operation + 1]
        if last - first == 1:
            return first
        ready, unbroken, family = self.ready(operation), self._unbroken[operation], self._family[operation]
        machines, durations, free, set_up = self._machine, self._duration, self._free, self.family
        cells, rows, columns, open_times = self._cells, self.row, self._column, self.shop.open_times
        best, best_score = first, 2**65
        calendar, leader = None, (0, 0, 0)
        for choice in range(first, last):
            machine, duration = machines[choice], durations[choice]
            start = free[machine]
            if start + duration >= best_score:
                continue
            stays = set_up[machine] == family
            changeover = self._stay[choice] if stays else cells[rows[machine] + columns[choice]]
            start += changeover
            penalty = CHANGEOVER_PENALTY * changeover
            if (start if start > ready else ready) + duration + penalty >= best_score:
                continue
            time, begun = open_times[machine], self._used[machine] + changeover
            # On one calendar, what is no earlier, shorter or quicker to set up cannot do better.
            if time is calendar and begun >= leader[0] and duration >= leader[1] and changeover >= leader[2]:
                continue
            if ready > free[machine] and (waiting := time.open_before(ready)) >= begun:
                begun, earliest = waiting, 0
            else:
                earliest = begun
            try:
                score = time.run(begun, duration, unbroken)[1] + penalty
            except PastTheLimit:
                continue
            if score < best_score:
                best, best_score = choice, score
                calendar, leader = time, (earliest, duration, changeover)
        return best

    def plan(self) -> Plan:
        return self.shop.plan(np.array(self.order, np.int64), np.array(self.choice, np.int64))

    def value(self) -> int:
        """Once all operations are placed."""
        shop = self.shop
        return shop.costs.value(self.job_end, shop.due, sum(self.changeover), self.changes())

    def changes(self) -> int:
        old_machine, old_previous = self.shop.old_machine.data, self.shop.old_previous.data
        previous = [NONE] * self.shop.machines
        ordered, count = self.shop.ordered.data, 0
        for operation in self.order:
            if old_machine[operation] != NONE:
                machine = self._machine[self.choice[operation]]
                count += machine != old_machine[operation] or previous[machine] != old_previous[operation]
                previous[machine] = operation if ordered[machine] else NONE
        return count


def build_schedule(shop: Shop, plan: Plan) -> ScheduleBuilder:
    """For a shop without floor rules."""
    require(len(plan) == 2 * shop.operations, "The plan has the wrong length.")
    order, choice = shop.decisions(plan)
    require(
        np.array_equal(np.sort(order), np.arange(shop.operations)), "An operation is missing or repeated."
    )
    require((choice != NONE).all(), "An operation is on a machine that cannot do it.")
    builder = ScheduleBuilder(shop)
    for operation, chosen in zip(order.tolist(), choice[order].tolist(), strict=True):
        builder.place(operation, chosen)
    return builder
