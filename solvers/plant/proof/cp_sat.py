"""Runs CP-SAT in ever longer rounds, each of which looks only for plans that beat the incumbent."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from solvers.core.arrays import Plan
from solvers.core.machine import resident_memory
from solvers.core.schedules.instance import require
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import NO_VALUE, Search, Steps
from solvers.core.values.warnings import Coded
from solvers.plant.floor.plans import Decisions, times_of
from solvers.plant.instance import PlantInstance
from solvers.plant.proof.constraints import Infeasible
from solvers.plant.proof.floor.model import FloorModel
from solvers.plant.proof.floor.modes import count_modes
from solvers.plant.proof.floor.relaxation import FloorRelaxation
from solvers.plant.proof.model import Model
from solvers.plant.proof.relaxation import Relaxation
from solvers.plant.rules.builder import build_schedule
from solvers.plant.rules.features import BASIC, FLOOR_RULES
from solvers.plant.rules.shop import Shop

NAME = "cp_sat"
KNOWN = BASIC | FLOOR_RULES

_SHARES = ((1_200, 1.0), (3_000, 0.15))
"""Up to so many pairs of operations that can meet on a machine, it gets this share of the proof's time."""
_MOST_OPERATIONS = 150
_MOST_MODES = 3_000
_MOST_STRETCHES = 2_000
"""Over all choices. Each costs the model up to two literals."""
_MOST_BATCH_STRETCHES = 5_000
"""Of one operation: its transfer batches times its calendar's stretches."""
_EXACT = 2**48
"""Its bounds come back as doubles, and the sum of all its domains must fit in 64 bits."""
_FIRST_ROUND, _GROWTH = 0.3, 30
_SECONDS_PER_DETERMINISTIC = 4
_WORK_PER_CONSTRAINT = 30
_POLL = 0.01
_MEMORY_SHARE = 0.75
"""Of the run's memory. The other searches of so small a plant need little."""


class _Memory:
    """CP-SAT has no limit on memory that works, so the growth of the whole process is watched."""

    def __init__(self, search: Search) -> None:
        self._ceiling = resident_memory() + _MEMORY_SHARE * search.memory
        self._was_full = False

    def is_full(self) -> bool:
        """Once true it stays so, although an ended round gives its memory back."""
        self._was_full = self._was_full or resident_memory() > self._ceiling
        return self._was_full


def share(shop: Shop) -> float:
    if shop.operations > _MOST_OPERATIONS or not shop.keeps_to(KNOWN):
        return 0.0
    if not shop.is_basic and count_modes(shop) > _MOST_MODES:
        return 0.0
    pairs = int((np.bincount(shop.machine[~shop.unlimited[shop.machine]]) ** 2).sum())
    return next((share for most, share in _SHARES if pairs <= most), 0.0)


def steps(instance: PlantInstance, search: Search, seconds: float) -> Steps:
    if seconds <= 0:
        return
    memory = _Memory(search)
    yield from _rounds(instance, search, seconds, memory)
    if not search.done and memory.is_full():
        search.warn(Coded("proof_skipped", "A proof would need more memory than the run may use."))


