"""Times the fixed operations. They are ahead of all others, so no decision of the search can move them."""

from collections.abc import Callable, Iterator

from solvers.core.values.faults import Fault, Refusal
from solvers.core.values.warnings import Coded
from solvers.plant.names import Names, listing, sentence
from solvers.plant.replanning.rows import Row, previous_rows, waits_for
from solvers.plant.rules.builder import PastCalendar, ScheduleBuilder
from solvers.plant.rules.open_time import PastTheLimit
from solvers.plant.rules.precedence import Circle, in_order
from solvers.plant.rules.shop import Shop

_MOST_WARNINGS = 100


def circle_fault(names: Names, rows: dict[int, Row], operations: list[int]) -> Fault:
    members = [rows[operation] for operation in dict.fromkeys(operations) if operation in rows]
    shown = listing([f"{names.operation(row.operation)} (row {row.place + 1})" for row in members], 8)
    detail = (
        f"No schedule keeps the rows of initial_schedule together with the routes and `after`: {shown} "
        "wait for each other in a circle."
    )
    return Fault(("initial_schedule", members[0].place), detail)


class Fixed:
    """Each row is three steps: it gets its times, its machine moves on, and its job moves on.

    A reported fact gets its times without waiting, so facts may contradict the routes and each other.
    """

    follows_progress = False

    def __init__(self, shop: Shop, names: Names, lists: list[list[Row]], now: int) -> None:
        """`lists` has only the fixed rows. Raises Refusal or PastCalendar."""
        self.rows = {row.operation: row for own in lists for row in own}
        self.order = [row.operation for own in lists for row in own]
        """Machine after machine, in running order."""
        self._prepare(shop, lists)
        self.free_from = [0] * shop.machines
        """[machine]: the latest end of its rows."""
        self._shop, self._names, self._now = shop, names, now
        self._broken: dict[int, str] = {}
        self._previous = previous_rows(
            [own for own, free in zip(lists, shop.unlimited, strict=True) if not free]
        )
        self.worked_until: dict[int, int] = {}
        """For running work that keeps its machine for an earlier step: when its own work ends."""
        self._time_all()

    def _time_all(self) -> None:
        steps: list[Callable[[Row], None]] = [self._time, self._leave_machine, self._leave_job]
        try:
            for step in in_order(self._waits(), self._keys()):
                place, kind = divmod(step, len(steps))
                steps[kind](self.rows[self.order[place]])
        except Circle as circle:
            operations = [self.order[step // 3] for step in circle.members]
            raise Refusal(circle_fault(self._names, self.rows, operations)) from None

    def warnings(self, moment: Callable[[int], str]) -> Iterator[Coded]:
        names, start = self._names, self.builder.start
        frozen = (row for row in self.rows.values() if not row.is_setting_up)
        slipped = sorted(row for row in frozen if start[row.operation] != row.start)
        for row in slipped[:_MOST_WARNINGS]:
            subject = f"The fixed {names.operation(row.operation)} on {names.machine(row.machine)}"
            yield Coded(
                "fixed_row_slipped",
                f"{subject} slips from {moment(row.start)} to {moment(start[row.operation])}.",
            )
        if len(slipped) > _MOST_WARNINGS:
            yield Coded(
                "fixed_row_slipped",
                f"{len(slipped) - _MOST_WARNINGS:,} more fixed operations slip. `changed` lists them all.",
            )
        for operation, problem in sorted(self._broken.items())[:_MOST_WARNINGS]:
            yield Coded(
                "report_breaks_rule",
                f"{sentence(names.operation(operation))} is kept as reported, though it {problem}.",
            )
        if len(self._broken) > _MOST_WARNINGS:
            yield Coded(
                "report_breaks_rule",
                f"{len(self._broken) - _MOST_WARNINGS:,} more reported operations break a rule.",
            )

    def _prepare(self, shop: Shop, lists: list[list[Row]]) -> None:
        self.builder = ScheduleBuilder(shop)

    def _load(self, operation: int) -> list[Row]:
        """The rows that get their times in this operation's first step."""
        return [self.rows[operation]]

    def _keys(self) -> list[int] | None:
        """[step]: of those that could go next, the lowest does."""
        return None

    def _waits(self) -> list[list[int]]:
        step = {operation: 3 * place for place, operation in enumerate(self.order)}
        waits = []

        def of_job(operation: int) -> list[int]:
            return [step[earlier] + 2 for earlier in waits_for(self._shop, operation)]

        for operation in self.order:
            machine = [step[self._previous[operation]] + 1] if operation in self._previous else []
            load, times = self._load(operation), step[operation]
            first = machine + [earlier for row in load for earlier in of_job(row.operation)]
            is_given = load and self.rows[operation].is_fact
            waits += [[] if is_given else first, [times, *machine], [times, *of_job(operation)]]
        return waits

    def _time(self, row: Row) -> None:
        builder, time = self.builder, self._shop.open_times[row.machine]
        if row.actual_end is not None:
            builder.note(row.operation, row.choice, row.start, row.actual_end)
        elif row.under_way:
            since, remaining = row.under_way
            try:
                end = time.run(time.open_before(since), remaining, False)[1] if remaining else since
            except PastTheLimit:
                raise PastCalendar(row.operation, row.machine) from None
            builder.note(row.operation, row.choice, row.start, end)
        else:
            builder.hold(row.machine, self._now if row.waiting else 0)
            builder.place(row.operation, row.choice, row.start)

    def _leave_machine(self, row: Row) -> None:
        shop, builder, machine = self._shop, self.builder, row.machine
        end = builder.end[row.operation]
        if row.is_fact:
            if problem := self._against_machine(row, end):
                self._broken[row.operation] = problem
            builder.hold(machine, end)
            builder.family[machine] = int(shop.family[row.operation])
            builder.row[machine] = int(shop.changeovers.row[row.choice])
        if not shop.unlimited[machine]:
            self.free_from[machine] = max(self.free_from[machine], end)

    def _leave_job(self, row: Row) -> None:
        if not row.is_fact:
            return
        shop, builder, operation = self._shop, self.builder, row.operation
        job = shop.job_of[operation]
        is_first = operation == shop.first_operation[job]
        # The origin is no release: what ran before it broke no rule.
        if row.start < builder.ready(operation) and (waits_for(shop, operation) or builder.job_end[job] > 0):
            self._broken[operation] = "started before its job was ready for it"
        end = builder.end[operation]
        builder.job_end[job] = end if is_first else max(builder.job_end[job], end)

    def _overlaps(self, row: Row, end: int) -> bool:
        return max(row.start, 0) < min(self.free_from[row.machine], end)

    def _against_machine(self, row: Row, end: int) -> str | None:
        time, machine = self._shop.open_times[row.machine], self._names.machine(row.machine)
        start = max(row.start, 0)
        if self._overlaps(row, end):
            return f"overlaps earlier work on {machine}"
        if time.open_before(end) - time.open_before(start) < end - start:
            if self._shop.unbroken[row.operation]:
                return f"is unbroken and {machine} closes meanwhile"
            starts_closed = time.open_before(start + 1) == time.open_before(start) and row.start >= 0
            if starts_closed or (row.actual_end and time.open_before(end) == time.open_before(end - 1)):
                return f"ran while {machine} was closed"
        return None
