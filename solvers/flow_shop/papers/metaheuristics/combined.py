"""The scheme of Prilutsky and Vlasov: A1, A3 → A4, A5 and A6 all feed A2."""

from solvers.core.search.shared_state import Search
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.pipeline.handover import Handover
from solvers.flow_shop.pipeline.stages import run_stages
from solvers.flow_shop.prepared_shop import Shop

_STAGES = (("frontal", "johnson", "annealing", "ant_colony"), ("assignment",), ("genetic",))


def run_stage(shop: Shop, search: Search, parameters: FlowShopParameters, handover: Handover) -> None:
    run_stages(_STAGES, shop, search, parameters, handover)
