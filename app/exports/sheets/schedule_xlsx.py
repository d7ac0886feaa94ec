"""The result as a workbook: ids are text, numbers are numbers and timestamps are dates."""

import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Any

import xlsxwriter

from app.exports import wording
from app.exports.sheets.schedule_table import TIMESTAMPS, schedule_table
from solvers import Result
from solvers.core.requests.base import Request

_ROWS_IN_A_SHEET = 2**20 - 1


def schedule_xlsx(request: Request, result: Result) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        writer = _Writer(book)
        columns = schedule_table(request, result)
        for name, cells in columns.items():
            if name in TIMESTAMPS:
                # A spreadsheet's dates have no zone, so they show the plant's wall clock.
                local = {stamp: datetime.fromisoformat(stamp).replace(tzinfo=None) for stamp in set(cells)}
                columns[name] = [local[stamp] for stamp in cells]
        rows = zip(*columns.values(), strict=True)
        for part, _ in enumerate(range(0, len(result.operations) or 1, _ROWS_IN_A_SHEET), 1):
            name = "Schedule" if part == 1 else f"Schedule {part}"
            writer.table(name, list(columns), islice(rows, _ROWS_IN_A_SHEET))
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


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._heading = book.add_format({"bold": True, "bg_color": "#e8ecf2", "bottom": 1})
        self._text = book.add_format({"num_format": "@"})
        self._date = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        self._share = book.add_format({"num_format": "0.00%"})

    def table(self, name: str, header: list[str], rows: Iterable[Sequence[Any]]) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.write_row(0, 0, header, self._heading)
        widths = [len(label) + 3 for label in header]
        number = 0
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                share = header[column] == "utilisation" or (name == "Summary" and row[0] == "gap")
                self._write(sheet, number, column, cell, share)
                if number <= 200:
                    widths[column] = max(widths[column], len(str(cell)))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(max(width, 8), 70) + 2)
        if name != "Summary":
            sheet.autofilter(0, 0, number, len(header) - 1)
        return sheet

    def _write(self, sheet: Any, row: int, column: int, cell: Any, share: bool) -> None:
        if cell is None:
            return
        if isinstance(cell, datetime):
            sheet.write_datetime(row, column, cell, self._date)
        elif not isinstance(cell, str):
            sheet.write_number(row, column, cell, self._share if share else None)
        elif cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would take such a string for its own markup and write it unescaped.
            sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], self._text)
        else:
            # Excel shows a long text in the text format as ####.
            sheet.write_string(row, column, cell, self._text if len(cell) < 256 else None)
