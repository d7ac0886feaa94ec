"""The states of a search that fills the positions from the last, and their bound.

Jobs are numbered from the shortest. A job is released once the clock, running backwards, reaches its
deadline, and then waits until it is placed. A set of waiting jobs is one bit a job, with a last bit that is
always set and stands for an endless job.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper
from solvers.core.kernels.vectors import first_bit
from solvers.core.search.shared_state import NO_VALUE


class Jobs(NamedTuple):
    durations: Ints
    """[job], and the endless job."""
    deadlines: Ints
    """[job]"""
    released: Ints
    """The jobs from the latest deadline, and the endless job."""
    releases: Ints
    """Their deadlines, and 0."""


def numbered(durations: Ints, deadlines: Ints) -> tuple[Ints, Jobs]:
    """The given place of each job, and the jobs. Of equally long ones, the first is released first."""
    order = np.lexsort((-deadlines, durations))
    deadlines = np.append(deadlines[order], 0)
    released = np.argsort(-deadlines, kind="stable")
    return order, Jobs(np.append(durations[order], NO_VALUE), deadlines, released, deadlines[released])


def words(jobs: int) -> int:
    return jobs // 64 + 1


@helper
def flip(waiting: Ints, job: int) -> None:
    waiting[job >> 6] ^= 1 << (job & 63)


@helper
def first_waiting(waiting: Ints, job: int) -> int:
    """The shortest waiting job from this one on."""
    word = job >> 6
    bits = waiting[word] & (-1 << (job & 63))
    while bits == 0:
        word += 1
        bits = waiting[word]
    return 64 * word + int(first_bit(bits))


@helper
def release(jobs: Jobs, waiting: Ints, released: int, now: int) -> int:
    """Let the jobs wait that are on time if they end now. Returns the new count of released jobs."""
    while released < len(jobs.released) - 1 and jobs.releases[released] >= now:
        flip(waiting, jobs.released[released])
        released += 1
    return released


@helper
def latest_begins(jobs: Jobs, waiting: Ints, released: int, now: int, begun: Ints) -> int:
    """The most that the start times of the jobs not yet placed add up to, if they can be split.

    This is the rule of `bounds.preemptive_bound`. It uses up `waiting`. `begun` is room for a stack of what
    is left of the jobs that it has split, whose top is always the least.
    """
    total = 0
    top = 0
    left = NO_VALUE
    shortest = first_waiting(waiting, 0)
    for upcoming in range(released, len(jobs.released)):
        until = jobs.releases[upcoming]
        while now > until and min(left, jobs.durations[shortest]) < NO_VALUE:
            if jobs.durations[shortest] < left:
                begun[top] = left
                top += 1
                left = jobs.durations[shortest]
                flip(waiting, shortest)
                shortest = first_waiting(waiting, shortest)
            if left > now - until:
                left -= now - until
                now = until
            else:
                now -= left
                total += now
                top -= 1
                left = begun[top]
        flip(waiting, jobs.released[upcoming])
        shortest = min(shortest, jobs.released[upcoming])
    return total
