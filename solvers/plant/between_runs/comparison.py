"""Sets one plant's Result beside another's."""

from typing import Any, NotRequired

from pydantic import BaseModel, ConfigDict, with_config
from typing_extensions import TypedDict

from solvers.core.schedules.result import Result
from solvers.core.values.clock import Clock
from solvers.core.values.fields import Number
from solvers.plant.between_runs.clocks import Conversion, plain

_DOCUMENTED = ConfigDict(use_attribute_docstrings=True)
_COUNTS = ("late_jobs", "changes", "cost")
"""The terms that are no time."""


@with_config(_DOCUMENTED)
class KpiPair(TypedDict):
    value: Number
    old_value: Number
    change: Number
    """value − old_value"""


@with_config(_DOCUMENTED)
class JobMove(TypedDict):
    id: str
    end: Number
    old_end: Number
    move: Number
    """end − old_end. It is negative if the job ends sooner."""
    end_at: NotRequired[str]
    old_end_at: NotRequired[str]


class RunComparison(BaseModel):
    """A run beside the one in `with`, which is called old. All numbers are by this run's clock."""

    model_config = _DOCUMENTED

    kpis: dict[str, KpiPair]
    """By the name that each has in a Result's `kpis`."""
    became_late: list[str]
    became_on_time: list[str]
    added: list[str]
    """The jobs that only this run has."""
    removed: list[str]
    became_blocked: list[str]
    became_unblocked: list[str]
    jobs: list[JobMove]
    """Each job that ends in both runs."""


def compared(result: Result, clock: Clock | None, old: Result, old_clock: Clock | None) -> RunComparison:
    """Raises UnlikeClocks."""
    conversion = Conversion(old_clock, clock)
    jobs, old_jobs = ({job["id"]: job for job in one.jobs or ()} for one in (result, old))
    blocked, old_blocked = (
        dict.fromkeys(entry["job"] for entry in one.blocked or ()) for one in (result, old)
    )
    both = [(job, old_jobs[text]) for text, job in jobs.items() if text in old_jobs]
    moves = []
    for job, was in both:
        old_end = conversion.moment(was["end"])
        moves.append(JobMove(id=job["id"], end=job["end"], old_end=old_end, move=plain(job["end"] - old_end)))
        if "end_at" in job and "end_at" in was:
            moves[-1].update({"end_at": job["end_at"], "old_end_at": was["end_at"]})
    return RunComparison.model_construct(
        kpis=_kpis(result.kpis, old.kpis, conversion),
        became_late=[job["id"] for job, was in both if job["tardiness"] and not was["tardiness"]],
        became_on_time=[job["id"] for job, was in both if was["tardiness"] and not job["tardiness"]],
        added=[text for text in (*jobs, *blocked) if text not in old_jobs and text not in old_blocked],
        removed=[text for text in (*old_jobs, *old_blocked) if text not in jobs and text not in blocked],
        became_blocked=[text for text in blocked if text in old_jobs],
        became_unblocked=[text for text in jobs if text in old_blocked],
        jobs=moves,
    )


def _kpis(kpis: Any, old: Any, conversion: Conversion) -> dict[str, KpiPair]:
    """A term that only one run has is 0 in the other, which has none of the rules that it counts."""
    pairs = {}
    for term in kpis | old:
        value, was = kpis.get(term, 0), old.get(term, 0)
        was = (
            was
            if term in _COUNTS
            else conversion.moment(was)
            if term == "makespan"
            else conversion.length(was)
        )
        pairs[term] = KpiPair(value=value, old_value=was, change=plain(value - was))
    return pairs
