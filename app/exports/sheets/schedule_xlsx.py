"""The result as a workbook."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

import xlsxwriter

from app.exports import wording
from app.exports.sheets.schedule_table import TIMESTAMPS, schedule_table
from app.exports.sheets.writer import Writer, wall_clock
from solvers import Result
from solvers.core.requests.base import Request

_ROWS_IN_A_SHEET = 2**20 - 1


def schedule_xlsx(request: Request, result: Result) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        writer = Writer(book)
        write_schedule(writer, request, result)
        summary = writer.table("Summary", ["figure", "value"], _summary(request, result))
        if result.conflict:
            summary.activate()
            writer.table("Conflict", ["job"], ([job] for job in result.conflict.jobs))
        if result.machines:
            uses = ((use["id"], use["busy"], use["idle"], use["utilisation"]) for use in result.machines)
            writer.table("Machines", ["machine", "busy", "idle", "utilisation"], uses)
        if result.moves:
            writer.table("Moves", ["step", "move"], enumerate(wording.moves(result), 1))
    return file.getvalue()


def write_schedule(writer: Writer, request: Request, result: Result) -> None:
    columns = schedule_table(request, result)
    for name, cells in columns.items():
        if name in TIMESTAMPS:
            local = {stamp: stamp and wall_clock(stamp) for stamp in set(cells)}
            columns[name] = [local[stamp] for stamp in cells]
    rows = zip(*columns.values(), strict=True)
    for part, _ in enumerate(range(0, len(result.operations) or 1, _ROWS_IN_A_SHEET), 1):
        name = "Schedule" if part == 1 else f"Schedule {part}"
        writer.table(name, list(columns), islice(rows, _ROWS_IN_A_SHEET))


def _summary(request: Request, result: Result) -> Iterator[tuple[str, Any]]:
    rows = {
        "name": request.name,
        "problem": request.problem,
        "status": result.status,
        "in words": wording.verdict(request, result),
        "conflict": result.conflict and result.conflict.message,
        result.objective: result.value,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "baseline": result.baseline,
        "stop_reason": result.stop_reason,
        "unit": request.clock and request.clock.unit,
        "time zone": request.clock and str(request.clock.zone),
    }
    yield from ((name, value) for name, value in rows.items() if value is not None)
    yield from (("warning", warning) for warning in result.warnings)
