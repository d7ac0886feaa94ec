"""Small flow shops, and plain twins of makespan, moves and distance."""

import random
from functools import cache
from itertools import permutations, product

import numpy as np
from hypothesis import strategies as st

from solvers import FlowShop
from solvers.core.solver import Solver
from solvers.flow_shop.prepared_shop import make_shop


def problem(rows, initial=None, **options):
    """Jobs are named by their place, from 0."""
    return FlowShop(
        jobs=[{"id": job, "durations": row} for job, row in enumerate(rows)],
        initial_sequence=initial and list(initial),
        options={"threads": 1, "time_limit": 300, **options},
    )


def order_of(result):
    return tuple(map(int, result.sequence))


def random_shop(jobs, machines, seed=0, longest=99):
    draw = random.Random(seed)
    return [[draw.randint(0, longest) for _ in range(machines)] for _ in range(jobs)]


def shops(most_jobs=6):
    """Short times give ties and several critical paths."""
    return st.builds(
        random_shop,
        st.integers(1, most_jobs),
        st.integers(1, 6),
        st.integers(0, 10**6),
        st.sampled_from([2, 9, 99]),
    )


def lots(jobs, machines, seed=0):
    """Each job is a lot of some size, so its times are all short or all long."""
    draw = random.Random(seed)
    sizes = [draw.randint(1, 19) for _ in range(jobs)]
    return [[size * draw.randint(5, 14) for _ in range(machines)] for size in sizes]


def searching(rows, **options):
    """The shop in ticks, and a search that has only the root bound and the given order."""
    request = problem(rows, **options)
    search = Solver(request).search
    durations = request.instance.durations
    search.prove(request.instance.root_bound(), "root")
    search.offer(np.arange(len(rows)), makespan(durations.tolist(), range(len(rows))), "given")
    return make_shop(durations), search


def makespan(rows, order):
    ends = [0] * len(rows[0])
    for job in order:
        ready = 0
        for machine, duration in enumerate(rows[job]):
            ready = ends[machine] = max(ready, ends[machine]) + duration
    return ends[-1]


def optimum(rows):
    return min(makespan(rows, order) for order in permutations(range(len(rows))))


def moved(order, source, target):
    jobs = list(order)
    jobs.insert(target, jobs.pop(source))
    return tuple(jobs)


@cache
def distances(jobs, most):
    """The fewest moves from 0, 1, 2, … to each order within `most`, by breadth-first search."""
    found = {tuple(range(jobs)): 0}
    for depth in range(most):
        for order in [order for order, distance in found.items() if distance == depth]:
            for source, target in product(range(jobs), repeat=2):
                found.setdefault(moved(order, source, target), depth + 1)
    return found


def best_within(rows, order, most):
    """The least makespan within so many moves, and the fewest moves that reach it."""
    near = distances(len(rows), most).items()
    return min((makespan(rows, [order[at] for at in places]), distance) for places, distance in near)


def applied(initial, moves):
    jobs = [str(job) for job in initial]
    for move in moves:
        jobs.remove(move["job"])
        jobs.insert(0 if move["after"] is None else jobs.index(move["after"]) + 1, move["job"])
    return jobs
