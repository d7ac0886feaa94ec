"""Shares each thread between the proof and the heuristics that feed it records."""

import time
from collections.abc import Callable

from solvers.core.search import Search, Steps
from solvers.flow_shop import iterated_greedy
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.beam_search import Passes
from solvers.flow_shop.proof import Proof
from solvers.flow_shop.shop import Shop


class _Gains:
    """Follows the record, to see when it last fell and which heuristic has lately been lowering it."""

    def __init__(self, search: Search) -> None:
        self.record_clock = search.budget.clock
        self._search = search
        self._record = search.value
        self._by_greedy = 0.0
        self._by_all = 1.0

    def update(self) -> None:
        value = self._search.value
        if gain := self._record - value:
            self._by_greedy = 0.8 * self._by_greedy + gain * (self._search.finder == "iterated_greedy")
            self._by_all = 0.8 * self._by_all + gain
            self._record = value
            self.record_clock = self._search.budget.clock

    @property
    def greedy_share(self) -> float:
        return 0.1 + 0.7 * self._by_greedy / self._by_all


def run(shop: Shop, search: Search, proof_share: Callable[[Proof, float], float]) -> None:
    """`proof_share` gets the proof and the clock at the last record, and gives the proof's share of work."""
    if search.done:
        return
    proof = Proof(shop, search)
    provers = min(search.threads, proof.most_threads(search.memory // 2))
    memory = (search.memory - provers * proof.bytes_per_thread) // search.threads

    def thread(stream: int) -> Steps:
        beam = Passes(shop, search, stream, memory).steps()
        greedy = iterated_greedy.steps(shop, search, FlowShopParameters(), stream)
        exact = proof.steps(provers)
        # Each is owed its share of all work done, less its own, and the one that is owed most goes next.
        owed = {exact: 0.0, beam: 0.0, greedy: 0.0} if stream < provers else {beam: 0.0, greedy: 0.0}
        gains = _Gains(search)
        while True:
            task = max(owed, key=owed.__getitem__)
            work = next(task, None)
            if work is None:
                return
            work = work or _wait(search)
            gains.update()
            for_proof = proof_share(proof, gains.record_clock) if exact in owed else 0.0
            for_greedy = (1 - for_proof) * gains.greedy_share
            shares = {exact: for_proof, greedy: for_greedy, beam: 1 - for_proof - for_greedy}
            for other in owed:
                owed[other] += work * (shares[other] - (other is task))
            yield work

    search.run(*map(thread, range(search.threads)))


def _wait(search: Search) -> int:
    """Other threads hold all of the tree. The pause counts as work, so that the heuristics go next."""
    if not search.budget.repeatable:
        time.sleep(0.0001)
    return 500
