"""The terms of the objective, in millionths, so that times and counts weigh alike."""

from fractions import Fraction
from itertools import pairwise

from tests.support.plant_oracle import MILLION


def job_ends(floor, ends):
    return {name: max(ends[key] for key in route) for name, route in floor.routes.items()}


def of_ends(floor, ends):
    """The terms that grow with the jobs' ends."""
    late = {name: ends[name] - due for name, due in floor.due.items() if ends[name] > due}
    return {
        "makespan": max(ends.values()),
        "tardiness": sum(floor.weight[name] * by for name, by in late.items()),
        "late_jobs": sum(floor.weight[name] for name in late) * MILLION,
        "max_tardiness": max(late.values(), default=0),
        "flow_time": sum(floor.weight[name] * (end - floor.release[name]) for name, end in ends.items()),
    }


def of_choices(plan):
    """The terms that the machines and their orders decide."""
    return {
        "changeover": sum(block.changeover.duration for block in plan.blocks if block.changeover),
        "cost": sum(way.cost for block in plan.blocks for way in block.load.ways) * MILLION,
        "changes": _changes(plan) * MILLION if plan.floor.past.rows else 0,
    }


def earliness(floor, name, end):
    return floor.weight[name] * max(0, floor.due.get(name, end) - end)


def breaches(floor, starts, ends):
    """{(operation, limit): by how much}. A deadline is its job's last operation's."""
    last = job_ends(floor, ends)
    passed = {
        **{(key, "pin"): starts[key] - start for key, start in floor.pin.items()},
        **{(floor.routes[name][-1], "deadline"): last[name] - end for name, end in floor.deadline.items()},
        **{
            (key, "max_wait"): starts[key] - ends[floor.earlier[key][-1]] - longest
            for key, longest in floor.max_wait.items()
        },
    }
    return {limit: by for limit, by in passed.items() if by > 0}


def times(plan):
    """The operations' starts, and their ends."""
    return ({key: getattr(block, side) for key, block in plan.of.items()} for side in ("start", "end"))


def terms(plan):
    floor, (starts, ends) = plan.floor, times(plan)
    last = job_ends(floor, ends)
    return {
        **of_ends(floor, last),
        **of_choices(plan),
        "earliness": sum(earliness(floor, name, end) for name, end in last.items()),
        "excess": sum(breaches(floor, starts, ends).values()),
    }


def weighted(floor, figures):
    return sum(weight * figures.get(term, 0) for term, weight in floor.objective.items())


def value(plan):
    """In the request's unit."""
    return Fraction(weighted(plan.floor, terms(plan)), MILLION)


def _changes(plan):
    floor, past = plan.floor, plan.floor.past
    changed = {
        key
        for key, row in past.rows.items()
        if key in plan.of and plan.of[key].load.machine != row["machine"]
    }
    for name, order in plan.orders.items():
        if not floor.is_oven(name):
            old = set(pairwise([None, *past.orders[name]]))
            new = pairwise([None, *(key for block in order for key in block.load.keys if key in past.rows)])
            changed |= {key for before, key in new if (before, key) not in old}
    return len(changed)
