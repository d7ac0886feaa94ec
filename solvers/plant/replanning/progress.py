"""What a request's progress says beyond the rows and operations that it was translated into."""

from typing import NamedTuple

from solvers.core.schedules.plant_rows import Blocked, Repair
from solvers.plant.fields.progress import State


class Down(NamedTuple):
    """What is down until further notice."""

    machines: frozenset[int] = frozenset()
    resources: frozenset[int] = frozenset()


class Progress(NamedTuple):
    """Operations have the numbers of the translated request, which lacks the blocked work."""

    states: dict[int, State]
    """Of the operations that have begun."""
    changeover_left: dict[int, int | float]
    """For `setup`, where it was reported. In the request's unit."""
    reported_machines: dict[int, str | None]
    """Where a row's machine does not say on which machine the work was reported."""
    down: Down
    repairs: list[Repair]
    blocked: list[Blocked]
    is_empty: bool
    """All work is blocked. A shop needs an operation, so it has a stand-in that the Result leaves out."""

    def having(self, *states: State) -> list[int]:
        return [operation for operation, state in self.states.items() if state in states]
