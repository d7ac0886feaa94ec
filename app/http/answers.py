"""Runs and results as HTTP answers. A stored result passes through as bytes."""

from collections.abc import AsyncIterator, Mapping

from fastapi import Response
from fastapi.responses import StreamingResponse
from pydantic.json_schema import SkipJsonSchema

from app.http.dependencies import Service
from solvers.core.schedules.result import Result
from workers.store.run_fields import RunSummary, StoredRun

JSON = "application/json"


class Run(RunSummary):
    """One optimisation. It has a `result` once it has succeeded, or an `error` once it has failed."""

    result: Result | SkipJsonSchema[None] = None


async def run_answer(
    service: Service, run: StoredRun, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    summary = run.model_dump_json().encode()
    headers = dict(headers or {})
    if not run.finished:
        headers["Retry-After"] = "1"
    if not run.result_parts:
        return Response(summary, status, headers, JSON)
    return await result_answer(service, run, summary[:-1] + b',"result":', b"}", status, headers)


async def result_answer(
    service: Service,
    run: StoredRun,
    head: bytes = b"",
    tail: bytes = b"",
    status: int = 200,
    headers: Mapping[str, str] | None = None,
) -> Response:
    parts = service.result_parts(run)
    first = head + await anext(parts)
    if run.result_parts == 1:
        await anext(parts, None)
        return Response(first + tail, status, headers, JSON)

    async def stream() -> AsyncIterator[bytes]:
        yield first
        async for part in parts:
            yield part
        yield tail

    length = len(head) + run.result_bytes + len(tail)
    return StreamingResponse(stream(), status, {**(headers or {}), "Content-Length": str(length)}, JSON)


def parts_answer(
    parts: list[bytes], media_type: str = JSON, headers: Mapping[str, str] | None = None
) -> Response:
    """Sent piece by piece, so that a large answer is never copied whole on the event loop."""
    if len(parts) == 1:
        return Response(parts[0], 200, headers, media_type)

    async def stream() -> AsyncIterator[bytes]:
        for part in parts:
            yield part

    length = sum(map(len, parts))
    return StreamingResponse(stream(), 200, {**(headers or {}), "Content-Length": str(length)}, media_type)


def in_parts(content: bytes) -> list[bytes]:
    """For `parts_answer`."""
    return [content[first : first + 2**20] for first in range(0, len(content) or 1, 2**20)]
