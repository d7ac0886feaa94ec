"""The tables of changeovers."""

from typing import Annotated, NotRequired

from pydantic import with_config
from typing_extensions import TypedDict

from solvers.core.values.fields import CLOSED, IN_SLICES, Id, Time


@with_config(CLOSED)
class ChangeoverRule(TypedDict):
    """A family that is left out matches any. Staying in a family matches only a rule that names it twice."""

    from_family: NotRequired[Id | None]
    to_family: NotRequired[Id | None]
    duration: Time


@with_config(CLOSED)
class ChangeoverTable(TypedDict):
    """Either `rules`, or `families` and `durations`."""

    id: Id
    rules: NotRequired[Annotated[list[ChangeoverRule], IN_SLICES] | None]
    """The first that matches holds. If none does, there is no changeover."""
    families: NotRequired[Annotated[list[Id], IN_SLICES] | None]
    """Every family that can reach the machines."""
    durations: NotRequired[Annotated[list[Annotated[list[Time], IN_SLICES]], IN_SLICES] | None]
    """A square matrix: the row is the family before, the column the family after. The diagonal counts."""
