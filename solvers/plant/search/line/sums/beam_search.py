"""Beam search for the sums of a plain line, after Libralesso, Focke, Secardin and Jost 2022.

Narrow passes fit the guide to the line in hand. Wide ones then take the rest of the time, if the narrow ones
came near the incumbent.
"""

from collections.abc import Generator

import numpy as np

from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.rules.shop import Shop
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.line.beams import NAME, varied, widest
from solvers.plant.search.line.sums import beam as beams
from solvers.plant.search.line.sums.beam_guide import FIRST, STEPS, BeamGuide, Settings, exact_ends

_TRIAL_SHARE, _TRIALS = 0.3, 80
_MOST_TRIAL_WIDTH = 200
_WIDE_SHARE = 0.6
"""Of the time that is left, for each wide pass."""
_NEAR = 0.02
"""Of the incumbent: how much a wide pass may gain on a narrow one."""


class BeamSearch:
    """The threads share the best guide."""

    def __init__(self, shop: Shop, incumbent: Incumbent) -> None:
        self._shop, self._incumbent = shop, incumbent
        self._best: tuple[int, BeamGuide, Settings] | None = None

    def steps(self, stream: int, seconds: float) -> Generator[int, None, bool]:
        """Returns whether the beam suits the line."""
        shop, search, budget = self._shop, self._incumbent.search, self._incumbent.search.budget
        random = np.random.default_rng([search.seed % 2**64, stream])
        size, began = (shop.jobs, shop.operations // shop.jobs), budget.clock
        most = widest(search, beams.bytes_per_width(*size))
        each = beams.work_per_width(*size) / WORK_PER_SECOND
        narrow = max(1, min(most, _MOST_TRIAL_WIDTH, int(seconds * _TRIAL_SHARE / _TRIALS / each)))
        self._best = self._best or (NO_VALUE, BeamGuide(shop, self._incumbent.job_order()), FIRST)
        for trial in range(4 * _TRIALS):
            _, guide, settings = self._best
            if trial in (1, 3) or trial % 8 == 7:
                guide = BeamGuide(shop, self._incumbent.job_order())
            elif trial or stream:
                settings = _varied(settings, random, random.random(len(STEPS)) < 0.4)
            value, each = yield from self._pass(guide, settings, narrow, random)
            if value <= self._best[0]:
                self._best = value, guide, settings
            if budget.clock > began + _TRIAL_SHARE * seconds:
                break
        value, guide, settings = self._best
        if value - search.value > _NEAR * abs(search.value):
            return False
        while (width := min(most, int((began + seconds - budget.clock) * _WIDE_SHARE / each))) > narrow:
            _, each = yield from self._pass(guide, _varied(settings, random, 0.15), width, random)
        return True

    def _pass(
        self, guide: BeamGuide, settings: Settings, width: int, random: np.random.Generator
    ) -> Generator[int, None, tuple[int, float]]:
        """Returns the value that it came to, and the seconds that it took for each unit of width."""
        shop, search = self._shop, self._incumbent.search
        beam = beams.make_beam(*guide.tables(settings), guide.free, width, random)
        yield 300 + 6 * shop.jobs + shop.jobs**2 // 12
        began = search.budget.clock
        while beam.state["depth"][0] < shop.jobs:
            yield int(beams.advance(beam, search.budget.slice))
        search.count(nodes=width * shop.jobs)
        sequence = beams.best_sequence(beam)
        value = shop.costs.value(exact_ends(shop, sequence)[np.argsort(sequence)].tolist(), shop.due, 0, 0)
        if value < search.value:
            self._incumbent.offer(shop.operations_of(sequence), np.arange(shop.operations), value, NAME)
        return value, max(search.budget.clock - began, 1e-6) / width


def _varied(settings: Settings, random: np.random.Generator, strength: float | np.ndarray) -> Settings:
    return Settings(*varied(settings, STEPS, random, strength))
