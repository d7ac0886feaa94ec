"""Iterative beam search (Libralesso, Focke, Secardin and Jost 2022), with a guide and a schedule of our own.

A wider beam soon stops paying, because a guide repeats its mistakes. So each pass varies the guide and the
sides, prunes by the record, and some keep the record's ends and rebuild only what lies between. Passes widen
as the search goes on.
"""

import math
from collections.abc import Generator

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.budget import WORK_PER_SECOND
from solvers.core.result import gap
from solvers.core.search import NO_VALUE, Search, Steps
from solvers.flow_shop import beam as beams
from solvers.flow_shop import neh
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.guide import make_guide
from solvers.flow_shop.nodes import NO_JOBS, Tables, make_tables
from solvers.flow_shop.shop import Shop
from solvers.flow_shop.weights import KINDS, Weights, blend, varied

BYTES_A_DURATION = 128
"""What each thread needs for its own tables of the shop, and for building them."""

_NAME = "beam_search"
_SHARE_OF_PART_PASSES = 0.35
_TIGHT_GAP = 0.02
"""Below this the record prunes enough to show on which side a node should branch."""
_TIGHT_SHARES, _LOOSE_SHARES = (0.01, 0.15), (0.03, 0.6)
"""A pass takes between these shares of the work of all before it. Near the bound, variety beats width."""
_WIDEST = 2**18
"""Choosing among more children than this would hold up a stop."""


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    neh.start(shop, search)
    if parameters.beam_width:
        search.run(Passes(shop, search, 0, search.memory).up_to(parameters.beam_width))
    else:
        memory = search.memory // search.threads
        search.run(*(Passes(shop, search, stream, memory).steps() for stream in range(search.threads)))


class Passes:
    """One thread's passes. The search must have a record."""

    def __init__(self, shop: Shop, search: Search, stream: int, memory: int) -> None:
        self._shop = shop
        self._search = search
        self._memory = memory - BYTES_A_DURATION * shop.durations.size
        self._random = np.random.default_rng([search.seed % 2**64, stream])
        self._weights = KINDS[0]
        self._spent = 0.0
        self._planned = 1.0
        self._used = 1.0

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
                self._search.warn(f"beam_width was cut to {width:,}, the most that a run has room for.")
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
        values = []
        for weights in KINDS:
            sides = self._sides(tables, either=False)
            values.append((yield from self._pass(tables, width, weights, sides, limit=limit)))
        self._weights = KINDS[int(np.argmin(values))]

    def _varied_pass(self) -> Steps:
        random = self._random
        plan, value = self._search.best()
        first, last = self._stretch()
        prefix, suffix = plan[:first], plan[last:]
        is_whole = last - first == len(plan)
        # A part may come back as long as it was: drifting among equals opens new ways down.
        limit = None if is_whole else value + 1
        tables = make_tables(self._shop, value, prefix, suffix)
        is_tight = gap(value, self._search.lower_bound) < _TIGHT_GAP
        share = math.exp(random.uniform(*np.log(_TIGHT_SHARES if is_tight else _LOOSE_SHARES)))
        # Under a tight limit most passes die young, so those that do not can be wider.
        work = min((self._spent + 20_000) * share * self._planned / self._used, 0.7 * self._work_left())
        width = max(1, min(int(work / _work_per_width(tables)), self._most_width(tables)))
        weights = varied(self._weights, random)
        sides = self._sides(tables, either=random.random() < (0.65 if is_tight else 0.15))
        before = self._spent
        found = yield from self._pass(tables, width, weights, sides, prefix, suffix, limit)
        self._planned = 0.9 * self._planned + width * _work_per_width(tables)
        self._used = max(0.9 * self._used + self._spent - before, self._planned / 8)
        if is_whole and found < value:
            self._weights = blend(self._weights, weights, 0.5)

    def _stretch(self) -> tuple[int, int]:
        """The positions of the record to rebuild."""
        random, jobs = self._random, self._shop.jobs
        length = jobs
        if random.random() < _SHARE_OF_PART_PASSES:
            length = math.ceil(jobs * random.uniform(0.3, 0.95))
        while length > 32 and beams.rough_work(length, self._shop.machines) > 0.7 * self._work_left():
            length = length * 2 // 3
        # Three times in five the stretch reaches one of the ends.
        first = int(np.clip(random.uniform(-0.75, 1.75), 0, 1) * (jobs - length))
        return first, first + length

    def _sides(self, tables: Tables, *, either: bool) -> Ints:
        depths = np.arange(len(tables.original))
        return np.full_like(depths, beams.EITHER) if either else (depths + self._random.integers(2)) % 2

    def _most_width(self, tables: Tables) -> int:
        return max(1, min(_WIDEST, self._memory // beams.bytes_per_width(tables)))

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
        beam = beams.make_beam(tables, width, sides, self._random)
        each = beams.node_work(tables)
        work = 600 + tables.by_block.size // 30
        value = NO_VALUE
        while not beams.is_finished(beam):
            below = limit or search.value
            nodes = beams.advance(tables, guide, beam, below, max(1, int(search.budget.slice / each)))
            search.count(nodes=nodes)
            if beams.is_finished(beam):
                if found := beams.find(tables, beam):
                    value = found[1]
                    plan = np.concatenate([prefix, found[0], suffix])
                    if not search.offer(plan, value, _NAME):
                        search.prefer(plan, value)
                if beams.was_exhaustive(beam) and len(tables.original) == self._shop.jobs:
                    search.prove(min(below, value), _NAME)
            work += int(nodes * each)
            self._spent += work
            yield work
            work = 0
        return value


def _work_per_width(tables: Tables) -> float:
    return len(tables.original) * beams.node_work(tables)
