"""Short ways to write a plant's request, and to get its Result or its faults with no service."""

import json

import pytest

from solvers import Plant, evaluate
from solvers.core.requests.reading import read
from solvers.core.solver import Solver
from solvers.core.values.faults import Refusal
from solvers.core.values.limits import Limits

MONDAY = {"origin": "2027-03-01T00:00:00+01:00", "unit": "hours", "timezone": "Europe/Berlin"}
LIMITS = Limits()


def step(machine="m", duration=1, **fields):
    return {"machine": machine, "duration": duration, **fields}


def job(name, *operations, **fields):
    return {"id": name, "operations": list(operations) or [step()], **fields}


def row(name, start, machine="m", operation="1", **fields):
    return {"job": name, "operation": operation, "machine": machine, "start": start, **fields}


def period(start, end):
    return {"start": start, "end": end}


def on_shifts(*shifts, clock=MONDAY, **machine):
    """The fields of a plant whose one machine, m, works these shifts every day."""
    calendar = {"id": "c", "shifts": [period(*shift) for shift in shifts]}
    return {"clock": clock, "calendars": [calendar], "machines": [{"id": "m", "calendar": "c", **machine}]}


def checked(request, limits=LIMITS):
    return read(Plant, request if isinstance(request, bytes) else json.dumps(request).encode(), limits)


def solved(request, **options):
    solver = Solver(checked(request | {"options": options}), threads=1)
    return json.loads(solver.solve().model_dump_json())


def dispatched(request):
    return solved(request, algorithm="dispatch")


def evaluated(request):
    return json.loads(evaluate(checked(request)).model_dump_json())


def refused(request, limits=LIMITS):
    """The details of the faults, by pointer."""
    with pytest.raises(Refusal) as refusal:
        checked(request, limits)
    return {"/".join(map(str, ("", *fault.location))): fault.detail for fault in refusal.value.faults}


def times(result):
    """Each operation's start and end, by its job and its id."""
    return {f"{one['job']}{one['operation']}": (one["start"], one["end"]) for one in result["operations"]}


def need(resource, quantity=None, during=None):
    return {"resource": resource, "quantity": quantity, "during": during}
