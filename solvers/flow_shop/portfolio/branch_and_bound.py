"""The exact search. Heuristics get a part of the time that dwindles while they find nothing better."""

from solvers.core.search.shared_state import Search
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion import neh
from solvers.flow_shop.portfolio import time_sharing
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.proof.rounds import Rounds

_PATIENCE = 0.01
"""The seconds that the heuristics have at the start even if they find nothing."""


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    patience = _PATIENCE / search.threads

    def proof_share(rounds: Rounds, record_clock: float) -> float:
        staleness = (search.budget.clock + patience) / (record_clock + patience)
        return 1 - 0.5 / staleness

    neh.start(shop, search)
    time_sharing.run(shop, search, proof_share)
