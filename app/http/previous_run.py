"""Puts the schedule of a request's `previous_run` into the request, so that its own run needs no other."""

import json

from app.http.dependencies import Service
from app.http.errors import ApiError
from solvers import Plant, Result
from solvers.core.requests.parsing import collector_paused, parse
from solvers.core.values.clock import Clock
from solvers.core.values.faults import Fault, Refusal, quoted
from solvers.core.values.limits import Limits
from solvers.plant.between_runs.previous import with_schedule
from workers.store.results import Snapshot

_LIGHT_BODY = 2**17


class Unusable(Refusal):
    """The previous run has gone, or has no plant's schedule."""


async def completed(service: Service, owner: str, problem: str, body: bytes) -> bytes:
    """The body itself, if it names no previous run. Raises Refusal."""
    # JSON may spell any letter of the field's name as an escape.
    if problem != Plant.problem or not (b"previous_run" in body or b"\\u00" in body):
        return body
    light = len(body) <= _LIGHT_BODY
    run_id = await service.offload_check(_named_run, body, service.limits, light=light)
    if run_id is None:
        return body
    snapshot = await _snapshot(service, owner, run_id)
    light = light and len(snapshot.body) <= _LIGHT_BODY and 0 < len(snapshot.final or b"") <= 4 * _LIGHT_BODY
    return await service.offload_check(_joined, body, snapshot, light=light)


def clock_and_result(snapshot: Snapshot) -> tuple[Clock | None, Result]:
    """A finished run's request is not checked again for this."""
    clock = parse(snapshot.body).get("clock")
    return clock and Clock.model_validate(clock), snapshot.result()


async def _snapshot(service: Service, owner: str, run_id: str) -> Snapshot:
    try:
        run = await service.run(run_id, owner)
        if run.problem == Plant.problem:
            return await service.snapshot(run)
        problem = f"is a run of the problem {run.problem}, not of a plant"
    except ApiError as error:
        problem = (
            "has no schedule" if error.status == 409 else "is not known. It may have expired or been deleted"
        )
    raise Unusable(Fault(("previous_run",), f"The previous_run {quoted(run_id)} {problem}."))


def _named_run(body: bytes, limits: Limits) -> str | None:
    """The request's own check refuses a `previous_run` that is no text."""
    sent = parse(body, limits, Plant.bulk)
    named = sent.get("previous_run") if isinstance(sent, dict) else None
    return named if isinstance(named, str) else None


@collector_paused()
def _joined(body: bytes, snapshot: Snapshot) -> bytes:
    clock, result = clock_and_result(snapshot)
    return json.dumps(with_schedule(parse(body), result.operations, clock), separators=(",", ":")).encode()
