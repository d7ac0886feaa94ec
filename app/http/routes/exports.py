"""The routes that give a run's result, or its best so far, as a picture or a file, and its request."""

from asyncio import to_thread
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic import Field

from app.exports.charts.gantt import MOST_WIDTH, USUAL_WIDTH
from app.exports.formats import FORMATS
from app.exports.plant.chart.frame import NoSuchSpan
from app.exports.sheets.schedule_csv import Delimiter
from app.http.answers import JSON, in_parts, parts_answer
from app.http.dependencies import OwnRun, Service, TheService, no_such_run
from app.http.errors import ApiError, documented
from app.http.parameters import MomentText, as_moment
from solvers import Plant
from solvers.core.requests.base import Request
from solvers.core.values.fields import Model
from workers.store.results import Snapshot
from workers.store.run_fields import StoredRun

router = APIRouter(prefix="/runs/{id}", tags=["runs"], default_response_class=Response)

_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".svg": "image/svg+xml",
    ".html": "text/html",
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
}


class CsvStyle(Model):
    delimiter: Delimiter = "comma"
    """`semicolon` also gives decimal commas, as Excel expects in most of Europe."""


class ChartStyle(Model):
    width: Annotated[int, Field(ge=600, le=MOST_WIDTH)] = USUAL_WIDTH
    """In pixels. A wider chart has room for more of the jobs' ids."""
    start: MomentText | None = None
    """For a plant: show the plan from this moment on. A number, or with a clock also a timestamp."""
    end: MomentText | None = None
    """For a plant: show the plan up to this moment."""


def _moment(request: Request, name: str, text: str) -> float:
    if not isinstance(request, Plant):
        raise ApiError(422, f"The query parameter '{name}' is only for the chart of a plant.")
    return as_moment(name, text, request.clock)


def _exported(snapshot: Snapshot, extension: str, style: dict[str, Any]) -> list[bytes]:
    request = snapshot.request()
    style |= {name: _moment(request, name, style[name]) for name in ("start", "end") if name in style}
    try:
        return in_parts(FORMATS[extension](request, snapshot.result(request), **style))
    except NoSuchSpan as error:
        raise ApiError(422, str(error)) from None


async def _answer(service: Service, run: StoredRun, name: str, extension: str, **style: Any) -> Response:
    snapshot = await service.snapshot(run)
    parts = await service.offload(_exported, snapshot, extension, style)
    # The file is named after the run's id, which unlike its name is no text of the caller's.
    shown = "inline" if extension in (".svg", ".html") else "attachment"
    disposition = {"Content-Disposition": f'{shown}; filename="{name}-{run.id[:8]}{extension}"'}
    return parts_answer(parts, _MEDIA_TYPES[extension], _HEADERS | disposition)


def _gives(extension: str, description: str) -> dict[int | str, dict[str, Any]]:
    content = {_MEDIA_TYPES[extension]: {"schema": {"type": "string", "format": "binary"}}}
    return {200: {"description": description, "content": content}, **documented(404, 409, 422)}


@router.get("/schedule.csv", summary="Get the schedule as CSV", responses=_gives(".csv", "UTF-8 text."))
async def get_schedule_csv(service: TheService, run: OwnRun, style: Annotated[CsvStyle, Query()]) -> Response:
    """One row for each operation. An id that a spreadsheet would run as a formula gets an apostrophe."""
    return await _answer(service, run, "schedule", ".csv", delimiter=style.delimiter)


@router.get("/schedule.xlsx", summary="Get the schedule for Excel", responses=_gives(".xlsx", "A workbook."))
async def get_schedule_xlsx(service: TheService, run: OwnRun) -> Response:
    """Sheets for the operations, the figures, the machines, and any moves or conflict.

    A plant also has its orders, its work centres, a dispatch list to print, and what changed.
    """
    return await _answer(service, run, "schedule", ".xlsx")


@router.get("/gantt.svg", summary="Get the Gantt chart", responses=_gives(".svg", "A picture."))
async def get_gantt(service: TheService, run: OwnRun, style: Annotated[ChartStyle, Query()]) -> Response:
    """A row for each machine and a colour for each job, with downtime, deadlines, critical path and bound.

    A plant's shows work centres, closed time, pauses, changeovers, late orders, fixed work and `now`.
    """
    return await _answer(service, run, "gantt", ".svg", **style.model_dump(exclude_none=True))


@router.get("/report", summary="Get the report", responses=_gives(".html", "A self-contained page."))
async def get_report(service: TheService, run: OwnRun) -> Response:
    """The figures, the chart, the course of the search, and any moves or conflict in plain words.

    A plant's opens with the late orders and their reasons, the load, the changeovers and what changed.
    """
    return await _answer(service, run, "report", ".html")


@router.get(
    "/request",
    summary="Get the request",
    responses={
        200: {
            "description": "As it was posted, but with the rows of any `previous_run` in its place.",
            "content": {JSON: {"schema": {"type": "object", "additionalProperties": True}}},
        },
        **documented(404),
    },
)
async def get_request(service: TheService, run: OwnRun) -> Response:
    """To replan from a run of which you have only the id."""
    [body] = await to_thread(service.store.fields, run.id, "request")
    if body is None:
        raise no_such_run()
    return parts_answer(in_parts(body), JSON, _HEADERS)
