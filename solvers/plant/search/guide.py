"""What an annealer minimises in place of the objective.

A maximum gives a search nothing to follow, so the makespan and the largest tardiness become charges on all
that passes a target just below the incumbent's. The guide is then a sum, and a move changes only its
own terms.
"""

import math
from typing import NamedTuple

from solvers.core.kernels.bits import bit_length
from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import Random, below, uniform
from solvers.core.kernels.records import Record, layout
from solvers.plant.search.packing import Tables
from solvers.plant.search.timing import job_cost

BEST = layout(wide="value makespan max_tardiness")
"""Of the best plan that a walk has met."""


class Guide(NamedTuple):
    makespan: int
    max_tardiness: int
    """The two targets."""
    temperature: float
    busy: float
    """The charge for a tick of any machine's time, of which most random moves waste some."""
    blur: int = 0
    """Over how many open ticks to each side a walk may spread the calendars' closed time."""


@helper
def guide_cost(plant: Tables, guide: Guide, job: Record, end: int) -> float:
    """A job's share, without the makespan's."""
    excess = max(0, end - job.due - guide.max_tardiness)
    return float(job_cost(job, end) + plant.rates.max_tardiness * excess)


@helper
def guide_slope(plant: Tables, guide: Guide, job: Record, end: int) -> float:
    """What a tick more or less changes of `guide_cost`."""
    tardiness = end - job.due
    worst = plant.rates.max_tardiness * (tardiness > guide.max_tardiness)
    return float(job.per_end + job.tardiness * (tardiness > 0) + worst)


@helper
def allowance(guide: Guide, random: Random) -> float:
    """How much worse the next move may be. It is drawn first, so that a move can be dropped half timed."""
    return -guide.temperature * math.log(1 - uniform(random))


@helper
def mostly_small(random: Random, most: int) -> int:
    """From 1 to `most`, with about as many in each octave."""
    bits = below(random, 1 << 31)
    limit = min(most, 2 << (((bits & 255) * bit_length(most)) >> 8))
    return 1 + (((bits >> 8) * limit) >> 23)
