"""Algorithm A2 of Prilutsky and Vlasov. Each thread breeds a population of its own.

A child that is new and no longer than the parent that it takes after replaces that parent, which keeps the
population varied for much longer than replacing the worst.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random, below, seeded, uniform
from solvers.core.search.shared_state import NO_VALUE, Search, Steps
from solvers.core.values.warnings import Coded
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion.pricing import Line, empty_line, pricing_work
from solvers.flow_shop.insertion.single_move import WideShop, copy, polish, threads_within_memory
from solvers.flow_shop.papers.metaheuristics.breeding import (
    order_crossover,
    position_crossover,
    reversal_mutation,
    swap_mutation,
)
from solvers.flow_shop.pipeline.handover import Handover
from solvers.flow_shop.prepared_shop import Shop

_CHANCE_OF_FIRST_KIND = {"order": 1.0, "position": 0.0, "swap": 1.0, "reversal": 0.0, "both": 0.5}
_HANDED_OVER = 10


class Population(NamedTuple):
    members: Ints
    """[member, position]"""
    makespans: Ints
    child: Ints
    taken: Ints
    order_chance: float
    swap_chance: float
    mutation_rate: float
    insertions: int


def run_stage(shop: Shop, search: Search, parameters: FlowShopParameters, handover: Handover) -> None:
    starts = handover.starts()
    size = max(2, min(parameters.population, search.memory // (16 * shop.jobs)))
    if size < parameters.population:
        search.warn(Coded("search_cut", f"The population was cut to {size:,} to fit in memory."))
    threads = threads_within_memory(shop, search, 8 * size * shop.jobs)
    search.run(
        *(
            _island(WideShop(shop.durations), search, parameters, handover, starts, size, thread)
            for thread in range(threads)
        )
    )


def _island(
    shop: Shop,
    search: Search,
    parameters: FlowShopParameters,
    handover: Handover,
    starts: list[Plan],
    size: int,
    thread: int,
) -> Steps:
    line, random = empty_line(shop), seeded(search.seed, thread)
    population = Population(
        members=np.empty((size, shop.jobs), np.int64),
        makespans=np.full(size, NO_VALUE),
        child=np.empty(shop.jobs, np.int64),
        taken=np.empty(shop.jobs, np.int64),
        order_chance=_CHANCE_OF_FIRST_KIND[parameters.crossover],
        swap_chance=_CHANCE_OF_FIRST_KIND[parameters.mutation],
        mutation_rate=float(parameters.mutation_rate),
        insertions=parameters.insertions,
    )
    members, makespans = population.members, population.makespans
    each = (parameters.insertions + 2) * pricing_work(shop, shop.jobs) + 0.01 * shop.jobs + 0.001 * size
    left = size * (parameters.generations or 2**62)
    try:
        for member in range(size):
            members[member] = starts[member % len(starts)]
            makespans[member] = _found(population, line, random, member, member >= len(starts))
            search.offer(members[member], makespans[member], "genetic")
            yield int(5 + each)
        while left:
            children = min(left, max(1, int(search.budget.slice / each)))
            left -= children
            _breed(population, line, random, children)
            best = makespans.argmin()
            search.offer(members[best], makespans[best], "genetic")
            search.count(iterations=children)
            yield int(children * each)
    finally:
        for member in np.argsort(makespans, kind="stable")[:_HANDED_OVER]:
            if makespans[member] != NO_VALUE:
                handover.add(members[member], makespans[member])


@kernel
def _found(population: Population, line: Line, random: Random, member: int, vary: bool) -> int:
    """Make a seed a member, as it is or mutated, and return its makespan."""
    sequence = population.members[member]
    if vary:
        for _ in range(3):
            _mutate(population, sequence, random)
    return polish(line, sequence, population.insertions, random)


@kernel
def _breed(population: Population, line: Line, random: Random, children: int) -> None:
    members = population.members
    child = population.child
    for _ in range(children):
        mother = below(random, len(members))
        father = _tournament(population.makespans, random)
        if uniform(random) < population.order_chance:
            order_crossover(members[mother], members[father], child, population.taken, random)
        else:
            position_crossover(members[mother], members[father], child, population.taken, random)
        if uniform(random) < population.mutation_rate:
            _mutate(population, child, random)
        makespan = polish(line, child, population.insertions, random)
        parent = mother if _overlap(child, members[mother]) >= _overlap(child, members[father]) else father
        if makespan <= population.makespans[parent]:
            copy(child, members[parent])
            population.makespans[parent] = makespan


@helper
def _mutate(population: Population, sequence: Ints, random: Random) -> None:
    if uniform(random) < population.swap_chance:
        swap_mutation(sequence, random)
    else:
        reversal_mutation(sequence, random)


@helper
def _tournament(makespans: Ints, random: Random) -> int:
    one = below(random, len(makespans))
    other = below(random, len(makespans))
    return one if makespans[one] <= makespans[other] else other


@helper
def _overlap(one: Ints, other: Ints) -> int:
    same = 0
    for position in range(len(one)):
        same += one[position] == other[position]
    return same
