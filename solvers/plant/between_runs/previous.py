"""Makes a request that starts from an earlier run's schedule."""

from collections.abc import Sequence
from typing import Any

from pydantic import ValidationError

from solvers.core.requests import as_sent
from solvers.core.values.clock import Clock
from solvers.core.values.faults import Fault, Refusal
from solvers.plant.between_runs.clocks import Conversion, UnlikeClocks

_KEPT = ("job", "operation", "machine", "uses", "alternative", "reported_machine")
_MOMENTS = ("start", "changeover_start", "actual_end")


def with_schedule(sent: as_sent.Sent, rows: Sequence[Any], clock: Clock | None) -> dict[str, Any]:
    """A request as it was sent, with another's rows and clock in place of `previous_run`. Raises Refusal."""
    if sent.get("initial_schedule") is not None:
        detail = "previous_run becomes the initial_schedule, so give only one of the two."
        raise Refusal(Fault(("previous_run",), detail))
    request = {field: value for field, value in sent.items() if field != "previous_run"}
    request["progress"] = [] if sent.get("progress") is None else sent["progress"]
    try:
        conversion = Conversion(
            clock, None if sent.get("clock") is None else Clock.model_validate(sent["clock"])
        )
    except ValidationError:
        # The request's own check names the clock's faults.
        return request
    except UnlikeClocks:
        has, lacks = ("The previous run", "this request") if clock else ("This request", "the previous run")
        detail = (
            f"{has} has a clock and {lacks} has none, so the schedule cannot be moved from one to the other."
        )
        raise Refusal(Fault(("previous_run",), detail)) from None
    operations, machines = _known(sent)
    request["initial_schedule"] = [
        {field: row[field] for field in _KEPT if field in row}
        | {field: conversion.moment(row[field]) for field in _MOMENTS if field in row}
        for row in rows
        if (row["job"], row["operation"]) in operations and (not machines or row["machine"] in machines)
    ]
    return request


def _known(sent: as_sent.Sent) -> tuple[set[tuple[str, str]], set[str]]:
    """The request's operations, and the machines that it lists."""
    jobs = zip(as_sent.job_ids(sent), as_sent.listed(sent, "jobs"), strict=True)
    operations = {
        (text, one) for text, job in jobs for one in as_sent.ids(as_sent.listed(job, "operations"), "")
    }
    return operations, set(as_sent.ids(as_sent.listed(sent, "machines"), "M"))
