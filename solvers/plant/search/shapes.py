"""What a shop's structure allows: which general search it gets, and which quicker kernels."""

import numpy as np

from solvers.plant.kernel_sets import is_parallel
from solvers.plant.rules.shop import Shop

_MOST_CHANGEOVER_CELLS = 2**23
_MOST_BEAM_JOBS = 800
"""Its guide solves an assignment problem, which a stop has to wait for."""
_MOST_TABU_OPERATIONS = 5_000
"""An iteration times the whole plan, so on larger shops annealing gains more."""
_MOST_CHAIN_JOBS = 300
"""A look at one job prices its moves to every place, so on larger shops annealing gains more."""


def is_line(shop: Shop) -> bool:
    return shop.same_order and not is_parallel(shop)


def suits_beam(shop: Shop) -> bool:
    costs = shop.costs
    by_sums = bool((costs.tardiness | costs.end).any())
    return by_sums and shop.jobs <= _MOST_BEAM_JOBS and _is_plain_line(shop) and not _has_changeovers(shop)


def suits_insertion(shop: Shop) -> bool:
    fits = (int(shop.family.max()) + 2) ** 2 * shop.machines <= _MOST_CHANGEOVER_CELLS
    if not (fits and _is_plain_line(shop) and _is_by_makespan(shop)) or shop.release.any():
        return False
    by_job = shop.family.reshape(shop.jobs, -1)
    return bool((by_job == by_job[:, :1]).all())


def suits_chain(shop: Shop) -> bool:
    """One machine or like ones, none of which ever waits, and costs that are convex in each job's end."""
    costs, table = shop.costs, shop.changeovers
    small = max(shop.jobs, shop.machines) <= _MOST_CHAIN_JOBS
    if not (small and is_parallel(shop) and _is_plain(shop)) or len(shop.machine) < shop.jobs * shop.machines:
        return False
    if costs.makespan or costs.max_tardiness or costs.late.any():
        return False
    if (shop.release + shop.wait).max() > shop.free_from.min():
        return False
    by_job = (one.reshape(shop.jobs, -1) for one in (shop.duration, table.row, table.column, table.stay))
    each = int(shop.duration.max()) + int(max(table.cells.max(), table.stay.max()))
    span = shop.jobs * each + int(shop.free_from.max()) - min(0, int(shop.due.min()))
    rates = sum(costs.tardiness.tolist()) + sum(costs.end.tolist()) + costs.changeover
    return span * (rates + 1) < 2**60 and all((one == one[:, :1]).all() for one in by_job)


def suits_tabu(shop: Shop) -> bool:
    small = shop.operations <= _MOST_TABU_OPERATIONS
    routed = not shop.same_order and not is_parallel(shop)
    return small and routed and _is_plain(shop) and _is_by_makespan(shop) and not _has_changeovers(shop)


def suits_stages(shop: Shop) -> bool:
    """A hybrid flow shop: all jobs pass the same groups of like machines in one order."""
    if not suits_tabu(shop) or len(set(np.diff(shop.first_operation).tolist())) > 1:
        return False
    too_long = int(shop.duration.max()) * shop.operations * shop.jobs >= 2**61
    if too_long or shop.wait.any() or shop.release.any() or shop.free_from.any():
        return False
    counts = np.diff(shop.first_choice).reshape(shop.jobs, -1)
    if (counts != counts[0]).any():
        return False
    machines = shop.machine.reshape(shop.jobs, -1)
    alike = (shop.duration == shop.duration[shop.first_choice[shop.operation_of]]).all()
    return bool(alike and (machines == machines[0]).all() and len(set(machines[0])) == machines.shape[1])


def _is_plain(shop: Shop) -> bool:
    return (
        all(time.always for time in shop.open_times) and not any(shop.predecessors) and not shop.costs.changes
    )


def _is_plain_line(shop: Shop) -> bool:
    if not (is_line(shop) and _is_plain(shop)) or len(set(np.diff(shop.first_operation).tolist())) > 1:
        return False
    routes = shop.machine.reshape(shop.jobs, -1)
    return bool(
        (routes == routes[0]).all() and len(set(routes[0])) == routes.shape[1] and not shop.wait.any()
    )


def _is_by_makespan(shop: Shop) -> bool:
    costs = shop.costs
    others = costs.max_tardiness or costs.changeover or (costs.tardiness | costs.late | costs.end).any()
    return costs.makespan > 0 and not others


def _has_changeovers(shop: Shop) -> bool:
    return bool(shop.changeovers.cells.any() or shop.changeovers.stay.any())
