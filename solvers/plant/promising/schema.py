"""The question of a promise, and its answer."""

from typing import Annotated, Literal, NotRequired

from pydantic import BaseModel, ConfigDict, Field, with_config
from typing_extensions import TypedDict

from solvers.core.schedules.plant_rows import Blocked, Violation
from solvers.core.schedules.result import Operation
from solvers.core.values.fields import Model, Number
from solvers.plant.fields.jobs import PlantJob

MayDelay = Literal["none", "within_due"]
MOST_OPERATIONS = 1_000
"""In the jobs of one question to the service, which answers at once."""

_DOCUMENTED = ConfigDict(use_attribute_docstrings=True)


class PromiseRequest(Model):
    """New jobs for a plant that has a plan."""

    jobs: Annotated[list[PlantJob], Field(min_length=1)]
    """They are put in one after another, parts first."""
    may_delay: MayDelay = "none"
    """`none`: no planned operation moves. `within_due`: work that is not fixed may be pushed, so long as no
    job ends after both its `due` and its planned end, and no limit is broken further."""


@with_config(_DOCUMENTED)
class PromisedJob(TypedDict):
    id: str
    end: Number
    end_at: NotRequired[str]
    limited_by: str
    """The work centre, resource or material that it waits for longest. If it never waits, the work centre
    where it runs longest."""


@with_config(_DOCUMENTED)
class Displaced(TypedDict):
    """A planned job that ends later."""

    job: str
    old_end: Number
    end: Number
    old_end_at: NotRequired[str]
    end_at: NotRequired[str]


class Promise(BaseModel):
    """When the new jobs can end. The plan with these rows has been checked against every rule."""

    model_config = _DOCUMENTED

    jobs: list[PromisedJob]
    operations: list[Operation]
    """Of the new jobs."""
    displaced: list[Displaced]
    moved: list[Operation]
    """The planned operations that get another start or another changeover, as they then are."""
    violations: list[Violation]
    """The limits of the new jobs that are not kept."""
    blocked: list[Blocked]
    """New jobs that need what is down until further notice, or is short. They are not among the `jobs`."""
    warnings: list[str]
    warning_codes: list[str]
