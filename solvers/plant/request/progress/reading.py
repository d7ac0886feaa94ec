"""Reads the entries of `progress` and the old plan's rows, and repairs what is wrong within one entry."""

import math
from typing import Any

from solvers.core.schedules.plant_rows import Repair
from solvers.core.values.clock import FIRST_DATE, SECONDS, Clock, as_number
from solvers.core.values.faults import Fault, Refusal, quoted
from solvers.plant.fields.progress import ProgressEntry
from solvers.plant.fields.resources import Need
from solvers.plant.fields.rows import ScheduleRow
from solvers.plant.names import Names
from solvers.plant.request.dates import is_never, is_no_date
from solvers.plant.request.progress.bookings import Booking, Bookings, Number
from solvers.plant.request.rows import operation_of
from solvers.plant.request.times import Times
from solvers.plant.rules.shifts import DAY

_ROW_MOMENTS = ("start", "changeover_start", "actual_end", "reported_at")
_YEAR = 365 * DAY


def read_rows(bookings: Bookings, times: Times) -> None:
    """Rows whose job, operation or machine has gone are dropped. Of two for one operation, the last holds."""
    names = bookings.names
    rows: list[Any] = [dict(row) for row in bookings.fields["initial_schedule"]]
    for field in _ROW_MOMENTS:
        for row, number in zip(rows, times.row_numbers(rows, field), strict=True):
            row[field] = number
    times.check()
    first_date = _first_date(bookings.clock)
    for row in rows:
        operation = operation_of(row, names)
        if operation is not None and row["machine"] in names.machine_places and row["start"] >= first_date:
            row["uses"] = [use for use in row.get("uses") or () if use["resource"] in names.resource_places]
            bookings.rows[operation] = row


def read_entries(bookings: Bookings, entries: list[ProgressEntry]) -> None:
    """Raises Refusal for a text that is no timestamp."""
    names, latest, repeated = bookings.names, dict[int, int](), dict[int, None]()
    for place, entry in enumerate(entries):
        operation = operation_of(entry, names)
        if operation is None:
            bookings.repairs.append(_unknown(entry, names))
            continue
        if operation in latest:
            repeated[operation] = None
        latest[operation] = place
    for operation in repeated:
        bookings.repair("repeated", operation, "has several entries in progress. The last one holds.")
    first_date = _first_date(bookings.clock)
    for operation, place in sorted(latest.items(), key=lambda pair: pair[1]):
        entry = entries[place]
        booking = bookings.of[operation] = Booking(place, entry["state"])
        if booking.state != "waiting":
            _read_times(bookings, operation, entry, first_date)
            _read_amounts(bookings, operation, entry)
            _read_machine(bookings, operation, entry)
            booking.uses = _uses(bookings, operation, entry)
            _clip_remaining(bookings, operation)


def _unknown(entry: ProgressEntry, names: Names) -> Repair:
    job, operation = entry["job"], entry["operation"]
    lack = f"There is no job {quoted(job)}"
    if job in names.job_places:
        lack = f"Job {quoted(job)} has no operation {quoted(operation)}"
    message = f"{lack}, so its entry in progress was ignored."
    return Repair(code="unknown_work", job=job, operation=operation, message=message)


def _first_date(clock: Clock | None) -> float:
    return math.ceil(clock.number(FIRST_DATE)) if clock else -math.inf


def _read_times(bookings: Bookings, operation: int, entry: ProgressEntry, first_date: float) -> None:
    booking = bookings.of[operation]
    booking.start = _moment(bookings, operation, "start", entry.get("start"), first_date)
    booking.end = _moment(bookings, operation, "end", entry.get("end"), first_date)
    if booking.start is not None and booking.end is not None and booking.end < booking.start:
        bookings.repair(
            "clipped_time", operation, "has an end before its start. The end was moved to the start."
        )
        booking.end = booking.start
    if booking.is_under_way:
        booking.end = None


def _moment(
    bookings: Bookings, operation: int, field: str, sent: Number | str | None, first_date: float
) -> Number | None:
    if sent is None:
        return None
    clock, place = bookings.clock, bookings.of[operation].place
    if clock and is_no_date(sent):
        if not is_never(sent):
            bookings.repair("ignored_field", operation, f"has its {field} before 1900. It was ignored.")
            return None
        sent = math.inf
    try:
        moment = as_number(sent, clock)
    except ValueError as error:
        try:
            as_number(sent, clock and clock.model_copy(update={"timezone": None}))
        except ValueError:
            detail = f"The {field} in entry {place + 1} of progress: {error}"
            raise Refusal(Fault(("progress", place, field), detail)) from None
        # The text is sound, but falls in the hour in which the clocks change.
        bookings.repair("ignored_field", operation, f"has its {field} ignored: {error}")
        return None
    if moment > bookings.now:
        bookings.repair("clipped_time", operation, f"has its {field} after now. It was moved to now.")
    elif moment < first_date:
        bookings.repair("clipped_time", operation, f"has its {field} before 1900. It was moved to that year.")
    return min(max(moment, first_date), bookings.now)


