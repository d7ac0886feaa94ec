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


# The first two columns were fitted by CMA-ES to narrow passes on freshly drawn uniform shops: one on 50×10,
# 100×20 and 200×20, where a bottleneck sets the makespan, the other on 50×20, 100×40, 150×60 and 300×40,
# where all machines do. The third is the size of a change that matters.
_BOTTLENECK, _BALANCED, _STEP = np.array(
    [
        (0.80, 1.49, 1.0),  # log_softness
        (0.32, 0.57, 0.4),  # softness_trend
        (-0.84, -2.47, 1.5),  # log_bound
        (-0.56, -0.27, 0.7),  # bound_trend
        (-0.40, -0.38, 1.0),  # log_idle
        (0.03, 1.04, 0.5),  # idle_trend
        (-1.89, -2.00, 1.0),  # idle_tilt
        (-0.39, -0.32, 0.6),  # tilt_trend
        (-0.33, 0.03, 0.7),  # idle_bend
        (0.67, 0.66, 0.4),  # lookahead
        (-0.03, 0.04, 0.2),  # lookahead_trend
        (0.28, 0.43, 0.4),  # stretch
        (-0.21, -0.14, 0.25),  # stretch_trend
        (0.15, 0.33, 0.5),  # length_credit
        (0.83, 1.50, 0.5),  # slope_credit
        (0.43, 1.12, 0.5),  # roughness_credit
        (0.11, 0.31, 0.5),  # credit_trend
        (2.37, 0.81, 1.5),  # log_fade
    ]
).T


def blend(balance: float) -> Weights:
    """From the weights for a shop with a bottleneck, at 0, to those for a balanced one, at 1."""
    return Weights(*(_BOTTLENECK + balance * (_BALANCED - _BOTTLENECK)))


def varied(balance: float, random: np.random.Generator, noise: float) -> Weights:
    return Weights(*(np.array(blend(balance)) + noise * _STEP * random.uniform(-1.7, 1.7, len(_STEP))))
