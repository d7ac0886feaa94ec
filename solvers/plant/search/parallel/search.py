"""What each thread does on a plant whose jobs are one operation each."""

from solvers.core.kernels.random import seeded
from solvers.core.search.shared_state import Steps
from solvers.plant.rules.shop import Shop
from solvers.plant.search.annealing import Annealing
from solvers.plant.search.construction.rule_tuning import Tuning
from solvers.plant.search.packing import Packed
from solvers.plant.search.parallel.walk import ParallelWalk
from solvers.plant.search.record import Record
from solvers.plant.search.style import Style

_STYLE = Style(
    blur=4, hot=2.5, cold=0.1, last_hot=0.25, last_cold=0.035, changeovers=0.25, job_changeovers=4, thrift=0
)
_RULE_SHARE = 0.01
"""Annealing soon passes any rule."""


class ParallelSearch:
    def __init__(self, shop: Shop, plant: Packed, record: Record) -> None:
        self._shop, self._plant, self._record = shop, plant, record
        self._tuning = Tuning(shop, plant, record)

    def steps(self, stream: int) -> Steps:
        search = self._record.search
        yield from self._tuning.steps(stream, _RULE_SHARE * search.budget.remaining)
        walk = ParallelWalk(self._shop, self._plant, seeded(search.seed, stream))
        yield from Annealing(self._shop, self._record, walk, _STYLE).steps()
