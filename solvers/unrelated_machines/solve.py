"""Runs the algorithm that a request names."""

from functools import cache

from solvers.core.search import Search
from solvers.core.solver import Solver
from solvers.unrelated_machines.list_scheduling import list_scheduling
from solvers.unrelated_machines.problem import UnrelatedMachines


def search(request: UnrelatedMachines, search: Search) -> None:
    if request.options.algorithm == "list_scheduling" and request.initial_sequence:
        return  # The request's own plan is that sequence, decoded.
    list_scheduling(request.instance, search)


@cache
def warm_up() -> None:
    jobs = [{"durations": [3 + job, 20 - job]} for job in range(9)]
    options = {"work_limit": 100, "threads": 1, "time_limit": 3600}
    Solver(UnrelatedMachines.model_validate({"jobs": jobs, "options": options})).solve()
