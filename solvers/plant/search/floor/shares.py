"""How often each kind of move is drawn. Those that gain more for their work get a larger share."""

import numpy as np

from solvers.plant.search.floor import moves
from solvers.plant.search.floor.packing import Packing

_ADAPT_AFTER = 30_000
"""The work between two changes of the shares."""
_MEMORY = 0.7
_LEAST, _MOST = 0.2, 3.0
"""How far a share may get from its first."""


class Shares:
    def __init__(self, packing: Packing) -> None:
        shop, blocks = packing.shop, len(packing.blocks)
        has_lists = not shop.unlimited[shop.machine].all()
        has_skills = any(len(need.providers) > 1 for own in shop.resources.need_lists for need in own.needs)
        has_ovens, has_routes = shop.capacity.any(), blocks > shop.jobs
        first = {
            moves.SHIFT: 3 * (has_lists or len(shop.machine) > shop.operations),
            moves.EXCHANGE: 2 * has_lists,
            moves.JOIN: 2 * packing.model.machines["has_batches"].any(),
            moves.GO_BACK: 2 * bool(shop.costs.changes),
            moves.OVERTAKE: 1.5,
            moves.REORDER: 1,
            moves.SHIFT_JOB: 1 * has_routes,
            moves.EXCHANGE_JOBS: 1 * (has_lists and shop.operations > shop.jobs),
            moves.RESOURCE: 1 * has_skills,
            moves.HOLD: 3 * shop.costs.earliness.any() + 0.5 * (has_ovens and shop.tied.any()),
            moves.TOGGLE: 0.3 * (has_ovens or shop.tied.any()),
        }
        self._first = np.array([first[kind] for kind in range(len(first))], float)
        self.figures = np.zeros((2, len(first)))
        """[2, kind]: the work and the gain, of late."""
        reach = max(2, min(blocks // 2, 2 * max(shop.machines, len(shop.available) // 4, 4)))
        self.moves = moves.Moves(np.zeros(len(first)), reach, int(shop.shortest.mean()))
        self._set(self._first)

    def adapt(self) -> None:
        work, gain = self.figures
        if work.sum() * (1 - _MEMORY) > _ADAPT_AFTER:
            if gain.any():
                worth = gain / work.clip(1) / (gain.sum() / work.sum())
                self._set(self._first * worth.clip(_LEAST, _MOST))
            self.figures *= _MEMORY

    def _set(self, shares: np.ndarray) -> None:
        self.moves.edges[:] = np.cumsum(shares) / shares.sum()
        self.moves.edges[np.flatnonzero(shares)[-1] :] = 1
