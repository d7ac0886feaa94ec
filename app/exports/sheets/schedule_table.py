"""The table of operations that the CSV file and the workbook share."""

from typing import Any

from app.exports.charts.bars import deadlines
from app.exports.sheets.metadata import metadata_columns
from app.exports.wording import difference, uses
from solvers import Plant, Result
from solvers.core.requests.base import Request

IDS = ("job", "operation", "machine")
TIMESTAMPS = ("start_at", "end_at", "deadline_at")


def schedule_table(request: Request, result: Result) -> dict[str, list[Any]]:
    """The columns by name. An empty cell is None."""
    return _plant_table(result) if isinstance(request, Plant) else _classic_table(request, result)


def _plant_table(result: Result) -> dict[str, list[Any]]:
    """It can be read back as an initial schedule, so `actual_end` is always there to type into."""
    given = {name for operation in result.operations for name in operation}
    names = [
        *(*IDS, "start", "end"),
        *(("start_at", "end_at") if "start_at" in given else ()),
        *("changeover", "changeover_start", "fixed", "actual_end"),
        *(("reported_at", "reported_remaining") if "reported_at" in given else ()),
        *(name for name in ("order_start", "changeover_end", "alternative", "oven_load") if name in given),
    ]
    columns: dict[str, list[Any]] = {name: [row.get(name) for row in result.operations] for name in names}
    columns["fixed"] = ["yes" if fixed else "no" for fixed in columns["fixed"]]
    if "uses" in given:
        columns["uses"] = [uses(row) for row in result.operations]
    return columns | plant_metadata(result)


def plant_metadata(result: Result) -> dict[str, list[Any]]:
    """For each operation, its job's and its own."""
    jobs: dict[str, Any] = {job["id"]: job for job in result.jobs or ()}
    of_jobs = metadata_columns("job", [jobs.get(row["job"], {}) for row in result.operations])
    return of_jobs | metadata_columns("operation", result.operations)


def _classic_table(request: Request, result: Result) -> dict[str, list[Any]]:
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
