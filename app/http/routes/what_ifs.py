"""The questions that a plant's run answers at once: a date for new jobs, and how it differs from another."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic_core import to_json

from app.http.answers import in_parts, parts_answer
from app.http.dependencies import OwnRun, RawBody, Service, TheService
from app.http.errors import ApiError, documented
from app.http.previous_run import clock_and_result
from solvers import Plant
from solvers.core.requests.parsing import collector_paused, parse
from solvers.core.requests.reading import check
from solvers.core.values.faults import Refusal
from solvers.core.values.limits import Limits
from solvers.plant.between_runs.clocks import UnlikeClocks
from solvers.plant.between_runs.comparison import RunComparison, compared
from solvers.plant.promising.promise import answered
from solvers.plant.promising.schema import Promise, PromiseRequest
from solvers.plant.promising.stored import StoredPlant, size_faults
from workers.store.results import Snapshot
from workers.store.run_fields import StoredRun

router = APIRouter(prefix="/runs/{id}", tags=["plant"])

_EXAMPLE = {"jobs": [{"id": "4200", "operations": [{"machine": "saw", "duration": 30}]}], "may_delay": "none"}
_PROMISE_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {
                "schema": {"$ref": "#/components/schemas/PromiseRequest"},
                "example": _EXAMPLE,
            }
        },
    }
}


@collector_paused()
def _promised(snapshot: Snapshot, body: bytes, limits: Limits) -> list[bytes]:
    sent, stored = parse(body, limits, Plant.bulk), parse(snapshot.body)
    if faults := list(size_faults(stored, sent, limits)):
        raise Refusal(*faults)
    asked = check(PromiseRequest, sent, limits)
    return in_parts(to_json(answered(StoredPlant.model_validate(stored), snapshot.result(), asked)))


@collector_paused()
def _compared(snapshot: Snapshot, other: Snapshot) -> list[bytes]:
    (clock, result), (old_clock, old) = clock_and_result(snapshot), clock_and_result(other)
    try:
        return in_parts(to_json(compared(result, clock, old, old_clock)))
    except UnlikeClocks:
        raise ApiError(
            422, "Only one of the two runs has a clock, so their times cannot be compared."
        ) from None


async def _plant_snapshot(service: Service, run: StoredRun, subject: str) -> Snapshot:
    if run.problem != Plant.problem:
        raise ApiError(422, f"{subject} is of the problem {run.problem}. This route is only for plants.")
    return await service.snapshot(run)


@router.post(
    "/promise",
    summary="Promise a date for new jobs",
    response_model=Promise,
    responses=documented(404, 409, 413, 422),
    openapi_extra=_PROMISE_BODY,
)
async def promise_jobs(service: TheService, run: OwnRun, body: RawBody) -> Response:
    """When the jobs can end beside a plant's plan. It stores nothing, and always gives the same answer."""
    snapshot = await _plant_snapshot(service, run, "The run")
    return parts_answer(await service.offload(_promised, snapshot, body, service.limits))


@router.get(
    "/comparison",
    summary="Compare two runs",
    response_model=RunComparison,
    responses=documented(404, 409, 422),
)
async def get_comparison(
    service: TheService,
    run: OwnRun,
    other: Annotated[
        str, Query(alias="with", max_length=64, description="The id of the run to compare it with.")
    ],
) -> Response:
    """What is different in this run of a plant from the other, whatever their clocks are."""
    try:
        old = await service.run(other, run.owner)
    except ApiError as error:
        raise ApiError(
            404, "There is no such run as `with` names. It may have expired or been deleted."
        ) from error
    snapshots = (
        await _plant_snapshot(service, run, "The run"),
        await _plant_snapshot(service, old, "The run in `with`"),
    )
    return parts_answer(
        await service.offload(_compared, *snapshots, light=all(one.light for one in snapshots))
    )
