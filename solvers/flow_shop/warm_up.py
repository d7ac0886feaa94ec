"""Runs every algorithm on a small shop, which compiles or loads all kernels and imports all modules."""

from importlib import import_module
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.solver import Solver
from solvers.flow_shop.algorithms import ALGORITHMS
from solvers.flow_shop.prepared_shop import make_shop
from solvers.flow_shop.problem import FlowShop
from solvers.flow_shop.proof.longest_jobs import branching

_IN_EVERY_LANE = ("auto", "neh", "iterated_greedy", "beam_search", "branch_and_bound")
_JOBS = 12


def run_everything() -> None:
    for algorithm in ALGORITHMS:
        if algorithm == "milp":
            # It has no kernel of its own, and running it would start a thread before the workers fork.
            import_module("solvers.flow_shop.papers.milp.highs")
            continue
        for factor in (1, 2**12, 2**32) if algorithm in _IN_EVERY_LANE else (1,):
            _solver(factor, algorithm=algorithm).solve()
    _solver(1, [f"J{job + 1}" for job in range(_JOBS)], max_moves=5).solve()
    # A shop this small can be proved before the search from the longest jobs gets a turn.
    list(branching.first_sequence(make_shop(_durations(1)), _solver(1).search))


def _durations(factor: int) -> Ints:
    return np.random.default_rng(0).integers(1, 100, (_JOBS, 12)) * factor + 1


def _solver(factor: int, initial_sequence: list[str] | None = None, **options: Any) -> Solver:
    request = {
        "jobs": [{"durations": row} for row in _durations(factor).tolist()],
        "initial_sequence": initial_sequence,
        "options": {"threads": 2, "time_limit": 3600, "work_limit": 20_000, **options},
    }
    return Solver(FlowShop.model_validate(request))
