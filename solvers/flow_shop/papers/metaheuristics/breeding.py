"""The crossovers and mutations of Prilutsky and Vlasov's genetic algorithm."""

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import Random, below


@helper
def order_crossover(mother: Ints, father: Ints, child: Ints, taken: Ints, random: Random) -> None:
    """The mother's jobs up to a random cut, and then the others in the father's order."""
    cut = below(random, len(child) + 1)
    for position in range(len(child)):
        taken[mother[position]] = position < cut
    _fill_from(mother, father, child, taken)


@helper
def position_crossover(mother: Ints, father: Ints, child: Ints, taken: Ints, random: Random) -> None:
    """The mother's jobs at random positions, and in between the others in the father's order."""
    share = below(random, len(child) + 1)
    for job in range(len(child)):
        taken[job] = below(random, len(child)) < share
    _fill_from(mother, father, child, taken)


@helper
def _fill_from(mother: Ints, father: Ints, child: Ints, taken: Ints) -> None:
    """`taken` is [job]: whether it stays where the mother has it."""
    source = 0
    for position in range(len(child)):
        if taken[mother[position]]:
            child[position] = mother[position]
        else:
            while taken[father[source]]:
                source += 1
            child[position] = father[source]
            source += 1


@helper
def swap_mutation(child: Ints, random: Random) -> None:
    one = below(random, len(child))
    other = below(random, len(child))
    child[one], child[other] = child[other], child[one]


@helper
def reversal_mutation(child: Ints, random: Random) -> None:
    one = below(random, len(child))
    other = below(random, len(child))
    first = min(one, other)
    last = max(one, other)
    while first < last:
        child[first], child[last] = child[last], child[first]
        first += 1
        last -= 1
