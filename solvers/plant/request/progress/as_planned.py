"""Reads rows as progress, for a request that has an outage but no `progress`.

As always without `progress`, a row that lies before `now` went as planned, unless it reports otherwise.
"""

from typing import Any

from solvers.plant.request.progress.bookings import Booking, Bookings
from solvers.plant.request.progress.hours import Hours


def book_rows(bookings: Bookings, hours: Hours) -> None:
    rows: dict[int, Any] = bookings.rows
    for place, (operation, row) in enumerate(rows.items()):
        machine, start = bookings.names.machine_places[row["machine"]], row["start"]
        is_reported = any(row.get(field) is not None for field in ("actual_end", "remaining", "reported_at"))
        if row.get("started") is False or not (is_reported or start < bookings.now):
            continue
        booking = Booking(place, "running", machine, min(start, bookings.now), uses=row["uses"])
        bookings.of[operation] = booking
        if row["actual_end"] is not None:
            booking.state, booking.end = "done", min(max(start, row["actual_end"]), bookings.now)
        elif row.get("remaining") is not None:
            booking.remaining = row["remaining"]
        else:
            since, left = start, bookings.run(operation, machine)
            if row["reported_at"] is not None:
                since, left = min(row["reported_at"], bookings.now), row["reported_remaining"]
            used = [
                bookings.names.resource_places[use["resource"]]
                for use in row["uses"]
                if use.get("during") != "changeover"
            ]
            booking.remaining = round(left - hours.worked(machine, used, since, bookings.now), 6)
            if booking.remaining <= 0:
                booking.state, booking.end = (
                    "done",
                    min(hours.done_by(machine, used, since, left), bookings.now),
                )
