"""Machines and resources that are down until further notice, and the jobs that they block."""

from collections.abc import Iterable, Sequence
from typing import Any

from solvers.core.schedules.plant_rows import Blocked
from solvers.core.values.faults import Fault, Refusal
from solvers.plant.fields import Fields
from solvers.plant.names import Names, sentence
from solvers.plant.replanning.progress import Down
from solvers.plant.request.progress.bookings import Bookings, Number
from solvers.plant.request.times import Times
from solvers.plant.rules.precedence import in_order


def has_outage(fields: Fields) -> bool:
    owners = (*fields["machines"], *fields["resources"])
    return any(period.get("end") is None for one in owners for period in one.get("downtime") or ())


def read_outages(fields: Fields, names: Names, times: Times, now: Number) -> Down:
    """Raises Refusal for one that starts after `now`."""
    found: dict[str, set[int]] = {"machines": set(), "resources": set()}
    owners: dict[str, Sequence[Any]] = {"machines": fields["machines"], "resources": fields["resources"]}
    for field, name in (("machines", names.machine), ("resources", names.resource)):
        for place, owner in enumerate(owners[field]):
            for at, period in enumerate(owner.get("downtime") or ()):
                if period.get("end") is not None:
                    continue
                location, subject = (field, place, "downtime", at), f"downtime {at + 1} of {name(place)}"
                if times.number(period["start"], (*location, "start"), sentence(subject)) > now:
                    detail = (
                        f"{sentence(subject)} has no end, so it must start at or before now. "
                        "Give its end, or give now."
                    )
                    raise Refusal(Fault((*location, "end"), detail))
                found[field].add(place)
    return Down(frozenset(found["machines"]), frozenset(found["resources"]))


def blocked_jobs(
    bookings: Bookings, down: Down, stranded: Iterable[int], short: dict[int, str]
) -> dict[int, Blocked]:
    """By job: those that cannot be finished, and all that wait for them.

    A `stranded` operation has no choice left. `short` has the material that a job lacks.
    """
    names = bookings.names
    blocked = {job: Blocked(job=names.jobs[job], by=material) for job, material in short.items()}
    for operation in sorted(stranded):
        job = names.job_of[operation]
        blocked.setdefault(job, Blocked(job=names.jobs[job], by=_cause(bookings, down, operation)))
    parts = [*map(bookings.awaited, range(len(names.jobs)))]
    for job in in_order(parts):
        if (
            job not in blocked
            and (part := next((one for one in parts[job] if one in blocked), None)) is not None
        ):
            blocked[job] = Blocked(job=names.jobs[job], by=blocked[part]["by"], part=names.jobs[part])
    return dict(sorted(blocked.items()))


def _cause(bookings: Bookings, down: Down, operation: int) -> str:
    names, machines = bookings.names, bookings.machines(operation)
    for machine in (one for one in machines if one not in down.machines):
        needs = [*bookings.needs(operation, machine)]
        needs += [need for way in bookings.ways_on(operation, machine) for need in way.get("needs") or ()]
        pools = [names.providers[need["resource"]] for need in needs]
        for pool in sorted(pools, key=lambda pool: not down.resources.issuperset(pool)):
            if absent := down.resources.intersection(pool):
                return names.resources[min(absent)]
    return names.machines[next(one for one in machines if one in down.machines)]
