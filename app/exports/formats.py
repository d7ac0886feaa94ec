"""The table of exports, by the extension of their files."""

from collections.abc import Callable

from app.exports.gantt import gantt
from app.exports.report import report
from app.exports.schedule_csv import schedule_csv
from app.exports.schedule_xlsx import schedule_xlsx
from solvers import Result
from solvers.core.request import Request

FORMATS: dict[str, Callable[[Request, Result], bytes]] = {
    ".json": lambda request, result: result.model_dump_json().encode() + b"\n",
    ".csv": schedule_csv,
    ".xlsx": schedule_xlsx,
    ".svg": lambda request, result: gantt(request, result).encode(),
    ".html": lambda request, result: report(request, result).encode(),
}
