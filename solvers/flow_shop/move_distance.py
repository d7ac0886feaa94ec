"""Miretsky's distance between two sequences, and the moves that cover it."""

from bisect import bisect_left

import numpy as np

from solvers.core.arrays import Ints


def fewest_moves(source: Ints, target: Ints) -> list[tuple[int, int | None]]:
    """The (job, job to put it behind) that, made in this order, turn the source into the target."""
    staying = _longest_rising(np.argsort(source)[target].tolist())
    jobs = target.tolist()
    return [(job, jobs[at - 1] if at else None) for at, job in enumerate(jobs) if at not in staying]


def distance(source: Ints, target: Ints) -> int:
    """The number of jobs outside a longest common subsequence."""
    return len(fewest_moves(source, target))


def _longest_rising(values: list[int]) -> set[int]:
    """The places of a longest rising subsequence, by patience sorting."""
    lasts: list[int] = []
    before: list[int] = []
    for at, value in enumerate(values):
        length = bisect_left(lasts, value, key=values.__getitem__)
        before.append(lasts[length - 1] if length else -1)
        lasts[length : length + 1] = [at]
    places = set()
    at = lasts[-1]
    while at >= 0:
        places.add(at)
        at = before[at]
    return places
