"""The single machine as a CP-SAT model."""

from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from solvers import SingleMachine


def solve_cp_sat(request: dict[str, Any], seconds: float, threads: int) -> tuple[float | None, float | None]:
    """The value found and the bound proved.

    The model is given the start from Algorithm A, deadline order as a hint, the order of equally long jobs,
    and the fact that with no idle time the duration-weighted sum of the ends is the same in every order.
    """
    instance = SingleMachine.model_validate(request).instance
    if instance.conflict():
        return None, None
    durations = instance.durations[instance.by_deadline].tolist()
    deadlines = (instance.deadlines[instance.by_deadline] - instance.start).tolist()
    hints = np.cumsum(durations).tolist()
    model = cp_model.CpModel()
    ends, intervals = [], []
    for duration, deadline, hint in zip(durations, deadlines, hints, strict=True):
        end = model.new_int_var(duration, min(deadline, hints[-1]), "")
        model.add_hint(end, hint)
        ends.append(end)
        intervals.append(model.new_fixed_size_interval_var(end - duration, duration, ""))
    model.add_no_overlap(intervals)
    weighted = sum(duration * hint for duration, hint in zip(durations, hints, strict=True))
    model.add(cp_model.LinearExpr.weighted_sum(ends, durations) == weighted)
    for first, second in pairwise(np.argsort(durations, kind="stable").tolist()):
        if durations[first] == durations[second]:
            model.add(ends[first] + durations[second] <= ends[second])
    model.minimize(sum(deadlines) - cp_model.LinearExpr.sum(ends))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    bound = max(0, round(solver.best_objective_bound))
    return instance.scale.number(round(solver.objective_value)), instance.scale.number(bound)
