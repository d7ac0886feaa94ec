"""A request as JSON values, before it is checked."""

from collections.abc import Callable
from typing import Any, NamedTuple

from app.files.errors import Unreadable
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

    def checked(self, problem: str, limits: Limits | None) -> Request:
        try:
            return check(PROBLEMS[problem], self.body, limits)
        except Refusal as refusal:
            details = []
            for location, detail in refusal.faults:
                field, at, *_ = (*location, None, None)
                details.append(
                    f"{self.place(at)}: {detail}" if field == "jobs" and isinstance(at, int) else detail
                )
            raise Unreadable(details) from None


def summary(counts: dict[str, int], layout: str) -> str:
    found = [counted(count, noun) for noun, count in counts.items() if count]
    return f"Read {', '.join(found[:-1])} and {found[-1]}: {layout}."
