"""Miretsky's directed descent to a sequence that no s moves improve."""

from solvers.core.search.shared_state import Search
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion import neh
from solvers.flow_shop.papers.few_moves.neighbourhood import Neighbourhood
from solvers.flow_shop.prepared_shop import Shop


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    """Tries one move more each time that fewer fail, and starts again from one after each gain."""
    neh.start(shop, search)
    everything = shop.jobs - 1
    goal = parameters.s or max(1, everything)
    neighbourhood = Neighbourhood(shop, search)
    proved = 0
    while proved < min(goal, everything) and not search.done:
        plan, value = search.best()
        neighbourhood.begin(plan, proved + 1)
        neighbourhood.search(until_better=True)
        search.count(iterations=1)
        if search.value < value:
            proved = 0
        elif neighbourhood.exhausted:
            proved += 1
            search.prove_s_optimal(plan, proved)
    if proved == everything:
        search.prove(search.value, "s_optimal")
    search.prove_s_optimal(search.plan, goal if search.value == search.lower_bound else proved)
