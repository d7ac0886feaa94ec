"""What the papers' searches share: a line in 64-bit lanes, and moving one job within it."""

import math
from functools import cached_property

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel, routine
from solvers.core.kernels.random import Random, below, uniform
from solvers.core.search.shared_state import Search
from solvers.flow_shop.insertion.pricing import (
    Line,
    any_slot_within,
    fill,
    insert,
    price,
    remove,
    update_times,
)
from solvers.flow_shop.prepared_shop import Shop


class WideShop(Shop):
    """One lane width for all shops keeps the time to compile short."""

    @cached_property
    def narrow(self) -> Ints:
        return self.durations


def threads_within_memory(shop: Shop, search: Search, own_bytes: int = 0) -> int:
    """How many of the run's threads can have a line, a few sequences and `own_bytes` more."""
    each = 8 * (shop.jobs + 32) * (3 * shop.machines + 16) + own_bytes
    return max(1, min(search.threads, search.memory // each))


def tenth_of_mean(shop: Shop) -> float:
    """The unit of temperature."""
    return float(shop.durations.mean()) / 10


@helper
def copy(source: Ints, target: Ints) -> None:
    for at in range(len(target)):
        target[at] = source[at]


@helper
def allowance(random: Random, temperature: float) -> int:
    """A rise ΔE is accepted if ξ < exp(−ΔE / T), that is, if it is no more than −T ln ξ."""
    return int(min(-temperature * math.log(1.0 - uniform(random)), 2.0**61))


@routine
def reinsert(line: Line, position: int, limit: int, random: Random) -> int:
    """Move a job to a random slot within the limit, or else to a best one. Returns the makespan."""
    job = remove(line, position)
    update_times(line)
    slot = any_slot_within(line, max(limit, price(line, job)), random)
    makespan: int = line.prices[slot]
    insert(line, job, slot)
    return makespan


@kernel
def polish(line: Line, sequence: Ints, insertions: int, random: Random) -> int:
    """Move so many random jobs of the sequence to their best places, and return its makespan."""
    fill(line, sequence, len(sequence))
    for _ in range(insertions):
        reinsert(line, below(random, len(sequence)), 0, random)
    copy(line.sequence, sequence)
    return update_times(line)
