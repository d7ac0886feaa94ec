"""CP-SAT and HiGHS on unrelated machines, each on the model that assigns jobs to free windows.

Each gets a greedy schedule to start from, which also limits the horizon. The seconds are the solver's own:
building its model is not charged. The two libraries may clash, so call each in a process of its own.
"""

from typing import Any, NamedTuple

import numpy as np

from solvers import UnrelatedMachines
from solvers.core.arrays import Ints
from solvers.core.values.scaling import Scale

Answer = tuple[float | None, float | None]
"""The value and the bound, in the request's unit."""


class _Model(NamedTuple):
    """Pairs of a job and a window that holds it. Times are in ticks."""

    scale: Scale
    least: int
    horizon: int
    job: Ints
    window: Ints
    duration: Ints
    hinted: Ints
    """[pair]: 1 in the greedy schedule"""
    start: Ints
    """[window], like `capacity`"""
    capacity: Ints

    def groups(self, key: Ints) -> list[tuple[int, Ints]]:
        """The pairs of each job, or of each window."""
        order = np.argsort(key, kind="stable")
        values, firsts = np.unique(key[order], return_index=True)
        return list(zip(values.tolist(), np.split(order, firsts[1:]), strict=True))

    def may_end(self, window: int) -> bool:
        """Whether the makespan can fall inside or before the window."""
        return bool(self.start[window] + self.capacity[window] > self.least)

    def may_stay_shut(self, window: int) -> bool:
        return bool(self.start[window] > self.least)


def _model(request: dict[str, Any]) -> _Model:
    instance = UnrelatedMachines.model_validate(request).instance
    windows = instance.usable_windows
    free_from = windows.start.copy()
    greedy = np.zeros(len(instance.durations), np.int64)
    shortest = instance.durations.min(axis=1)
    for job in np.argsort(-shortest, kind="stable"):
        lengths = instance.durations[job, windows.machine]
        fits = np.flatnonzero(lengths <= windows.end - free_from)
        # The earliest end, with time on a slow machine counted against it.
        greedy[job] = fits[(free_from[fits] + 4.0 * lengths[fits]).argmin()]
        free_from[greedy[job]] += lengths[greedy[job]]
    horizon = int(free_from[greedy].max())
    capacity = windows.capacities(horizon)
    opened = np.flatnonzero(capacity)
    jobs, places = np.nonzero(instance.durations[:, windows.machine[opened]] <= capacity[opened])
    window = opened[places]
    duration = instance.durations[jobs, windows.machine[window]]
    hinted = (greedy[jobs] == window).astype(np.int64)
    least = instance.root_bound()
    return _Model(instance.scale, least, horizon, jobs, window, duration, hinted, windows.start, capacity)


def solve_cp_sat(request: dict[str, Any], seconds: float, threads: int) -> Answer:
    from ortools.sat.python import cp_model

    data = _model(request)
    model = cp_model.CpModel()
    makespan = model.new_int_var(data.least, data.horizon, "makespan")
    model.add_hint(makespan, data.horizon)
    chosen = [model.new_bool_var("") for _ in data.job]
    for variable, hint in zip(chosen, data.hinted.tolist(), strict=True):
        model.add_hint(variable, hint)
    for _, pairs in data.groups(data.job):
        model.add_exactly_one(chosen[pair] for pair in pairs)
    for window, pairs in data.groups(data.window):
        load = cp_model.LinearExpr.weighted_sum(
            [chosen[pair] for pair in pairs], data.duration[pairs].tolist()
        )
        start, capacity = int(data.start[window]), int(data.capacity[window])
        used = 1
        if data.may_stay_shut(window):
            used = model.new_bool_var("")
            model.add_hint(used, int(data.hinted[pairs].any()))
        model.add(load <= capacity * used)
        if data.may_end(window):
            model.add(makespan >= load + start * used + data.least * (1 - used))
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    status = solver.solve(model)
    value = solver.value(makespan) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else data.horizon
    return data.scale.number(value), data.scale.number(max(data.least, int(solver.best_objective_bound)))


def solve_highs(request: dict[str, Any], seconds: float, threads: int) -> Answer:
    import highspy

    data = _model(request)
    # Very fine ticks would defeat the solver's tolerances.
    unit = max(1.0, data.horizon / 1e6)
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, setting in {
        "output_flag": False,
        "time_limit": float(seconds),
        "threads": threads,
        "mip_rel_gap": 0.0,
    }.items():
        highs.setOptionValue(option, setting)
    pairs_count = len(data.job)
    makespan = pairs_count + len(data.start)
    lower, upper, hint = np.zeros(makespan + 1), np.ones(makespan + 1), np.ones(makespan + 1)
    lower[makespan], upper[makespan], hint[makespan] = (
        data.least / unit,
        data.horizon / unit,
        data.horizon / unit,
    )
    hint[:pairs_count] = data.hinted
    highs.addVars(makespan + 1, lower, upper)
    highs.changeColCost(makespan, 1.0)
    whole = makespan + (unit == 1)
    highs.changeColsIntegrality(whole, np.arange(whole), np.ones(whole, np.uint8))
    for _, pairs in data.groups(data.job):
        highs.addRow(1, 1, len(pairs), pairs, np.ones(len(pairs)))
    for window, pairs in data.groups(data.window):
        used = pairs_count + window
        if data.may_stay_shut(window):
            hint[used] = data.hinted[pairs].any()
        else:
            highs.changeColBounds(used, 1, 1)
        row = np.append(data.duration[pairs], -data.capacity[window]) / unit
        highs.addRow(-np.inf, 0, len(row), np.append(pairs, used), row)
        if data.may_end(window):
            row = np.append(data.duration[pairs], [data.start[window] - data.least, -unit]) / unit
            highs.addRow(-np.inf, -data.least / unit, len(row), np.append(pairs, [used, makespan]), row)
    highs.setSolution(len(hint), np.arange(len(hint)), hint)
    highs.run()
    info = highs.getInfo()
    value = round(min(data.horizon, info.objective_function_value * unit))
    return data.scale.number(value), data.scale.number(round(max(data.least, info.mip_dual_bound * unit)))
