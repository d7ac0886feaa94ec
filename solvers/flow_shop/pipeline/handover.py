"""What the stages of a pipeline pass on: good sequences, and the ants' pheromone."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Plan
from solvers.core.search.shared_state import NO_VALUE, Search
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion import neh
from solvers.flow_shop.prepared_shop import Shop

Pheromone: TypeAlias = NDArray[np.float32]
"""[band, job]. A band is one position, or in a long sequence several neighbours."""

_MOST_SEQUENCES = 100


class Handover:
    def __init__(self, shop: Shop, search: Search) -> None:
        self.pheromone: Pheromone | None = None
        self._shop = shop
        self._search = search
        self._found: dict[bytes, int] = {}
        self._starts: list[Plan] = []
        if search.value != NO_VALUE:
            self.add(*search.best())
            self.end_stage()

    def add(self, sequence: Plan, makespan: int) -> None:
        """Pass a sequence on to the later stages."""
        self._found[sequence.tobytes()] = int(makespan)

    def end_stage(self) -> None:
        best = sorted(self._found, key=self._found.__getitem__)[:_MOST_SEQUENCES]
        self._found = {key: self._found[key] for key in best}
        self._starts = [np.frombuffer(key, np.int64).copy() for key in best]

    def starts(self) -> list[Plan]:
        """The different sequences of the earlier stages, best first. With none, that of NEH."""
        if not self._starts:
            with self._search.stage(1) as best:
                neh.run(self._shop, self._search, FlowShopParameters())
            self._starts = [best[0][1] if best else self._search.plan]
        return self._starts
