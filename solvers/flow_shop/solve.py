"""Runs the flow-shop algorithm that a request names."""

from functools import cache
from importlib import import_module
from typing import Protocol, cast

from solvers.core.search import Search
from solvers.flow_shop.algorithms import ALGORITHMS, FlowShopParameters
from solvers.flow_shop.problem import FlowShop
from solvers.flow_shop.shop import Shop, make_shop


class Method(Protocol):
    """The module of an algorithm."""

    def run(self, shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
        """Offer a plan at once if there is none, and search until done."""


def method(name: str) -> Method:
    return cast(Method, import_module(f"solvers.flow_shop.{name}"))


def search(request: FlowShop, search: Search) -> None:
    shop = make_shop(request.instance.durations)
    method(request.options.algorithm).run(shop, search, request.options.parameters)


@cache
def warm_up() -> None:
    from solvers.flow_shop.warm_up import run_everything

    run_everything(ALGORITHMS)
