"""The permutation flow shop as a CP-SAT model."""

from itertools import combinations, pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from solvers import FlowShop
from solvers.core.arrays import Ints
from solvers.flow_shop.schedule import end_times, makespan


def solve_cp_sat(request: dict[str, Any], seconds: float, threads: int) -> tuple[float | None, float | None]:
    """The value found and the bound proved.

    Each machine has its no-overlap constraint, and one variable for each pair of jobs orders them on all
    machines. The model is given NEH's schedule as a complete hint, and our root bound.
    """
    instance = FlowShop.model_validate(request).instance
    order = _neh(instance.durations)
    durations = instance.durations[order].tolist()
    hints = end_times(instance.durations, order) - instance.durations[order]
    horizon = makespan(instance.durations, order)
    model = cp_model.CpModel()
    length = model.new_int_var(instance.root_bound(), horizon, "")
    model.add_hint(length, horizon)
    starts = [[model.new_int_var(0, horizon, "") for _ in row] for row in durations]
    for job, row in enumerate(starts):
        for machine, (start, following) in enumerate(pairwise([*row, length])):
            model.add(start + durations[job][machine] <= following)
            model.add_hint(start, int(hints[job, machine]))
    for column, times in zip(zip(*starts, strict=True), zip(*durations, strict=True), strict=True):
        operations = zip(column, times, strict=True)
        model.add_no_overlap([model.new_fixed_size_interval_var(at, time, "") for at, time in operations])
    for first, second in combinations(range(len(order)), 2):
        in_order = model.new_bool_var("")
        model.add_hint(in_order, True)
        for machine, (one, other) in enumerate(zip(starts[first], starts[second], strict=True)):
            model.add(one + durations[first][machine] <= other).only_enforce_if(in_order)
            model.add(other + durations[second][machine] <= one).only_enforce_if(~in_order)
    model.minimize(length)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    bound = max(instance.root_bound(), round(solver.best_objective_bound))
    return instance.scale.number(round(solver.objective_value) if found else horizon), instance.scale.number(
        bound
    )


def _neh(durations: Ints) -> Ints:
    order = np.zeros(0, np.int64)
    for job in np.argsort(-durations.sum(axis=1), kind="stable"):
        tries = (np.insert(order, slot, job) for slot in range(len(order) + 1))
        order = min(tries, key=lambda tried: makespan(durations, tried))
    return order