def _read_amounts(bookings: Bookings, operation: int, entry: ProgressEntry) -> None:
    booking = bookings.of[operation]
    booking.remaining, booking.quantity_done = entry.get("remaining"), entry.get("quantity_done")
    if booking.remaining is not None and booking.remaining < 0:
        bookings.repair(
            "ignored_field", operation, f"has a remaining of {booking.remaining}. It counts as 0."
        )
        booking.remaining = 0
    done, quantity = booking.quantity_done, bookings.quantity(operation)
    if done is not None and not 0 <= done <= quantity:
        booking.quantity_done = min(max(done, 0), quantity)
        problem = f"has a quantity_done of {done}, but the job's quantity is {quantity}."
        bookings.repair("ignored_field", operation, f"{problem} It counts as {booking.quantity_done}.")


def _clip_remaining(bookings: Bookings, operation: int) -> None:
    """More than a year of work is a slip, or a system's number for "unknown". It could outlast a calendar."""
    booking, clock = bookings.of[operation], bookings.clock
    if not clock or booking.state == "done" or (booking.remaining or 0) * SECONDS[clock.unit] <= _YEAR:
        return
    problem = f"has a remaining of {booking.remaining}, which is more than a year. It counts as its whole"
    if booking.state == "setup":
        bookings.repair("ignored_field", operation, f"{problem} changeover.")
        booking.remaining = None
    elif (booking.remaining or 0) > (run := bookings.run(operation, booking.machine)):
        bookings.repair("ignored_field", operation, f"{problem} run, {run}.")
        booking.remaining = run


def _read_machine(bookings: Bookings, operation: int, entry: ProgressEntry) -> None:
    names, booking, named = bookings.names, bookings.of[operation], entry.get("machine")
    if named is not None and named not in names.machine_places:
        lack = "is a group" if named in names.groups else "the plant does not have"
        bookings.repair(
            "ignored_field",
            operation,
            f"names the machine {quoted(named)}, which {lack}. The name was ignored.",
        )
        named = None
    if named is None and operation in bookings.rows:
        named = _machine_of_row(bookings.rows[operation], booking, bookings.now)
        if booking.state == "done" and not bookings.ways_on(operation, names.machine_places.get(named or "")):
            named = None
    if named in names.machine_places:
        booking.machine = names.machine_places[named]
    elif len(machines := bookings.machines(operation)) == 1:
        booking.machine = machines[0]
    if booking.machine is None:
        if booking.is_under_way:
            bookings.interrupt(
                operation, "is under way, but on which machine is not known", "assumed_machine"
            )
    elif booking.state != "interrupted" and not bookings.ways_on(operation, booking.machine):
        problem = f"is on {names.machine(booking.machine)}, which is not among its choices."
        bookings.repair(
            "unplanned_machine", operation, f"{problem} It stays there, at its shortest duration."
        )


def _machine_of_row(row: ScheduleRow, booking: Booking, now: Number) -> str | None:
    """A Result that is posted back must not turn what it chose into a report."""
    start: Any = row["start"]
    is_as_before = row.get("actual_end") is not None or (booking.state != "done" and start >= now)
    return row["reported_machine"] if "reported_machine" in row and is_as_before else row["machine"]


def _uses(bookings: Bookings, operation: int, entry: ProgressEntry) -> list[Need]:
    names, uses = bookings.names, []
    for use in entry.get("uses") or ():
        if use["resource"] not in names.resource_places:
            lack = "is a skill" if use["resource"] in names.skills else "the plant does not have"
        elif _is_of_no_use(bookings, operation, names.resource_places[use["resource"]]):
            lack = "serves none of its needs on that machine"
        else:
            uses.append(use)
            continue
        problem = f"names the resource {quoted(use['resource'])}, which {lack}. The name was ignored."
        bookings.repair("ignored_field", operation, problem)
    row = bookings.rows.get(operation)
    is_as_planned = row and names.machine_places[row["machine"]] == bookings.of[operation].machine
    return uses or (list(row.get("uses") or ()) if row and is_as_planned else [])


def _is_of_no_use(bookings: Bookings, operation: int, resource: int) -> bool:
    """To work under way. The plan then gives the resource to other work, which the floor must be told."""
    booking = bookings.of[operation]
    if not booking.is_under_way or booking.machine is None:
        return False
    needs = bookings.needs(operation, booking.machine)
    needs += [need for way in bookings.ways_on(operation, booking.machine) for need in way.get("needs") or ()]
    return not any(resource in bookings.names.providers[need["resource"]] for need in needs)
