"""What each thread does on a plant whose jobs are one operation each."""

from functools import partial

from solvers.core.kernels.random import seeded
from solvers.core.search.shared_state import Steps
from solvers.plant.rules.shop import Shop
from solvers.plant.search import shapes
from solvers.plant.search.annealing import Annealing
from solvers.plant.search.construction.priority_rule import BasicRule
from solvers.plant.search.construction.rule_tuning import Tuning
from solvers.plant.search.cooling import Cooling
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.packing import Packed
from solvers.plant.search.parallel.alike.evolution import Evolution
from solvers.plant.search.parallel.walk import ParallelWalk

_COOLING = Cooling(
    hot=2.5, cold=0.1, last_hot=0.25, last_cold=0.035, changeovers=0.25, job_changeovers=4, blur=4
)
_BUSY_PENALTY = 3
"""Where no term adds up over the jobs, nothing else tells a walk to save machine time."""
_RULE_SHARE = 0.01
"""Annealing soon passes any rule."""
_ANNEALED_JOBS = 400
"""Before an iterated local search, annealing has the share of the time that the jobs are of these."""


class ParallelSearch:
    def __init__(self, shop: Shop, plant: Packed, incumbent: Incumbent) -> None:
        self._shop, self._plant, self._incumbent = shop, plant, incumbent
        self._tuning = Tuning(
            shop, float(plant.machines["pace"].mean()), incumbent, partial(BasicRule, shop, plant)
        )
        self._evolution = Evolution(shop, incumbent) if shapes.suits_chain(shop) else None

    def steps(self, stream: int) -> Steps:
        search = self._incumbent.search
        yield from self._tuning.steps(stream, _RULE_SHARE * search.budget.remaining)
        walk = ParallelWalk(self._shop, self._plant, seeded(search.seed, stream))
        cooling = _COOLING._replace(busy_penalty=0 if self._shop.costs.adds_over_jobs else _BUSY_PENALTY)
        share = self._shop.jobs / _ANNEALED_JOBS if self._evolution else 1
        yield from Annealing(self._shop, self._incumbent, walk, cooling).steps(share)
        if self._evolution:
            yield from self._evolution.steps(stream)
