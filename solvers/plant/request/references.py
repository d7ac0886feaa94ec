"""The faults in a plant's names and in what they refer to."""

from collections.abc import Iterable, Iterator

from solvers.core.values.faults import Fault, Location, quoted, suggestion
from solvers.plant.fields import ChangeoverTable, Fields, PlantOperation
from solvers.plant.names import Names, all_operations, listing, sentence, ways
from solvers.plant.rules.precedence import Circle, in_order


def reference_faults(fields: Fields, names: Names, has_clock: bool) -> Iterator[Fault]:
    yield from _calendar_faults(fields, has_clock)
    yield from _repeats(
        (table["id"] for table in fields["changeovers"]), ("changeovers",), "Changeover tables"
    )
    for place, table in enumerate(fields["changeovers"]):
        yield from _table_faults(table, ("changeovers", place))
    yield from _machine_faults(fields, names)
    for number, operation in enumerate(all_operations(fields)):
        for path, problem in _operation_faults(operation, names, fields["same_order"]):
            yield Fault((*names.location(number), *path), f"{sentence(names.operation(number))} {problem}")
    yield from _job_faults(fields, names)
    yield from _objective_faults(fields)


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    return f"there is no {kind} {quoted(name)}.{suggestion(name, known)}"


def _repeats(ids: Iterable[str], location: Location, what: str, where: str = "") -> Iterator[Fault]:
    first: dict[str, int] = {}
    for place, text in enumerate(ids):
        if first.setdefault(text, place) != place:
            detail = f"{what} {first[text] + 1} and {place + 1}{where} both have the id {quoted(text)}."
            yield Fault((*location, place), detail)


def _calendar_faults(fields: Fields, has_clock: bool) -> Iterator[Fault]:
    yield from _repeats((calendar["id"] for calendar in fields["calendars"]), ("calendars",), "Calendars")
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
        yield from _repeats(families, (*location, "families"), "Families", f" of {name}")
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
    operation: PlantOperation, names: Names, same_order: bool
) -> Iterator[tuple[Location, str]]:
    listed = operation.get("alternatives") is not None
    if not listed == (operation.get("machine") is None) == (operation.get("duration") is None):
        yield (), "needs either a machine and a duration, or alternatives."
        return
    if not listed and not same_order and operation["machine"] in names.pools:
        return
    seen: set[int] = set()
    for place, way in enumerate(ways(operation)):
        path: Location = ("alternatives", place, "machine") if listed else ("machine",)
        pool = names.pools.get(way["machine"])
        if pool is None:
            yield path, f"cannot be placed: {unknown('machine or group', way['machine'], names.pools)}"
        elif twice := seen.intersection(pool):
            yield path, f"has {names.machine(min(twice))} in more than one of its alternatives."
        seen.update(pool or ())
    if same_order and len(seen) > 1:
        yield (), f"has a choice of {len(seen):,} machines, and with same_order no operation may have one."


def _job_faults(fields: Fields, names: Names) -> Iterator[Fault]:
    after = []
    for place, (job, text) in enumerate(zip(fields["jobs"], names.jobs, strict=True)):
        own = names.operations[names.first_operation[place] : names.first_operation[place + 1]]
        if len(set(own)) < len(own):
            yield from _repeats(own, ("jobs", place, "operations"), "Operations", f" of job {quoted(text)}")
        for at, part in enumerate(job.get("after") or ()):
            if part not in names.job_places:
                detail = f"Job {quoted(text)}, in `after`: {unknown('job', part, names.jobs)}"
                yield Fault(("jobs", place, "after", at), detail)
        after.append([names.job_places[part] for part in job.get("after") or () if part in names.job_places])
    try:
        in_order(after)
    except Circle as circle:
        first, *others = (quoted(names.jobs[job]) for job in circle.members)
        through = f", through {listing(others)}" if others else ""
        detail = f"Job {first} comes after itself{through}: `after` goes in a circle."
        yield Fault(("jobs", circle.members[0], "after"), detail)


def _objective_faults(fields: Fields) -> Iterator[Fault]:
    if fields["objective"] is None:
        return
    terms = [term for term, weight in fields["objective"].items() if weight]
    if not terms:
        yield Fault(("objective",), "The objective needs a term with a weight above 0.")
    lacks: dict[str, str] = {}
    if all(job.get("due") is None for job in fields["jobs"]):
        lacks |= dict.fromkeys(("tardiness", "late_jobs", "max_tardiness"), "no job has a due date")
    if all(machine.get("changeovers") is None for machine in fields["machines"]):
        lacks["changeover"] = "no machine has changeovers"
    if not fields["initial_schedule"]:
        lacks["changes"] = "there is no initial_schedule"
    for term in terms:
        if term in lacks:
            yield Fault(("objective", term), f"The objective's {term} could never count: {lacks[term]}.")
