"""A request as JSON values, before it is checked."""

from collections.abc import Callable
from typing import Any, NamedTuple

from app.files.errors import Unreadable, detail
from app.files.notes import counted
from solvers.core.requests.base import Request
from solvers.core.requests.reading import check
from solvers.core.values.faults import Refusal
from solvers.core.values.limits import Limits
from solvers.problems import PROBLEMS


class Built(NamedTuple):
    body: dict[str, Any]
    summary: str
    place: Callable[[int], str]
    """Where a job is in the file."""
    day_first: bool | None = None
    """How dates such as 01/02/2026 were read."""

    def checked(self, problem: str, limits: Limits | None) -> Request:
        try:
            return check(PROBLEMS[problem], self.body, limits)
        except Refusal as refusal:
            details: list[str] = []
            for location, cause in refusal.faults:
                field, at, *_ = (*location, None, None)
                details.append(
                    detail("invalid_value", cause, self.place(at))
                    if field == "jobs" and isinstance(at, int)
                    else cause
                )
            raise Unreadable(details) from None


def summary(counts: dict[str, int], layout: str) -> str:
    found = [counted(count, noun) for noun, count in counts.items() if count]
    return f"Read {', '.join(found[:-1])} and {found[-1]}: {layout}."
