"""Local search on half of the threads and branch and bound on the rest, or the two in turn on one."""

from solvers.core.search.shared_state import Search, Steps
from solvers.unrelated_machines.local_search.falling_target import local_search
from solvers.unrelated_machines.local_search.loading import Choices
from solvers.unrelated_machines.proof.branch_and_bound import BranchAndBound
from solvers.unrelated_machines.schedule import UnrelatedInstance


def auto(instance: UnrelatedInstance, search: Search, choices: Choices) -> list[Steps]:
    trees = BranchAndBound(instance, search, choices.prices)
    exact = min(trees.most_threads, max(1, search.threads // 2))
    walks = [
        local_search(instance, search, choices, thread) for thread in range(max(1, search.threads - exact))
    ]
    if exact == 0:
        return walks
    if search.threads == 1:
        return [_in_turn(*walks, *trees.tasks(1))]
    return [*walks, *trees.tasks(exact)]


def _in_turn(first: Steps, second: Steps) -> Steps:
    """Gives each the same work, until either ends."""
    lead = 0
    while (work := next(second if lead > 0 else first, None)) is not None:
        lead += -work if lead > 0 else work
        yield work
