"""The faults in a plant's names and in what they refer to."""

from collections.abc import Iterable, Iterator

from solvers.core.values.faults import Fault, Location, quoted, suggestion
from solvers.plant.fields import Fields
from solvers.plant.fields.changeovers import ChangeoverTable
from solvers.plant.fields.jobs import Alternative, PlantOperation
from solvers.plant.fields.resources import Need
from solvers.plant.names import Names, all_operations, listing, sentence, ways
from solvers.plant.request.choices import run_of
from solvers.plant.rules.precedence import Circle, in_order

_SHORTEST = 1e-6


def reference_faults(fields: Fields, names: Names, has_clock: bool) -> Iterator[Fault]:
    yield from _calendar_faults(fields, has_clock)
    yield from repeats(
        (table["id"] for table in fields["changeovers"]), ("changeovers",), "Changeover tables"
    )
    for place, table in enumerate(fields["changeovers"]):
        yield from _table_faults(table, ("changeovers", place))
    yield from _machine_faults(fields, names)
    ordered = {place for place, machine in enumerate(fields["machines"]) if not machine.get("unlimited")}
    for number, operation in enumerate(all_operations(fields)):
        quantity = fields["jobs"][names.job_of[number]].get("quantity") or 1
        for path, problem in _operation_faults(
            operation, quantity, names, ordered if fields["same_order"] else set()
        ):
            yield Fault((*names.location(number), *path), f"{sentence(names.operation(number))} {problem}")
    yield from _job_faults(fields, names)
    yield from _objective_faults(fields)


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    return f"there is no {kind} {quoted(name)}.{suggestion(name, known)}"


def repeats(ids: Iterable[str], location: Location, what: str, where: str = "") -> Iterator[Fault]:
    first: dict[str, int] = {}
    for place, text in enumerate(ids):
        if first.setdefault(text, place) != place:
            detail = f"{what} {first[text] + 1} and {place + 1}{where} both have the id {quoted(text)}."
            yield Fault((*location, place), detail)


def _calendar_faults(fields: Fields, has_clock: bool) -> Iterator[Fault]:
    yield from repeats((calendar["id"] for calendar in fields["calendars"]), ("calendars",), "Calendars")
    for place, calendar in enumerate(fields["calendars"]):
        if calendar.get("shifts") and not has_clock:
            detail = f"Calendar {quoted(calendar['id'])} has shifts, which need the request's clock."
            yield Fault(("calendars", place, "shifts"), detail)


def _table_faults(table: ChangeoverTable, location: Location) -> Iterator[Fault]:
    name = f"changeover table {quoted(table['id'])}"
    families, durations = table.get("families"), table.get("durations")
    if not (table.get("rules") is not None) == (families is None) == (durations is None):
        yield Fault(location, f"{sentence(name)} needs either rules, or families and durations.")
    elif families is not None and durations is not None:
        yield from repeats(families, (*location, "families"), "Families", f" of {name}")
        need = f"{len(families):,}, one for each family"
        if len(durations) != len(families):
            yield Fault(
                (*location, "durations"), f"{sentence(name)} has {len(durations):,} rows, not {need}."
            )
        for place, row in enumerate(durations):
            if len(row) != len(families):
                detail = f"Row {place + 1} of {name} has {len(row):,} durations, not {need}."
                yield Fault((*location, "durations", place), detail)


def _machine_faults(fields: Fields, names: Names) -> Iterator[Fault]:
    calendars = dict.fromkeys(calendar["id"] for calendar in fields["calendars"])
    tables = dict.fromkeys(table["id"] for table in fields["changeovers"])
    for place, machine in enumerate(fields["machines"]):
        subject = sentence(names.machine(place))
        if (group := machine.get("group")) in names.machine_places:
            detail = f"{subject} is in the group {quoted(group)}, but that is the id of a machine."
            yield Fault(("machines", place, "group"), detail)
        for field, name, kind, known in (
            ("calendar", machine.get("calendar"), "calendar", calendars),
            ("changeovers", machine.get("changeovers"), "changeover table", tables),
        ):
            if name is not None and name not in known:
                yield Fault(("machines", place, field), f"{subject}: {unknown(kind, name, known)}")


