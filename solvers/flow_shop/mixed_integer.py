"""The mixed-integer model (1), (6)–(10) of Prilutsky and Vlasov, for HiGHS and for the LP file.

x[job, machine] is a start, y[j, k] for j < k is 1 if j runs before k, and z is the makespan. One y serves all
machines, which is their constraint (7).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.faults import Fault, Location
from solvers.flow_shop.schedule import makespan

MOST_ROWS = 50_000
"""Of jobs² × machines, which is about the number of constraints: 50 jobs on 20 machines, or 100 on 5."""


class Rows(NamedTuple):
    """Constraints of one kind: first − second + factor × order ≥ least. The first three hold columns."""

    name: str
    first: Ints
    second: Ints
    order: Ints | None
    factor: Ints | None
    least: Ints


def size_faults(jobs: int, machines: int, location: Location) -> Iterator[Fault]:
    if jobs * jobs * machines > MOST_ROWS:
        detail = (
            f"The mixed-integer model is for small shops: jobs² × machines may be at most {MOST_ROWS:,}, and "
            f"{jobs:,} jobs on {machines:,} machines give {jobs * jobs * machines:,}. "
            "auto and branch_and_bound are exact too, and take any size."
        )
        yield Fault(location, detail)


class Formulation:
    """The columns are x by job and machine, then y by pair, then z."""

    def __init__(self, durations: Ints) -> None:
        self.durations = durations
        self.earlier, self.later = np.triu_indices(len(durations), 1)
        self.x = np.arange(durations.size).reshape(durations.shape)
        self.y = durations.size + np.arange(len(self.earlier))
        self.z = durations.size + len(self.earlier)

    def rows(self, horizon: int | None = None) -> list[Rows]:
        """`horizon` is the paper's Q: any makespan that some sequence attains."""
        durations, x = self.durations, self.x
        jobs, machines = durations.shape
        if horizon is None:
            horizon = makespan(durations, np.arange(jobs))
        order = np.repeat(self.y, machines)
        x_j, x_k = x[self.earlier].ravel(), x[self.later].ravel()
        t_j, t_k = durations[self.earlier].ravel(), durations[self.later].ravel()
        big = np.full(len(order), horizon)
        return [
            Rows("route", x[:, 1:].ravel(), x[:, :-1].ravel(), None, None, durations[:, :-1].ravel()),
            Rows("after", x_j, x_k, order, big, t_k),
            Rows("before", x_k, x_j, order, -big, t_j - big),
            Rows("end", np.full(jobs, self.z), x[:, -1], None, None, durations[:, -1]),
        ]
