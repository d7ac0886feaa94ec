"""The faults in the floor rules' names, and in fields that do not go together."""

from collections.abc import Iterator, Sequence

from solvers.core.values.faults import Fault, Location, quoted
from solvers.plant.fields import Fields
from solvers.plant.fields.jobs import PlantOperation
from solvers.plant.fields.resources import Need
from solvers.plant.names import Names, all_operations, listing, sentence, ways
from solvers.plant.request.references import repeats, unknown

Problems = Iterator[tuple[Location, str]]
"""Each is a path within an item, and the rest of a sentence about the item."""

_CHECKED = {"needs", "consumes", "max_wait", "pin", "alternatives"}


def floor_faults(fields: Fields, names: Names) -> Iterator[Fault]:
    yield from repeats(names.resources, ("resources",), "Resources")
    yield from repeats(names.materials, ("materials",), "Materials")
    calendars = dict.fromkeys(calendar["id"] for calendar in fields["calendars"])
    for place, resource in enumerate(fields["resources"]):
        subject = sentence(names.resource(place))
        if (name := resource.get("calendar")) is not None and name not in calendars:
            yield Fault(
                ("resources", place, "calendar"), f"{subject}: {unknown('calendar', name, calendars)}"
            )
        for at, skill in enumerate(resource.get("skills") or ()):
            if skill in names.resource_places:
                detail = f"{subject} has the skill {quoted(skill)}, but that is the id of a resource."
                yield Fault(("resources", place, "skills", at), detail)
    for place in range(len(names.machines)):
        for path, problem in _machine_problems(fields, names, place, calendars):
            yield Fault(("machines", place, *path), sentence(names.machine(place)) + problem)
    ovens = {place for place, machine in enumerate(fields["machines"]) if machine.get("capacity")}
    for number, operation in enumerate(all_operations(fields)):
        if not _CHECKED.isdisjoint(operation):
            for path, problem in _operation_problems(operation, names, ovens):
                yield Fault((*names.location(number), *path), sentence(names.operation(number)) + problem)


def _need_problems(needs: Sequence[Need] | None, names: Names, *path: str | int) -> Problems:
    for at, need in enumerate(needs or ()):
        if need["resource"] not in names.providers:
            problem = unknown("resource or skill", need["resource"], names.providers)
            yield (*path, "needs", at, "resource"), f", in `needs`: {problem}"


def _machine_problems(fields: Fields, names: Names, place: int, calendars: dict[str, None]) -> Problems:
    machine = fields["machines"][place]
    yield from _need_problems(machine.get("needs"), names)
    if (name := machine.get("start_calendar")) is not None and name not in calendars:
        yield ("start_calendar",), f": {unknown('calendar', name, calendars)}"
    if machine.get("unlimited") and machine.get("changeovers") is not None:
        yield ("changeovers",), " is unlimited, so it has no order and no table of changeovers. Use `setup`."
    if machine.get("capacity") and machine.get("unlimited"):
        yield ("capacity",), " is unlimited and has a capacity. Give one of the two."
    if machine.get("capacity") and fields["same_order"]:
        yield ("capacity",), " is an oven, and a plant with same_order has no ovens."


def _operation_problems(operation: PlantOperation, names: Names, ovens: set[int]) -> Problems:
    yield from _need_problems(operation.get("needs"), names)
    for at, way in enumerate(operation.get("alternatives") or ()):
        if way.get("needs"):
            yield from _need_problems(way["needs"], names, "alternatives", at)
    for at, entry in enumerate(operation.get("consumes") or ()):
        if entry["material"] not in names.material_places:
            problem = unknown("material", entry["material"], names.materials)
            yield ("consumes", at, "material"), f", in `consumes`: {problem}"
    longest, least = operation.get("max_wait"), operation.get("wait_before") or 0
    if longest is not None and longest < least:
        yield ("max_wait",), f" has a max_wait of {longest}, which is below its wait_before of {least}."
    for way in ways(operation) if ovens else ():
        if (way.get("needs") or operation.get("needs")) and (
            own := ovens.intersection(names.pools.get(way.get("machine") or "", ()))
        ):
            oven = quoted(names.machines[min(own)])
            yield ("needs",), f" can go to the oven {oven}, so it may have no needs. Give them to the oven."
            break
    if (pinned := (operation.get("pin") or {}).get("machine")) is not None:
        machines = {one for way in ways(operation) for one in names.pools.get(way.get("machine") or "", ())}
        if pinned not in names.pools:
            yield ("pin", "machine"), f", in `pin`: {unknown('machine', pinned, names.machines)}"
        elif machines and machines.isdisjoint(names.pools[pinned]):
            able = listing([quoted(names.machines[one]) for one in sorted(machines)])
            yield ("pin", "machine"), f" is pinned to {quoted(pinned)}, but only {able} can do it."
