"""A run's records as server-sent events."""

import json
import time
from bisect import bisect_right
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Header
from fastapi.responses import StreamingResponse
from pydantic import FiniteFloat

from app.http.dependencies import OwnRun, Service, TheService
from app.http.errors import documented
from app.http.run_watches import within
from workers.store.run_fields import StoredRun

router = APIRouter(tags=["runs"])

_KEEP_ALIVE = 15

LastEventId = Annotated[
    FiniteFloat | None,
    Header(alias="Last-Event-ID", description="Go on after the record with this event id."),
]


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


@router.get(
    "/runs/{id}/events", summary="Follow a run", response_class=EventStream, responses=documented(404, 422)
)
async def follow_run(service: TheService, run: OwnRun, after: LastEventId = None) -> EventStream:
    """A `record` event for each improvement from the first on, then `end` with the Run but not its result."""
    headers = {"X-Accel-Buffering": "no"}
    return EventStream(_events(service, run, -1 if after is None else after), headers=headers)


async def _events(service: Service, run: StoredRun, after: float) -> AsyncIterator[str]:
    """A record's `elapsed` is its id, since its place changes when the records are thinned."""
    spoke = time.monotonic()
    with service.watches.watch(run) as watch:
        while True:
            changed, ended = watch.changed, watch.ended
            if new := watch.records[
                bisect_right(watch.records, after, key=lambda record: record["elapsed"]) :
            ]:
                after = new[-1]["elapsed"]
                yield "".join(
                    f"event: record\nid: {one['elapsed']}\ndata: {json.dumps(one)}\n\n" for one in new
                )
            if ended:
                break
            if time.monotonic() - spoke > _KEEP_ALIVE:
                spoke = time.monotonic()
                yield ": still here\n\n"
            await within(_KEEP_ALIVE, changed)
    run = watch.run.model_copy(update={"status": "canceled"}) if watch.gone else watch.run
    # A stream that the service's own shutdown cuts has no end, so its client connects again.
    if run.finished:
        yield f"event: end\ndata: {run.model_dump_json()}\n\n"
