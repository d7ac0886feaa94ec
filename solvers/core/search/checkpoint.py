"""All that a search has found, small enough to store while it runs."""

from itertools import zip_longest
from typing import NamedTuple, cast

from pydantic import BaseModel

from solvers.core.schedules.result import Record, Statistics
from solvers.core.values.scaling import Scale
from solvers.core.values.warnings import Code, Coded

MOST_RECORDS = 1_000


class Improvement(NamedTuple):
    """A record in ticks."""

    elapsed: float
    value: int
    lower_bound: int
    algorithm: str
    step: str | None = None

    def record(self, scale: Scale) -> Record:
        record = Record(
            elapsed=self.elapsed,
            value=scale.number(self.value),
            lower_bound=scale.number(self.lower_bound),
            algorithm=self.algorithm,
        )
        if self.step:
            record["step"] = self.step
        return record


class Checkpoint(BaseModel):
    """With its request it gives a Result, or resumes the search. Its fields are part of the stored format."""

    plan: list[int]
    improvements: list[Improvement]
    """The last one holds the plan's value and the best bound."""
    statistics: Statistics
    work: int = 0
    s_optimal: int | None = None
    warnings: list[str] = []
    warning_codes: list[str] = []

    def coded_warnings(self) -> list[Coded]:
        """Those that an earlier release stored have no codes."""
        pairs = zip_longest(self.warning_codes, self.warnings, fillvalue="other")
        return [Coded(cast(Code, code), text) for code, text in pairs]


def thinned(improvements: list[Improvement]) -> list[Improvement]:
    """Drop every other one of the older half, once there are too many."""
    if len(improvements) <= MOST_RECORDS:
        return improvements
    half = len(improvements) // 2
    return improvements[:half:2] + improvements[half:]
