"""Gives a plant's routes answers of their own, which require what a plant always has.

They are made from the schemas that all problems share, so a new field is in both.
"""

from copy import deepcopy
from typing import Any, NamedTuple

_SCHEMAS = "#/components/schemas/"


class _Own(NamedTuple):
    name: str
    description: str
    required: str


_OWN = {
    "Run": _Own("PlantRun", "A plant's run. It has a `result` once it has succeeded.", ""),
    # Results that earlier releases stored have no `earliest_due_date` and no `gain`.
    "Result": _Own(
        "PlantResult",
        "A plant's checked schedule, with a proved bound.",
        "value lower_bound gap start makespan sequence operations machines records critical_path "
        "kpis jobs work_centres dispatch warnings",
    ),
    "Operation": _Own(
        "PlannedOperation",
        "It fits `ScheduleRow`, so it can be posted back in `initial_schedule` as it is.",
        "operation changeover fixed",
    ),
    "MachineUse": _Own("PlantMachineUse", "A machine's work in the plan.", "changeover"),
    "PathStep": _Own("PlantPathStep", "An operation that fixes the makespan.", "operation"),
}


def add_plant_answers(document: dict[str, Any]) -> None:
    schemas = document["components"]["schemas"]
    for shared, (name, description, required) in _OWN.items():
        schemas[name] = schema = deepcopy(schemas[shared]) | {"title": name, "description": description}
        schema["required"] = list(dict.fromkeys([*schema["required"], *required.split()]))
        _refer_to_own(schema)
    document["components"]["schemas"] = dict(sorted(schemas.items()))
    for path, operations in document["paths"].items():
        if path.startswith("/v1/plant/"):
            _refer_to_own(operations)


def _refer_to_own(part: Any) -> None:
    if isinstance(part, dict) and (own := _OWN.get(part.get("$ref", "").removeprefix(_SCHEMAS))):
        part["$ref"] = _SCHEMAS + own.name
    for inner in part.values() if isinstance(part, dict) else part if isinstance(part, list) else ():
        _refer_to_own(inner)
