"""A promise beside a run that the service has stored."""

from collections.abc import Iterator
from typing import Any

from solvers.core.requests import as_sent
from solvers.core.values.faults import Fault
from solvers.core.values.limits import Limits
from solvers.plant.problem import Plant
from solvers.plant.promising.schema import MOST_OPERATIONS
from solvers.plant.request import sizes


class StoredPlant(Plant):
    """A request that was checked when it was posted. It has no instance, which a promise does not need."""

    def _all_faults(self, sent: as_sent.Sent, limits: Limits | None) -> Iterator[Fault]:
        return iter(())


def size_faults(stored: as_sent.Sent, question: Any, limits: Limits) -> Iterator[Fault]:
    """Of a question as it was sent, alone and together with the plant."""
    jobs = as_sent.listed(question, "jobs")
    operations = sum(len(as_sent.listed(job, "operations")) for job in jobs)
    yield from as_sent.past_limit("jobs", operations, MOST_OPERATIONS, "operations to promise")
    yield from sizes.size_faults({**stored, "jobs": [*as_sent.listed(stored, "jobs"), *jobs]}, limits)
