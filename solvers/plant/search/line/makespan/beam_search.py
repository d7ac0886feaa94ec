"""Beam search for the makespan of a plain line, from either end.

Narrow passes fit the guide to the line in hand, and wide ones follow. The rest of the time goes to windows of
the best sequence, which mend where a pass was left with jobs that fit badly.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import NO_VALUE, Steps
from solvers.plant.rules.shop import Shop
from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.line.beams import NAME, varied, widest
from solvers.plant.search.line.makespan import beam as beams
from solvers.plant.search.line.makespan.beam_guide import FIRST, STEPS, Settings, guide_for
from solvers.plant.search.line.makespan.times import Times

_MOST_JOBS, _MOST_CELLS = 320, 2**21
"""Of a window, which has a table by job, job and machine."""
_TRIAL_SHARE, _TRIALS = 0.2, 60
_MOST_TRIAL_WIDTH = 400
_WIDE_SHARE, _WIDE_PASSES = 0.35, 3
_WINDOWS = 50
"""On a line too long for one pass, so many for each five passes that it would need."""
_SHORTEST = 0.2
"""A window, as a share of the longest."""
_NEAR = 0.02
"""Of the incumbent: how much wide passes and windows may gain on a narrow pass."""


class _Course(NamedTuple):
    settings: Settings
    backwards: bool


class BeamSearch:
    """One for each thread."""

    def __init__(self, shop: Shop, times: Times, incumbent: Incumbent, stream: int) -> None:
        self._shop, self._times, self._incumbent = shop, times, incumbent
        self._random = np.random.default_rng([incumbent.search.seed % 2**64, stream])
        self._machines = times.durations.shape[1]
        self._longest = min(shop.jobs, _MOST_JOBS, max(2, math.isqrt(_MOST_CELLS // self._machines)))
        self._sequence, self._value = incumbent.job_order(), NO_VALUE
        self._course = _Course(FIRST, bool(stream & 1))
        self._pace = 1.0
        """The seconds that passes take, for each one that their work foretells."""

    def steps(self, seconds: float) -> Generator[int, None, bool]:
        """Returns whether the beam suits the line."""
        search, jobs = self._incumbent.search, self._shop.jobs
        end = search.budget.clock + seconds
        if self._longest == jobs:
            yield from self._fit(_TRIAL_SHARE * seconds)
            if self._value - search.value > _NEAR * abs(search.value):
                return False
            for _ in range(_WIDE_PASSES):
                width = self._width(jobs, _WIDE_SHARE * seconds / _WIDE_PASSES)
                yield from self._pass(self._varied(0.3, turn=0.2), 0, jobs, width)
        yield from self._mend(end)
        return True

    def _fit(self, seconds: float) -> Steps:
        budget, jobs = self._incumbent.search.budget, self._shop.jobs
        end, width = budget.clock + seconds, min(_MOST_TRIAL_WIDTH, self._width(jobs, seconds / _TRIALS))
        for trial in range(2 * _TRIALS):
            course = self._varied(self._random.random(len(STEPS)) < 0.5, 0.25) if trial else self._course
            if (yield from self._pass(course, 0, jobs, width)):
                self._course = course
            if budget.clock > end:
                break

    def _mend(self, end: float) -> Steps:
        search, jobs, random = self._incumbent.search, self._shop.jobs, self._random
        each = (end - search.budget.clock) / _WINDOWS / max(1, jobs / self._longest / 5)
        while (left := end - search.budget.clock) > 0:
            if search.value < self._value:
                self._value = search.value
                self._sequence = self._incumbent.job_order()
            length = math.ceil(self._longest * random.uniform(_SHORTEST, 1))
            # Or the two ends of the line would seldom be in a window.
            first = int(np.clip(random.integers(-length // 4, jobs - 3 * length // 4 + 1), 0, jobs - length))
            width = self._width(length, min(left, each * length / self._longest))
            yield from self._pass(self._varied(0.5, turn=0.5), first, first + length, width)

    def _varied(self, strength: float | np.ndarray, turn: float) -> _Course:
        """`turn` is the chance of the other direction."""
        settings = Settings(*varied(self._course.settings, STEPS, self._random, strength))
        return _Course(settings, self._course.backwards != (self._random.random() < turn))

    def _width(self, jobs: int, seconds: float) -> int:
        width = int(seconds * WORK_PER_SECOND / self._pace / beams.work_per_width(jobs, self._machines))
        return max(1, min(width, widest(self._incumbent.search, beams.bytes_per_width(jobs, self._machines))))

    def _pass(self, course: _Course, first: int, end: int, width: int) -> Generator[int, None, bool]:
        """Orders a window anew. Returns whether that was no worse, and so was kept."""
        shop, search, jobs = self._shop, self._incumbent.search, end - first
        window = self._times.window(self._sequence, first, end)
        order = yield from self._fill(window.mirrored() if course.backwards else window, course, width)
        sequence = self._sequence.copy()
        sequence[first:end] = sequence[first:end][order[::-1] if course.backwards else order]
        value = shop.costs.by_makespan(self._times.makespan(sequence))
        search.count(nodes=width * jobs)
        if value < search.value:
            self._incumbent.offer(shop.operations_of(sequence), np.arange(shop.operations), value, NAME)
        if is_kept := value <= self._value:
            self._sequence, self._value = sequence, value
        yield 20 * self._machines + shop.operations // 40
        return is_kept

    def _fill(self, window: Times, course: _Course, width: int) -> Generator[int, None, Ints]:
        budget, jobs = self._incumbent.search.budget, len(window.durations)
        beam = beams.make_beam(window, guide_for(window, course.settings), width, self._random)
        yield 1_000 + window.changeovers.size // 80
        began = budget.clock
        while beam.state["depth"][0] < jobs:
            yield int(beams.advance(beam, budget.slice)) + 1
        foretold = width * beams.work_per_width(jobs, self._machines) / WORK_PER_SECOND
        self._pace += (max(0.25, (budget.clock - began) / foretold) - self._pace) / 4
        return beams.best_sequence(beam, window)
