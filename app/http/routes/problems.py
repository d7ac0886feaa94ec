"""The routes that each problem has for itself."""

from asyncio import to_thread
from typing import Annotated, Any

from fastapi import APIRouter, Header, Request, Response
from fastapi.responses import PlainTextResponse
from pydantic import BeforeValidator
from redis import RedisError

from app.http import costly_steps, previous_run
from app.http.answers import Run, parts_answer, run_answer
from app.http.callbacks import require_allowed
from app.http.dependencies import Owner, RawBody, Service, TheService, Wait, no_such_run
from app.http.description.examples import request_body
from app.http.errors import ApiError, documented
from app.http.headers import bare_key, other_spelling
from solvers.core.schedules.result import Result
from solvers.problems import PROBLEMS
from workers.logs import log

router = APIRouter()

_LIGHT_CHECK = 2**17
_LIGHT_EVALUATION = 2**12

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Makes a retry safe: the same key and body give the same run.",
    ),
    BeforeValidator(bare_key),
]


def _header(description: str) -> dict[str, Any]:
    return {"description": description, "schema": {"type": "string"}}


_SUBMITTED: dict[int | str, dict[str, Any]] = {
    200: {"model": Run, "description": "The run ended within the time of `Prefer: wait`."},
    202: {
        "description": "The run is stored and will reach a final state.",
        "headers": {
            "Location": _header("The run's `/result`, which answers 202 until it is finished."),
            "Operation-Location": _header("The run, which always answers 200."),
        },
    },
}


async def _stored(service: Service, owner: str, problem: str, posted: bytes, key: str | None) -> str:
    """The id of the new run, or of the one that the key has made before."""
    synonym = key and other_spelling(key)

    async def posted_digest() -> str:
        light = len(posted) <= _LIGHT_CHECK
        return await service.offload_check(costly_steps.digest_of, problem, posted, light=light)

    try:
        body = await previous_run.completed(service, owner, problem, posted)
    except previous_run.Unusable:
        # The previous run may have gone since the first try.
        if key and (
            made := await to_thread(service.store.repeated, owner, await posted_digest(), key, synonym)
        ):
            return made
        raise
    light = len(body) <= _LIGHT_CHECK
    admitted = await service.offload_check(
        costly_steps.admit, problem, body, service.limits, bool(key), light=light
    )
    if admitted.callback_url is not None:
        require_allowed(admitted.callback_url, service.settings)
    submission = admitted._replace(body=body)
    if key and body is not posted:
        # A previous run that is still searching has other rows when the request is retried.
        submission = submission._replace(digest=await posted_digest())
    service.monitor.require_suitable()
    outcome, run_id = await to_thread(service.store.submit, owner, submission, key, synonym)
    if outcome == "mismatch":
        raise ApiError(422, "This Idempotency-Key was already used with another request.")
    if outcome == "full":
        detail = f"The queue is full: its limit is {service.settings.max_queued_runs:,} runs"
        detail += " for each API key." if service.keys else "."
        raise ApiError(429, detail, {"Retry-After": "5"})
    if outcome == "accepted":
        log("Run queued", run_id=run_id, problem=problem)
    return run_id


def _add_routes(problem: str) -> None:
    name = problem.replace("-", "_")

    @router.post(
        f"/{problem}/runs",
        operation_id=f"submit_{name}",
        summary="Start a run",
        tags=[problem],
        status_code=202,
        response_model=Run,
        responses=_SUBMITTED | documented(404, 413, 422, 429),
        openapi_extra=request_body(problem),
    )
    async def submit(
        request: Request,
        service: TheService,
        owner: Owner,
        body: RawBody,
        wait: Wait,
        key: IdempotencyKey = None,
    ) -> Response:
        """Checks the request, then stores and queues it in one step."""
        # A key is stored as it was sent, as it always has been.
        run_id = await _stored(service, owner, problem, body, key and request.headers["idempotency-key"])
        accepted = await service.run(run_id, owner)
        run = await service.watches.finished(accepted, wait or 0)
        if run is None:
            raise no_such_run()
        address = str(request.url_for("get_run", id=run_id))
        headers = {"Location": f"{address}/result", "Operation-Location": address}
        try:
            return await run_answer(service, run, 200 if wait is not None and run.finished else 202, headers)
        except RedisError:
            # The result is out of reach for now, but the run is safe and the caller must learn its id.
            return await run_answer(service, accepted, 202, headers)

    @router.post(
        f"/{problem}/evaluate",
        operation_id=f"evaluate_{name}",
        summary="Evaluate a plan",
        tags=[problem],
        response_model=Result,
        responses=documented(413, 422),
        openapi_extra=request_body(problem, with_plan=True),
    )
    async def evaluate(service: TheService, owner: Owner, body: RawBody) -> Response:
        """The Result of the request's own initial plan, at once and with no search."""
        body = await previous_run.completed(service, owner, problem, body)
        light = len(body) <= _LIGHT_EVALUATION
        return parts_answer(
            await service.offload(costly_steps.evaluation, problem, body, service.limits, light=light)
        )


for _problem in PROBLEMS:
    _add_routes(_problem)


@router.post(
    "/flow-shop/milp",
    summary="Get the mixed-integer model",
    tags=["flow-shop"],
    response_class=PlainTextResponse,
    responses=documented(413, 422),
    openapi_extra=request_body("flow-shop"),
)
async def get_flow_shop_milp(service: TheService, body: RawBody) -> Response:
    """The request as a file in the CPLEX LP format, for any MILP solver."""
    parts = await service.offload(costly_steps.mixed_integer_model, body, service.limits)
    return parts_answer(parts, "text/plain", {"Content-Disposition": 'attachment; filename="flow-shop.lp"'})
