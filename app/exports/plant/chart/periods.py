"""Periods of time on one row of the chart, in order and apart."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from app.exports.charts.axis import Axis
from app.exports.plant.plan import PlantPlan
from solvers.core.values.clock import as_number
from solvers.plant.rules.open_time import OpenTime, complement

Period = tuple[float, float]

_MOST_CLOSED = 60_000
"""Over all machines, and over all resources, to keep the file small enough for a browser."""
_LEAST_PIXELS = 0.8


def closed(plan: PlantPlan, times: list[OpenTime], axis: Axis) -> list[list[Period]]:
    """For each open time. A period that is too short to be seen is left out, and then parts no bar."""
    instance = plan.request.instance
    tick = instance.scale.numerator / instance.scale.denominator
    most = _MOST_CLOSED // max(1, len(times))
    shared = {}
    for time in set(times):
        until = max(0, min(math.ceil(axis.end / tick), time.limit))
        starts, ends, *_ = time.stretches(until)
        periods = complement(np.column_stack([starts, ends]), until) * tick
        periods = periods[periods[:, 1] > axis.begin]
        lengths = periods[:, 1] - periods[:, 0]
        least = _LEAST_PIXELS / axis.scale
        if len(lengths) > most:
            least = max(least, np.sort(lengths)[-most - 1] * 1.001)
        shared[time] = [(start, end) for start, end in periods[lengths > least].tolist()]
    return [shared[time] for time in times]


def downtime(plan: PlantPlan, owners: Sequence[Any] | None, place: int, axis: Axis) -> list[Period]:
    """Of one of the request's machines or resources."""
    request = plan.request
    given = owners[place].get("downtime") if owners else None
    periods = [
        (
            as_number(period["start"], request.clock),
            axis.end if (end := period.get("end")) is None else as_number(end, request.clock),
        )
        for period in given or ()
    ]
    seen = [(start, end) for start, end in periods if start < axis.end and end > axis.begin]
    return joined(seen, 1 / axis.scale)


def joined(periods: Iterable[Period], least_gap: float) -> list[Period]:
    kept: list[Period] = []
    for start, end in sorted(periods):
        if kept and start - kept[-1][1] <= least_gap:
            kept[-1] = (kept[-1][0], max(end, kept[-1][1]))
        else:
            kept.append((start, end))
    return kept


def running(start: float, end: float, stops: list[Period], axis: Axis) -> list[Period]:
    """What is on the axis of the time from start to end, less the stops."""
    start, end = max(start, axis.begin), min(end, axis.end)
    pieces, crumb = [], 0.01 / axis.scale
    for at in range(bisect_right(stops, start, key=lambda stop: stop[1]), len(stops)):
        if stops[at][0] >= end:
            break
        pieces.append((start, stops[at][0]))
        start = stops[at][1]
    pieces.append((start, end))
    return [(first, last) for first, last in pieces if last - first > (crumb if len(pieces) > 1 else 0)]