def _rounds(instance: PlantInstance, search: Search, seconds: float, memory: _Memory) -> Steps:
    shop, length, confined = instance.shop, _FIRST_ROUND, False
    furthest = _furthest(instance)
    until = min(furthest, _last_moment(shop, search.plan) * 3 // 2)
    while seconds > 0 and not search.done and not memory.is_full():
        incumbent, finished = search.value, True
        bound = incumbent
        try:
            model = _model(instance, incumbent, until, confined)
            if model is None or any(_must_end(search, memory) for _ in model.build()):
                return
        except Infeasible:
            work = 0
        else:
            finished, least, work = _round(model, shop, search, min(length, seconds), memory)
            bound = min(bound, least)
        if not confined:
            search.prove(bound, NAME)
        yield work
        seconds -= work / WORK_PER_SECOND
        # After a finished round, the search is done unless its best plan ran past the exact calendars.
        if not finished:
            length *= _GROWTH
        elif not shop.is_basic and not confined:
            confined = True
        elif until < furthest:
            until, confined = min(furthest, 2 * until), False
        else:
            return


def _model(instance: PlantInstance, incumbent: int, until: int, confined: bool) -> Model | FloorModel | None:
    """None if its numbers would be too large."""
    if not instance.shop.is_basic:
        floor = FloorRelaxation(instance, incumbent, until, confined=confined)
        return FloorModel(floor, instance) if floor.fits(_EXACT) else None
    relaxation = Relaxation(instance, incumbent, until)
    if relaxation.horizon >= _EXACT * 2**12:
        return None
    deadlines = relaxation.deadlines()
    return Model(relaxation, deadlines) if relaxation.fits(deadlines.tolist(), _EXACT) else None


def _last_moment(shop: Shop, plan: Plan) -> int:
    """Of the plan, or a later due date that work could be held back for."""
    if shop.is_basic:
        return max(build_schedule(shop, plan).end)
    ends = times_of(shop, Decisions.of(shop, plan)).end
    return int(shop.due[shop.costs.earliness > 0].max(initial=ends.max()))


def _furthest(instance: PlantInstance) -> int:
    """The moment up to which the model has room for the calendars."""
    shop, furthest = instance.shop, _EXACT
    each = min(_MOST_STRETCHES // len(shop.machine), _MOST_BATCH_STRETCHES // int(shop.batches.max()))
    machines = shop.machine.tolist()
    calendars = {times[machine] for times in (shop.open_times, shop.start_times) for machine in machines}
    for calendar in filter(None, calendars.union(shop.resources.open_times)):
        starts = calendar.stretches(instance.horizon).starts
        beyond = starts[np.searchsorted(starts, shop.free_from.min()) + each :]
        furthest = min(furthest, int(beyond[0]) if len(beyond) else calendar.stretches(0).until)
    return furthest


class _Offers(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, model: Model | FloorModel, search: Search) -> None:
        super().__init__()
        self._model, self._search = model, search

    def on_solution_callback(self) -> None:
        self._model.offer(self, self._search, NAME)


def _must_end(search: Search, memory: _Memory) -> bool:
    """Under a work limit, only what cannot repeat anyway may cut a round short."""
    ended = bool(search.budget.interrupted) if search.budget.repeatable else search.done
    return ended or memory.is_full()


def _round(
    model: Model | FloorModel, shop: Shop, search: Search, seconds: float, memory: _Memory
) -> tuple[bool, int, int]:
    """Whether it searched the whole model, a bound on the values in the model, and its work."""
    budget, began = search.budget, time.monotonic()
    solver = _solver(shop, search, seconds)
    with ThreadPoolExecutor(1, NAME) as pool:
        solving = pool.submit(solver.solve, model.model, _Offers(model, search))
        try:
            while not solving.done() and not _must_end(search, memory):
                wait([solving], _POLL)
        finally:
            # A stop is lost if it comes before the solver has begun.
            while not solving.done():
                solver.stop_search()
                wait([solving], _POLL)
    status = solving.result()
    require(status != cp_model.MODEL_INVALID, f"CP-SAT refused the model: {solver.solution_info()}")
    search.count(nodes=solver.num_branches)
    bound = NO_VALUE
    if status != cp_model.INFEASIBLE:
        bound = math.floor(solver.best_objective_bound) + shop.costs.constant
    spent = time.monotonic() - began
    if budget.repeatable:
        building = _WORK_PER_CONSTRAINT * len(model.model.proto.constraints) / WORK_PER_SECOND
        spent = building + solver.deterministic_time * _SECONDS_PER_DETERMINISTIC
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), bound, math.ceil(spent * WORK_PER_SECOND)


def _solver(shop: Shop, search: Search, seconds: float) -> Any:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.random_seed = search.seed % 2**31
    parameters.catch_sigint_signal = False
    # Presolve has removed optimal plans (google/or-tools#5274 and #5293), and every bound here is a proof.
    parameters.cp_model_presolve = False
    # The linear relaxation bounds a sum of changeovers well, and only slows the search for the other terms.
    parameters.linearization_level = int(shop.costs.changeover > 0)
    parameters.cut_level = 0
    if not shop.is_basic:
        # With fine ticks, probing can take seconds over a plant of four operations.
        parameters.cp_model_probing_level = 0
    if search.budget.repeatable:
        parameters.max_deterministic_time = seconds / _SECONDS_PER_DETERMINISTIC
    else:
        parameters.max_time_in_seconds = seconds
    return solver
