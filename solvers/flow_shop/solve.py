"""Runs what a flow-shop request asks for: an algorithm, a pipeline or a replanning."""

from functools import cache

from solvers.core.search import Search
from solvers.flow_shop import pipeline, replanning
from solvers.flow_shop.handover import Handover
from solvers.flow_shop.problem import FlowShop
from solvers.flow_shop.shop import make_shop
from solvers.flow_shop.warm_up import run_everything


def search(request: FlowShop, search: Search) -> None:
    options, initial = request.options, request.instance.initial_plan
    shop = make_shop(request.instance.durations)
    if options.max_moves is not None and initial is not None:
        replanning.run(shop, search, initial, options.max_moves)
    elif options.pipeline:
        pipeline.run_stages(options.pipeline, shop, search, options.parameters, Handover(shop, search))
    else:
        pipeline.run_one(options.algorithm, shop, search, options.parameters, Handover(shop, search))


@cache
def warm_up() -> None:
    run_everything()
