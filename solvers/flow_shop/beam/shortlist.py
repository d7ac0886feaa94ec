"""The best children of one depth of a beam. They are chosen by score before any node is built."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.vectors import (
    aligned,
    at,
    count_bits,
    lanes,
    least,
    less,
    load,
    minimum,
    put,
    splat,
)

_UNRANKED = np.float32(np.inf)


class Shortlist(NamedTuple):
    scores: NDArray[np.float32]
    links: Ints
    """What the beam needs to build each child."""
    keys: Ints
    """A hash of the jobs on each side."""
    seen: NDArray[np.int32]
    """From a key's low bits to the entry that last had them."""
    width: int


def make_shortlist(width: int, most_at_once: int) -> Shortlist:
    """It has room for twice the width, and then for the most that are added between two checks of that."""
    size = 2 * width + most_at_once + 32
    seen = np.zeros(1 << size.bit_length(), np.int32)
    return Shortlist(
        aligned(size, np.float32), np.zeros(size, np.int64), np.zeros(size, np.int64), seen, width
    )


@helper
def _move(shortlist: Shortlist, source: int, target: int) -> None:
    put(shortlist.scores, target, at(shortlist.scores, source))
    put(shortlist.links, target, at(shortlist.links, source))
    put(shortlist.keys, target, at(shortlist.keys, source))


@helper
def _drop_twins(shortlist: Shortlist, count: int) -> int:
    """Of entries with the same jobs on each side keep the best, or its reorderings would crowd the beam."""
    kept = 0
    for entry in range(count):
        key = at(shortlist.keys, entry)
        slot = key & (len(shortlist.seen) - 1)
        twin = at(shortlist.seen, slot)
        if twin >= kept or at(shortlist.keys, twin) != key:
            put(shortlist.seen, slot, kept)
            _move(shortlist, entry, kept)
            kept += 1
        elif at(shortlist.scores, entry) < at(shortlist.scores, twin):
            _move(shortlist, entry, twin)
    return kept


@helper
def _count_below(shortlist: Shortlist, count: int, score: float) -> int:
    below = 0
    for entry in range(0, count, lanes(shortlist.scores)):
        below += count_bits(less(load(shortlist.scores, entry), splat(shortlist.scores, score)))
    return below


@helper
def _cutoff(shortlist: Shortlist, count: int) -> tuple[float, float]:
    """By bisection, two near scores that the worst of the best `width` entries lies between."""
    high = at(shortlist.scores, 0)
    for entry in range(shortlist.width + 1):
        high = max(high, at(shortlist.scores, entry))
    for entry in range(count, count + lanes(shortlist.scores)):
        put(shortlist.scores, entry, _UNRANKED)
    lowest = splat(shortlist.scores, high)
    for entry in range(0, count, lanes(shortlist.scores)):
        lowest = minimum(lowest, load(shortlist.scores, entry))
    low = least(lowest)
    for _ in range(24):
        middle = np.float32(0.5) * (low + high)
        below = _count_below(shortlist, count, middle)
        if below > shortlist.width:
            high = middle
        elif below >= shortlist.width - shortlist.width // 64:
            return middle, middle
        else:
            low = middle
    return low, high


@kernel
def prune(shortlist: Shortlist, count: int) -> tuple[int, float]:
    """Keep at most `width` entries, in their order. Returns how many, and the score to beat."""
    count = _drop_twins(shortlist, count)
    if count <= shortlist.width:
        return count, np.inf
    low, high = _cutoff(shortlist, count)
    spare = shortlist.width - _count_below(shortlist, count, low)
    kept = 0
    for entry in range(count):
        score = at(shortlist.scores, entry)
        tied = (low <= score) & (score <= high) & (spare > 0)
        _move(shortlist, entry, kept)
        kept += (score < low) | tied
        spare -= tied
    return kept, high
