"""No rule of the exact search loses a schedule, and a chain costs what it claims."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.core.kernels.jit import kernel
from solvers.core.kernels.random import seeded
from solvers.unrelated_machines.local_search.ejection_chains import empty_chains
from solvers.unrelated_machines.local_search.falling_target import walk
from solvers.unrelated_machines.local_search.loading import choices_at, empty_loading, load
from solvers.unrelated_machines.proof import node as nodes
from solvers.unrelated_machines.proof.depth_first import FOUND, OPEN, REFUTED, explore, plant
from solvers.unrelated_machines.proof.knapsack import empty_knapsack
from solvers.unrelated_machines.proof.node import ANY_WINDOW, UNKNOWN, columns_of
from solvers.unrelated_machines.windows import BARRED
from tests.support.unrelated_machines import Case, assignments, cases, optimum

_descend = kernel(nodes.descend.py_func)
_refute = kernel(nodes.refute.py_func)
_propagate = kernel(nodes.propagate.py_func)


def tree_for(case, above_optimum):
    instance = case.problem().instance
    target = optimum(case) // instance.scale.number(1) + above_optimum
    prices = np.ones(len(case.downtime))
    return plant(columns_of(instance.durations), instance.usable_windows, prices, target)


def below_branches(node, depth, schedules):
    for (job, window), machine in zip(node.branches[1 : depth + 1], node.confined_to[1:], strict=False):
        schedules = [
            own for own in schedules if node.machine[own[job]] == machine and window in (ANY_WINDOW, own[job])
        ]
    return schedules


def assert_none_lost(node, depth, schedules):
    for schedule in below_branches(node, depth, schedules):
        for job, window in enumerate(schedule):
            if node.placed_at[job] == UNKNOWN:
                assert node.dropped_at[window, job] == UNKNOWN
            else:
                assert node.window_of[job] == window


EQUAL_MACHINES = st.builds(
    lambda times, gap: Case([[time, time] for time in times], [[(gap, gap + 1)]] * 2),
    st.lists(st.integers(2, 7), min_size=5, max_size=6),
    st.integers(5, 8),
)


@settings(max_examples=600)
@given(cases(most_jobs=6, longest=(3, 5, 9)) | EQUAL_MACHINES, st.randoms(use_true_random=True))
def test_propagation_and_symmetry_lose_nothing_under_any_branches(case, random):
    node = tree_for(case, random.randint(0, 1)).node
    schedules = assignments(node)
    depth = 0
    while unplaced := _propagate(node, depth):
        assert_none_lost(node, depth, schedules)
        if not below_branches(node, depth, schedules):
            _refute(node, depth)
            depth -= 1
            continue
        assert unplaced > 0
        job = random.choice(np.flatnonzero(node.placed_at == UNKNOWN))
        windows = [at for at, row in enumerate(node.candidates) if job in row[: node.candidate_count[at]]]
        window = random.choice(windows)
        settled = node.alone[window] or len(set(node.machine[windows])) == 1
        depth += 1
        _descend(node, depth, job, node.machine[window], window if settled else ANY_WINDOW)
    assert tuple(node.window_of) in schedules


@settings(max_examples=300)
@given(cases(), st.booleans())
def test_the_tree_keeps_every_optimum_below_its_branches(case, coarse):
    for above_optimum, expected in ((0, FOUND), (-1, REFUTED)):
        tree = tree_for(case, above_optimum)
        if coarse:
            small = empty_knapsack(len(case.durations), 0)
            tree = tree._replace(relaxation=tree.relaxation._replace(knapsack=small))
        schedules = assignments(tree.node)
        while (answer := explore(tree, 1)[0]) == OPEN:
            assert_none_lost(tree.node, tree.progress["depth"][0], schedules[:20])
        assert answer == expected
        assert answer == REFUTED or tuple(tree.node.window_of) in schedules


@settings(max_examples=150)
@given(cases(most_jobs=25, most_machines=5, longest=(30, 1000)), st.integers(0, 99))
def test_a_chain_changes_the_cost_by_what_it_predicts(case, seed):
    instance = case.problem().instance
    durations, windows = instance.durations, instance.usable_windows
    random = np.random.default_rng(seed)
    choices = choices_at(random.uniform(0.3, 1, durations.shape[1]), durations, seed)
    loading, chains = empty_loading(choices, windows), empty_chains(seeded(seed))
    target, jobs = instance.root_bound(), np.arange(len(durations))
    load(loading, windows.first[1:][(durations != BARRED).argmax(axis=1)] - 1, target)
    chains.state["surcharge"] = 2

    def cost(weights):
        window_of = loading.jobs["window"]
        machine_of = windows.machine[window_of]
        excess = np.bincount(window_of, durations[jobs, machine_of], len(weights)) - windows.capacities(
            target
        )
        assert (excess == loading.bins["excess"]).all()
        assert set(loading.overloaded[: loading.overloaded_count[0]]) == set(np.flatnonzero(excess > 0))
        penalties = weights * choices.prices[windows.machine] * (excess + 2)
        return choices.regrets[jobs, machine_of].sum() + penalties[excess > 0].sum()

    for _ in range(25):
        if loading.overloaded_count[0] == 0:
            break
        weights = loading.bins["weight"] = random.uniform(0.1, 9, len(windows.start))
        before = cost(weights)
        _, moves = walk(loading, chains, jobs.copy(), 1, 1.0, 1)
        change = cost(weights) - before
        if moves:
            assert change == pytest.approx(chains.state["best_delta"][0], abs=1e-6)
