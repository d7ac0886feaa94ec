"""Runs the algorithm that a request names."""

from functools import cache

import numpy as np

from solvers.core.search.shared_state import Search, Steps
from solvers.core.solver import Solver
from solvers.core.values.warnings import Coded
from solvers.unrelated_machines.auto import auto
from solvers.unrelated_machines.construction.greedy import greedy
from solvers.unrelated_machines.construction.list_scheduling import list_scheduling
from solvers.unrelated_machines.construction.machine_prices import find_prices, guiding
from solvers.unrelated_machines.local_search.falling_target import local_search
from solvers.unrelated_machines.local_search.loading import Choices, choices_at
from solvers.unrelated_machines.problem import UnrelatedMachines
from solvers.unrelated_machines.proof.branch_and_bound import BranchAndBound
from solvers.unrelated_machines.schedule import UnrelatedInstance


def _local_search(instance: UnrelatedInstance, search: Search, choices: Choices) -> list[Steps]:
    return [local_search(instance, search, choices, thread) for thread in range(search.threads)]


def _branch_and_bound(instance: UnrelatedInstance, search: Search, choices: Choices) -> list[Steps]:
    trees = BranchAndBound(instance, search, choices.prices)
    if trees.most_threads == 0:
        search.warn(
            Coded(
                "proof_skipped",
                "There are too many jobs and windows for branch_and_bound, so local_search was used.",
            )
        )
        return _local_search(instance, search, choices)
    return trees.tasks(min(search.threads, trees.most_threads))


_TASKS = {"auto": auto, "local_search": _local_search, "branch_and_bound": _branch_and_bound}


def search(request: UnrelatedMachines, search: Search) -> None:
    instance = request.instance
    if request.options.algorithm == "list_scheduling":
        # Given an initial_sequence, the request's own plan is already its decoding.
        list_scheduling(instance, search, permute=request.initial_sequence is None)
        return
    prices = np.ones(len(instance.machine_ids))
    greedy(instance, search, prices)
    search.run(find_prices(instance, search, prices))
    if search.done:
        return
    prices = guiding(prices, instance.durations)
    greedy(instance, search, prices)
    if not search.done:
        choices = choices_at(prices, instance.durations, search.seed)
        search.run(*_TASKS[request.options.algorithm](instance, search, choices))


@cache
def warm_up() -> None:
    """No bound that takes no search proves this instance, so each algorithm reaches all of its kernels."""
    jobs = [{"durations": [100 + job, 120 - job]} for job in range(9)]
    for algorithm in ("list_scheduling", "local_search", "branch_and_bound"):
        options = {"algorithm": algorithm, "work_limit": 6_000, "threads": 1, "time_limit": 3_600}
        Solver(UnrelatedMachines.model_validate({"jobs": jobs, "options": options})).solve()
