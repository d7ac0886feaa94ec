"""Algorithm A of Zgurovsky, Pavlov and Khalus: no order can start later than deadline order."""

import numpy as np

from solvers.core.arrays import Ints


def deadline_order(durations: Ints, deadlines: Ints) -> Ints:
    """Of jobs that are due together the longest goes first, which costs the least earliness."""
    return np.lexsort((-durations, deadlines))


def latest_starts(durations: Ints, deadlines: Ints, sequence: Ints) -> Ints:
    """For each position, the latest start of the whole sequence that has that job on time."""
    return deadlines[sequence] - np.cumsum(durations[sequence])
