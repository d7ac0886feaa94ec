"""Shares each thread between the two proofs and the heuristics that feed them records."""

import time
from collections.abc import Callable

from solvers.core.search.shared_state import Search, Steps
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.beam.beam_search import Passes, Trial
from solvers.flow_shop.insertion import iterated_greedy
from solvers.flow_shop.portfolio import shares
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.proof.from_ends.threads import Proof
from solvers.flow_shop.proof.longest_jobs import branching
from solvers.flow_shop.proof.rounds import Rounds

ProofShare = Callable[[Rounds, float], float]
"""From the leading proof's rounds and the clock at the last record, the proofs' share of the work."""

_HEAD_START = 2_000
"""The work that the first thread does alone."""
_WAIT = 500
"""The work that a pause counts as, so that the heuristics go next."""

# The search from the ends may take up to half of the memory and the spine an eighth. The beams, which can
# use any amount, have all that those two leave.
_ENDS_MEMORY_DIVISOR, _SPINE_MEMORY_DIVISOR = 2, 8
_MOST_SPINE_MEMORY = 2**25

# Iterated greedy's settings, chosen by judgement. With few jobs the published ones linger near a record that
# is already good, so the walk is bolder there. On larger shops that costs quality.
_SMALL_SHOP = 30
_PUBLISHED = FlowShopParameters(removed_jobs=4, temperature=0.4)
_BOLD = FlowShopParameters(removed_jobs=6, temperature=0.7)
_TEMPERATURE_PER_IRREGULARITY = 1.2
"""What a job or a machine adds to all of its operations is no reason to accept more."""


class _Gains:
    """Follows the record, to see when it last fell and which heuristic has lately been lowering it."""

    def __init__(self, shop: Shop, search: Search) -> None:
        self.record_clock = search.budget.clock
        self._search = search
        self._record = search.value
        self._by_greedy = 0.0
        self._by_all = 1.0
        self._least = shares.least_for_greedy(shop)

    def update(self) -> None:
        value = self._search.value
        if gain := self._record - value:
            is_greedy = self._search.finder == "iterated_greedy"
            self._by_greedy = shares.GAIN_MEMORY * self._by_greedy + gain * is_greedy
            self._by_all = shares.GAIN_MEMORY * self._by_all + gain
            self._record = value
            self.record_clock = self._search.budget.clock

    @property
    def greedy_share(self) -> float:
        return self._least + (shares.GREEDY_MOST - self._least) * self._by_greedy / self._by_all


class _Portfolio:
    def __init__(self, shop: Shop, search: Search, proof_share: ProofShare) -> None:
        self._shop = shop
        self._search = search
        self._proof_share = proof_share
        self._proof = Proof(shop, search, search.memory // _ENDS_MEMORY_DIVISOR)
        self._spine_rounds = Rounds(search, least_work=10)
        self._spine_has_ended = False
        self._trial = Trial()

    def thread(self, stream: int) -> Steps:
        shop, search, proof = self._shop, self._search, self._proof
        is_last = stream == search.threads - 1
        spine_memory = min(_MOST_SPINE_MEMORY, search.memory // _SPINE_MEMORY_DIVISOR)
        memory = (search.memory - proof.memory - spine_memory) // search.threads
        ends = proof.steps(stream)
        middle = branching.steps(
            shop, search, self._spine_rounds, branching.largest_spine(shop, spine_memory)
        )
        beam = Passes(shop, search, self._trial, stream, memory).steps()
        greedy = self._walk(stream, from_spine=is_last and shop.has_long_jobs)
        # Each is owed its share of all work done, less its own, and the one that is owed most goes next.
        owed = {ends: 0.0, beam: 0.0, greedy: 0.0, middle: 0.0 if shop.has_long_jobs else -shares.SPINE_DELAY}
        if stream >= proof.threads:
            del owed[ends]
        if not is_last:
            del owed[middle]
        gains = _Gains(shop, search)
        while search.lower_bound < search.value:
            task = max(owed, key=owed.__getitem__)
            work = next(task, None)
            if work is None:
                del owed[task]
                self._spine_has_ended |= task is middle
                continue
            work = work or _wait(search)
            gains.update()
            due = dict(zip((ends, middle), self._proof_shares(gains.record_clock), strict=True))
            rest = max(0.0, 1 - sum(share for other, share in due.items() if other in owed))
            due |= {greedy: rest * gains.greedy_share, beam: rest * (1 - gains.greedy_share)}
            for other in owed:
                owed[other] += work * (due[other] - (other is task))
            yield work

    def _proof_shares(self, record_clock: float) -> tuple[float, float]:
        """Of a thread's work, for the search from the ends and for the spine's, which has only one thread.

        The one that lifted the bound last gets most.
        """
        ends, middle = self._proof.rounds, self._spine_rounds
        if self._spine_has_ended:
            return self._proof_share(ends, record_clock), 0.0
        leads = middle.raised_to > ends.raised_to
        share = self._proof_share(middle if leads else ends, record_clock)
        part = shares.for_spine(self._shop, leads=leads)
        for_ends = share * (1 - part)
        return for_ends, min(share * part * self._search.threads, 1 - for_ends)

    def _walk(self, stream: int, *, from_spine: bool) -> Steps:
        shop, search = self._shop, self._search
        start = (yield from branching.first_sequence(shop, search)) if from_spine else None
        settings = _BOLD if shop.jobs <= _SMALL_SHOP else _PUBLISHED
        temperature = min(settings.temperature, _TEMPERATURE_PER_IRREGULARITY * shop.irregularity)
        removed_jobs = (_BOLD if shop.has_long_jobs else settings).removed_jobs
        parameters = FlowShopParameters(removed_jobs=removed_jobs, temperature=temperature)
        yield from iterated_greedy.steps(shop, search, parameters, stream, start)


def run(shop: Shop, search: Search, proof_share: ProofShare) -> None:
    if search.done:
        return
    first, *others = map(_Portfolio(shop, search, proof_share).thread, range(search.threads))
    search.run(_head_start(first))
    if not search.done:
        search.run(first, *others)


def _head_start(steps: Steps) -> Steps:
    """The first steps are mostly Python, in which threads only get in each other's way."""
    left = _HEAD_START
    while left > 0 and (work := next(steps, 0)):
        left -= work
        yield work


def _wait(search: Search) -> int:
    """Other threads hold all of the tree."""
    if not search.budget.repeatable:
        time.sleep(0.0001)
    return _WAIT
