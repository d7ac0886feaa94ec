"""The default method."""

from solvers.core.search import Search
from solvers.flow_shop import branch_and_bound
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.shop import Shop


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    branch_and_bound.run(shop, search, parameters)
