"""What progress adds to the Result, and what it takes out."""

from typing import Any

from solvers.core.arrays import Ints
from solvers.core.schedules.plant_rows import JobOutcome
from solvers.core.schedules.result import MachineUse, Operation
from solvers.plant.replanning.progress import Progress


def add_progress(
    rows: list[Operation], machines: list[MachineUse], operations: Ints, progress: Progress
) -> None:
    for row, operation in zip(rows, operations.tolist(), strict=True):
        if (state := progress.states.get(operation, "waiting")) != "waiting":
            row["state"] = state
        if operation in progress.reported_machines:
            row["reported_machine"] = progress.reported_machines[operation]
    if progress.is_empty:
        rows.clear()
        machines[0]["sequence"].clear()


def progress_details(jobs: list[JobOutcome], progress: Progress) -> dict[str, Any]:
    """A blocked job has no end, so it is not among the `jobs`."""
    blocked = {one["job"] for one in progress.blocked}
    details = {
        "jobs": [job for job in jobs if job["id"] not in blocked],
        "repairs": progress.repairs,
        "blocked": progress.blocked,
    }
    return details | ({"sequence": [], "critical_path": [], "bottleneck": None} if progress.is_empty else {})
