"""The settings of beam search's guide, and how a search varies them from pass to pass."""

from typing import NamedTuple

import numpy as np


class Weights(NamedTuple):
    """`guide.py` explains the terms. Each `_trend` is the change for each unit of ln(jobs left / 50)."""

    log_softness: float
    softness_trend: float
    log_bound: float
    bound_trend: float
    log_idle: float
    idle_trend: float
    idle_tilt: float
    """How the idle term leans towards the later machines of a side. The early ones count more."""
    tilt_trend: float
    idle_bend: float
    lookahead: float
    lookahead_trend: float
    stretch: float
    """How much longer than average the next job is taken to be."""
    stretch_trend: float
    length_credit: float
    slope_credit: float
    """For jobs that are short on the first machines of their side and long on the last."""
    roughness_credit: float
    credit_trend: float
    log_fade: float
    """With e to this power of jobs left, everything but the bounds counts half."""


# Three columns were fitted by CMA-ES to narrow passes on freshly drawn uniform shops:
#   50×10, 100×20 and 200×20, where a bottleneck sets the makespan;
#   50×20, 100×40, 150×60 and 300×40, where all machines do;
#   300×60 and 500×40, which are long enough for something of both.
# The fourth is the size of a change that matters.
# `python -m benchmarks.fit_guide` fits such a table anew, and compares it with this one.
_BOTTLENECK, _BALANCED, _LONG, STEP = np.array(
    [
        (0.80, 1.49, 1.71, 1.0),  # log_softness
        (0.32, 0.57, 0.13, 0.4),  # softness_trend
        (-0.84, -2.47, -1.81, 1.5),  # log_bound
        (-0.56, -0.27, -0.74, 0.7),  # bound_trend
        (-0.40, -0.38, -0.40, 1.0),  # log_idle
        (0.03, 1.04, 0.60, 0.5),  # idle_trend
        (-1.89, -2.00, -1.94, 1.0),  # idle_tilt
        (-0.39, -0.32, 0.15, 0.6),  # tilt_trend
        (-0.33, 0.03, -0.13, 0.7),  # idle_bend
        (0.67, 0.66, 0.52, 0.4),  # lookahead
        (-0.03, 0.04, 0.13, 0.2),  # lookahead_trend
        (0.28, 0.43, 1.07, 0.4),  # stretch
        (-0.21, -0.14, -0.26, 0.25),  # stretch_trend
        (0.15, 0.33, 0.16, 0.5),  # length_credit
        (0.83, 1.50, 1.28, 0.5),  # slope_credit
        (0.43, 1.12, 0.36, 0.5),  # roughness_credit
        (0.11, 0.31, 0.10, 0.5),  # credit_trend
        (2.37, 0.81, 0.81, 1.5),  # log_fade
    ]
).T

KINDS = [Weights(*column) for column in (_BOTTLENECK, _BALANCED, _LONG, (_BOTTLENECK + _BALANCED) / 2)]


def blend(first: Weights, second: Weights, share_of_second: float) -> Weights:
    return Weights(*(one + share_of_second * (other - one) for one, other in zip(first, second, strict=True)))


def varied(weights: Weights, random: np.random.Generator) -> Weights:
    """A little towards one of the kinds or away from it, and each weight a little by itself."""
    leaning = blend(weights, KINDS[random.integers(len(KINDS))], random.uniform(-0.3, 0.6))
    return Weights(*(np.array(leaning) + STEP * random.uniform(-0.3, 0.3, len(STEP))))
