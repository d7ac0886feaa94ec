"""The exact search, on all of the run's threads."""

from solvers.core.search import Search
from solvers.flow_shop import neh
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.proof import Proof
from solvers.flow_shop.shop import Shop


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    neh.start(shop, search)
    if search.done:
        return
    proof = Proof(shop, search)
    threads = min(search.threads, proof.most_threads(search.memory))
    search.run(*(proof.steps(alone=threads == 1) for _ in range(threads)))
