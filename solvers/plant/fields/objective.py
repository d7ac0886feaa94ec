"""What a plan is judged by."""

from typing import NotRequired

from pydantic import with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import CLOSED
from solvers.plant.fields.values import Weight


@with_config(CLOSED)
class PlantObjective(TypedDict):
    """A weight for each term. The value is the weighted sum, with times in the request's unit."""

    makespan: NotRequired[Weight | None]
    """The last end."""
    tardiness: NotRequired[Weight | None]
    """The sum of weight × max(0, end − due)."""
    late_jobs: NotRequired[Weight | None]
    """The sum of the weights of the jobs that end after their due date."""
    max_tardiness: NotRequired[Weight | None]
    """The largest max(0, end − due), unweighted."""
    flow_time: NotRequired[Weight | None]
    """The sum of weight × (end − release)."""
    changeover: NotRequired[Weight | None]
    """The sum of the changeovers' durations."""
    changes: NotRequired[Weight | None]
    """How many operations of `initial_schedule` have another machine or another predecessor on it."""
    cost: NotRequired[Weight | None]
    """The sum of the chosen alternatives' `cost`."""
    earliness: NotRequired[Weight | None]
    """The sum of weight × max(0, due − end). Where it counts, work is planned backwards."""
    excess: NotRequired[Weight | None]
    """How far `max_wait`, `pin` and `deadline` are passed. By default 10,000 × the largest other weight."""
