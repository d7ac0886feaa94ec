"""Warnings of what a request allows but probably does not mean."""

from collections.abc import Iterator

import numpy as np

from solvers.core.values.faults import quoted, suggestion
from solvers.core.values.warnings import Coded
from solvers.plant.fields import Fields
from solvers.plant.names import Names, all_operations, families, listing, named, sentence
from solvers.plant.rules.shop import Shop


def request_warnings(fields: Fields, names: Names, shop: Shop, follows_progress: bool) -> Iterator[Coded]:
    machines = fields["machines"]
    calendars = {
        name for machine in machines for name in (machine.get("calendar"), machine.get("start_calendar"))
    }
    calendars |= {resource.get("calendar") for resource in fields["resources"]}
    if unused := [one["id"] for one in fields["calendars"] if one["id"] not in calendars]:
        yield Coded("unused_calendar", f"No machine uses the {named('calendar', unused)}.")
    if endless := [
        one["id"]
        for one in fields["calendars"]
        if one.get("overtime") and not one.get("shifts") and not one.get("closed")
    ]:
        yield Coded(
            "idle_overtime",
            f"Overtime adds nothing to {named('calendar', endless)}: with no shifts, all time is open.",
        )
    tables = {machine.get("changeovers") for machine in machines}
    if unused := [one["id"] for one in fields["changeovers"] if one["id"] not in tables]:
        yield Coded("unused_changeovers", f"No machine uses the {named('changeover table', unused)}.")
    idle = np.flatnonzero(np.bincount(shop.machine, minlength=shop.machines) == 0).tolist()
    # Progress ties work to one machine, and an outage takes machines and work out of the shop.
    if idle and not follows_progress:
        yield Coded(
            "unused_machine",
            f"No operation can run on {named('machine', [names.machines[one] for one in idle])}.",
        )
    if bare := [
        text
        for machine, text in zip(machines, names.machines, strict=True)
        if machine.get("family") is not None and machine.get("changeovers") is None
    ]:
        yield Coded(
            "idle_family", f"Without changeovers, `family` has no effect on {named('machine', bare)}."
        )
    if early := np.flatnonzero((shop.release > 0) & (shop.due < shop.release)).tolist():
        yield Coded(
            "due_before_release",
            f"The due date is before the release in {named('job', [names.jobs[one] for one in early])}.",
        )
    if fields["freeze_until"] is not None and not fields["initial_schedule"]:
        yield Coded("idle_freeze", "freeze_until has no effect without an initial_schedule.")
    if not shop.is_basic:
        yield from _floor_warnings(fields, names, shop)
    if any(table.get("rules") for table in fields["changeovers"]):
        yield from _rule_warnings(fields, names)


def _floor_warnings(fields: Fields, names: Names, shop: Shop) -> Iterator[Coded]:
    providers = {need.providers for own in shop.resources.need_lists for need in own.needs}
    needed = set().union(*providers)
    if unused := [text for place, text in enumerate(names.resources) if place not in needed]:
        yield Coded("unused_resource", f"Nothing needs the {named('resource', unused)}.")
    operations = list(all_operations(fields))
    consumed = {entry["material"] for one in operations for entry in one.get("consumes") or ()}
    if unused := [text for text in names.materials if text not in consumed]:
        yield Coded("unused_material", f"Nothing consumes the {named('material', unused)}.")
    firsts, lasts = names.first_operation[:-1], [first - 1 for first in names.first_operation[1:]]
    for field, ends, place in (("max_wait", firsts, "first"), ("transfer_quantity", lasts, "last")):
        if idle := [number for number in ends if operations[number].get(field) is not None]:
            yield Coded(
                "idle_operation_field",
                f"{field} has no effect on a job's {place} operation: {listing(idle, 3, names.operation)}.",
            )
    batched = (number for number, one in enumerate(operations) if one.get("transfer_quantity"))
    jobs = dict.fromkeys(names.job_of[number] for number in batched)
    if uncounted := [names.jobs[job] for job in jobs if fields["jobs"][job].get("quantity") is None]:
        yield (
            Coded(
                "quantity_assumed",
                "transfer_quantity counts in the job's quantity, "
                f"which is 1 by default in {named('job', uncounted)}.",
            )
        )


def _rule_warnings(fields: Fields, names: Names) -> Iterator[Coded]:
    known = dict.fromkeys(families(fields, names))
    at_origin = {machine.get("family") for machine in fields["machines"]}
    for table in fields["changeovers"]:
        name = f"changeover table {quoted(table['id'])}"
        absent: dict[str, None] = {}
        hidden = []
        seen: set[tuple[str | None, str | None]] = set()
        for number, rule in enumerate(table.get("rules") or (), 1):
            source, target = rule.get("from_family"), rule.get("to_family")
            if source is not None and source not in known and source not in at_origin:
                absent[source] = None
            if target is not None and target not in known:
                absent[target] = None
            wider = {(None, None), (source, None), (None, target)} if source != target else set()
            if seen & {(source, target), *wider}:
                hidden.append(str(number))
            seen.add((source, target))
        if absent:
            hint = suggestion(next(iter(absent)), known) if len(absent) == 1 else ""
            yield Coded(
                "unknown_family", f"No job has the {named('family', [*absent])}, which {name} names.{hint}"
            )
        if hidden:
            rules = f"rule{'s' * (len(hidden) > 1)} {listing(hidden)}"
            yield Coded(
                "unreachable_rule", f"{sentence(name)} never reaches {rules}: an earlier rule matches first."
            )
