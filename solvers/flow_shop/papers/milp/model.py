"""The mixed-integer model (1), (6)–(10) of Prilutsky and Vlasov, for HiGHS and for the LP file.

x[job, machine] is a start, y[j, k] for j < k is 1 if j runs before k, and z is the makespan. One y serves all
machines, which is their constraint (7).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.faults import Fault, Location

MOST_ROWS = 50_000
"""Of jobs² × machines, which is about the number of constraints: 50 jobs on 20 machines, or 100 on 5."""


class Rows(NamedTuple):
    """Constraints of one kind: first − second + Σ factors × orders ≥ least. Factors and least are times."""

    name: str
    first: Ints
    """[row]: a column."""
    second: Ints | None
    orders: Ints
    """[row, term]: columns."""
    factors: Ints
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

    def rows(self, horizon: int) -> list[Rows]:
        """`horizon` is the paper's Q: any makespan that some sequence attains."""
        durations, x = self.durations, self.x
        jobs, machines = durations.shape
        order = np.repeat(self.y, machines)[:, None]
        x_j, x_k = x[self.earlier].ravel(), x[self.later].ravel()
        t_j, t_k = durations[self.earlier].ravel(), durations[self.later].ravel()
        big = np.full(order.shape, horizon)
        return [
            _spacing("route", x[:, 1:].ravel(), x[:, :-1].ravel(), durations[:, :-1].ravel()),
            Rows("after", x_j, x_k, order, big, t_k),
            Rows("before", x_k, x_j, order, -big, t_j - horizon),
            _spacing("end", np.full(jobs, self.z), x[:, -1], durations[:, -1]),
            *self._load_rows(),
        ]

    def _load_rows(self) -> list[Rows]:
        """Not in the paper, and true of every schedule. Without them the linear relaxation says nothing.

        An operation waits for the work before it on its machine, and the end for the work after it.
        """
        durations = self.durations
        jobs, machines = durations.shape
        pair = np.zeros((jobs, jobs), np.int64)
        pair[self.earlier, self.later] = pair[self.later, self.earlier] = self.y
        job, other = (axis.reshape(jobs, jobs - 1) for axis in np.nonzero(~np.eye(jobs, dtype=bool)))
        orders = np.repeat(pair[job, other], machines, axis=0)
        # A pair's y says "the other is before the job" if the other has the lower number, else "after".
        signed = durations[other] * np.where(other < job, 1, -1)[:, :, None]
        factors = signed.transpose(0, 2, 1).reshape(orders.shape)
        through = np.cumsum(durations, axis=0)
        heads = np.cumsum(durations, axis=1) - durations
        tails = durations.sum(axis=1, keepdims=True) - heads - durations
        before = heads.min(axis=0) + through[-1] - through
        after = tails.min(axis=0) + through
        return [
            Rows("load_before", self.x.ravel(), None, orders, -factors, before.ravel()),
            Rows("load_after", np.full(self.x.size, self.z), self.x.ravel(), orders, factors, after.ravel()),
        ]


def _spacing(name: str, first: Ints, second: Ints, least: Ints) -> Rows:
    nothing = np.empty((len(first), 0), np.int64)
    return Rows(name, first, second, nothing, nothing, least)
