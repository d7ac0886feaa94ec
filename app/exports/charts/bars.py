"""What a Gantt chart shows of a request and its result, before any of it has a place on the page."""

from itertools import accumulate
from typing import NamedTuple

from solvers import Result, SingleMachine, UnrelatedMachines
from solvers.core.requests.base import Request
from solvers.core.values.clock import as_number


class Bar(NamedTuple):
    job: int
    machine: int
    start: float
    end: float
    critical: bool = False
    deadline: float | None = None


def deadlines(request: Request) -> list[int | float] | None:
    """For each job, in the request's order."""
    if not isinstance(request, SingleMachine):
        return None
    return request.instance.scale.numbers(request.instance.deadlines)


def bars(request: Request, result: Result) -> list[Bar]:
    """Where there is no schedule, the jobs of the conflict, run as early as they can be."""
    jobs = {name: place for place, name in enumerate(request.instance.job_ids)}
    machines = {name: place for place, name in enumerate(request.instance.machine_ids)}
    due = deadlines(request)
    if result.conflict and isinstance(request, SingleMachine) and due:
        instance = request.instance
        order = sorted((jobs[name] for name in result.conflict.jobs), key=due.__getitem__)
        ticks = accumulate(instance.durations[order].tolist(), initial=instance.fixed_start or 0)
        edges = [instance.scale.number(edge) for edge in ticks]
        return [Bar(job, 0, edges[at], edges[at + 1], False, due[job]) for at, job in enumerate(order)]
    path = {(step["job"], step["machine"]) for step in result.critical_path or ()}
    return [
        Bar(
            jobs[operation["job"]],
            machines[operation["machine"]],
            operation["start"],
            operation["end"],
            (operation["job"], operation["machine"]) in path,
            due[jobs[operation["job"]]] if due else None,
        )
        for operation in result.operations
    ]


def downtime(request: Request, end: float, least_gap: float) -> list[list[tuple[float, float]]]:
    """Each machine's periods up to `end`, joined where they are no more than `least_gap` apart."""
    machines = request.machines or [] if isinstance(request, UnrelatedMachines) else []
    joined = []
    for machine in machines:
        periods: list[tuple[float, float]] = []
        given = (
            (max(0, as_number(period["start"], request.clock)), as_number(period["end"], request.clock))
            for period in machine.get("downtime") or ()
        )
        for start, stop in sorted(given):
            if periods and start - periods[-1][1] <= least_gap:
                periods[-1] = (periods[-1][0], max(stop, periods[-1][1]))
            elif start < end and stop > 0:
                periods.append((start, stop))
        joined.append(periods)
    return joined


def thinned(crowd: list[Bar], span: float) -> list[Bar]:
    """Joins a machine's bars that start within `span` of each other into one as long as their work."""
    kept: list[Bar] = []
    last: dict[int, int] = {}
    for bar in crowd:
        at = last.get(bar.machine)
        if at is not None and bar.end - kept[at].start < span:
            joined = kept[at]
            kept[at] = Bar(joined.job, joined.machine, joined.start, joined.end + bar.end - bar.start)
        else:
            last[bar.machine] = len(kept)
            kept.append(bar)
    return kept
