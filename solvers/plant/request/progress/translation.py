"""Leads from a request with `progress`, or with an outage, to one that the shop can be built from."""

from itertools import filterfalse
from typing import Any, NamedTuple

from solvers.plant.fields import Fields
from solvers.plant.names import Names
from solvers.plant.replanning.progress import Down, Progress
from solvers.plant.request.choices import NoChoice
from solvers.plant.request.dates import is_no_date
from solvers.plant.request.floor.materials import Shortfall
from solvers.plant.request.goal import terms_of
from solvers.plant.request.progress import conflicts
from solvers.plant.request.progress.as_planned import book_rows
from solvers.plant.request.progress.bookings import Bookings
from solvers.plant.request.progress.hours import Hours
from solvers.plant.request.progress.outages import blocked_jobs, has_outage, read_outages
from solvers.plant.request.progress.reading import read_entries, read_rows
from solvers.plant.request.progress.rewriting import Rewriting
from solvers.plant.request.progress.shortages import short_jobs
from solvers.plant.request.ticks import InTicks, Reading, in_ticks
from solvers.plant.request.times import Times
from solvers.plant.rules.features import Feature


class Translated(NamedTuple):
    fields: Fields
    names: Names
    ticks: InTicks


def translated(fields: Fields, reading: Reading) -> Translated:
    """Raises Refusal."""
    names = Names(fields)
    if fields["progress"] is None and not has_outage(fields):
        return Translated(fields, names, in_ticks(fields, names, reading))
    return _Translation(fields, names, reading).result()


class _Translation:
    def __init__(self, fields: Fields, names: Names, reading: Reading) -> None:
        clock = reading.clock
        self._reading, self._times = reading, Times(clock)
        now = max(0, self._times.number(fields["now"], ("now",), "now"))
        self._down = read_outages(fields, names, self._times, now)
        bookings = self._bookings = Bookings(fields, names, clock, now)
        read_rows(bookings, self._times)
        read_entries(bookings, fields["progress"] or [])
        moments = (
            moment for one in fields["progress"] or () for moment in (one.get("start"), one.get("end"))
        )
        self._times.note(filterfalse(is_no_date, moments))
        starts: list[Any] = [one.start for one in bookings.of.values() if one.state != "done"]
        starts += [row["start"] for row in bookings.rows.values()] if fields["progress"] is None else []
        self._hours = Hours(fields, clock, min((one for one in starts if one is not None), default=now), now)
        if fields["progress"] is None:
            book_rows(bookings, self._hours)
        conflicts.assume_done(bookings)
        conflicts.share_machines(bookings, self._down)
        conflicts.share_resources(bookings, self._down, self._hours)
        self._pass_on_parts()

    def result(self) -> Translated:
        """Only the shop's own reading knows which ways can work, so it says what cannot go on."""
        bookings, stranded, short = self._bookings, set[int](), dict[int, str]()
        while True:
            conflicts.release_setups(bookings)
            self._pass_on_parts()
            try:
                return self._attempt(self._down, stranded, short)
            except Shortfall:
                if short or bookings.fields["progress"] is None:
                    raise
                blocked = blocked_jobs(bookings, self._down, stranded, {})
                if not (short := short_jobs(bookings, blocked, self._reading.new_jobs)):
                    raise
            except NoChoice as lost:
                if sum(map(self._eased, lost.operations)):
                    continue
                if self._down == Down():
                    raise
                self._require_outage_as_cause()
                stranded.update(lost.operations)

    def _pass_on_parts(self) -> None:
        if conflicts.pass_on_parts(self._bookings):
            self._reading = self._reading._replace(features=self._reading.features | Feature.OPERATION_PARTS)

    def _eased(self, operation: int) -> bool:
        """Repairs the booking of an operation that has no choice, if that may be the cause."""
        bookings, booking = self._bookings, self._bookings.of.get(operation)
        if booking and booking.is_under_way:
            bookings.interrupt(operation, "cannot go on with the machine and the resources that it has")
            return True
        if booking and bookings.operations[operation].get("unbroken"):
            run = bookings.run(operation, booking.machine)
            if (booking.remaining or 0) > run:
                problem = f"is unbroken, and has no room for a remaining of {booking.remaining}."
                bookings.repair("ignored_field", operation, f"{problem} It counts as its whole run, {run}.")
                booking.remaining = run
                return True
        return False

    def _require_outage_as_cause(self) -> None:
        """An operation that could not run even with nothing down is a fault of the request."""
        try:
            self._attempt(Down(), set(), {})
        except NoChoice:
            raise
        except ValueError:
            # What else is wrong may concern only the blocked work, as a lack of material does.
            return

    def _attempt(self, down: Down, stranded: set[int], short: dict[int, str]) -> Translated:
        bookings = self._bookings
        blocked = blocked_jobs(bookings, down, stranded, short) if stranded or short else {}
        rewriting = Rewriting(bookings, self._hours, blocked)
        fields = rewriting.fields()
        fields["objective"] = terms_of(bookings.fields, self._reading.features)
        begun = {
            number: bookings.of[operation]
            for number, operation in enumerate(rewriting.kept)
            if bookings.has_begun(operation)
        }
        progress = Progress(
            states={number: one.state for number, one in begun.items()} if rewriting.kept else {0: "done"},
            changeover_left={
                number: one.remaining
                for number, one in begun.items()
                if one.state == "setup" and one.remaining is not None
            },
            reported_machines={
                number: None if one.machine is None else bookings.names.machines[one.machine]
                for number, one in begun.items()
                if one.state == "interrupted" or one.machine is None
            },
            down=down,
            repairs=list(bookings.repairs),
            blocked=list(blocked.values()),
            is_empty=not rewriting.kept,
        )
        names = Names(fields)
        try:
            ticks = in_ticks(fields, names, self._reading, progress)
        except NoChoice as lost:
            raise NoChoice([rewriting.kept[one] for one in lost.operations], *lost.faults) from None
        warnings = list(dict.fromkeys([*ticks.warnings, *self._times.warnings()]))
        return Translated(fields, names, ticks._replace(warnings=warnings))
