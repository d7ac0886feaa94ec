"""What the rows of an initial schedule say about the one order of the jobs, under `same_order`."""

from itertools import pairwise

from solvers.core.values.faults import Fault, Refusal
from solvers.core.values.warnings import Coded
from solvers.plant.names import Names, named
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.precedence import Circle, circles, in_order
from solvers.plant.rules.shop import Shop

Pairs = set[tuple[int, int]]
"""A job, and one that is behind it."""


def job_orders(
    shop: Shop, names: Names, lists: list[list[Row]], fixed: set[int]
) -> tuple[list[list[int]], list[list[int]], list[Coded]]:
    """[job]: the jobs that it is behind by the fixed rows, and by all rows; and warnings. Raises Refusal."""
    binding, reported, passed, planned = _pairs(shop, lists, fixed)
    binding |= passed
    overtaking = _in_circles(shop.jobs, binding | reported, reported)
    binding |= reported - overtaking
    warnings = []
    if overtaking:
        jobs = [names.jobs[job] for job in sorted({job for pair in overtaking for job in pair})]
        warnings.append(
            Coded(
                "report_breaks_rule",
                f"What was reported of {named('job', jobs)} is kept, though it breaks same_order.",
            )
        )
    try:
        in_order(by_rows := _predecessors(shop.jobs, binding | planned))
    except Circle as circle:
        jobs = [names.jobs[job] for job in circle.members]
        detail = f"No one order of the jobs, as same_order asks, keeps the rows of {named('job', jobs, 8)}."
        raise Refusal(Fault(("initial_schedule",), detail)) from None
    return _predecessors(shop.jobs, binding), by_rows, warnings


def progress_job_orders(
    shop: Shop, lists: list[list[Row]], fixed: set[int]
) -> tuple[list[list[int]], list[list[int]]]:
    """As `job_orders`, with progress: a pair that contradicts the firmer ones is left out."""
    binding, reported, passed, planned = _pairs(shop, lists, fixed)
    for pairs in (passed, reported):
        binding |= pairs - _in_circles(shop.jobs, binding | pairs, pairs)
    planned -= _in_circles(shop.jobs, binding | planned, planned)
    return _predecessors(shop.jobs, binding), _predecessors(shop.jobs, binding | planned)


def frozen_out_of_order(shop: Shop, lists: list[list[Row]], frozen: set[int]) -> set[int]:
    """The frozen operations of the jobs that no one order can have where their rows have them."""
    if not shop.same_order:
        return set()
    binding = _pairs(shop, lists, {row.operation for own in lists for row in own if row.fixed})[0]
    jobs = {job for pair in _in_circles(shop.jobs, binding, binding) for job in pair}
    return {operation for operation in frozen if shop.job_of[operation] in jobs}


def _pairs(shop: Shop, lists: list[list[Row]], fixed: set[int]) -> tuple[Pairs, Pairs, Pairs, Pairs]:
    """By parts and fixed rows; among reported work; from that to the work behind it; by the other rows."""
    job_of = shop.job_of.tolist()
    lists = [own for own, ordered in zip(lists, shop.ordered, strict=True) if ordered]
    binding = {(part, job) for job, parts in enumerate(shop.predecessors) for part in parts}
    reported: Pairs = set()
    passed: Pairs = set()
    planned: Pairs = set()
    for own in lists:
        for earlier, later in pairwise(own):
            kind = passed if _is_reported(earlier) else planned
            if later.operation in fixed:
                kind = reported if _is_reported(later) else passed if _is_reported(earlier) else binding
            kind.add((job_of[earlier.operation], job_of[later.operation]))
    last_fixed = {row.machine: row for own in lists for row in own if row.operation in fixed}
    for operation, machine in enumerate(shop.machine[shop.first_choice[:-1]].tolist()):
        if machine in last_fixed and operation not in fixed:
            last = last_fixed[machine]
            (passed if _is_reported(last) else binding).add((job_of[last.operation], job_of[operation]))
    return binding, reported, passed, planned


def _is_reported(row: Row) -> bool:
    return row.is_fact or row.is_setting_up


def _predecessors(jobs: int, pairs: Pairs) -> list[list[int]]:
    predecessors: list[list[int]] = [[] for _ in range(jobs)]
    for earlier, later in sorted(pairs):
        if earlier != later:
            predecessors[later].append(earlier)
    return predecessors


def _in_circles(jobs: int, pairs: Pairs, among: Pairs) -> Pairs:
    circle = circles(_predecessors(jobs, pairs))
    return {(one, other) for one, other in among if one != other and circle[one] == circle[other]}
