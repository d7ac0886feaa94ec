"""Chooses the searches by the plant's shape, and gives each thread its part."""

from solvers.core.kernels.random import Random, seeded
from solvers.core.search.shared_state import Search, Steps
from solvers.plant.schedule import PlantInstance
from solvers.plant.search import shapes, styles
from solvers.plant.search.annealing import Annealing, Walk
from solvers.plant.search.construction.rule_tuning import Tuning
from solvers.plant.search.line.beam_search import BeamSearch
from solvers.plant.search.line.insertion import InsertionWalk
from solvers.plant.search.line.walk import LineWalk
from solvers.plant.search.packing import pack
from solvers.plant.search.parallel.walk import ParallelWalk
from solvers.plant.search.record import Record
from solvers.plant.search.routes.makespan.relinking import Relinking
from solvers.plant.search.routes.makespan.stages import StagesWalk
from solvers.plant.search.routes.walk import RoutesWalk

# Each is a share of the budget that is left when its turn comes.
_RULE_SHARE = 0.25
_PARALLEL_RULE_SHARE = 0.01
"""There annealing soon passes any rule."""
_MODEL_SHARE = 0.04
"""For the sequence that the beam's first guide is made from."""
_BEAM_SHARE = 0.85
_STAGES_SHARE = 0.85


class Heuristics:
    """The search must have a record."""

    def __init__(self, instance: PlantInstance, search: Search) -> None:
        self._shop = shop = instance.shop
        self._search = search
        self._plant = pack(shop, instance.horizon)
        self._record = Record(shop, search)
        self._tuning = None if shapes.is_line(shop) else Tuning(shop, self._plant, self._record)
        self._beam = BeamSearch(shop, self._record) if shapes.suits_beam(shop) else None
        self._tabu = Relinking(shop, self._plant, self._record) if shapes.suits_tabu(shop) else None

    def steps(self, stream: int) -> Steps:
        """They go on until the budget ends."""
        random = seeded(self._search.seed, stream)
        if shapes.is_parallel(self._shop):
            return self._parallel(stream, random)
        return self._line(stream, random) if self._shop.same_order else self._routes(stream, random)

    def _parallel(self, stream: int, random: Random) -> Steps:
        yield from self._construct(stream, _PARALLEL_RULE_SHARE)
        yield from self._anneal(ParallelWalk(self._shop, self._plant, random), styles.PARALLEL)

    def _line(self, stream: int, random: Random) -> Steps:
        if shapes.suits_insertion(self._shop):
            yield from self._anneal(InsertionWalk(self._shop, random), styles.INSERTION)
        walk, style = LineWalk(self._shop, self._plant, random), styles.LINE
        if self._beam:
            yield from self._anneal(walk, style, _MODEL_SHARE)
            if (yield from self._beam.steps(stream, _BEAM_SHARE * self._search.budget.remaining)):
                style = styles.POLISH
        yield from self._anneal(walk, style)

    def _routes(self, stream: int, random: Random) -> Steps:
        yield from self._construct(stream, 0 if self._tabu else _RULE_SHARE)
        if self._tabu:
            if has_stages := shapes.suits_stages(self._shop):
                walk = StagesWalk(self._shop, random, backwards=stream % 2 == 1)
                yield from self._anneal(walk, styles.STAGES, _STAGES_SHARE)
            yield from self._tabu.steps(stream, from_record=has_stages)
        yield from self._anneal(RoutesWalk(self._shop, self._plant, random), styles.ROUTES)

    def _construct(self, stream: int, share: float) -> Steps:
        if self._tuning:
            yield from self._tuning.steps(stream, share * self._search.budget.remaining)

    def _anneal(self, walk: Walk, style: styles.Style, share: float = 1.0) -> Steps:
        return Annealing(self._shop, self._record, walk, style).steps(share)
