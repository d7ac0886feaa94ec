"""Random numbers for kernels (SplitMix64). The state is an array, so a kernel resumes on any thread."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Lanes
from solvers.core.kernels.jit import helper

Random: TypeAlias = NDArray[np.uint64]


def seeded(seed: int, stream: int = 0) -> Random:
    """A generator's state. Give each thread its own stream."""
    return np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64).astype(np.uint64)


@helper
def _next(random: Random) -> np.uint64:
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits: np.uint64 = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@helper
def below(random: Random, limit: int) -> int:
    """A whole number from 0 to `limit` − 1, for a limit under 2³²."""
    scaled = (_next(random) >> np.uint64(32)) * np.uint64(limit)
    return np.int64(scaled >> np.uint64(32))  # type: ignore[return-value]


@helper
def uniform(random: Random) -> float:
    """A number in [0, 1)."""
    return float(np.int64(_next(random) >> np.uint64(11))) * 2.0**-53


@helper
def shuffle(random: Random, items: Lanes, count: int) -> None:
    """Put the first `count` items in a random order."""
    for last in range(count - 1, 0, -1):
        other = below(random, last + 1)
        items[last], items[other] = items[other], items[last]
