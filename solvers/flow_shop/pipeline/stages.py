"""Runs algorithms by name, alone or in stages that share the time.

An algorithm is a module. It has `run(shop, search, parameters)` if all that it needs of earlier
stages is the record, or else `run_stage(shop, search, parameters, handover)`. Either offers a plan at once if
there is none.
"""

from collections.abc import Sequence
from importlib import import_module

from solvers.core.search.shared_state import NO_VALUE, Search
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.pipeline.handover import Handover
from solvers.flow_shop.prepared_shop import Shop

_METAHEURISTICS = ("annealing", "genetic", "ant_colony", "assignment", "frontal", "johnson", "combined")
_MODULES = {
    "auto": "portfolio.auto",
    "branch_and_bound": "portfolio.branch_and_bound",
    "neh": "insertion.neh",
    "iterated_greedy": "insertion.iterated_greedy",
    "beam_search": "beam.beam_search",
    "milp": "papers.milp.highs",
    "s_optimal": "papers.few_moves.s_optimal",
    **{name: f"papers.metaheuristics.{name}" for name in _METAHEURISTICS},
}
"""By name, because `combined` is itself a pipeline, and HiGHS is slow to import."""

_QUICK = ("neh", "frontal", "johnson", "assignment")
_QUICK_WEIGHT = 0.05


def run_one(
    name: str, shop: Shop, search: Search, parameters: FlowShopParameters, handover: Handover
) -> None:
    module = import_module(f"solvers.flow_shop.{_MODULES[name]}")
    if hasattr(module, "run_stage"):
        module.run_stage(shop, search, parameters, handover)
    else:
        module.run(shop, search, parameters)


def run_stages(
    stages: Sequence[Sequence[str]],
    shop: Shop,
    search: Search,
    parameters: FlowShopParameters,
    handover: Handover,
) -> None:
    """Each algorithm has all threads, and an even share of the time left with the searches yet to come."""
    weights = [_QUICK_WEIGHT if name in _QUICK else 1 for stage in stages for name in stage]
    for stage in stages:
        for name in stage:
            if search.value != NO_VALUE and search.done:
                return
            weights.pop(0)
            with search.stage(1 / (1 + sum(weights)), name) as best:
                run_one(name, shop, search, parameters, handover)
            for makespan, sequence in best:
                handover.add(sequence, makespan)
        handover.end_stage()
