"""The options of a flow-shop run."""

from solvers.core.options import Options, algorithm_field
from solvers.flow_shop.algorithms import ALGORITHMS, FlowShopParameters


class FlowShopOptions(Options):
    """How to search, and when to stop."""

    algorithm: str = algorithm_field(ALGORITHMS)
    parameters: FlowShopParameters = FlowShopParameters()
