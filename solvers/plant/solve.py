"""Runs the algorithm that a plant's request names."""

from functools import cache
from operator import attrgetter

from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import Search, Steps
from solvers.plant import hand_over, proof
from solvers.plant.bounds import prices
from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.floor.plans import Decisions
from solvers.plant.floor.shifting import settle
from solvers.plant.instance import PlantInstance, Valued
from solvers.plant.kernel_sets import counts_changes
from solvers.plant.problem import Plant
from solvers.plant.replanning.completion import completed
from solvers.plant.rules.builder import PastCalendar
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.auto import heuristics_for
from solvers.plant.search.floor import steadying
from solvers.plant.search.floor.packing import Packing
from solvers.plant.search.floor.search import FloorSearch, plan_backwards

_FIRST_TURN = 40
"""Before a proof, the heuristics get this much work for each pair of operations to find it an incumbent."""
_FIRST_SHARE = 0.05
_BYTES_AN_OPERATION, _BYTES_A_FLOOR_OPERATION, _BYTES_A_CHOICE = 600, 1_500, 32
"""What each thread's searches need."""


def search(request: Plant, search: Search) -> None:
    instance, algorithm = request.instance, request.options.algorithm
    steady = instance.kept_orders if algorithm == "auto" else None
    if steady:
        search.offer(*steady, "initial")
    if algorithm != "earliest_due_date":
        search.offer(*instance.dispatched, "dispatch")
    # Every Result has this plan too, so it is made within the time limit.
    by_due_date = instance.earliest_due_date
    if algorithm == "dispatch":
        return
    if algorithm == "earliest_due_date" or not instance.shop.is_basic:
        search.offer(*by_due_date, "earliest_due_date")
    if algorithm == "auto":
        _improve(instance, search, steady)
        # The quick searches were tuned from the plan of `dispatch`, so for them this one is only a floor.
        search.offer(*by_due_date, "earliest_due_date")


def _improve(instance: PlantInstance, search: Search, steady: Valued | None) -> None:
    if not search.done:
        if steady and (sooner := _with_new_work_first(instance)):
            search.offer(*sooner, "initial")
            steady = min(steady, sooner, key=attrgetter("value"))
        if twin := hand_over.twin(instance):
            hand_over.run(twin, instance.shop, search)
        else:
            _auto(instance, search, steady)
    if instance.shop.costs.earliness.any() and search.finder not in ("dispatch", "earliest_due_date"):
        decisions = Decisions.of(instance.shop, search.plan)
        plan_backwards(instance.shop, instance.horizon, search, decisions, search.finder or "annealing")


def _with_new_work_first(instance: PlantInstance) -> Valued | None:
    """An order that has no rows is often one that cannot wait behind all that have."""
    if not (instance.old_plan and (instance.shop.old_machine == NONE).any()):
        return None
    try:
        builder = completed(instance.shop, instance.old_plan, new_first=True)
    except PastCalendar:
        return None
    if isinstance(builder, FloorBuilder):
        settle(builder, instance.horizon)
    return Valued(builder.plan(), builder.value())


def _auto(instance: PlantInstance, search: Search, steady: Valued | None) -> None:
    """`steady` is the best plan that keeps the initial schedule."""
    _fit_threads(instance.shop, search)
    heuristics = heuristics_for(instance, search)
    tasks = [heuristics.steps(stream) for stream in range(search.threads)]
    if steady and counts_changes(instance.shop):
        packing = (
            heuristics.packing
            if isinstance(heuristics, FloorSearch)
            else Packing(instance.shop, instance.horizon)
        )
        tasks = [
            _one_after_another(steadying.steps(packing, search, steady, stream), task)
            for stream, task in enumerate(tasks)
        ]
    pricing = prices.steps(instance.shop, instance.earliest_ends, instance.horizon, search)
    tasks[0] = _one_after_another(pricing, tasks[0])
    if proving := proof.steps(instance, search):
        seconds = _FIRST_TURN * instance.shop.operations**2 / WORK_PER_SECOND
        with search.stage(min(_FIRST_SHARE, seconds / (search.budget.remaining or 1))):
            search.run(heuristics.steps(search.threads))
        tasks[0] = _one_after_another(proving, tasks[0])
    search.run(*tasks)


def _one_after_another(first: Steps, second: Steps) -> Steps:
    yield from first
    yield from second


def _fit_threads(shop: Shop, search: Search) -> None:
    each = (
        _BYTES_AN_OPERATION if shop.is_basic else _BYTES_A_FLOOR_OPERATION
    ) * shop.operations + _BYTES_A_CHOICE * len(shop.machine)
    search.fit_threads(search.memory // 2 // each)


def warm_up() -> None:
    """Without the classic solvers. `Plant.needed_kernels` adds those for a plant that is handed over."""
    for kernels in Plant.kernel_sets():
        kernels.load()


@cache
def warm_up_bounds() -> None:
    prices.warm_up()
    proof.warm_up()
