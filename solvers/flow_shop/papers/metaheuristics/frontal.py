"""Algorithm A5 of Prilutsky and Vlasov: the jobs by their total work, rising and falling."""

import numpy as np

from solvers.core.search.shared_state import Search
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.pipeline.handover import Handover
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.schedule import makespan


def run_stage(shop: Shop, search: Search, parameters: FlowShopParameters, handover: Handover) -> None:
    work = shop.durations.sum(axis=1)
    for sequence in (np.argsort(work, kind="stable"), np.argsort(-work, kind="stable")):
        value = makespan(shop.durations, sequence)
        search.offer(sequence, value, "frontal")
        handover.add(sequence, value)
