"""A bound on total earliness that takes no search."""

from heapq import heappop, heappush, heapreplace

from solvers.core.arrays import Ints


def preemptive_bound(durations: Ints, deadlines: Ints, start: int) -> int:
    """The least earliness if jobs could be split, for feasible jobs given in deadline order.

    Backwards in time a deadline is a release date, and it is best to work on the job with the least left
    (Schrage 1968). A job that begins at s counts as ending at s + its duration.
    """
    lengths, due = durations.tolist(), deadlines.tolist()
    now = start + sum(lengths)
    earliness: int = sum(due) - sum(lengths)
    waiting: list[int] = []
    for length, deadline in zip([*reversed(lengths), 0], [*reversed(due), start], strict=True):
        while now > deadline:
            if waiting[0] <= now - deadline:
                now -= heappop(waiting)
                earliness -= now
            else:
                heapreplace(waiting, waiting[0] - (now - deadline))
                now = deadline
        heappush(waiting, length)
    return earliness
