"""Small single-machine cases, and their answers by plain enumeration."""

from functools import cache
from itertools import accumulate, permutations

from hypothesis import strategies as st

from solvers import SingleMachine


def problem(jobs, *, start=None, initial=None, **options):
    """`jobs` are (duration, deadline), and `initial` counts them from 0."""
    return SingleMachine(
        jobs=[{"duration": duration, "deadline": deadline} for duration, deadline in jobs],
        start=start,
        initial_sequence=initial and [f"J{job + 1}" for job in initial],
        options={"threads": 1, "time_limit": 300, **options},
    )


@st.composite
def feasible_jobs(draw, most=7):
    longest = draw(st.sampled_from([3, 10, 100]))
    durations = draw(st.lists(st.integers(1, longest), min_size=1, max_size=most))
    slack = st.integers(0, draw(st.sampled_from([longest, 2 * longest, sum(durations)])))
    ends = accumulate(durations)
    return draw(st.permutations([(length, next(ends) + draw(slack)) for length in durations]))


def latest_start(order):
    ends = accumulate(duration for duration, _ in order)
    return min(deadline - next(ends) for _, deadline in order)


def earliness(order, start):
    ends = accumulate(duration for duration, _ in order)
    return sum(deadline - start - next(ends) for _, deadline in order)


def optimum(jobs, start=None):
    """The start and the least earliness over all orders, or None."""
    orders = [(latest_start(order), order) for order in permutations(jobs)]
    if start is None:
        start = max(0, *(latest for latest, _ in orders))
    values = [earliness(order, start) for latest, order in orders if latest >= start]
    return (start, min(values)) if values else None


def least_earliness(jobs, start):
    """By recursion over the sets of jobs that come first, with no pruning."""

    @cache
    def best(first, end):
        options = (
            deadline - end + best(first & ~(1 << job), end - duration)
            for job, (duration, deadline) in enumerate(jobs)
            if first >> job & 1 and deadline >= end
        )
        return min(options, default=0)

    return best(2 ** len(jobs) - 1, start + sum(duration for duration, _ in jobs))
