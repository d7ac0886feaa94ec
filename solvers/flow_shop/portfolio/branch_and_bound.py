"""The exact search. heuristics_for get a part of the time that dwindles while they find nothing better."""

from solvers.core.search.shared_state import Search
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion import neh
from solvers.flow_shop.portfolio import shares, time_sharing
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.proof.rounds import Rounds


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    patience = shares.PATIENCE / search.threads

    def proof_share(rounds: Rounds, record_clock: float) -> float:
        staleness = (search.budget.clock + patience) / (record_clock + patience)
        return 1 - shares.HEURISTICS_AT_RECORD / staleness

    neh.start(shop, search)
    time_sharing.run(shop, search, proof_share)
