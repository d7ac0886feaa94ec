"""The route that gives a part of a run's schedule."""

import json
import zlib
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import from_json, to_json

from app.http.answers import in_parts, parts_answer
from app.http.dependencies import OwnRun, TheService
from app.http.errors import ApiError, documented
from app.http.parameters import MomentText, as_moment
from solvers.core.schedules.result import Operation
from solvers.core.values.clock import Clock
from solvers.core.values.fields import Model
from workers.store.results import Snapshot

router = APIRouter(tags=["runs"])


class OperationFilter(Model):
    machine: list[str] = Field(default_factory=list)
    """A machine's id. Repeat it for several machines."""
    job: list[str] = Field(default_factory=list)
    """A job's id. Repeat it for several jobs."""
    start: MomentText | None = None
    """Only operations that last beyond this moment. A number, or with a clock also a timestamp."""
    end: MomentText | None = None
    """Only operations that start before this moment."""
    limit: Annotated[int, Field(ge=1, le=10_000)] = 1_000
    cursor: Annotated[str, Field(pattern="^[0-9]{1,10}-[0-9a-f]{8}$")] | None = None
    """The `next_cursor` of the page before."""


class OperationPage(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    operations: list[Operation]
    total: int
    """How many operations match, on all pages together."""
    next_cursor: str | None
    """Null on the last page."""


def _period(snapshot: Snapshot, chosen: OperationFilter) -> tuple[float, float]:
    has_period = chosen.start is not None or chosen.end is not None
    sent_clock = json.loads(snapshot.body).get("clock") if has_period else None
    clock = Clock.model_validate(sent_clock) if sent_clock else None
    start = float("-inf") if chosen.start is None else as_moment("start", chosen.start, clock)
    end = float("inf") if chosen.end is None else as_moment("end", chosen.end, clock)
    if end <= start:
        raise ApiError(422, "The query parameter 'end' must be later than 'start'.")
    return start, end


def _matching(snapshot: Snapshot, chosen: OperationFilter) -> list[Operation]:
    start, end = _period(snapshot, chosen)
    machines, jobs = set(chosen.machine), set(chosen.job)
    operations = from_json(snapshot.final)["operations"] if snapshot.final else snapshot.result().operations
    matching = (
        row
        for row in operations
        if (not machines or row["machine"] in machines)
        and (not jobs or row["job"] in jobs)
        and row["start"] < end
        # One that takes no time belongs to the period that begins with it.
        and (row["end"] > start or row["start"] == start)
    )
    return sorted(matching, key=lambda row: row["start"])


def _page(snapshot: Snapshot, chosen: OperationFilter) -> list[bytes]:
    """A cursor holds a checksum of all that matches, so that pages of two schedules are never mixed."""
    matching = _matching(snapshot, chosen)
    times = [(row["job"], row["machine"], row["start"], row["end"]) for row in matching]
    checksum = f"{zlib.crc32(to_json(times)):08x}"
    offset, _, earlier_checksum = (chosen.cursor or f"0-{checksum}").partition("-")
    if earlier_checksum != checksum:
        detail = "The schedule or the filter has changed since the first page. Begin again without a cursor."
        raise ApiError(409, detail)
    last = int(offset) + chosen.limit
    page = {
        "operations": matching[int(offset) : last],
        "total": len(matching),
        "next_cursor": f"{last}-{checksum}" if last < len(matching) else None,
    }
    return in_parts(to_json(page))


@router.get(
    "/runs/{id}/operations",
    summary="List operations",
    response_model=OperationPage,
    responses=documented(404, 409, 422),
)
async def list_operations(
    service: TheService, run: OwnRun, chosen: Annotated[OperationFilter, Query()]
) -> Response:
    """The schedule's operations in the order of their starts, or those of the best schedule so far."""
    snapshot = await service.snapshot(run)
    return parts_answer(await service.offload(_page, snapshot, chosen, light=snapshot.light))
