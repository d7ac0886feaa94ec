"""Runs what a flow-shop request asks for: an algorithm, a pipeline or a replanning."""

from functools import cache

import numpy as np

from solvers.core.arrays import Plan
from solvers.core.search.shared_state import Search
from solvers.flow_shop.beam.beam_search import BYTES_A_DURATION
from solvers.flow_shop.papers.few_moves import replanning
from solvers.flow_shop.pipeline import stages
from solvers.flow_shop.pipeline.handover import Handover
from solvers.flow_shop.prepared_shop import Shop, make_shop
from solvers.flow_shop.problem import FlowShop
from solvers.flow_shop.schedule import makespan
from solvers.flow_shop.warm_up import run_everything


def search(request: FlowShop, search: Search) -> None:
    options, initial = request.options, request.instance.initial_plan
    shop = make_shop(request.instance.durations)
    search.fit_threads(search.memory // (BYTES_A_DURATION * shop.durations.size))
    if options.max_moves is not None and initial is not None:
        replanning.run(shop, search, initial, options.max_moves)
    elif options.pipeline:
        stages.run_stages(options.pipeline, shop, search, options.parameters, Handover(shop, search))
    else:
        stages.run_one(options.algorithm, shop, search, options.parameters, Handover(shop, search))
    # A pipeline's proof of s-optimality holds only for the sequence that it ended on.
    if initial is not None and not (options.pipeline and "s_optimal" in options.chosen()):
        _keep_unbeaten(shop, search, initial)


def _keep_unbeaten(shop: Shop, search: Search, initial: Plan) -> None:
    """Searches drift among equally long sequences, but no planner wants moves that gain nothing."""
    if not np.array_equal(search.plan, initial):
        search.prefer(initial, makespan(shop.durations, initial))


@cache
def warm_up() -> None:
    run_everything()
