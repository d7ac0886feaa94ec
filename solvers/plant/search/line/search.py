"""What each thread does on a line."""

from solvers.core.kernels.random import seeded
from solvers.core.search.shared_state import Steps
from solvers.plant.rules.shop import Shop
from solvers.plant.search import shapes
from solvers.plant.search.annealing import Annealing, Walk
from solvers.plant.search.line.beam_search import BeamSearch
from solvers.plant.search.line.insertion import InsertionWalk
from solvers.plant.search.line.walk import LineWalk
from solvers.plant.search.packing import Packed
from solvers.plant.search.record import Record
from solvers.plant.search.style import Style

_STYLE = Style(hot=0.5, cold=0.05, thrift=1, longest=10_000)
_POLISH = _STYLE._replace(hot=0.2)
"""After a beam, whose sequence a hot walk would lose."""
_INSERTION = Style(last_hot=0.045, last_cold=0.018, changeovers=3)

# Each is a share of the budget that is left when its turn comes.
_MODEL_SHARE = 0.04
"""For the sequence that the beam's first guide is made from."""
_BEAM_SHARE = 0.85


class LineSearch:
    def __init__(self, shop: Shop, plant: Packed, record: Record) -> None:
        self._shop, self._plant, self._record = shop, plant, record
        self._beam = BeamSearch(shop, record) if shapes.suits_beam(shop) else None

    def steps(self, stream: int) -> Steps:
        search = self._record.search
        random = seeded(search.seed, stream)
        if shapes.suits_insertion(self._shop):
            yield from self._anneal(InsertionWalk(self._shop, random), _INSERTION)
            return
        walk, style = LineWalk(self._shop, self._plant, random), _STYLE
        if self._beam:
            yield from self._anneal(walk, style, _MODEL_SHARE)
            if (yield from self._beam.steps(stream, _BEAM_SHARE * search.budget.remaining)):
                style = _POLISH
        yield from self._anneal(walk, style)

    def _anneal(self, walk: Walk, style: Style, share: float = 1.0) -> Steps:
        return Annealing(self._shop, self._record, walk, style).steps(share)
