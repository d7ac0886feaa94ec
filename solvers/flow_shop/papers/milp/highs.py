"""Solves the mixed-integer model with HiGHS.

HiGHS works in floating point, so nothing that it claims counts as a proof. Once it finds its schedule
optimal, branch and bound confirms that in whole numbers.
"""

from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import Any

import highspy
import numpy as np

from solvers.core.arrays import Floats, Plan
from solvers.core.search.shared_state import Search, Steps
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion import neh
from solvers.flow_shop.papers.milp.model import Formulation, Rows
from solvers.flow_shop.portfolio import branch_and_bound
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.schedule import end_times, makespan

_LARGEST_HORIZON = 1e5
"""Longer times are scaled down to this, where HiGHS's tolerances make sense."""
_WORK_PER_ROW = 3
_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.1


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    neh.start(shop, search)
    search.run(_steps(shop, search))
    if not search.done:
        branch_and_bound.run(shop, search, parameters)


def _steps(shop: Shop, search: Search) -> Steps:
    """HiGHS can go seconds without calling back, so it has a thread of its own that can be left to end.

    Work is counted by its calls, which come in the same order every time.
    """
    model = Formulation(shop.durations)
    unit = max(1.0, search.value / _LARGEST_HORIZON)
    highs = _loaded(model, search, unit)
    work = _WORK_PER_ROW * highs.getNumRow()
    calls: SimpleQueue[Floats | bool] = SimpleQueue()
    stop = Event()

    def check(event: Any) -> None:
        calls.put(True)
        event.interrupt(stop.is_set())

    def solve() -> None:
        try:
            highs.run()
            if highs.getSolution().value_valid:
                calls.put(np.array(highs.getSolution().col_value))
        finally:
            calls.put(False)

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(lambda event: calls.put(np.array(event.data_out.mip_solution)))
    thread = Thread(target=solve, name="highs")
    thread.start()
    try:
        while (call := _next_call(calls, search)) is not False:
            if call is True:
                search.count(iterations=1)
                yield work
            else:
                sequence = _sequence(model, call, unit)
                search.offer(sequence, makespan(shop.durations, sequence), "milp")
    finally:
        stop.set()
        thread.join(_GRACE_SECONDS)


def _next_call(calls: "SimpleQueue[Floats | bool]", search: Search) -> Floats | bool:
    """A solution, True for a sign of life, or False at the end."""
    while not search.done:
        try:
            return calls.get(timeout=_POLL_SECONDS)
        except Empty:
            continue
    return False


def _loaded(model: Formulation, search: Search, unit: float) -> Any:
    """The model in units of so many ticks, with the record as its first solution."""
    plan, record = search.best()
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {
        "output_flag": False,
        "threads": 1,
        "random_seed": search.seed % 2**31,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.9 / unit,
        "time_limit": np.inf if search.budget.repeatable else search.budget.remaining + _GRACE_SECONDS,
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    lower, upper = np.zeros(model.z + 1), np.full(model.z + 1, record / unit)
    lower[model.z], upper[model.y] = search.lower_bound / unit, 1
    highs.addVars(len(lower), lower, upper)
    highs.changeColCost(model.z, 1)
    highs.changeColsIntegrality(len(model.y), model.y, np.full(len(model.y), highspy.HighsVarType.kInteger))
    for rows in model.rows(record):
        _add(highs, rows, unit)
    places = np.argsort(plan)
    starts = end_times(model.durations, plan)[places] - model.durations
    values = np.concatenate(
        [starts.ravel() / unit, places[model.earlier] < places[model.later], [record / unit]]
    )
    highs.setSolution(len(values), np.arange(len(values)), values)
    return highs


def _add(highs: Any, rows: Rows, unit: float) -> None:
    count = len(rows.first)
    times = [rows.first] if rows.second is None else [rows.first, rows.second]
    columns = np.column_stack([*times, rows.orders])
    factors = np.column_stack([np.tile([1.0, -1.0][: len(times)], (count, 1)), rows.factors / unit])
    starts = np.arange(count) * columns.shape[1]
    highs.addRows(
        count,
        rows.least / unit,
        np.full(count, np.inf),
        columns.size,
        starts,
        columns.ravel(),
        factors.ravel(),
    )


def _sequence(model: Formulation, values: Floats, unit: float) -> Plan:
    """By the middles of the operations, since a job that takes no time starts together with the next."""
    return np.argsort((values[model.x] + model.durations / (2 * unit)).sum(axis=1), kind="stable")
