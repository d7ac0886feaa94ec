"""What the routes work with, and the dependencies that hand it to them."""

import re
from asyncio import to_thread
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import Depends, Header, Path, Request

from app.http.api_keys import ANYONE, Keys
from app.http.errors import ApiError
from app.http.headers import compression, preferred_wait
from app.http.helpers.offload import CALLER, Caller, Helpers
from app.http.run_watches import Watches
from workers.settings import Settings
from workers.store.monitor import Monitor
from workers.store.results import Snapshot
from workers.store.run_fields import StoredRun
from workers.store.runs import Store

_RUN_ID = re.compile(r"[0-9a-f]{32}")


def no_such_run() -> ApiError:
    return ApiError(404, "There is no such run. It may have expired or been deleted.")


class Service:
    """The store's methods block, so routes call them through `to_thread`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.limits = settings.limits
        self.keys = Keys(settings)
        self.store = Store(settings)
        self.monitor = Monitor(settings, self.keys.heirs)
        self.watches = Watches(self.store)
        self.helpers = Helpers(settings)
        self.offload = self.helpers.offload
        self.offload_check = self.helpers.offload_check

    async def run(self, run_id: str, owner: str) -> StoredRun:
        """Another owner's run looks exactly like none."""
        run = await self.store.get(run_id) if _RUN_ID.fullmatch(run_id) else None
        if run is None or run.owner != owner:
            raise no_such_run()
        return run

    async def result_parts(self, run: StoredRun) -> AsyncIterator[bytes]:
        """The JSON of a succeeded run's result, never parsed."""
        for number in range(run.result_parts):
            part = await to_thread(self.store.result_part, run.id, number)
            if part is None:
                raise no_such_run()
            yield part

    async def snapshot(self, run: StoredRun) -> Snapshot:
        """The request and the best result, for offloaded work to parse. Answers 409 before there is one."""
        body, checkpoint = await to_thread(self.store.fields, run.id, "request", "checkpoint")
        if checkpoint is None:
            # It may have finished since it was read.
            run = await self.run(run.id, run.owner)
        if run.result_parts:
            parts = [part async for part in self.result_parts(run)]
            return Snapshot(run.problem, body, None, await to_thread(b"".join, parts))
        if checkpoint is not None:
            return Snapshot(run.problem, body, checkpoint, None)
        if run.finished:
            raise ApiError(409, f"The run ended as {run.status} before it had a schedule.")
        raise ApiError(409, "The run has no schedule yet.", {"Retry-After": "1"})


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]


# FastAPI spends more on each dependency than these do, so those of a status poll have none of their own.
async def authenticate(request: Request) -> str:
    service = await _service(request)
    owner = _owner(request, service.keys)
    CALLER.set(Caller(owner, request.receive))
    if not service.monitor.runs_handed_over:
        await to_thread(service.monitor.hand_over_runs)
    return owner


def _owner(request: Request, keys: Keys) -> str:
    if not keys:
        return ANYONE
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    bearer, header = token.strip() if scheme.lower() == "bearer" else "", request.headers.get("x-api-key")
    for offered in filter(None, (bearer, header)):
        if owner := keys.owner(offered):
            return owner
    problem = "The API key is not known." if bearer or header else "An API key is needed."
    advice = "Send one as `Authorization: Bearer KEY` or `X-API-Key: KEY`."
    raise ApiError(401, f"{problem} {advice}", {"WWW-Authenticate": "Bearer"})


Owner = Annotated[str, Depends(authenticate)]


async def _own_run(request: Request, id: Annotated[str, Path(description="The run's id.")]) -> StoredRun:
    return await (await _service(request)).run(id, await authenticate(request))


OwnRun = Annotated[StoredRun, Depends(_own_run)]
"""The caller's run that the path's `{id}` names."""


async def _body(request: Request, service: TheService) -> bytes:
    if coding := compression(request.headers.getlist("content-encoding")):
        detail = f"The body is compressed with {coding}. Send it without Content-Encoding."
        raise ApiError(400, detail, {"Accept-Encoding": "identity"})
    limit = service.settings.max_body_bytes
    chunks = []
    size = 0
    if int(request.headers.get("content-length", 0)) <= limit:
        async for chunk in request.stream():
            chunks.append(chunk)
            if (size := size + len(chunk)) > limit:
                break
        else:
            return b"".join(chunks)
    raise ApiError(413, f"The body is larger than the limit of {limit:,} bytes.")


RawBody = Annotated[bytes, Depends(_body)]


async def _wait(
    request: Request,
    _prefer: Annotated[
        str | None,
        Header(
            alias="Prefer", description="`wait=N` holds the answer until the run ends, for at most N seconds."
        ),
    ] = None,
) -> float | None:
    seconds = preferred_wait(request.headers.getlist("prefer"))
    return None if seconds is None else min(seconds, (await _service(request)).settings.max_wait_seconds)


Wait = Annotated[float | None, Depends(_wait)]
"""The seconds of `Prefer: wait`, shortened to the limit."""
