"""Runs each search on a small plant, which compiles or loads all their kernels."""

from functools import cache
from typing import Any

from solvers.core.solver import Solver
from solvers.plant.problem import Plant
from solvers.plant.search.auto import heuristics_for


@cache
def routes() -> None:
    _run(3, objective={"flow_time": 1})
    _run(3, machines=[{"id": f"{group} {twin}", "group": group} for group in "ABC" for twin in (1, 2)])


@cache
def parallel() -> None:
    _run(1, machines=[{"id": "A", "downtime": [{"start": 2, "end": 3}]}])
    _run(1, objective={"flow_time": 1})


@cache
def line() -> None:
    _run(3, same_order=True)
    _run(3, same_order=True, objective={"flow_time": 1})
    _run(
        3,
        same_order=True,
        machines=[{"id": "A", "downtime": [{"start": 2, "end": 3}]}, {"id": "B"}, {"id": "C"}],
    )


@cache
def floor() -> None:
    _run(3, resources=[{"id": "tool"}])


def _run(operations: int, **fields: Any) -> None:
    jobs = [
        {"operations": [{"machine": machine, "duration": 1 + job} for machine in "ABC"[:operations]]}
        for job in range(6)
    ]
    options = {"threads": 1, "time_limit": 3_600, "work_limit": 10_000}
    request = Plant.model_validate({"jobs": jobs, "options": options, **fields})
    search = Solver(request).search
    search.offer(*request.instance.dispatched, "dispatch")
    search.run(heuristics_for(request.instance, search).steps(0))
