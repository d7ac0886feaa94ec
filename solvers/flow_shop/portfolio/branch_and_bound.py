"""The exact search. Heuristics get a part of the time that dwindles while they find nothing better."""

from solvers.core.search import Search
from solvers.flow_shop import neh, portfolio
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.rounds import Rounds
from solvers.flow_shop.shop import Shop

_PATIENCE = 0.01
"""The seconds that the heuristics have at the start even if they find nothing."""


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    patience = _PATIENCE / search.threads

    def proof_share(rounds: Rounds, record_clock: float) -> float:
        staleness = (search.budget.clock + patience) / (record_clock + patience)
        return 1 - 0.5 / staleness

    neh.start(shop, search)
    portfolio.run(shop, search, proof_share)
