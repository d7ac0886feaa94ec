"""Warnings of what a request allows but probably does not mean."""

from collections.abc import Iterator

import numpy as np

from solvers.core.values.faults import quoted, suggestion
from solvers.plant.names import Names, families, listing, sentence
from solvers.plant.parts import Parts
from solvers.plant.rules.shop import Shop


def slips(parts: Parts, names: Names, shop: Shop) -> Iterator[str]:
    machines = parts["machines"]
    calendars = {machine.get("calendar") for machine in machines}
    if unused := [quoted(one["id"]) for one in parts["calendars"] if one["id"] not in calendars]:
        yield f"No machine uses the calendar {listing(unused)}."
    tables = {machine.get("changeovers") for machine in machines}
    if unused := [quoted(one["id"]) for one in parts["changeovers"] if one["id"] not in tables]:
        yield f"No machine uses the changeover table {listing(unused)}."
    if idle := np.setdiff1d(np.arange(shop.machines), shop.machine).tolist():
        yield f"No operation can run on machine {listing([quoted(names.machines[one]) for one in idle])}."
    if bare := [
        quoted(text)
        for machine, text in zip(machines, names.machines, strict=True)
        if machine.get("family") is not None and machine.get("changeovers") is None
    ]:
        yield f"The family of machine {listing(bare)} has no effect without changeovers."
    if parts["freeze_until"] is not None and not parts["initial_schedule"]:
        yield "freeze_until has no effect without an initial_schedule."
    yield from _rule_slips(parts, names)


def _rule_slips(parts: Parts, names: Names) -> Iterator[str]:
    known = dict.fromkeys(families(parts, names))
    at_origin = {machine.get("family") for machine in parts["machines"]}
    for table in parts["changeovers"]:
        name = f"changeover table {quoted(table['id'])}"
        strangers: dict[str, None] = {}
        hidden = []
        seen: set[tuple[str | None, str | None]] = set()
        for number, rule in enumerate(table.get("rules") or (), 1):
            source, target = rule.get("from_family"), rule.get("to_family")
            if source is not None and source not in known and source not in at_origin:
                strangers[source] = None
            if target is not None and target not in known:
                strangers[target] = None
            wider = {(None, None), (source, None), (None, target)} if source != target else set()
            if seen & {(source, target), *wider}:
                hidden.append(str(number))
            seen.add((source, target))
        if strangers:
            hint = suggestion(next(iter(strangers)), known) if len(strangers) == 1 else ""
            yield f"No job has the family {listing([*map(quoted, strangers)])}, which {name} names.{hint}"
        if hidden:
            yield f"{sentence(name)} never reaches rule {listing(hidden)}: an earlier rule matches first."
