"""Reads what the floor has reported, as a plant's `progress`."""

from typing import Any

from app.files.building.plant.side_by_side import PART
from app.files.building.plant.values import Values
from app.files.building.plant.work import Share
from app.files.cells.numbers import tidy
from app.files.notation.names import name_key
from app.files.profiles.mapping import Mapped

Json = dict[str, Any]


def read_progress(table: Mapped, body: Json, values: Values) -> list[Json]:
    """Ids are spelt as the plant spells them. One that it lacks stays, and the Result lists the repair."""
    work = {
        (name_key(name), name_key(operation["id"])): (job, operation["id"])
        for job in body["jobs"]
        for name in (job["id"].rpartition(PART)[0], job["id"])
        for operation in job["operations"]
    }
    machines = {name_key(machine["id"]): machine["id"] for machine in body["machines"]}
    columns: dict[str, list[Any]] = {
        "machine": [machines.get(name_key(name), name) or None for name in table.texts("machine")],
        "start": values.points(table, "start"),
        "end": values.points(table, "end"),
        "remaining": values.summed(table, "remaining"),
        "quantity_done": next(
            (values.done(table, c) for c in table.having("done")), [None] * len(table.rows)
        ),
    }
    entries = []
    for at, (name, step, state) in enumerate(zip(*map(table.texts, ("job", "step", "status")), strict=True)):
        if state == "open":
            continue
        if not name or not step:
            values.fault(table.place(table.rows[at]), "the report needs a job and a step.", "missing_value")
        job, operation = work.get((name_key(name), name_key(step)), ({"id": name}, step))
        entry = {"job": job["id"], "operation": operation, "state": state}
        entry |= {field: cells[at] for field, cells in columns.items() if cells[at] is not None}
        if isinstance(share := columns["quantity_done"][at], Share):
            entry["quantity_done"] = tidy(share * job.get("quantity", 1))
        entries.append(entry)
    return entries
