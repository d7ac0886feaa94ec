"""Checks of a request's ids and sizes.

They read the request as it was sent and pass over whatever has the wrong type. That way an oversized request
is refused before its values are read, and one answer lists these faults beside those of single values.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from solvers.core.values.faults import Fault, quoted
from solvers.core.values.limits import Limits

Sent = Mapping[str, Any]


def listed(parent: Any, field: str) -> Sequence[Any]:
    value = parent.get(field) if isinstance(parent, (dict, Mapping)) else None
    return value if isinstance(value, (list, tuple)) else ()


def id_text(value: Any) -> str | None:
    return str(value) if isinstance(value, str) or type(value) in (int, float) else None


def ids(items: Sequence[Any], prefix: str) -> list[str]:
    """Each item's id, or its default: the prefix and its place."""
    given = (id_text(item.get("id")) if isinstance(item, dict) else None for item in items)
    return [f"{prefix}{place}" if text is None else text for place, text in enumerate(given, 1)]


def job_ids(sent: Sent) -> list[str]:
    return ids(listed(sent, "jobs"), "J")


def machine_count(sent: Sent) -> int:
    """As many as `machines` lists, or else as most jobs have durations for."""
    if machines := listed(sent, "machines"):
        return len(machines)
    counts: dict[int, int] = {}
    for job in listed(sent, "jobs"):
        if length := len(listed(job, "durations")):
            counts[length] = counts.get(length, 0) + 1
    return max(counts, key=counts.__getitem__, default=1)


def machine_ids(sent: Sent) -> list[str]:
    return ids(listed(sent, "machines") or [None] * machine_count(sent), "M")


def past_limit(field: str, count: int, limit: int, what: str) -> Iterator[Fault]:
    if count > limit:
        yield Fault((field,), f"The request has {count:,} {what}; the limit is {limit:,}.")


def matrix_size_faults(sent: Sent, limits: Limits) -> Iterator[Fault]:
    """For the problems whose jobs have a duration on each machine."""
    jobs = listed(sent, "jobs")
    yield from past_limit("jobs", len(jobs), limits.max_jobs, "jobs")
    if len(jobs) <= limits.max_jobs:
        field = "machines" if listed(sent, "machines") else "jobs"
        yield from past_limit(field, machine_count(sent), limits.max_machines, "machines")
        durations = sum(len(listed(job, "durations")) for job in jobs)
        yield from past_limit("jobs", durations, limits.max_durations, "durations (jobs × machines)")
        if machine_count(sent) <= limits.max_machines:
            longest = max((len(listed(job, "durations")) for job in jobs), default=0)
            yield from past_limit("jobs", longest, limits.max_machines, "durations in one job")


def duplicate_faults(sent: Sent) -> Iterator[Fault]:
    for field, prefix in (("machines", "M"), ("jobs", "J")):
        first: dict[str, int] = {}
        for place, text in enumerate(ids(listed(sent, field), prefix)):
            if first.setdefault(text, place) != place:
                detail = f"{field.title()} {first[text] + 1} and {place + 1} both have the id {quoted(text)}."
                yield Fault((field, place, "id"), detail)


def duration_count_faults(sent: Sent) -> Iterator[Fault]:
    machines = machine_count(sent)
    for place, (job, text) in enumerate(zip(listed(sent, "jobs"), job_ids(sent), strict=True)):
        count = len(listed(job, "durations"))
        if count and count != machines:
            detail = f"Job {quoted(text)} needs one duration for each machine: {machines}, not {count}."
            yield Fault(("jobs", place, "durations"), detail)


def permutation_faults(sent: Sent, field: str, key: str | None = None) -> Iterator[Fault]:
    """The list in `field`, if given, must name each job once: directly, or under `key` of each entry."""
    if not isinstance(sent.get(field), list | tuple):
        return
    jobs = job_ids(sent)
    known = set(jobs)
    seen: set[str] = set()
    for place, entry in enumerate(sent[field]):
        text = id_text(entry.get(key) if key and isinstance(entry, dict) else entry)
        if text is None:
            continue
        location = (field, place, key) if key else (field, place)
        if text not in known:
            yield Fault(location, f"There is no job {quoted(text)}.")
        elif text in seen:
            yield Fault(location, f"Job {quoted(text)} is in {field} more than once.")
        seen.add(text)
    if missing := [job for job in jobs if job not in seen]:
        more = f" and {len(missing) - 10:,} more" if len(missing) > 10 else ""
        yield Fault((field,), f"{field} leaves out job {', '.join(map(quoted, missing[:10]))}{more}.")