def _operation_faults(
    operation: PlantOperation, quantity: int | float, names: Names, in_one_order: set[int]
) -> Iterator[tuple[Location, str]]:
    """`in_one_order` are the machines that `same_order` binds."""
    listed = operation.get("alternatives") is not None
    if not listed == (operation.get("machine") is None) == (not _has_run(operation)):
        yield (), "needs either a machine and a duration, or alternatives."
        return
    seen: dict[object, set[int]] = {}
    for place, way in enumerate(ways(operation)):
        path: Location = ("alternatives", place) if listed else ()
        if not _has_run(way):
            yield (*path, "duration"), f"needs a duration or a per_piece in alternative {place + 1}."
        elif (way.get("duration") or 0) < _SHORTEST and run_of(way, quantity) < _SHORTEST:
            field = "duration" if way.get("per_piece") is None else "per_piece"
            yield (*path, field), "takes no time. Its run must last at least 0.000001."
        pool = names.pools.get(way["machine"])
        if pool is None:
            yield (
                (*path, "machine"),
                f"cannot be placed: {unknown('machine or group', way['machine'], names.pools)}",
            )
        elif listed or in_one_order:
            alike = seen.setdefault(_needs(way["needs"] or ()) if way.get("needs") else (), set())
            if twice := alike.intersection(pool):
                yield (
                    (*path, "machine"),
                    f"has {names.machine(min(twice))} in more than one of its alternatives.",
                )
            alike.update(pool)
    if in_one_order and len(machines := set().union(*seen.values())) > 1 and machines & in_one_order:
        yield (
            (),
            f"has a choice of {len(machines):,} machines, and with same_order no operation may have one.",
        )


def _has_run(way: PlantOperation | Alternative) -> bool:
    return way.get("duration") is not None or way.get("per_piece") is not None


def _needs(needs: Iterable[Need]) -> object:
    """Equal for lists that differ only in their order."""
    return tuple(
        sorted((one["resource"], one.get("quantity") or 1, one.get("during") or "run") for one in needs)
    )


def _job_faults(fields: Fields, names: Names) -> Iterator[Fault]:
    after = []
    for place, (job, text) in enumerate(zip(fields["jobs"], names.jobs, strict=True)):
        own = names.operations[names.first_operation[place] : names.first_operation[place + 1]]
        if len(set(own)) < len(own):
            yield from repeats(own, ("jobs", place, "operations"), "Operations", f" of job {quoted(text)}")
        parts: list[tuple[Location, str]] = [
            (("after", at), part) for at, part in enumerate(job.get("after") or ())
        ]
        for step, operation in enumerate(job["operations"]):
            if joining := operation.get("after"):
                parts += [(("operations", step, "after", at), part) for at, part in enumerate(joining)]
        for path, part in parts:
            if part not in names.job_places:
                detail = f"Job {quoted(text)}, in `after`: {unknown('job', part, names.jobs)}"
                yield Fault(("jobs", place, *path), detail)
        after.append([names.job_places[part] for _, part in parts if part in names.job_places])
    try:
        in_order(after)
    except Circle as circle:
        first, *others = (quoted(names.jobs[job]) for job in circle.members)
        through = f", through {listing(others)}" if others else ""
        detail = f"Job {first} comes after itself{through}: `after` goes in a circle."
        yield Fault(("jobs", circle.members[0], "after"), detail)


def _objective_faults(fields: Fields) -> Iterator[Fault]:
    if fields["objective"] is not None and not any(fields["objective"].values()):
        yield Fault(("objective",), "The objective needs a term with a weight above 0.")
