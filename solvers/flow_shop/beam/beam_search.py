"""Iterative beam search (Libralesso, Focke, Secardin and Jost 2022), with a guide and a schedule of our own.

A wider beam soon stops paying, because a guide repeats its mistakes. So each pass varies the guide and the
sides, prunes by the record or a limit below it, and some keep the record's ends and rebuild only what lies
between. Passes widen as the search goes on.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.result import gap
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import NO_VALUE, Search, Steps
from solvers.core.values.warnings import Coded
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.beam import one_pass
from solvers.flow_shop.beam.guide import make_guide
from solvers.flow_shop.beam.guide_weights import KINDS, Weights, blend, varied
from solvers.flow_shop.insertion import neh
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.two_ended_nodes import NO_JOBS, Tables, make_tables

BYTES_A_DURATION = 128
"""What each thread needs for its own tables of the shop, and for building them."""

_NAME = "beam_search"
_WIDEST = 2**18
"""Choosing among more children than this would hold up a stop."""


class _Style(NamedTuple):
    sizes: tuple[float, float]
    """A pass takes between these shares of the work of all before it."""
    part: float
    """The share of passes that rebuild only a part of the record."""
    either: float
    """The share in which each node chooses its side."""
    bold: float
    """The share of whole passes whose limit is below the record."""


# Near the bound, variety beats width, and the limit prunes enough to show on which side a node should branch.
# A limit below the record shows it better still.
_FAR = _Style(sizes=(0.03, 0.6), part=0.35, either=0.15, bold=0)
_NEAR = _Style(sizes=(0.01, 0.15), part=0.35, either=0.65, bold=0)
_CLOSE = _Style(sizes=(0.01, 0.15), part=0.2, either=0.85, bold=0.7)
_NEAR_GAP, _CLOSE_GAP = 0.02, 0.012


class Trial:
    """Which kind of guide suits the shop. The threads share out the kinds to try."""

    def __init__(self) -> None:
        self.untried = iter(KINDS)
        self.results: list[tuple[int, Weights]] = []

    def winner(self) -> Weights:
        return min(self.results, key=lambda result: result[0], default=(0, KINDS[0]))[1]


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    neh.start(shop, search)
    trial = Trial()
    if parameters.beam_width:
        search.run(Passes(shop, search, trial, 0, search.memory).up_to(parameters.beam_width))
    else:
        memory = search.memory // search.threads
        search.run(*(Passes(shop, search, trial, stream, memory).steps() for stream in range(search.threads)))


class Passes:
    """One thread's passes. The search must have a record."""

    def __init__(self, shop: Shop, search: Search, trial: Trial, stream: int, memory: int) -> None:
        self._shop = shop
        self._search = search
        self._memory = memory - BYTES_A_DURATION * shop.durations.size
        self._random = np.random.default_rng([search.seed % 2**64, stream])
        self._trial = trial
        self._learned: Weights | None = None
        self._spent = 0.0
        self._planned = 1.0
        self._used = 1.0

    @property
    def _weights(self) -> Weights:
        return self._learned or self._trial.winner()

    def steps(self) -> Steps:
        yield from self._choose_kind()
        while True:
            yield from self._varied_pass()

    def up_to(self, widest: int) -> Steps:
        yield from self._choose_kind()
        for halvings in reversed(range(widest.bit_length())):
            tables = make_tables(self._shop, self._search.value)
            width = min(widest >> halvings, self._most_width(tables))
            if width < widest >> halvings:
                self._search.warn(
                    Coded("search_cut", f"beam_width was cut to {width:,}, the most that a run has room for.")
                )
            yield from self._pass(tables, width, self._weights, self._sides(tables, either=False))
            if width < widest >> halvings:
                return

    def _choose_kind(self) -> Steps:
        """Try each kind of guide on a narrow pass, under a limit so loose that all get to the end."""
        limit = min(self._search.value + self._search.value // 8, self._shop.longest_path) + 1
        tables = make_tables(self._shop, limit)
        width = min(16, int(self._work_left() / 80 / _work_per_width(tables)))
        if not width:
            return
        for weights in self._trial.untried:
            sides = self._sides(tables, either=False)
            value = yield from self._pass(tables, width, weights, sides, limit=limit)
            self._trial.results.append((value, weights))

    def _varied_pass(self) -> Steps:
        random = self._random
        plan, value = self._search.best()
        bound = self._search.lower_bound
        distance = gap(value, bound)
        style = _CLOSE if distance < _CLOSE_GAP else _NEAR if distance < _NEAR_GAP else _FAR
        first, last = self._stretch(style)
        prefix, suffix = plan[:first], plan[last:]
        is_whole = last - first == len(plan)
        # A part may come back as long as it was: drifting among equals opens new ways down.
        limit = None if is_whole else value + 1
        if is_whole and random.random() < style.bold:
            limit = min(value, bound + 1 + int((value - bound) * random.uniform(0.4, 1)))
        tables = make_tables(self._shop, value, prefix, suffix)
        share = math.exp(random.uniform(*np.log(style.sizes)))
        # Where passes are small they grow with the work of all threads, which keeps Python's part down.
        share *= min(self._search.threads, _FAR.sizes[1] / style.sizes[1])
        # Under a tight limit most passes die young, so those that do not can be wider.
        work = min((self._spent + 20_000) * share * self._planned / self._used, 0.7 * self._work_left())
        width = max(1, min(int(work / _work_per_width(tables)), self._most_width(tables)))
        weights = varied(self._weights, random)
        sides = self._sides(tables, either=random.random() < style.either)
        before = self._spent
        found = yield from self._pass(tables, width, weights, sides, prefix, suffix, limit)
        self._planned = 0.9 * self._planned + width * _work_per_width(tables)
        self._used = max(0.9 * self._used + self._spent - before, self._planned / 8)
        if is_whole and found < value:
            self._learned = blend(self._weights, weights, 0.5)

    def _stretch(self, style: _Style) -> tuple[int, int]:
        """The positions of the record to rebuild."""
        random, jobs = self._random, self._shop.jobs
        length = jobs
        if random.random() < style.part:
            length = math.ceil(jobs * random.uniform(0.3, 0.95))
        while length > 32 and one_pass.rough_work(length, self._shop.machines) > 0.7 * self._work_left():
            length = length * 2 // 3
        # Three times in five the stretch reaches one of the ends.
        first = int(np.clip(random.uniform(-0.75, 1.75), 0, 1) * (jobs - length))
        return first, first + length

    def _sides(self, tables: Tables, *, either: bool) -> Ints:
        depths = np.arange(len(tables.original))
        return np.full_like(depths, one_pass.EITHER) if either else (depths + self._random.integers(2)) % 2

    def _most_width(self, tables: Tables) -> int:
        return max(1, min(_WIDEST, self._memory // one_pass.bytes_per_width(tables)))

    def _work_left(self) -> float:
        return self._search.budget.remaining * WORK_PER_SECOND

    def _pass(
        self,
        tables: Tables,
        width: int,
        weights: Weights,
        sides: Ints,
        prefix: Ints = NO_JOBS,
        suffix: Ints = NO_JOBS,
        limit: int | None = None,
    ) -> Generator[int, None, int]:
        """Returns the makespan that it came to. With no limit given, it follows the record down."""
        search = self._search
        guide = make_guide(tables, self._shop.spread, weights)
        beam = one_pass.make_beam(tables, width, sides, self._random)
        each = one_pass.node_work(tables)
        work = 600 + tables.by_block.size // 30
        value = NO_VALUE
        while not one_pass.is_finished(beam):
            below = limit or search.value
            nodes = one_pass.advance(tables, guide, beam, below, max(1, int(search.budget.slice / each)))
            search.count(nodes=nodes)
            if one_pass.is_finished(beam):
                if found := one_pass.find(tables, beam):
                    value = found[1]
                    plan = np.concatenate([prefix, found[0], suffix])
                    if not search.offer(plan, value, _NAME):
                        search.prefer(plan, value)
                if one_pass.was_exhaustive(beam) and len(tables.original) == self._shop.jobs:
                    search.prove(min(below, value), _NAME)
            work += int(nodes * each)
            self._spent += work
            yield work
            work = 0
        return value


def _work_per_width(tables: Tables) -> float:
    return len(tables.original) * one_pass.node_work(tables)
