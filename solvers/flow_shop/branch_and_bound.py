"""The exact search. Heuristics get a part of the time that dwindles while they find nothing better."""

from solvers.core.search import Search
from solvers.flow_shop import neh, portfolio
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.proof import Proof
from solvers.flow_shop.shop import Shop


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    def proof_share(proof: Proof, record_clock: float) -> float:
        return 1 - 0.5 * (record_clock + 0.01) / (search.budget.clock + 0.01)

    neh.start(shop, search)
    portfolio.run(shop, search, proof_share)
