"""What the searches by beam share."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.search.shared_state import Search

NAME = "beam_search"

Singles: TypeAlias = NDArray[np.float32]

_WIDEST = 2**16


def widest(search: Search, bytes_per_width: int) -> int:
    return max(1, min(_WIDEST, search.memory // 2 // search.threads // bytes_per_width))


def varied(
    settings: tuple[float, ...],
    steps: tuple[float, ...],
    random: np.random.Generator,
    strength: float | np.ndarray,
) -> list[float]:
    return list(np.array(settings) + strength * np.array(steps) * random.normal(size=len(steps)))


def traced(trail: NDArray[np.int32], node: int) -> Ints:
    """The jobs that lead to a node of the last depth. `trail` is [depth, node, 2]: the parent and the job."""
    sequence = np.empty(len(trail), np.int64)
    for depth in reversed(range(len(trail))):
        node, sequence[depth] = trail[depth, node]
    return sequence
