"""The table of operations that the CSV file and the workbook share."""

from typing import Any

from app.exports.charts.bars import deadlines
from app.exports.wording import difference
from solvers import Result
from solvers.core.requests.base import Request


def schedule_table(request: Request, result: Result) -> dict[str, list[Any]]:
    """The columns by name. Those that end in `_at` hold RFC 3339 timestamps."""
    operations = result.operations
    columns: dict[str, list[Any]] = {
        "job": [operation["job"] for operation in operations],
        "machine": [operation["machine"] for operation in operations],
        "start": [operation["start"] for operation in operations],
        "end": [operation["end"] for operation in operations],
        "duration": [difference(operation["end"], operation["start"]) for operation in operations],
    }
    if due := deadlines(request):
        by_id = dict(zip(request.instance.job_ids, due, strict=True))
        columns["deadline"] = [by_id[job] for job in columns["job"]]
        columns["earliness"] = [operation["earliness"] for operation in operations]
    if request.clock and operations and "start_at" in operations[0]:
        columns["start_at"] = [operation["start_at"] for operation in operations]
        columns["end_at"] = [operation["end_at"] for operation in operations]
        if due and request.clock.reaches(max(due)):
            columns["deadline_at"] = request.clock.timestamps(columns["deadline"])
    if result.critical_path:
        path = {(step["job"], step["machine"]) for step in result.critical_path}
        pairs = zip(columns["job"], columns["machine"], strict=True)
        columns["critical"] = ["yes" if pair in path else "no" for pair in pairs]
    return columns
