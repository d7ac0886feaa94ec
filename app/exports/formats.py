"""The table of exports, by the extension of their files. Each takes a request and its result."""

from collections.abc import Callable
from typing import Any

from app.exports.charts.gantt import gantt
from app.exports.plant.chart.gantt import gantt as plant_gantt
from app.exports.plant.plan import PlantPlan
from app.exports.plant.report import report as plant_report
from app.exports.plant.workbook import workbook as plant_workbook
from app.exports.report import report
from app.exports.sheets.schedule_csv import schedule_csv
from app.exports.sheets.schedule_xlsx import schedule_xlsx
from solvers import Plant, Result
from solvers.core.requests.base import Request


def _by_problem(
    classic: Callable[..., str | bytes], plant: Callable[..., str | bytes]
) -> Callable[..., bytes]:
    def export(request: Request, result: Result, **style: Any) -> bytes:
        if isinstance(request, Plant):
            content = plant(PlantPlan(request, result), **style)
        else:
            content = classic(request, result, **style)
        return content.encode() if isinstance(content, str) else content

    return export


FORMATS: dict[str, Callable[..., bytes]] = {
    ".json": lambda request, result: result.model_dump_json().encode() + b"\n",
    ".csv": schedule_csv,
    ".xlsx": _by_problem(schedule_xlsx, plant_workbook),
    ".svg": _by_problem(gantt, plant_gantt),
    ".html": _by_problem(report, plant_report),
}
