"""Improves the record a stretch at a time.

Reordering consecutive jobs moves no other job, so each stretch is a small problem of its own. Each sweep over
the sequence takes longer stretches and a wider beam than the last.
"""

from threading import Lock
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.search.shared_state import Search, Steps
from solvers.single_machine.beam.one_pass import Pass, widest
from solvers.single_machine.schedule import SingleMachineInstance

_NAME = "stretches"
_SET_UP_WORK = 80
_FIRST_LENGTH = 64
_FIRST_WIDTH = 4


class Stretch(NamedTuple):
    places: slice
    jobs: Ints
    end: int
    earliness: int


class Stretches:
    """A working copy of the record, and the next stretch to take, shared by the threads."""

    def __init__(self, instance: SingleMachineInstance, search: Search) -> None:
        self._instance = instance
        self._search = search
        self._lock = Lock()
        self._random = np.random.default_rng(search.seed % 2**64)
        self._length = float(_FIRST_LENGTH)
        self._width = float(_FIRST_WIDTH)
        self._next = 0
        self._adopt_record()

    def improve(self, memory: int) -> Steps:
        """One thread's task. It has no end of its own."""
        instance, search = self._instance, self._search
        work = 0
        try:
            while True:
                stretch = self._take()
                width = min(int(self._width), widest(len(stretch.jobs), memory))
                beam = Pass(instance.durations, instance.deadlines, stretch.jobs, stretch.end, width)
                work += _SET_UP_WORK
                while not beam.finished:
                    work += beam.advance(stretch.earliness, search.budget.slice)
                    if work >= search.budget.slice:
                        self._publish()
                        yield work
                        work = 0
                search.count(nodes=beam.take_nodes(), iterations=1)
                if best := beam.best():
                    self._replace(stretch, *best)
                del beam
        finally:
            self._publish()

    def _take(self) -> Stretch:
        with self._lock:
            if self._search.value < self._value:
                self._adopt_record()
            if self._next >= len(self._sequence):
                self._begin_sweep()
            places = slice(max(0, self._next), self._next + int(self._length))
            self._next = places.stop
            jobs, ends = self._sequence[places].copy(), self._ends[places]
            earliness = int((self._instance.deadlines[jobs] - ends).sum())
            return Stretch(places, jobs, int(ends[-1]), earliness)

    def _begin_sweep(self) -> None:
        self._length = min(self._length * 1.15, max(2, len(self._sequence) * 2 // 3))
        self._width = min(self._width * 1.4, 2**30)
        self._next = -int(self._random.integers(int(self._length) // 4, int(self._length) * 3 // 4 + 1))

    def _replace(self, old: Stretch, jobs: Ints, earliness: int) -> None:
        worked = np.cumsum(self._instance.durations[jobs])
        with self._lock:
            # Another thread may have been here meanwhile.
            if np.array_equal(self._sequence[old.places], old.jobs) and self._ends[old.places][-1] == old.end:
                self._sequence[old.places] = jobs
                self._ends[old.places] = old.end - worked[-1] + worked
                self._value -= old.earliness - earliness

    def _publish(self) -> None:
        with self._lock:
            self._search.offer(self._sequence, self._value, _NAME)

    def _adopt_record(self) -> None:
        plan, self._value = self._search.best()
        self._sequence = plan.copy()
        self._ends = self._instance.start + np.cumsum(self._instance.durations[plan])
