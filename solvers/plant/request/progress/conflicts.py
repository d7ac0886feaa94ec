"""Repairs bookings that disagree with each other, or with what is down."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import merge

from solvers.plant.fields.resources import Need
from solvers.plant.replanning.progress import Down
from solvers.plant.request.floor.quantities import Quantities
from solvers.plant.request.floor.rows import served_by
from solvers.plant.request.progress.bookings import Booking, Bookings, Number
from solvers.plant.request.progress.hours import Hours
from solvers.plant.rules import resources
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import NONE

_MOST_TRIES = 2_000
"""To find resources for the running work that names none, for each entry."""


def assume_done(bookings: Bookings) -> None:
    """Work that is not reported is done if work that needs it has begun."""
    jobs = range(len(bookings.names.jobs))
    parts = [[part for one in bookings.route(job) for part in bookings.parts(one)] for job in jobs]
    needed_by: dict[int, tuple[Number, int]] = {}
    """By job: a moment by which it had ended, and the operation that shows it."""
    for job in reversed(in_order(parts)):
        need = needed_by.get(job)
        for operation in reversed(bookings.route(job)):
            booking = bookings.of.get(operation)
            if booking is None and need:
                bookings.of[operation] = booking = Booking(NONE, "done", end=need[0])
                booking.machine = _likely_machine(bookings, operation)
                problem = f"is not reported, but {bookings.names.operation(need[1])} needs it and has begun."
                bookings.repair("assumed_done", operation, f"{problem} It is taken as done.")
            elif booking and booking.state != "waiting":
                begun = next(one for one in (booking.start, booking.end, bookings.now) if one is not None)
                need = (min(begun, need[0]) if need else begun, operation)
            if need and bookings.has_begun(operation):
                for part in bookings.parts(operation):
                    needed_by[part] = min(need, needed_by.get(part, need))


def _likely_machine(bookings: Bookings, operation: int) -> int | None:
    row = bookings.rows.get(operation)
    machine = bookings.names.machine_places[row["machine"]] if row and "reported_machine" not in row else None
    return machine if bookings.ways_on(operation, machine) else None


def share_machines(bookings: Bookings, down: Down) -> None:
    """Of the work under way on a machine that does one thing at a time, only one goes on."""
    names, holders = bookings.names, dict[int, int]()
    rivals = defaultdict[int | None, list[int]](list)
    for operation in _under_way(bookings):
        rivals[bookings.of[operation].machine].append(operation)
    for operation in (one for own in rivals.values() for one in _by_priority(bookings, own)):
        machine = bookings.of[operation].machine
        assert machine is not None
        station = bookings.fields["machines"][machine]
        if machine in down.machines:
            bookings.interrupt(
                operation, f"is on {names.machine(machine)}, which is down until further notice"
            )
        elif not (station.get("unlimited") or station.get("capacity")) and (
            (other := holders.setdefault(machine, operation)) != operation
        ):
            bookings.interrupt(
                operation, f"is on {names.machine(machine)}, where {names.operation(other)} goes on"
            )


def share_resources(bookings: Bookings, down: Down, hours: Hours) -> None:
    """No more runs than the resources hold.

    Work on a broken machine holds none, and an oven's load one set.
    """
    staffing, ovens = _Staffing(bookings, down, hours), dict[int, int]()
    for operation in _by_priority(bookings, _under_way(bookings)) if bookings.names.resources else ():
        booking = bookings.of[operation]
        assert booking.machine is not None
        if booking.state == "setup" or hours.is_down(booking.machine):
            continue
        if booking.machine in ovens:
            booking.uses = []
        elif (short := staffing.add(operation, booking.machine)) is not None:
            lack = "is down until further notice" if short in down.resources else "has no room for it"
            bookings.interrupt(operation, f"needs {bookings.names.resource(short)}, which {lack}")
        elif bookings.fields["machines"][booking.machine].get("capacity"):
            ovens[booking.machine] = operation
    staffing.write_uses()


def release_setups(bookings: Bookings) -> None:
    """A run follows its changeover at once, so it cannot wait for work that is still to be planned."""
    has_changed = True
    while has_changed:
        has_changed = False
        for operation, booking in bookings.of.items():
            if booking.state != "setup":
                continue
            assert booking.machine is not None
            is_oven = bookings.fields["machines"][booking.machine].get("capacity")
            timed = ("done", "running") if is_oven else ("done", "running", "setup")
            earlier = [*range(bookings.route(bookings.names.job_of[operation]).start, operation)]
            earlier += [one for part in bookings.parts(operation) for one in bookings.route(part)]
            if missing := [one for one in earlier if bookings.of[one].state not in timed]:
                bookings.interrupt(
                    operation, f"is in setup, but waits for {bookings.names.operation(missing[0])}"
                )
                has_changed = True


def pass_on_parts(bookings: Bookings) -> bool:
    """If a step has begun before its part has ended, the job's next steps wait for that part instead.

    Returns whether any step got a part.
    """
    names, has_changed = bookings.names, False
    states = {operation: booking.state for operation, booking in bookings.of.items()}
    for job in sorted({names.job_of[operation] for operation in states}):
        passed: list[int] = []
        for operation in bookings.route(job):
            own = bookings.parts(operation)
            if states.get(operation) in ("done", "running", "interrupted"):
                passed += [
                    part for part in own if any(states.get(one) != "done" for one in bookings.route(part))
                ]
                continue
            if more := [names.jobs[part] for part in dict.fromkeys(passed) if part not in own]:
                step = bookings.operations[operation].copy()
                step["after"] = [*(step.get("after") or ()), *more]
                bookings.operations[operation], has_changed = step, True
            # A step in setup may yet be interrupted, and then it waits for nothing.
            if states.get(operation) != "setup":
                passed = []
    return has_changed


def _under_way(bookings: Bookings) -> list[int]:
    return [operation for operation, booking in bookings.of.items() if booking.is_under_way]


def _by_priority(bookings: Bookings, operations: list[int]) -> list[int]:
    """The later start first, or else the later entry. One with no start never swaps two that have one."""
    latest_first = sorted(operations, key=lambda one: bookings.of[one].place, reverse=True)
    starts = {one: start for one in latest_first if (start := bookings.of[one].start) is not None}
    timed = sorted(starts, key=starts.__getitem__, reverse=True)
    untimed = [one for one in latest_first if one not in starts]
    return list(merge(timed, untimed, key=lambda one: -bookings.of[one].place))


class _Staffing:
    """The needs of the running work that goes on, each with a resource."""

    def __init__(self, bookings: Bookings, down: Down, hours: Hours) -> None:
        self._bookings, self._hours, self._quantities = bookings, hours, Quantities()
        self._counts = [
            0 if place in down.resources else self._quantities.supplied(resource.get("count"))
            for place, resource in enumerate(bookings.fields["resources"])
        ]
        self._room = list(self._counts)
        self._needs: list[tuple[int, resources.Need]] = []
        """With its operation. One whose resource is given has no other provider."""
        self._chosen: list[int] = []

    def add(self, operation: int, machine: int) -> int | None:
        """Returns a resource that is short, if the operation cannot go on beside those before it."""
        own = [(operation, need) for need in self._run_needs(operation, machine)]
        room = list(self._room)
        if (chosen := _assigned([need for _, need in own], room)) is not None:
            chosen = self._chosen + chosen
        else:
            room = list(self._counts)
            chosen = _assigned([need for _, need in self._needs + own], room)
        if chosen is None:
            needs = [need for _, need in own]
            return min(
                needs, key=lambda need: max(self._room[one] for one in need.providers) - need.quantity
            ).providers[0]
        self._needs, self._chosen, self._room = self._needs + own, chosen, room
        return None

    def write_uses(self) -> None:
        uses = defaultdict[int, list[Need]](list)
        for (operation, need), resource in zip(self._needs, self._chosen, strict=True):
            name = self._bookings.names.resources[resource]
            uses[operation].append(
                Need(resource=name, during="both" if need.during == resources.BOTH else "run")
            )
        for operation, own in uses.items():
            self._bookings.of[operation].uses = own

    def _run_needs(self, operation: int, machine: int) -> Iterator[resources.Need]:
        names = self._bookings.names
        needs = tuple(
            resources.Need(
                tuple(names.providers[need["resource"]]),
                self._quantities.taken(need.get("quantity")),
                resources.DURING[need.get("during") or "run"],
            )
            for need in self._bookings.needs(operation, machine)
            if need.get("during") != "changeover"
        )
        for need, given in zip(
            needs, served_by(needs, self._bookings.of[operation].uses, names), strict=True
        ):
            present_first = sorted(need.providers, key=lambda one: not self._hours.is_there(one))
            yield need._replace(providers=tuple(present_first) if given == NONE else (given,))


def _assigned(needs: list[resources.Need], room: list[int]) -> list[int] | None:
    """A resource for each need, by backtracking. They are taken out of `room`."""
    order = sorted(range(len(needs)), key=lambda place: len(needs[place].providers))
    tried, depth = [NONE] * len(needs), 0
    for _ in range(_MOST_TRIES + len(needs)):
        if not 0 <= depth < len(needs):
            break
        place = order[depth]
        providers, quantity, _ = needs[place]
        if tried[place] != NONE:
            room[providers[tried[place]]] += quantity
        later = range(tried[place] + 1, len(providers))
        tried[place] = next((one for one in later if room[providers[one]] >= quantity), NONE)
        if tried[place] != NONE:
            room[providers[tried[place]]] -= quantity
        depth += -1 if tried[place] == NONE else 1
    return (
        [need.providers[one] for need, one in zip(needs, tried, strict=True)] if depth == len(needs) else None
    )
