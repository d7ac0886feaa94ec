"""Chooses the searches by the plant's shape, and gives each thread its part."""

from solvers.core.kernels.random import seeded
from solvers.core.search.shared_state import Search, Steps
from solvers.plant.schedule import PlantInstance
from solvers.plant.search import styles
from solvers.plant.search.annealing import Annealing
from solvers.plant.search.graph.walk import GraphWalk
from solvers.plant.search.packing import pack
from solvers.plant.search.parallel.walk import ParallelWalk
from solvers.plant.search.record import Record
from solvers.plant.search.rule_tuning import Tuning

_RULE_SHARE = 0.1
"""The most of the budget that goes to fitting the priority rule."""


class Heuristics:
    """The search must have a record."""

    def __init__(self, instance: PlantInstance, search: Search) -> None:
        self._shop = shop = instance.shop
        self._search = search
        self._plant = pack(shop, instance.horizon, instance.horizon // 2)
        self._record = Record(shop, search)
        self._is_parallel = shop.operations == shop.jobs and not any(shop.behind)
        self._is_line = shop.same_order and not self._is_parallel
        self._tuning = None if self._is_line else Tuning(shop, self._plant, self._record)

    def steps(self, stream: int) -> Steps:
        """They go on until the budget ends."""
        shop, search = self._shop, self._search
        if self._tuning:
            yield from self._tuning.steps(stream, _RULE_SHARE * search.budget.remaining)
        random = seeded(search.seed, stream)
        if self._is_parallel:
            annealing = Annealing(
                shop, self._record, ParallelWalk(shop, self._plant, random), styles.PARALLEL
            )
        else:
            style = styles.LINE if self._is_line else styles.ROUTES
            annealing = Annealing(shop, self._record, GraphWalk(shop, self._plant, random), style)
        yield from annealing.steps()
