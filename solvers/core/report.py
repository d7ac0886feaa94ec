"""Builds the Result of a plan. Every schedule is rebuilt and checked here before anyone sees it."""

from typing import Any

import numpy as np

from solvers.core.requests.base import Request
from solvers.core.schedules.instance import Instance, Timetable, require
from solvers.core.schedules.result import Conflict, MachineUse, Operation, Result, Statistics, StopReason, gap
from solvers.core.search.checkpoint import Checkpoint
from solvers.core.values.clock import PAST_THE_CALENDAR, Clock
from solvers.core.values.warnings import Coded, warning_fields


def report(request: Request, checkpoint: Checkpoint, stop_reason: StopReason | None) -> Result:
    """Raises Unsound if the plan breaks a rule, or if the search's figures for it are wrong."""
    instance = request.instance
    scale, worth = instance.scale, instance.value_scale
    plan = np.array(checkpoint.plan, np.int64)
    timetable = instance.timetable(plan)
    value = instance.checked(timetable)
    claimed = checkpoint.improvements[-1]
    require(value == claimed.value, "The schedule does not have the value that the search gave it.")
    require(claimed.lower_bound <= value, "The bound is above the schedule's value.")
    start, end = int(timetable.start.min()), int(timetable.end.max())
    baseline = instance.baseline()
    undated = request.clock is not None and not request.clock.reaches(scale.number(end))
    fields: dict[str, Any] = {
        "status": "optimal" if value == claimed.lower_bound else "feasible",
        "objective": instance.objective,
        "value": worth.number(value),
        "lower_bound": worth.number(claimed.lower_bound),
        "gap": gap(value, claimed.lower_bound),
        "start": scale.number(start),
        "makespan": scale.number(end),
        "stop_reason": stop_reason,
        "sequence": _named(instance.job_ids, timetable.sequence),
        "operations": _operations(instance, timetable, None if undated else request.clock),
        "machines": _machines(instance, timetable, start, end),
        "records": [improvement.record(worth) for improvement in checkpoint.improvements],
        "baseline": None if baseline is None else worth.number(baseline),
        "s_optimal": checkpoint.s_optimal,
        "statistics": checkpoint.statistics,
    }
    fields |= warning_fields(
        [
            *_own_warnings(request),
            *dict.fromkeys(scale.warnings(end) + worth.warnings(value)),
            *instance.warnings,
            *checkpoint.coded_warnings(),
            *[PAST_THE_CALENDAR] * undated,
        ]
    )
    instance.extend(fields["operations"], fields["machines"], timetable)
    # Validating a million operations that were just built would double the time.
    return Result.model_construct(**fields | instance.details(plan, timetable))


def report_conflict(request: Request, conflict: Conflict, statistics: Statistics) -> Result:
    instance = request.instance
    return Result(
        status="infeasible",
        objective=instance.objective,
        stop_reason="proved",
        conflict=conflict,
        statistics=statistics,
        **warning_fields([*_own_warnings(request), *instance.scale.warnings(0), *instance.warnings]),
    )


def _own_warnings(request: Request) -> list[Coded]:
    return [Coded("from_request", text) for text in request.warnings or ()]


def _named(ids: list[str], places: np.ndarray) -> list[str]:
    names: list[str] = np.array(ids, object)[places].tolist()
    return names


def _operations(instance: Instance, timetable: Timetable, clock: Clock | None) -> list[Operation]:
    columns = zip(
        _named(instance.job_ids, timetable.job),
        _named(instance.machine_ids, timetable.machine),
        instance.scale.numbers(timetable.start),
        instance.scale.numbers(timetable.end),
        strict=True,
    )
    operations: list[Operation] = [
        {"job": job, "machine": machine, "start": start, "end": end} for job, machine, start, end in columns
    ]
    if timetable.earliness is not None:
        for operation, earliness in zip(operations, instance.scale.numbers(timetable.earliness), strict=True):
            operation["earliness"] = earliness
    if clock is not None:
        ticks = np.concatenate([timetable.start, timetable.end])
        stamps = clock.timestamps(ticks * (instance.scale.numerator / instance.scale.denominator))
        for operation, start_at, end_at in zip(operations, stamps, stamps[len(operations) :], strict=False):
            operation["start_at"] = start_at
            operation["end_at"] = end_at
    return operations


def _machines(instance: Instance, timetable: Timetable, start: int, end: int) -> list[MachineUse]:
    rows = timetable.by_machine()
    jobs = _named(instance.job_ids, timetable.job[rows])
    lengths = (timetable.end - timetable.start)[rows]
    edges = np.searchsorted(timetable.machine[rows], np.arange(len(instance.machine_ids) + 1)).tolist()
    machines = []
    for machine, available in enumerate(instance.available(start, end)):
        own = slice(edges[machine], edges[machine + 1])
        busy = int(lengths[own].sum())
        machines.append(
            MachineUse(
                id=instance.machine_ids[machine],
                sequence=jobs[own],
                busy=instance.scale.number(busy),
                idle=instance.scale.number(available - busy),
                utilisation=busy / available if available else 0.0,
            )
        )
    return machines
