"""Runs each search on a small plant, which compiles or loads all their kernels."""

from typing import Any

from solvers.core.solver import Solver
from solvers.plant.problem import Plant
from solvers.plant.search.auto import Heuristics


def run_everything() -> None:
    for operations in (1, 3):
        _run(operations)


def _run(operations: int, **fields: Any) -> None:
    jobs = [
        {
            "operations": [
                {"machine": f"M{(job + step) % 3}", "duration": 1 + job} for step in range(operations)
            ]
        }
        for job in range(6)
    ]
    options = {"threads": 1, "time_limit": 3_600, "work_limit": 5_000}
    request = Plant.model_validate({"jobs": jobs, "options": options, **fields})
    search = Solver(request).search
    search.offer(*request.instance.dispatched, "dispatch")
    search.run(Heuristics(request.instance, search).steps(0))
