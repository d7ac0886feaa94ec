"""The insertion heuristic of Nawaz, Enscore and Ham (1983)."""

import numpy as np

from solvers.core.search.shared_state import NO_VALUE, Search, Steps
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion.pricing import empty_line, insert_greedily, pricing_work
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.schedule import makespan


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    search.run(steps(shop, search))
    ensure_plan(shop, search, "neh")


def ensure_plan(shop: Shop, search: Search, algorithm: str) -> None:
    """Offer the jobs in their given order if there was no time even to begin."""
    if search.value == NO_VALUE:
        given = np.arange(shop.jobs)
        search.offer(given, makespan(shop.durations, given), algorithm)


def start(shop: Shop, search: Search) -> None:
    """Give a search its first record, unless it has one."""
    if search.value == NO_VALUE:
        run_first(shop, search)


def run_first(shop: Shop, search: Search) -> None:
    """Run, but leave most of the time to what follows."""
    with search.stage(0.4):
        run(shop, search, FlowShopParameters())


def steps(shop: Shop, search: Search) -> Steps:
    """If it is cut short, the jobs that it has not yet placed go at the end."""
    order = np.argsort(-shop.durations.sum(axis=1), kind="stable")
    line = empty_line(shop)
    placed = 0
    try:
        while placed < shop.jobs:
            each = pricing_work(shop, placed + 64)
            batch = order[placed : placed + min(256, max(1, int(search.budget.slice / each)))]
            insert_greedily(line, batch)
            placed += len(batch)
            if placed < shop.jobs:
                yield int(each * len(batch))
    finally:
        sequence = np.concatenate([line.sequence[:placed], order[placed:]])
        search.offer(sequence, makespan(shop.durations, sequence), "neh")
