"""Runs the algorithm that a single-machine request names."""

from functools import cache

from solvers.core.search.shared_state import Search
from solvers.core.solver import Solver
from solvers.core.values.warnings import Coded
from solvers.single_machine.auto import auto
from solvers.single_machine.beam.branch_and_bound import branch_and_bound
from solvers.single_machine.papers.backward_greedy import backward_greedy
from solvers.single_machine.problem import SingleMachine


def search(request: SingleMachine, search: Search) -> None:
    instance, algorithm = request.instance, request.options.algorithm
    if algorithm == "latest_start":
        search.offer(instance.by_deadline, instance.value(instance.by_deadline), algorithm)
        return
    plan = backward_greedy(instance)
    search.offer(plan, instance.value(plan), "backward_greedy")
    if algorithm == "auto":
        auto(instance, search)
    elif algorithm == "branch_and_bound":
        search.run(branch_and_bound(instance, search, search.memory))
        if search.stop_reason == "completed":
            search.warn(Coded("proof_skipped", "A proof would need more memory than the run may use."))


@cache
def warm_up() -> None:
    """Solves a case that needs every kernel: the greedy rule misses its optimum."""
    jobs = [{"duration": 1, "deadline": 4}, {"duration": 3, "deadline": 8}, {"duration": 4, "deadline": 8}]
    options = {"threads": 1, "time_limit": 3600}
    Solver(SingleMachine.model_validate({"jobs": jobs, "options": options})).solve()
