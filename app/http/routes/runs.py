"""The routes of runs, whatever their problem."""

from asyncio import to_thread
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from app.http import costly_steps
from app.http.answers import JSON, Run, parts_answer, result_answer, run_answer
from app.http.dependencies import Owner, OwnRun, Service, TheService, Wait, no_such_run
from app.http.errors import ApiError, documented
from app.http.parameters import Instant
from solvers.core.requests.base import MOST_TAGS, Tag
from solvers.core.schedules.result import Result
from solvers.core.values.fields import Model, Text
from solvers.problems import PROBLEMS
from workers.logs import log
from workers.store.finding import Criteria, find_runs
from workers.store.run_fields import RunSummary, Status, StoredRun

router = APIRouter(prefix="/runs", tags=["runs"])

_STOP_WAIT = 2


def _known(problem: str) -> str:
    if problem not in PROBLEMS:
        raise ValueError(f"It should be one of {', '.join(PROBLEMS)}")
    return problem


class RunFilter(Model):
    status: Status | None = None
    problem: Annotated[str, Field(json_schema_extra={"enum": [*PROBLEMS]}), AfterValidator(_known)] | None = (
        None
    )
    name: Text | None = None
    """The request's whole `name`."""
    tag: list[Tag] = Field(default_factory=list, max_length=MOST_TAGS)
    """One of the request's `tags`. Repeat it for runs that have all of several."""
    created_from: Instant | None = None
    """Only runs created at or after this: a timestamp with an offset, or a date in UTC."""
    created_before: Instant | None = None
    """Only runs created before this."""
    limit: Annotated[int, Field(ge=1, le=1000)] = 50
    cursor: Annotated[str, Field(pattern="^[0-9]{1,18}$")] | None = None
    """The `next_cursor` of the page before."""


class RunPage(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    runs: list[RunSummary]
    next_cursor: str | None
    """Null on the last page."""


async def _awaited(service: Service, run: StoredRun, seconds: float | None) -> StoredRun:
    if latest := await service.watches.finished(run, seconds or 0):
        return latest
    raise no_such_run()


@router.get("", summary="List runs", response_model=RunPage, responses=documented(422))
async def list_runs(
    request: Request, service: TheService, owner: Owner, chosen: Annotated[RunFilter, Query()]
) -> Response:
    """Newest first, without results. A run must match every filter that is given."""
    for name in request.query_params.keys() - {"tag", "limit", "cursor"}:
        if len(set(request.query_params.getlist(name))) > 1:
            raise ApiError(422, f"The query parameter '{name}' takes one value. Ask for each {name} in turn.")
    criteria = Criteria(tags=chosen.tag, **chosen.model_dump(exclude={"tag", "limit", "cursor"}))
    runs, cursor = await to_thread(find_runs, service.store, owner, criteria, chosen.limit, chosen.cursor)
    return Response(RunPage(runs=[*runs], next_cursor=cursor).model_dump_json(), media_type=JSON)


@router.get("/{id}", summary="Get a run", response_model=Run, responses=documented(404))
async def get_run(service: TheService, run: OwnRun, wait: Wait) -> Response:
    """Always 200, with `Retry-After` while the run is unfinished."""
    return await run_answer(service, await _awaited(service, run, wait))


@router.get(
    "/{id}/result",
    summary="Get a run once it is finished",
    response_model=Run,
    responses={202: {"model": Run, "description": "The run is not finished."}, **documented(404)},
)
async def get_result(request: Request, service: TheService, run: OwnRun, wait: Wait) -> Response:
    """The same Run, but 202 until it is finished, for pollers that follow `Location`."""
    run = await _awaited(service, run, wait)
    if run.finished:
        return await run_answer(service, run)
    # Some pollers take a 202 without a Location for the final answer.
    return await run_answer(service, run, 202, {"Location": str(request.url_for("get_result", id=run.id))})


@router.get(
    "/{id}/best",
    summary="Get the best result so far",
    response_model=Result,
    responses=documented(404, 409, 422),
)
async def get_best(service: TheService, run: OwnRun) -> Response:
    """A whole checked Result, while the search goes on. A failed run keeps its best result here too."""
    if run.result_parts:
        return await result_answer(service, run)
    snapshot = await service.snapshot(run)
    return parts_answer(await service.offload(costly_steps.best_so_far, snapshot, light=snapshot.light))


@router.post("/{id}/stop", summary="Stop a run", response_model=Run, responses=documented(404))
async def stop_run(service: TheService, run: OwnRun, wait: Wait) -> Response:
    """A running run ends `succeeded` with its best schedule; a queued one ends `canceled`. Safe to repeat.

    The answer waits up to 2 seconds for the end, or as long as `Prefer: wait` says.
    """
    if not run.finished:
        await to_thread(service.store.stop, run.id)
        log("Run asked to stop", run_id=run.id)
        run = await service.run(run.id, run.owner)
    if run.status == "queued":
        await _end_at_checkpoint(service, run)
    return await run_answer(service, await _awaited(service, run, _STOP_WAIT if wait is None else wait))


async def _end_at_checkpoint(service: Service, run: StoredRun) -> None:
    """A run that was handed back has a schedule, and need not wait for a free worker to say so."""
    [checkpoint] = await to_thread(service.store.fields, run.id, "checkpoint")
    if checkpoint and (claim := await to_thread(service.store.claim, run.id, run.ticket)):
        snapshot = await service.snapshot(run)
        if await to_thread(
            claim.succeed, *await service.offload_check(costly_steps.stopped, snapshot, light=snapshot.light)
        ):
            log("Run finished", run_id=run.id, status="succeeded", stop_reason="stopped")


@router.delete("/{id}", summary="Delete a run", status_code=204, responses=documented(404))
async def delete_run(service: TheService, run: OwnRun) -> None:
    """Stops the run and forgets it."""
    await to_thread(service.store.delete, run.id)
    log("Run deleted", run_id=run.id)
