"""Shares each thread between the two proofs and the heuristics that feed them records."""

import time
from collections.abc import Callable

from solvers.core.search.shared_state import Search, Steps
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.beam.beam_search import Passes, Trial
from solvers.flow_shop.insertion import iterated_greedy
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.proof.from_ends.threads import Proof
from solvers.flow_shop.proof.longest_jobs import branching
from solvers.flow_shop.proof.rounds import Rounds

ProofShare = Callable[[Rounds, float], float]
"""From the leading proof's rounds and the clock at the last record, the proofs' share of the work."""

_HEAD_START = 2_000
"""The work that the first thread does alone."""
_SPINE_MEMORY = 2**25


class _Gains:
    """Follows the record, to see when it last fell and which heuristic has lately been lowering it."""

    def __init__(self, shop: Shop, search: Search) -> None:
        self.record_clock = search.budget.clock
        self._search = search
        self._record = search.value
        self._by_greedy = 0.0
        self._by_all = 1.0
        # With few jobs, or jobs of unlike lengths, iterated greedy does best whoever made the early gains.
        self._least = max(0.5 if shop.has_long_jobs else 0.1, min(0.8, 0.8 * (20 / shop.jobs) ** 2))

    def update(self) -> None:
        value = self._search.value
        if gain := self._record - value:
            self._by_greedy = 0.8 * self._by_greedy + gain * (self._search.finder == "iterated_greedy")
            self._by_all = 0.8 * self._by_all + gain
            self._record = value
            self.record_clock = self._search.budget.clock

    @property
    def greedy_share(self) -> float:
        return self._least + (0.8 - self._least) * self._by_greedy / self._by_all


class _Portfolio:
    def __init__(self, shop: Shop, search: Search, proof_share: ProofShare) -> None:
        self._shop = shop
        self._search = search
        self._proof_share = proof_share
        self._proof = Proof(shop, search, search.memory // 2)
        self._spine_rounds = Rounds(search, least_work=10)
        self._spine_has_ended = False
        self._trial = Trial()

    def thread(self, stream: int) -> Steps:
        shop, search, proof = self._shop, self._search, self._proof
        is_last = stream == search.threads - 1
        spine_memory = min(_SPINE_MEMORY, search.memory // 8)
        memory = (search.memory - proof.memory - spine_memory) // search.threads
        ends = proof.steps(stream)
        middle = branching.steps(
            shop, search, self._spine_rounds, branching.largest_spine(shop, spine_memory)
        )
        beam = Passes(shop, search, self._trial, stream, memory).steps()
        greedy = self._walk(stream, from_spine=is_last and shop.has_long_jobs)
        # Each is owed its share of all work done, less its own, and the one that is owed most goes next.
        owed = {ends: 0.0, beam: 0.0, greedy: 0.0, middle: 0.0 if shop.has_long_jobs else -500.0}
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
            shares = dict(zip((ends, middle), self._proof_shares(gains.record_clock), strict=True))
            rest = max(0.0, 1 - sum(share for other, share in shares.items() if other in owed))
            shares |= {greedy: rest * gains.greedy_share, beam: rest * (1 - gains.greedy_share)}
            for other in owed:
                owed[other] += work * (shares[other] - (other is task))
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
        part = 0.8 if leads else 0.3 if self._shop.has_long_jobs else 0.02
        for_ends = share * (1 - part)
        return for_ends, min(share * part * self._search.threads, 1 - for_ends)

    def _walk(self, stream: int, *, from_spine: bool) -> Steps:
        shop, search = self._shop, self._search
        start = (yield from branching.first_sequence(shop, search)) if from_spine else None
        # With few jobs the published settings linger near a record that is already good.
        is_small = shop.jobs <= 30
        # What a job or a machine adds to all of its operations is no reason to accept more.
        temperature = min(0.7 if is_small else 0.4, 1.2 * shop.irregularity)
        removed_jobs = 6 if is_small or shop.has_long_jobs else 4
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
    """Other threads hold all of the tree. The pause counts as work, so that the heuristics go next."""
    if not search.budget.repeatable:
        time.sleep(0.0001)
    return 500
