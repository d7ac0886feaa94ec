"""The run's incumbent, in the form that kernels read and write."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.search.shared_state import Search
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import Shop


class Incumbent:
    def __init__(self, shop: Shop, search: Search) -> None:
        self.search = search
        self._shop = shop
        self._known: tuple[Ints, Ints, Ints] | None = None

    def offer(self, order: Ints, choice: Ints, value: int, algorithm: str) -> None:
        self.search.offer(self._shop.plan(order, choice), value, algorithm)

    def decisions(self) -> tuple[Ints, Ints]:
        """The order and the choices. Under `same_order`, each job's operations are in a row."""
        plan, known = self.search.plan, self._known
        if known is None or known[0] is not plan:
            order, choice = self._shop.decisions(plan)
            if self._shop.same_order:
                order = self._shop.operations_of(self._jobs(order))
            known = self._known = plan, np.ascontiguousarray(order), choice
        return known[1:]

    def job_order(self) -> Ints:
        """Under `same_order`."""
        return self._jobs(self.decisions()[0])

    def _jobs(self, order: Ints) -> Ints:
        shop = self._shop
        jobs = shop.job_of[order]
        in_a_row = jobs[np.append(True, jobs[1:] != jobs[:-1])]
        if len(in_a_row) == shop.jobs and not any(shop.predecessors):
            return np.asarray(in_a_row)
        # Another search may have given its operations by time.
        predecessors, last = [list(own) for own in shop.predecessors], {}  # type: ignore[var-annotated]
        for job, machine in zip(jobs.tolist(), shop.machine[order].tolist(), strict=True):
            if last.setdefault(machine, job) != job:
                predecessors[job].append(last[machine])
            last[machine] = job
        return np.array(in_order(predecessors, np.unique(jobs, return_index=True)[1].tolist()), np.int64)
