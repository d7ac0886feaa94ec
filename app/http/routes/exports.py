"""The routes that give a run's result, or its best so far, as a picture or a file."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic import Field

from app.exports.charts.gantt import MOST_WIDTH, USUAL_WIDTH
from app.exports.formats import FORMATS
from app.exports.sheets.schedule_csv import Delimiter
from app.http.answers import in_parts, parts_answer
from app.http.dependencies import OwnRun, Service, TheService
from app.http.errors import documented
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


def _exported(snapshot: Snapshot, extension: str, style: dict[str, Any]) -> list[bytes]:
    request = snapshot.request()
    return in_parts(FORMATS[extension](request, snapshot.result(request), **style))


async def _answer(service: Service, run: StoredRun, name: str, extension: str, **style: Any) -> Response:
    snapshot = await service.snapshot(run)
    parts = await service.offload(_exported, snapshot, extension, style)
    # The file is named after the run's id, which unlike its name is no text of the caller's.
    shown = "inline" if extension in (".svg", ".html") else "attachment"
    disposition = {"Content-Disposition": f'{shown}; filename="{name}-{run.id[:8]}{extension}"'}
    return parts_answer(parts, _MEDIA_TYPES[extension], _HEADERS | disposition)


def _gives(extension: str, description: str, *errors: int) -> dict[int | str, dict[str, Any]]:
    content = {_MEDIA_TYPES[extension]: {"schema": {"type": "string", "format": "binary"}}}
    return {200: {"description": description, "content": content}, **documented(404, 409, *errors)}


@router.get("/schedule.csv", summary="Get the schedule as CSV", responses=_gives(".csv", "UTF-8 text.", 422))
async def get_schedule_csv(service: TheService, run: OwnRun, style: Annotated[CsvStyle, Query()]) -> Response:
    """One row for each operation. An id that a spreadsheet would run as a formula gets an apostrophe."""
    return await _answer(service, run, "schedule", ".csv", delimiter=style.delimiter)


@router.get("/schedule.xlsx", summary="Get the schedule for Excel", responses=_gives(".xlsx", "A workbook."))
async def get_schedule_xlsx(service: TheService, run: OwnRun) -> Response:
    """Sheets for the operations, the figures, the machines, and any moves or conflict."""
    return await _answer(service, run, "schedule", ".xlsx")


@router.get("/gantt.svg", summary="Get the Gantt chart", responses=_gives(".svg", "A picture.", 422))
async def get_gantt(service: TheService, run: OwnRun, style: Annotated[ChartStyle, Query()]) -> Response:
    """A row for each machine and a colour for each job, with downtime, deadlines, critical path and bound."""
    return await _answer(service, run, "gantt", ".svg", width=style.width)


@router.get("/report", summary="Get the report", responses=_gives(".html", "A self-contained page."))
async def get_report(service: TheService, run: OwnRun) -> Response:
    """The figures, the chart, the course of the search, and any moves or conflict in plain words."""
    return await _answer(service, run, "report", ".html")
