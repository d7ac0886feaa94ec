"""Algorithm A6 of Prilutsky and Vlasov: Johnson's rule on each pair of machines."""

from heapq import nsmallest

import numpy as np

from solvers.core.kernels.random import seeded
from solvers.core.search.shared_state import Search, Steps
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.bounds import johnson_order
from solvers.flow_shop.insertion.pricing import empty_line, pricing_work
from solvers.flow_shop.insertion.single_move import WideShop, polish
from solvers.flow_shop.pipeline.handover import Handover
from solvers.flow_shop.prepared_shop import Shop


def run_stage(shop: Shop, search: Search, parameters: FlowShopParameters, handover: Handover) -> None:
    steps = _steps(WideShop(shop.durations), search, parameters.keep, handover)
    next(steps)  # there must be a plan, however little time is left
    search.run(steps)


def _steps(shop: Shop, search: Search, keep: int, handover: Handover) -> Steps:
    """The pairs that are furthest apart go first, in case there is no time for all."""
    line, random = empty_line(shop), seeded(search.seed)
    work = int(10 + 0.05 * shop.jobs + 2 * pricing_work(shop, shop.jobs))
    best: list[tuple[int, bytes]] = []
    try:
        for apart in range(shop.machines - 1, 0, -1) or [0]:
            for first in range(shop.machines - apart):
                sequence = johnson_order(shop.durations[:, first], shop.durations[:, first + apart])
                makespan = polish(line, sequence, 0, random)
                search.offer(sequence, makespan, "johnson")
                search.count(iterations=1)
                best = nsmallest(keep, {*best, (makespan, sequence.tobytes())})
                yield work
    finally:
        for makespan, key in best:
            handover.add(np.frombuffer(key, np.int64), makespan)
