"""The constraints and terms that both CP-SAT models have."""

from collections.abc import Callable
from itertools import combinations, permutations
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import Domain

from solvers.plant.rules.open_time import Stretches
from solvers.plant.rules.shop import Shop

Pairs = dict[tuple[int, int], Any]
"""A literal for each ordered pair."""


class Infeasible(Exception):
    """An operation has no place in any plan that beats the incumbent."""


def moment_of(model: Any, calendar: Stretches, tick: Any, least: int, most: int) -> Any:
    """When an open tick from `least` to `most` begins: its number, and all the closed time before it."""
    starts, ends, counts, _ = calendar
    first, last = np.searchsorted(counts, [least, most], side="right") - 1
    total = tick + int(starts[first] - counts[first])
    if first == last:
        return total
    stretches = np.column_stack([starts, ends - 1])[first : last + 1]
    stretches[0, 0], stretches[-1, 1] = calendar.moments_of(np.array([least, most]))
    moment = model.new_int_var_from_domain(Domain.from_intervals(stretches.tolist()), "")
    for stretch in range(first + 1, last + 1):
        reached = has_reached(model, tick, int(counts[stretch]))
        model.add(moment >= int(starts[stretch])).only_enforce_if(reached)
        model.add(moment < int(starts[stretch])).only_enforce_if(~reached)
        total += int(starts[stretch] - ends[stretch - 1]) * reached
    model.add(moment == total)
    return moment


def has_reached(model: Any, figure: Any, edge: int) -> Any:
    reached = model.new_bool_var("")
    model.add(figure >= edge).only_enforce_if(reached)
    model.add(figure < edge).only_enforce_if(~reached)
    return reached


def succession(model: Any, present: list[Any], is_behind: Callable[[int, int], Any]) -> Pairs:
    """For two places in the list, whether the second is next, and so behind. One more place is the origin."""
    origin, unused = len(present), model.new_bool_var("")
    arcs = [(origin, origin, unused)]
    for place, literal in enumerate(present):
        arcs += [(place, place, ~literal), (place, origin, model.new_bool_var(""))]
        model.add_implication(unused, ~literal)
    follows = {}
    for before, after in permutations(range(origin + 1), 2):
        if after != origin:
            literal = follows[before, after] = model.new_bool_var("")
            model.add(is_behind(before, after)).only_enforce_if(literal)
            arcs.append((before, after, literal))
    model.add_circuit(arcs)
    return follows


def one_order(model: Any, shop: Shop) -> tuple[list[Any], Pairs]:
    """Each job's rank, and for two jobs whether the first is ahead."""
    ranks = [model.new_int_var(0, shop.jobs - 1, "") for _ in range(shop.jobs)]
    ahead = {}
    for one, other in combinations(range(shop.jobs), 2):
        ahead[one, other] = model.new_bool_var("")
        ahead[other, one] = ~ahead[one, other]
    for (one, other), literal in ahead.items():
        model.add(ranks[one] < ranks[other]).only_enforce_if(literal)
        if one in shop.predecessors[other]:
            model.add_bool_or([literal])
    return ranks, ahead


def terms_of_ends(model: Any, shop: Shop, end: Callable[[int], Any], latest: list[int]) -> list[Any]:
    """The weighted terms that rise with the jobs' ends. `end` and `latest` are by operation."""

    def most_past(moments: dict[int, int], least: int) -> Any:
        """The longest that any of these operations ends after its moment, but no less than `least`."""
        most = max([least, *(latest[operation] - moment for operation, moment in moments.items())])
        past = model.new_int_var(least, most, "")
        for operation, moment in moments.items():
            model.add(past >= end(operation) - moment)
        return past

    costs, lasts = shop.costs, (shop.first_operation[1:] - 1).tolist()
    terms, lateness = [], {}
    for job, (last, due) in enumerate(zip(lasts, shop.due.tolist(), strict=True)):
        if costs.end[job]:
            terms.append(int(costs.end[job]) * end(last))
        if due < latest[last]:
            lateness[last] = due
            if costs.tardiness[job]:
                terms.append(int(costs.tardiness[job]) * most_past({last: due}, 0))
            if costs.late[job]:
                late = model.new_bool_var("")
                model.add(end(last) <= due).only_enforce_if(~late)
                terms.append(int(costs.late[job]) * late)
    if costs.makespan:
        terms.append(costs.makespan * most_past(dict.fromkeys(lasts, 0), costs.least_makespan))
    if costs.max_tardiness:
        terms.append(costs.max_tardiness * most_past(lateness, costs.least_max_tardiness))
    return terms
