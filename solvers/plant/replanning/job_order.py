"""What the rows of an initial schedule say about the one order of the jobs, under `same_order`."""

from itertools import pairwise

from solvers.core.values.faults import Fault, Refusal
from solvers.plant.names import Names, named
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.precedence import Circle, circles, in_order
from solvers.plant.rules.shop import Shop

Pairs = set[tuple[int, int]]
"""A job, and one that is behind it."""


def job_orders(
    shop: Shop, names: Names, lists: list[list[Row]], fixed: set[int]
) -> tuple[list[list[int]], list[list[int]], list[str]]:
    """[job]: the jobs that it is behind by the fixed rows, and by all rows; and warnings. Raises Refusal."""
    job_of = shop.job_of.tolist()
    lists = [own for own, ordered in zip(lists, shop.ordered, strict=True) if ordered]
    binding = {(part, job) for job, parts in enumerate(shop.predecessors) for part in parts}
    reported: Pairs = set()
    planned: Pairs = set()
    for own in lists:
        for earlier, later in pairwise(own):
            kind = reported if later.is_fact else binding if later.operation in fixed else planned
            kind.add((job_of[earlier.operation], job_of[later.operation]))
    last_fixed = {
        row.machine: job_of[row.operation] for own in lists for row in own if row.operation in fixed
    }
    for operation, machine in enumerate(shop.machine[shop.first_choice[:-1]].tolist()):
        if machine in last_fixed and operation not in fixed:
            binding.add((last_fixed[machine], job_of[operation]))
    overtaking = _in_circles(shop.jobs, binding | reported, reported)
    binding |= reported - overtaking
    warnings = []
    if overtaking:
        jobs = [names.jobs[job] for job in sorted({job for pair in overtaking for job in pair})]
        warnings.append(f"What was reported of {named('job', jobs)} is kept, though it breaks same_order.")
    try:
        in_order(by_rows := _predecessors(shop.jobs, binding | planned))
    except Circle as circle:
        jobs = [names.jobs[job] for job in circle.members]
        detail = f"No one order of the jobs, as same_order asks, keeps the rows of {named('job', jobs, 8)}."
        raise Refusal(Fault(("initial_schedule",), detail)) from None
    return _predecessors(shop.jobs, binding), by_rows, warnings


def _predecessors(jobs: int, pairs: Pairs) -> list[list[int]]:
    predecessors: list[list[int]] = [[] for _ in range(jobs)]
    for earlier, later in sorted(pairs):
        if earlier != later:
            predecessors[later].append(earlier)
    return predecessors


def _in_circles(jobs: int, pairs: Pairs, among: Pairs) -> Pairs:
    circle = circles(_predecessors(jobs, pairs))
    return {(one, other) for one, other in among if one != other and circle[one] == circle[other]}
