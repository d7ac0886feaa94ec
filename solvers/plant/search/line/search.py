"""What each thread does on a line."""

from solvers.core.kernels.random import seeded
from solvers.core.search.shared_state import Steps
from solvers.plant.rules.shop import Shop
from solvers.plant.search import shapes
from solvers.plant.search.annealing import Annealing, Walk
from solvers.plant.search.cooling import Cooling
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.line.makespan.beam_search import BeamSearch as MakespanBeamSearch
from solvers.plant.search.line.makespan.insertion import InsertionWalk
from solvers.plant.search.line.makespan.times import Times, times_of
from solvers.plant.search.line.sums.beam_search import BeamSearch
from solvers.plant.search.line.walk import LineWalk
from solvers.plant.search.packing import Packed

_COOLING = Cooling(hot=2.5, cold=0.2, busy_penalty=1, blur=16, longest=3_000)
_POLISH = _COOLING._replace(hot=0.3, cold=0.07)
"""After a beam, whose sequence a hot walk would lose."""
_INSERTION = Cooling(last_hot=0.045, last_cold=0.018, changeovers=3)
_INSERTION_POLISH = _INSERTION._replace(last_hot=0.02, last_cold=0.01)

# Each is a share of the budget that is left when its turn comes.
_MODEL_SHARE = 0.04
"""For the sequence that a beam starts from, and has to come near."""
_BEAM_SHARE = 0.85


class LineSearch:
    def __init__(self, shop: Shop, plant: Packed, incumbent: Incumbent) -> None:
        self._shop, self._plant, self._incumbent = shop, plant, incumbent
        self._beam = BeamSearch(shop, incumbent) if shapes.suits_beam(shop) else None
        self._times = times_of(shop) if shapes.suits_insertion(shop) else None

    def steps(self, stream: int) -> Steps:
        search = self._incumbent.search
        random = seeded(search.seed, stream)
        if self._times:
            yield from self._by_makespan(self._times, stream)
            return
        walk, cooling = LineWalk(self._shop, self._plant, random), _COOLING
        if self._beam:
            yield from self._anneal(walk, cooling, _MODEL_SHARE)
            if (yield from self._beam.steps(stream, _BEAM_SHARE * search.budget.remaining)):
                cooling = _POLISH
        yield from self._anneal(walk, cooling)

    def _by_makespan(self, times: Times, stream: int) -> Steps:
        search = self._incumbent.search
        walk = InsertionWalk(self._shop, times, seeded(search.seed, stream))
        yield from self._anneal(walk, _INSERTION, _MODEL_SHARE)
        beam = MakespanBeamSearch(self._shop, times, self._incumbent, stream)
        suits = yield from beam.steps(_BEAM_SHARE * search.budget.remaining)
        yield from self._anneal(walk, _INSERTION_POLISH if suits else _INSERTION)

    def _anneal(self, walk: Walk, cooling: Cooling, share: float = 1.0) -> Steps:
        return Annealing(self._shop, self._incumbent, walk, cooling).steps(share)
