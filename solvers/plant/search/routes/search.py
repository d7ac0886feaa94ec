"""What each thread does on a plant whose jobs have routes of their own."""

from functools import partial

from solvers.core.kernels.random import seeded
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import Steps
from solvers.plant.rules.shop import Shop
from solvers.plant.search import shapes
from solvers.plant.search.annealing import Annealing
from solvers.plant.search.construction.priority_rule import BasicRule
from solvers.plant.search.construction.rule_tuning import Tuning
from solvers.plant.search.cooling import WITH_ROUTES, Cooling
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.packing import Packed
from solvers.plant.search.routes.makespan.relinking import Relinking
from solvers.plant.search.routes.makespan.stages import StagesWalk
from solvers.plant.search.routes.walk import RoutesWalk

_STAGES = Cooling(last_hot=0.04, last_cold=0.009)

# Each is a share of the budget that is left when its turn comes.
_RULE_SHARE, _LARGE_RULE_SHARE = 0.25, 0.9
_STAGES_SHARE = 0.85

# Each is work for each pair of operations, since a move reaches further in a larger plant.
_SCANT = 0.01
"""With less than this, annealing gains less than fitting the rule does."""
_SETTLED = 30
"""By now a cooling has settled on which machines run which families, and longer ones seldom change that."""
_FEWEST_STARTS, _MOST_STARTS = 4, 16


class RoutesSearch:
    def __init__(self, shop: Shop, plant: Packed, incumbent: Incumbent) -> None:
        self._shop, self._plant, self._incumbent = shop, plant, incumbent
        self._first_plan = incumbent.search.plan
        self._tuning = Tuning(
            shop, float(plant.machines["pace"].mean()), incumbent, partial(BasicRule, shop, plant)
        )
        self._tabu = Relinking(shop, plant, incumbent) if shapes.suits_tabu(shop) else None

    def steps(self, stream: int) -> Steps:
        shop, incumbent, search = self._shop, self._incumbent, self._incumbent.search
        random = seeded(search.seed, stream)
        if not self._tabu:
            seconds = search.budget.remaining
            share = _LARGE_RULE_SHARE if seconds < self._seconds(_SCANT) else _RULE_SHARE
            yield from self._tuning.steps(stream, share * seconds)
            yield from self._anneal(
                Annealing(shop, incumbent, RoutesWalk(shop, self._plant, random), WITH_ROUTES)
            )
            return
        yield from self._tuning.steps(stream, 0)
        if has_stages := shapes.suits_stages(shop):
            walk = StagesWalk(shop, random, backwards=stream % 2 == 1)
            yield from Annealing(shop, incumbent, walk, _STAGES).steps(_STAGES_SHARE)
        yield from self._tabu.steps(stream, from_record=has_stages)

    def _anneal(self, annealing: Annealing) -> Steps:
        """Where there is time, most coolings start anew: those from the incumbent keep to its batches."""
        budget = self._incumbent.search.budget
        starts = min(int(budget.remaining / self._seconds(_SETTLED)), _MOST_STARTS)
        if starts >= _FEWEST_STARTS and not self._shop.costs.changes:
            yield from annealing.steps(1 / starts)
            for left in range(starts - 1, 1, -1):
                yield from annealing.afresh(self._shop.decisions(self._first_plan), budget.remaining / left)
        yield from annealing.steps()

    def _seconds(self, work_a_pair: float) -> float:
        return work_a_pair * self._shop.operations**2 / WORK_PER_SECOND
