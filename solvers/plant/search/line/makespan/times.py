"""A plain line as dense tables."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.rules.shop import Shop

EDGE = -1
"""The family of the line's start and of its end."""


class Times(NamedTuple):
    durations: Ints
    """[job, machine]"""
    families: Ints
    """[job]"""
    changeovers: Ints
    """[family, family, machine]"""
    before: Ints
    """[machine]: when it is free."""
    after: Ints
    """[machine]: from its last changeover to the line's end."""

    def mirrored(self) -> "Times":
        """The line in which each sequence, reversed, has the makespan that it has here."""
        changeovers = self.changeovers.transpose(1, 0, 2)[..., ::-1]
        return Times(self.durations[:, ::-1], self.families, changeovers, self.after[::-1], self.before[::-1])

    def front(self, sequence: Ints) -> Ints:
        """[machine]: when it has done these jobs."""
        front, families = self.before.copy(), np.append(EDGE, self.families[sequence])
        if len(sequence):
            durations = self.durations[sequence].T
            worked = np.cumsum(durations + self.changeovers[families[:-1], families[1:]].T, axis=1)
            ready = np.zeros(len(sequence), np.int64)
            for machine, (own, total) in enumerate(zip(durations, worked, strict=True)):
                ready = total + np.maximum.accumulate(np.maximum(ready + own - total, front[machine]))
                front[machine] = ready[-1]
        return front

    def makespan(self, sequence: Ints) -> int:
        closing = self.changeovers[self.families[sequence[-1]], EDGE]
        return int((self.front(sequence) + closing + self.after).max())

    def window(self, sequence: Ints, first: int, end: int) -> "Times":
        """The line of the jobs at these positions, between the others. Each job is a family of its own."""
        jobs, families = sequence[first:end], np.append(self.families[sequence], EDGE)
        rows = np.append(families[first:end], families[first - 1])
        return Times(
            durations=self.durations[jobs],
            families=np.arange(len(jobs)),
            changeovers=self.changeovers[rows[:, None], families[first : end + 1]],
            before=self.front(sequence[:first]),
            after=self.mirrored().front(sequence[end:][::-1])[::-1],
        )


def times_of(shop: Shop) -> Times:
    jobs, machines = shop.jobs, shop.operations // shop.jobs
    distinct, examples, families = np.unique(shop.family[::machines], return_index=True, return_inverse=True)
    count = len(distinct)
    cells, row, column, stay = shop.changeovers
    row, column, stay = (one.reshape(jobs, -1)[examples] for one in (row, column, stay))
    route = shop.machine[:machines]
    changeovers = np.zeros((count + 1, count + 1, machines), np.int64)
    changeovers[:count, :count] = cells[row[:, None] + column]
    changeovers[np.arange(count), np.arange(count)] = stay
    is_set_up = distinct[:, None] == shop.first_family[route]
    changeovers[EDGE, :count] = np.where(is_set_up, stay, cells[shop.first_row[route] + column])
    durations = shop.duration.reshape(jobs, -1)
    return Times(durations, families, changeovers, shop.free_from[route], np.zeros(machines, np.int64))
