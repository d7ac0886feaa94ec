"""The state of each operation that the floor has reported, and the list of what was repaired."""

from dataclasses import dataclass, field

from solvers.core.schedules.plant_rows import Repair, RepairCode
from solvers.core.values.clock import Clock
from solvers.plant.fields import Fields
from solvers.plant.fields.jobs import Alternative, PlantOperation
from solvers.plant.fields.progress import State
from solvers.plant.fields.resources import Need
from solvers.plant.fields.rows import ScheduleRow
from solvers.plant.names import Names, all_operations, sentence, ways
from solvers.plant.request.choices import run_of

Number = int | float


@dataclass(slots=True)
class Booking:
    """An entry of `progress`, with its names looked up and its times as numbers."""

    place: int
    """In the request's list, or −1 if it is assumed."""
    state: State
    machine: int | None = None
    start: Number | None = None
    end: Number | None = None
    remaining: Number | None = None
    quantity_done: Number | None = None
    uses: list[Need] = field(default_factory=list)

    @property
    def is_under_way(self) -> bool:
        return self.state in ("running", "setup")


class Bookings:
    def __init__(self, fields: Fields, names: Names, clock: Clock | None, now: Number) -> None:
        self.fields, self.names, self.clock, self.now = fields, names, clock, now
        self.operations: list[PlantOperation] = list(all_operations(fields))
        self.of: dict[int, Booking] = {}
        """By operation."""
        self.rows: dict[int, ScheduleRow] = {}
        """By operation: its row in the old plan, with its moments as numbers."""
        self.repairs: list[Repair] = []

    def repair(self, code: RepairCode, operation: int, problem: str) -> None:
        self.repairs.append(repair_of(self.names, code, operation, problem))

    def interrupt(self, operation: int, why: str, code: RepairCode = "assumed_interrupted") -> None:
        booking = self.of[operation]
        if booking.state == "setup":
            booking.start = booking.remaining = booking.quantity_done = None
        booking.state = "interrupted"
        self.repair(code, operation, f"{why}. It is planned as interrupted.")

    def has_begun(self, operation: int) -> bool:
        return operation in self.of and self.of[operation].state != "waiting"

    def parts(self, operation: int) -> list[int]:
        """The jobs that must end before it."""
        job = self.names.job_of[operation]
        of_job = (
            self.fields["jobs"][job].get("after") if operation == self.names.first_operation[job] else None
        )
        named = (*(of_job or ()), *(self.operations[operation].get("after") or ()))
        return [self.names.job_places[part] for part in named]

    def awaited(self, job: int) -> list[int]:
        """The parts of its operations whose run has not begun."""
        return [part for one in self.unstarted(job) for part in self.parts(one)]

    def unstarted(self, job: int) -> list[int]:
        """Its operations whose run has not begun."""
        return [one for one in self.route(job) if not self.has_begun(one) or self.of[one].state == "setup"]

    def route(self, job: int) -> range:
        return range(*self.names.first_operation[job : job + 2])

    def quantity(self, operation: int) -> Number:
        return self.fields["jobs"][self.names.job_of[operation]].get("quantity") or 1

    def machines(self, operation: int) -> list[int]:
        """Its choices, within its pin."""
        own, pools = self.operations[operation], self.names.pools
        machines = list(dict.fromkeys(machine for way in ways(own) for machine in pools[way["machine"]]))
        pinned = (own.get("pin") or {}).get("machine")
        return machines if pinned is None else [one for one in machines if one in pools[pinned]]

    def ways_on(self, operation: int, machine: int | None) -> list[Alternative]:
        """Those that have the machine. First is the one that best fits the booking's `uses` and its row."""
        listed, providers = ways(self.operations[operation]), self.names.providers
        own = [place for place, way in enumerate(listed) if machine in self.names.pools[way["machine"]]]
        if len(own) > 1:
            uses = self.of[operation].uses if operation in self.of else []
            used = {self.names.resource_places[use["resource"]] for use in uses}
            planned = self.rows[operation].get("alternative") if operation in self.rows else None

            def rank(place: int) -> tuple[int, bool]:
                served = (
                    used.intersection(providers[need["resource"]])
                    for need in listed[place].get("needs") or ()
                )
                return -sum(map(bool, served)), place != planned

            own.sort(key=rank)
        return [listed[place] for place in own]

    def way(self, operation: int, machine: int | None) -> Alternative:
        """On this machine, or else its shortest."""
        own = self.ways_on(operation, machine)[:1] or ways(self.operations[operation])
        return min(own, key=lambda way: run_of(way, self.quantity(operation)))

    def run(self, operation: int, machine: int | None) -> Number:
        """On this machine, or else its shortest."""
        return run_of(self.way(operation, machine), self.quantity(operation))

    def needs(self, operation: int, machine: int) -> list[Need]:
        """All that it needs on this machine. On an oven, only the oven has needs."""
        own, station = self.operations[operation], self.fields["machines"][machine]
        alternative = [self.way(operation, machine)] if own.get("alternatives") else []
        owners = [station] if station.get("capacity") else [station, own, *alternative]
        return [need for owner in owners for need in owner.get("needs") or ()]


def repair_of(names: Names, code: RepairCode, operation: int, problem: str) -> Repair:
    """`problem` is the rest of a sentence about the operation."""
    return Repair(
        code=code,
        job=names.jobs[names.job_of[operation]],
        operation=names.operations[operation],
        message=f"{sentence(names.operation(operation))} {problem}",
    )
