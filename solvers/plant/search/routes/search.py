"""What each thread does on a plant whose jobs have routes of their own."""

from solvers.core.kernels.random import seeded
from solvers.core.search.shared_state import Steps
from solvers.plant.rules.shop import Shop
from solvers.plant.search import shapes
from solvers.plant.search.annealing import Annealing
from solvers.plant.search.construction.rule_tuning import Tuning
from solvers.plant.search.packing import Packed
from solvers.plant.search.record import Record
from solvers.plant.search.routes.makespan.relinking import Relinking
from solvers.plant.search.routes.makespan.stages import StagesWalk
from solvers.plant.search.routes.walk import RoutesWalk
from solvers.plant.search.style import Style

_STYLE = Style(hot=1, cold=0.05, thrift=1.5, lead=0.5, ample=20_000, longest=30_000)
_STAGES = Style(last_hot=0.08, last_cold=0.01)

# Each is a share of the budget that is left when its turn comes.
_RULE_SHARE = 0.25
_STAGES_SHARE = 0.85


class RoutesSearch:
    def __init__(self, shop: Shop, plant: Packed, record: Record) -> None:
        self._shop, self._plant, self._record = shop, plant, record
        self._tuning = Tuning(shop, plant, record)
        self._tabu = Relinking(shop, plant, record) if shapes.suits_tabu(shop) else None

    def steps(self, stream: int) -> Steps:
        shop, record, search = self._shop, self._record, self._record.search
        random = seeded(search.seed, stream)
        yield from self._tuning.steps(stream, 0 if self._tabu else _RULE_SHARE * search.budget.remaining)
        if not self._tabu:
            yield from Annealing(shop, record, RoutesWalk(shop, self._plant, random), _STYLE).steps()
            return
        if has_stages := shapes.suits_stages(shop):
            walk = StagesWalk(shop, random, backwards=stream % 2 == 1)
            yield from Annealing(shop, record, walk, _STAGES).steps(_STAGES_SHARE)
        yield from self._tabu.steps(stream, from_record=has_stages)
