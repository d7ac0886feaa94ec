"""Shares each thread between the proof and the heuristics that feed it records."""

import time
from collections.abc import Callable

from solvers.core.search import Search, Steps
from solvers.flow_shop import iterated_greedy
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.beam_search import Passes
from solvers.flow_shop.proof import Proof
from solvers.flow_shop.shop import Shop

_GREEDY_SHARE = 0.1
_GREEDY_SHARE_WHILE_AHEAD = 0.4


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
        exact = proof.steps(alone=provers == 1)
        # Each is owed its share of all work done, less its own, and the one that is owed most goes next.
        owed = {exact: 0.0, beam: 0.0, greedy: 0.0} if stream < provers else {beam: 0.0, greedy: 0.0}
        greedy_share = _GREEDY_SHARE
        record, record_clock = search.value, search.budget.clock
        while True:
            task = max(owed, key=owed.__getitem__)
            before = search.value
            work = next(task, None)
            if work is None:
                return
            if search.value < before and task is not exact:
                greedy_share = _GREEDY_SHARE_WHILE_AHEAD if task is greedy else _GREEDY_SHARE
            if search.value < record:
                record, record_clock = search.value, search.budget.clock
            if not work:
                work = _wait(search)
            share = proof_share(proof, record_clock) if exact in owed else 0.0
            shares = {
                exact: share,
                beam: (1 - share) * (1 - greedy_share),
                greedy: (1 - share) * greedy_share,
            }
            for other in owed:
                owed[other] += work * (shares[other] - (other is task))
            yield work

    search.run(*map(thread, range(search.threads)))


def _wait(search: Search) -> int:
    """Other threads hold all of the tree. The pause counts as work, so that the heuristics go next."""
    if not search.budget.repeatable:
        time.sleep(0.0001)
    return 500
