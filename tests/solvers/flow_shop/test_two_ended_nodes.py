"""The bounds of two-ended nodes, against a plain twin and against enumeration."""

import random
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.core.kernels.jit import kernel
from solvers.flow_shop import two_ended_nodes
from solvers.flow_shop.bounds import machine_bound, pair_bound, root_bound
from solvers.flow_shop.prepared_shop import make_shop
from tests.support.lanes import EDGE_SIZES, LANE_FACTORS, stretched
from tests.support.sequences import makespan, optimum, random_shop, shops


@kernel
def open_node(tables, rows, free, limit, children):
    return two_ended_nodes.bound_children(tables, rows, 0, free, 0, limit, children)


@kernel
def descend(tables, rows, free, side, job, width):
    two_ended_nodes.fix_job(tables, rows, 0, 0, side, job)
    two_ended_nodes.toggle(free, 0, job, width)


def walk(rows, seed):
    """Along one random path: (prefix, suffix, bound) for every child of every node."""
    shop = make_shop(np.array(rows))
    tables = two_ended_nodes.make_tables(shop, shop.longest_path)
    node, free, children = tables.root.copy(), tables.everything.copy(), two_ended_nodes.make_children(tables)
    draw = random.Random(seed)
    prefix, suffix = [], []
    left = draw.sample(range(len(rows)), len(rows))
    while left:
        open_node(tables, node, free, shop.longest_path + 1, children)
        for place in left:
            job = int(tables.original[place])
            yield [*prefix, job], suffix, int(children.bounds[two_ended_nodes.FRONT, place])
            yield prefix, [job, *suffix], int(children.bounds[two_ended_nodes.BACK, place])
        place, side = left.pop(), draw.randrange(2)
        descend(tables, node, free, side, place, tables.by_block.shape[2])
        job = int(tables.original[place])
        prefix, suffix = (
            ([*prefix, job], suffix) if side == two_ended_nodes.FRONT else (prefix, [job, *suffix])
        )


def fronts(rows, order):
    if not order:
        return [min(sum(row[:machine]) for row in rows) for machine in range(len(rows[0]))]
    ends = [0] * len(rows[0])
    for job in order:
        for machine, duration in enumerate(rows[job]):
            ends[machine] = max(ends[machine], ends[machine - 1] if machine else 0) + duration
    return ends


def plain_bound(rows, prefix, suffix):
    heads = fronts(rows, prefix)
    tails = fronts([row[::-1] for row in rows], suffix[::-1])[::-1]
    free = set(range(len(rows))) - {*prefix, *suffix}
    return max(heads[at] + sum(rows[job][at] for job in free) + tails[at] for at in range(len(heads)))


@pytest.mark.parametrize("lane", LANE_FACTORS)
@pytest.mark.parametrize(
    ("jobs", "machines"),
    [(size, 3) for size in EDGE_SIZES] + [(5, size) for size in [1, 8, 9, 16, 17, *EDGE_SIZES]],
)
def test_vector_bounds_equal_plain_ones(lane, jobs, machines):
    rows = stretched(random_shop(jobs, machines, seed=jobs + machines), lane)
    for prefix, suffix, bound in walk(rows, seed=jobs):
        assert bound == plain_bound(rows, prefix, suffix)


@given(shops(most_jobs=6), st.integers(0, 99))
def test_no_completion_of_a_node_is_below_its_bound(rows, seed):
    for prefix, suffix, bound in walk(rows, seed):
        free = set(range(len(rows))) - {*prefix, *suffix}
        best = min(makespan(rows, [*prefix, *middle, *suffix]) for middle in permutations(free))
        assert bound <= best if free else bound == best


@given(shops(most_jobs=6))
def test_root_bounds_are_at_most_the_optimum(rows):
    best = optimum(rows)
    assert machine_bound(np.array(rows)) <= best
    assert pair_bound(np.array(rows)) <= best
    assert pair_bound(np.array(rows)) == best or len(rows[0]) > 2


@given(shops(most_jobs=8), st.integers(0, 99))
def test_bounds_are_never_weaker_than_those_of_prilutsky_and_vlasov(rows, seed):
    """Theirs look at the last machine: when it is first free, plus its remaining work."""
    *earlier, last = zip(*rows, strict=True)
    assert root_bound(np.array(rows)) >= sum(map(min, earlier)) + sum(last)
    for prefix, _, bound in walk(rows, seed):
        if prefix:
            assert bound >= makespan(rows, prefix) + sum(last) - sum(last[job] for job in prefix)
