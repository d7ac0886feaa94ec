"""Short ways to write a request with progress, and to read its Result."""

from solvers import Plant, evaluate
from tests.support.by_hand import rows_of

CLOCK = {"origin": "2027-03-02T06:00:00+01:00", "unit": "minutes", "timezone": "Europe/Berlin"}
DAYS = [{"id": "day", "shifts": [{"start": "06:00", "end": "14:00"}]}]


def job(name, *steps, **fields):
    """A step is a machine, a duration and perhaps more fields."""
    operations = [{"machine": step[0], "duration": step[1], **dict(*step[2:])} for step in steps]
    return {"id": name, "operations": operations, **fields}


def entry(name, operation, state, **fields):
    return {"job": name, "operation": str(operation), "state": state, **fields}


def row(name, operation, machine, start, **fields):
    return {"job": name, "operation": str(operation), "machine": machine, "start": start, **fields}


def baseline(**request):
    return evaluate(Plant(**request)).model_dump(mode="json")


def times(result):
    return {name + step: (one["start"], one["end"]) for (name, step), one in rows_of(result).items()}


def repairs(result):
    return [(one["code"], one["job"] + one["operation"]) for one in result["repairs"]]


OUTAGE = {
    "now": 10,
    "machines": [
        {"id": "m", "group": "g", "downtime": [{"start": 5}]},
        {"id": "twin", "group": "g"},
        {"id": "n"},
    ],
    "resources": [{"id": "mould", "downtime": [{"start": 10}]}],
    "jobs": [
        job("pinned", ("n", 30), ("g", 5, {"pin": {"machine": "m"}}), due=0),
        job("assembly", ("n", 5), after=["pinned"], due=0),
        job("moulded", ("n", 5, {"needs": [{"resource": "mould"}]}), due=0),
        job("free", ("g", 50), due=50),
    ],
    "progress": [entry("pinned", 1, "running")],
}
