"""Each work centre's load, week by week."""

import math
from collections import defaultdict
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.exports.plant.chart.dates import is_monday, midnights
from app.exports.plant.plan import PlantPlan
from solvers.core.arrays import Ints
from solvers.core.values.clock import SECONDS
from solvers.plant.rules.open_time import NO_PERIODS, OpenTime, merged, overlap

MOST_WEEKS = 26


class Weeks(NamedTuple):
    mondays: list[date]
    loads: dict[str, list[float | None]]
    """By work centre: work and changeovers as a share of the open time. None where it is never open."""


def load_by_week(plan: PlantPlan) -> Weeks | None:
    """From `now` on, or from the origin. None without a clock."""
    clock, end = plan.request.clock, plan.result.makespan or 0
    if clock is None or end <= plan.now:
        return None
    week = 7 * 86_400 / SECONDS[clock.unit]
    end = min(end, plan.now + MOST_WEEKS * week)
    if not clock.reaches(end + 2 * week):
        return None
    cuts = midnights(clock, plan.now, end, is_monday)
    first = max(place for place, (moment, _) in enumerate(cuts) if moment <= plan.now)
    mondays = [day for moment, day in cuts[first:] if moment < end][:MOST_WEEKS]
    # In ticks, but not whole ones: a tick may be longer than a week.
    tick = plan.request.instance.scale.number(1)
    edges = np.array([max(moment, plan.now) / tick for moment, _ in cuts[first:][: len(mondays) + 1]])
    loads: dict[str, list[float | None]] = {}
    times, until = plan.request.instance.whole.open_times, math.ceil(edges[-1])
    for centre in plan.centres:
        machines = plan.names.pools[centre["id"]]
        used = np.sum([_by_week(_in_use(plan, one, until), edges) for one in machines], axis=0)
        room = np.sum([_by_week(_periods(times[one], until), edges) for one in machines], axis=0)
        loads[centre["id"]] = [
            part / whole if whole else None for part, whole in zip(used, room, strict=True)
        ]
    return Weeks(mondays, loads)


def _in_use(plan: PlantPlan, machine: int, until: int) -> Ints:
    """As in `work_centres`, work side by side counts once, and a pause for an absent resource does not."""
    shop = plan.request.instance.whole
    spans: dict[tuple[int, ...], list[tuple[int, int]]] = defaultdict(list)
    for step in plan.queues[machine]:
        spans[plan.used(step, "run")].append((plan.ticks(step.row["start"]), plan.ticks(step.row["end"])))
        if step.row["changeover"]:
            first, last = map(plan.ticks, step.changeover)
            spans[plan.used(step, "changeover")].append((first, last))
    found = [NO_PERIODS]
    for resources, own in spans.items():
        times = [shop.open_times[machine], *(shop.resources.open_times[one] for one in resources)]
        found.append(overlap([np.array(own), *(_periods(time, until) for time in times)], until))
    return merged(np.concatenate(found))


def _periods(time: OpenTime, until: int) -> Ints:
    return np.column_stack(time.stretches(until)[:2])


def _by_week(periods: Ints, edges: NDArray[np.float64]) -> list[float]:
    inside = np.clip(periods[:, :, None], edges[:-1], edges[1:])
    return list((inside[:, 1] - inside[:, 0]).sum(axis=0))
