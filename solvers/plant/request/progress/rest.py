"""How much of a begun operation's run is left."""

import math
from decimal import Decimal
from fractions import Fraction

from solvers.core.values.clock import Clock
from solvers.plant.request.floor.quantities import exact
from solvers.plant.request.progress.bookings import Bookings, Number
from solvers.plant.request.progress.hours import Hours


def share_left(bookings: Bookings, operation: int, hours: Hours) -> Fraction:
    """Of its run on its machine: by `remaining`, or `quantity_done`, or `start`, or else all of it."""
    booking = bookings.of[operation]
    run = exact(bookings.run(operation, booking.machine))
    if booking.remaining is not None:
        return exact(booking.remaining) / run
    if booking.quantity_done is not None:
        return 1 - exact(booking.quantity_done) / exact(bookings.quantity(operation))
    if booking.start is None:
        return Fraction(1)
    until = bookings.now if booking.end is None else booking.end
    used = [
        bookings.names.resource_places[use["resource"]]
        for use in booking.uses
        if use.get("during") != "changeover"
    ]
    if booking.machine is not None:
        needs = [
            need for need in bookings.needs(operation, booking.machine) if need.get("during") != "changeover"
        ]
        providers = [bookings.names.providers[need["resource"]] for need in needs]
        used = [one for own in providers for one in own if len(own) == 1 or one in used]
    return max(Fraction(0), 1 - exact(hours.worked(booking.machine, used, booking.start, until)) / run)


def rest_of(run: Number, share: Fraction, clock: Clock | None, *, is_exact: bool) -> Number:
    """A share of a run, which is never 0.

    One that needs more than two decimals is rounded up to the run's last, unless it `is_exact`. Otherwise one
    booking would make the tick of the whole plant a millionth.
    """
    decimals = max(0, -int(Decimal(str(round(run, 6))).normalize().as_tuple().exponent))
    step = Fraction(1, 10 ** max(decimals, 2 if clock and clock.unit == "hours" else 0))
    rest = exact(run) * share
    if not is_exact and (100 * rest).denominator > 1:
        rest = math.ceil(rest / step) * step
    rest = rest or step
    return int(rest) if rest.denominator == 1 else float(rest)
