"""Runs every algorithm on a small shop in each lane width, which compiles or loads all kernels."""

from collections.abc import Iterable

import numpy as np

from solvers.core.solver import Solver
from solvers.flow_shop.problem import FlowShop


def run_everything(algorithms: Iterable[str]) -> None:
    durations = np.random.default_rng(0).integers(1, 100, (12, 12))
    for factor in (1, 2**12, 2**32):
        jobs = [{"durations": row} for row in (durations * factor + 1).tolist()]
        for algorithm in algorithms:
            options = {"algorithm": algorithm, "threads": 2, "time_limit": 3600, "work_limit": 20_000}
            Solver(FlowShop.model_validate({"jobs": jobs, "options": options})).solve()
