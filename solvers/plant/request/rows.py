"""Reads the rows of an initial schedule, with what they report."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.result import Operation
from solvers.core.values.faults import Fault, quoted, suggestion
from solvers.core.values.warnings import Coded
from solvers.plant.fields import Fields
from solvers.plant.fields.progress import ProgressEntry
from solvers.plant.fields.rows import ScheduleRow
from solvers.plant.names import Names, all_operations, listing, named, sentence
from solvers.plant.replanning.rows import Row, with_loads_reported
from solvers.plant.request.floor.rows import matched
from solvers.plant.request.references import unknown
from solvers.plant.request.times import Times
from solvers.plant.rules.shop import Shop

_MOMENTS = ("start", "changeover_start", "actual_end", "reported_at", "order_start")


def row_faults(fields: Fields, names: Names) -> Iterator[Fault]:
    first: dict[int, int] = {}
    for place, row in enumerate(fields["initial_schedule"]):
        operation = operation_of(row, names)
        for field, problem in _faults(row, operation, names):
            yield Fault(("initial_schedule", place, field), f"Row {place + 1} of initial_schedule: {problem}")
        if operation is not None and first.setdefault(operation, place) != place:
            rows = f"Rows {first[operation] + 1} and {place + 1} of initial_schedule"
            yield Fault(("initial_schedule", place), f"{rows} are both for {names.operation(operation)}.")


def operation_of(row: ScheduleRow | ProgressEntry, names: Names) -> int | None:
    return names.operation_places.get((names.job_places.get(row["job"], -1), row["operation"]))


def _faults(row: ScheduleRow, operation: int | None, names: Names) -> Iterator[tuple[str, str]]:
    job = names.job_places.get(row["job"])
    if job is None:
        yield "job", unknown("job", row["job"], names.jobs)
    elif operation is None:
        own = names.operations[names.first_operation[job] : names.first_operation[job + 1]]
        lack = f"job {quoted(row['job'])} has no operation {quoted(row['operation'])}"
        yield "operation", f"{lack}. It has {listing(own, 10, quoted)}."
    if row["machine"] in names.groups:
        yield "machine", f"{quoted(row['machine'])} is a group. A row names one machine."
    elif row["machine"] not in names.machine_places:
        yield "machine", unknown("machine", row["machine"], names.machines)
    for use in row.get("uses") or ():
        if use["resource"] in names.skills:
            yield "uses", f"{quoted(use['resource'])} is a skill. `uses` names the resource that has it."
        elif use["resource"] not in names.resource_places:
            yield "uses", unknown("resource", use["resource"], names.resources)
    reports = [field for field in ("actual_end", "remaining") if row.get(field) is not None]
    if len(reports) + (row.get("started") is False) > 1:
        yield reports[0], "a row reports at most one of actual_end, remaining and started: false."
    if (row.get("reported_at") is None) != (row.get("reported_remaining") is None):
        yield "reported_at", "reported_at and reported_remaining go together."


def _has_report(row: ScheduleRow) -> bool:
    return (
        row.get("actual_end") is not None or row.get("remaining") is not None or row.get("started") is False
    )


def _is_fact(row: ScheduleRow) -> bool:
    return row.get("started") is not False and (_has_report(row) or row.get("reported_at") is not None)


class RowReader:
    """For rows that have passed `row_faults`."""

    def __init__(self, fields: Fields, names: Names, times: Times) -> None:
        self._rows, self._names = fields["initial_schedule"], names
        self._operations = list(all_operations(fields)) if self._rows else []
        self._unmatched: list[int] = []
        self._is_fact = [*map(_is_fact, self._rows)]
        self._has_freeze = fields["freeze_until"] is not None
        self.operations = np.array([operation_of(row, names) for row in self._rows], np.int64)
        self.machines = np.array([names.machine_places[row["machine"]] for row in self._rows], np.int64)
        self._moments = [self._column(field, times) for field in _MOMENTS]
        self._remaining = times.lengths([row.get("remaining") or 0 for row in self._rows])
        self._reported = times.lengths([row.get("reported_remaining") or 0 for row in self._rows])
        present = ("now", "freeze_until")
        self._present = times.moments(
            [fields["now"], fields["freeze_until"]], lambda at: ((present[at],), present[at])
        )

    @property
    def now(self) -> int:
        return max(0, int(self._present[0]))

    def facts(self) -> Ints:
        """The operations that are reported as done or under way."""
        return self.operations.compress(self._is_fact)

    def done(self) -> Ints:
        return self.operations.compress([row.get("actual_end") is not None for row in self._rows])

    def ends(self, operations: int) -> Ints:
        """[operation]: its `actual_end`, or 0."""
        ends = np.zeros(operations, np.int64)
        ends[self.operations] = self._moments[_MOMENTS.index("actual_end")]
        return ends

    def rows(self, shop: Shop) -> list[Row]:
        now, freeze_until = self._present.tolist()
        choices = shop.choices(self.operations, self.machines)
        columns = [self.operations, self.machines, choices, *self._moments, self._remaining, self._reported]
        rows = []
        for place, (row, values) in enumerate(
            zip(self._rows, np.column_stack(columns).tolist(), strict=True)
        ):
            operation, machine, choice, start, changeover_start, actual_end, at, order, *lengths = values
            remaining, reported = lengths
            if row.get("order_start") is None or _has_report(row):
                order = start
            begins = start if row.get("changeover_start") is None else min(start, changeover_start)
            waiting = row.get("started") is False
            under_way = (max(0, now), remaining) if row.get("remaining") is not None else None
            if row.get("reported_at") is not None and not _has_report(row):
                under_way = (max(0, at), reported)
            fixed = self._is_fact[place] or bool(row.get("fixed"))
            fixed |= (self._has_freeze and begins < freeze_until) or (begins < now and not waiting)
            done = None if row.get("actual_end") is None else actual_end
            own = Row(place, operation, machine, choice, start, order, fixed, waiting, done, under_way)
            if not shop.is_basic:
                own = own._replace(
                    changeover_start=None if row.get("changeover_start") is None else changeover_start
                )
                own, is_matched = matched(row, own, shop, self._names)
                self._unmatched += [operation] * (not is_matched)
            rows.append(own)
        return with_loads_reported(shop, rows) if shop.capacity.any() else rows

    def faults(self, rows: list[Row], first_date: float) -> Iterator[Fault]:
        """`first_date` is the first tick that has a timestamp."""
        for row in rows:
            for field, problem in self._time_faults(row, first_date):
                subject = sentence(self._names.operation(row.operation))
                yield Fault(("initial_schedule", row.place, field), f"{subject} {problem}")

    def warnings(self, rows: list[Row]) -> Iterator[Coded]:
        known = ScheduleRow.__annotations__
        expected = known.keys() | Operation.__annotations__.keys()
        given = dict.fromkeys(chain.from_iterable(self._rows))
        if unread := [field for field in given if field not in expected]:
            hint = suggestion(unread[0], known) if len(unread) == 1 else ""
            yield Coded(
                "row_field_ignored", f"Nothing reads the {named('field', unread)} in initial_schedule.{hint}"
            )
        if self._unmatched:
            operations = listing(self._unmatched, 5, self._names.operation)
            yield Coded(
                "uses_ignored",
                f"Some `uses` in initial_schedule serve no need, and were ignored: those of {operations}.",
            )
        if early := [row for row in rows if self._rows[row.place].get("started") and not row.fixed]:
            operations = listing([row.operation for row in early], 5, self._names.operation)
            yield Coded(
                "started_ignored",
                f"started: true does not fix {operations}, whose start is not before now. Give `remaining`.",
            )

    def _time_faults(self, row: Row, first_date: float) -> Iterator[tuple[str, str]]:
        if row.choice < 0 and not self._is_pinned_elsewhere(row):
            yield "machine", f"does not have {self._names.machine(row.machine)} among its choices."
        if row.start < 0 and not (row.is_fact or row.waiting):
            yield (
                "start",
                "starts before the origin, as only one with actual_end, remaining or started: false may.",
            )
        elif row.start < first_date:
            yield "start", "starts before the year 1900. Check the unit and the origin."
        if row.actual_end is not None and row.actual_end > self._present[0]:
            yield "actual_end", "has an actual_end after now. Give now, or report what is remaining."
        if row.actual_end is not None and row.actual_end < row.start:
            yield "actual_end", "has an actual_end before its start."
        if row.under_way and row.start > row.under_way[0]:
            yield "start", "is reported as under way before its start. Give now, and its actual start."

    def _is_pinned_elsewhere(self, row: Row) -> bool:
        """A pin is newer than the row, and holds."""
        pinned = (self._operations[row.operation].get("pin") or {}).get("machine")
        return pinned is not None and not row.is_fact and row.machine not in self._names.pools[pinned]

    def _column(self, field: str, times: Times) -> Ints:
        return times.signed([number or 0 for number in times.row_numbers(self._rows, field)])
