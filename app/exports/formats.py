"""The table of exports, by the extension of their files. Each takes a request and its result."""

from collections.abc import Callable

from app.exports.charts.gantt import gantt
from app.exports.report import report
from app.exports.sheets.schedule_csv import schedule_csv
from app.exports.sheets.schedule_xlsx import schedule_xlsx

FORMATS: dict[str, Callable[..., bytes]] = {
    ".json": lambda request, result: result.model_dump_json().encode() + b"\n",
    ".csv": schedule_csv,
    ".xlsx": schedule_xlsx,
    ".svg": lambda request, result, **style: gantt(request, result, **style).encode(),
    ".html": lambda request, result: report(request, result).encode(),
}
