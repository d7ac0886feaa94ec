"""Writes repaired bookings into a request's own fields: its operations, its machines and its rows."""

from typing import Any, cast

from solvers.core.schedules.plant_rows import Blocked
from solvers.plant.fields import Fields
from solvers.plant.names import families, ways
from solvers.plant.request.choices import run_of
from solvers.plant.request.progress.bookings import Booking, Bookings, Number
from solvers.plant.request.progress.hours import Hours
from solvers.plant.request.progress.rest import rest_of, share_left
from solvers.plant.rules.shop import NONE

_OF_A_WAY = ("machine", "duration", "per_piece", "alternatives")

_BEFORE_THE_ORIGIN = {"start": -1, "end": 0}
"""A period that closes nothing. It keeps the others' places in their list, by which faults name them."""


class Rewriting:
    def __init__(self, bookings: Bookings, hours: Hours, blocked: dict[int, Blocked]) -> None:
        self._bookings, self._hours, self._blocked = bookings, hours, blocked
        self._has_progress = bookings.fields["progress"] is not None
        job_of = bookings.names.job_of
        self.kept = [
            operation
            for operation in range(len(job_of))
            if job_of[operation] not in blocked or self._state(operation) in ("done", "running")
        ]
        """The operations that stay, by their numbers in the request as it was sent."""
        # With the blocked jobs last, the others have the numbers of their places in the Result.
        self.kept.sort(key=lambda operation: job_of[operation] in blocked)

    def fields(self) -> Fields:
        bookings = self._bookings
        routes: dict[int, list[int]] = {}
        for operation in self.kept:
            routes.setdefault(bookings.names.job_of[operation], []).append(operation)
        rewritten: Any = {
            "jobs": [self._job(job, route) for job, route in routes.items()],
            "machines": self._machines(),
            "resources": [*map(self._with_ended_outages, bookings.fields["resources"])],
            "initial_schedule": self._rows(),
        }
        return cast(Fields, {**bookings.fields, **rewritten, **({} if routes else self._stand_in())})

    def _stand_in(self) -> dict[str, Any]:
        """One operation that was done at the origin, and costs nothing."""
        job, machine = self._bookings.names.jobs[0], self._bookings.names.machines[0]
        return {
            "jobs": [{"id": job, "weight": 0, "operations": [{"machine": machine, "duration": 1}]}],
            "initial_schedule": [
                {"job": job, "operation": "1", "machine": machine, "start": 0, "actual_end": 0}
            ],
        }

    def _state(self, operation: int) -> str | None:
        return self._bookings.of[operation].state if operation in self._bookings.of else None

    def _job(self, job: int, route: list[int]) -> dict[str, Any]:
        bookings = self._bookings
        own: dict[str, Any] = {**bookings.fields["jobs"][job], "id": bookings.names.jobs[job]}
        own["operations"] = [
            self._operation(one) if bookings.has_begun(one) else bookings.operations[one] for one in route
        ]
        if job in self._blocked:
            own |= {"due": None, "deadline": None, "weight": 0, "after": None}
        if self._state(route[0]) in ("done", "running", "interrupted"):
            own["after"] = None
        return own

    def _operation(self, operation: int) -> dict[str, Any]:
        """One that has begun waits for nothing more. Its limits count only by times that were reported."""
        bookings, booking = self._bookings, self._bookings.of[operation]
        own: dict[str, Any] = {**bookings.operations[operation], "id": bookings.names.operations[operation]}
        before = (
            bookings.of.get(operation - 1)
            if operation > bookings.route(bookings.names.job_of[operation]).start
            else None
        )
        if booking.state == "setup":
            if own.get("pin"):
                own["pin"] = {"start": own["pin"].get("start")}
        else:
            own.pop("after", None)
            own.pop("release", None)
            has_start = booking.start is not None and booking.state != "interrupted"
            if own.get("pin") and not has_start:
                own["pin"] = {"machine": own["pin"].get("machine")}
            if not (
                has_start
                and before
                and before.state == "done"
                and before.place != NONE
                and before.end is not None
            ):
                own.pop("max_wait", None)
        if booking.state == "interrupted":
            if before is None or before.state == "done":
                own.pop("wait_before", None)
            return self._shortened(operation, own)
        if booking.machine is not None and not bookings.ways_on(operation, booking.machine):
            own = {field: value for field, value in own.items() if field not in (*_OF_A_WAY, "pin")}
            own |= {
                "machine": bookings.names.machines[booking.machine],
                "duration": bookings.run(operation, None),
            }
            if bookings.fields["machines"][booking.machine].get("capacity"):
                own.pop("needs", None)
            elif bookings.operations[operation].get("alternatives"):
                own["needs"] = [
                    *(own.get("needs") or ()),
                    *(bookings.way(operation, None).get("needs") or ()),
                ]
        return own

    def _shortened(self, operation: int, own: dict[str, Any]) -> dict[str, Any]:
        """With the same share of its run left on each of its machines."""
        bookings = self._bookings
        share, quantity = share_left(bookings, operation, self._hours), bookings.quantity(operation)
        rests = [
            {"duration": self._rest(operation, run_of(way, quantity), share), "per_piece": None}
            for way in ways(bookings.operations[operation])
        ]
        if own.get("alternatives") is None:
            return own | rests[0]
        return own | {
            "alternatives": [way | rest for way, rest in zip(own["alternatives"], rests, strict=True)]
        }

    def _rest(self, operation: int, run: Number, share: Any) -> Number:
        bookings, booking = self._bookings, self._bookings.of[operation]
        is_exact = booking.remaining is not None and run == bookings.run(operation, booking.machine)
        return rest_of(run, share, bookings.clock, is_exact=is_exact)

    def _rows(self) -> list[dict[str, Any]]:
        bookings, rows = self._bookings, []
        load_starts: dict[int, Number] = {}
        for booking in bookings.of.values():
            if booking.state == "running" and booking.machine is not None and booking.start is not None:
                load_starts[booking.machine] = min(
                    booking.start, load_starts.get(booking.machine, booking.start)
                )
        for operation in self.kept:
            old: Any = bookings.rows.get(operation)
            if self._state(operation) in ("done", "running", "setup"):
                rows.append(self._reported_row(operation, load_starts))
            elif old:
                row = {
                    field: old.get(field)
                    for field in (
                        "job",
                        "operation",
                        "machine",
                        "start",
                        "changeover_start",
                        "uses",
                        "alternative",
                    )
                }
                rows.append(row | {"started": False, "fixed": not self._has_progress and old.get("fixed")})
        # Rows that start together keep their order.
        places = {(row["job"], row["operation"]): place for place, row in enumerate(bookings.rows.values())}
        return sorted(rows, key=lambda row: places.get((row["job"], row["operation"]), len(places)))

    def _reported_row(self, operation: int, load_starts: dict[int, Number]) -> dict[str, Any]:
        bookings, booking, now = self._bookings, self._bookings.of[operation], self._bookings.now
        names = bookings.names
        machine = bookings.machines(operation)[0] if booking.machine is None else booking.machine
        old = bookings.rows.get(operation)
        row: dict[str, Any] = {
            "job": names.jobs[names.job_of[operation]],
            "operation": names.operations[operation],
            "machine": names.machines[machine],
            "start": now if booking.start is None else booking.start,
            "uses": booking.uses,
            "alternative": old.get("alternative") if old else None,
        }
        if booking.state == "setup":
            return row | {"start": now, "changeover_start": now, "started": False, "fixed": True}
        run = bookings.run(operation, machine)
        if booking.state == "running":
            if bookings.fields["machines"][machine].get("capacity"):
                row["start"] = load_starts.get(machine, now)
            return row | {
                "remaining": self._rest(operation, run, share_left(bookings, operation, self._hours))
            }
        end = now if booking.end is None else booking.end
        if booking.start is None:
            row["start"] = max(round(end - run, 6), 0) if end > 0 else end
        return row | {"actual_end": end}

    def _machines(self) -> list[dict[str, Any]]:
        """With the family that is mounted now."""
        bookings = self._bookings
        machines = [*map(self._with_ended_outages, bookings.fields["machines"])]
        tables = {table["id"]: table.get("families") for table in bookings.fields["changeovers"]}
        last: dict[int, int] = {}
        for operation, booking in (
            sorted(bookings.of.items(), key=lambda pair: self._recency(pair[1])) if tables else ()
        ):
            if booking.machine is not None and booking.place != NONE and booking.state != "setup":
                last[booking.machine] = operation
        family = families(bookings.fields, bookings.names) if last else []
        for place, operation in last.items():
            machine = machines[place]
            is_given = self._has_progress and machine.get("family") is not None
            if machine.get("changeovers") is not None and (
                self._state(operation) == "running" or not is_given
            ):
                listed = tables[machine["changeovers"]]
                machine["family"] = (
                    family[operation] if listed is None or family[operation] in listed else None
                )
        return machines

    def _recency(self, booking: Booking) -> tuple[bool, Number, Number, int]:
        end = self._bookings.now if booking.end is None else booking.end
        return booking.state == "running", end, end if booking.start is None else booking.start, booking.place

    def _with_ended_outages(self, owner: Any) -> dict[str, Any]:
        """No work is planned on what is down until further notice, so its calendar need not say so."""
        if not owner.get("downtime"):
            return dict(owner)
        ended = [_BEFORE_THE_ORIGIN if period.get("end") is None else period for period in owner["downtime"]]
        return {**owner, "downtime": ended}
