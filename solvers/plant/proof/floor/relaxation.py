"""The finite problem that a proof searches: each schedule that beats the incumbent has one in it that is no
dearer.

A calendar is followed up to a moment. From then on it is always open, and work may pause at will: a pause can
pay, as it brings an end nearer to a due date or to the next operation. So every true schedule fits as it is.

The horizon lies one *tail* past all fixed moments and the due dates that count for earliness. Past those
moments, take out each tick in which no run or changeover works, and no `wait_before` runs from an end or from
a batch. That keeps every order, overlap and length of work, and raises no term. What is left fits in the
tail.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.plant.bounds.floor_paths import FloorPaths
from solvers.plant.instance import PlantInstance
from solvers.plant.proof.floor.modes import modes_of
from solvers.plant.proof.relaxation import changeover_table, job_deadlines, open_after
from solvers.plant.rules.open_time import FOREVER, OpenTime, Stretches


class Calendar(NamedTuple):
    stretches: Stretches
    exact_until: int
    """FOREVER if nothing was relaxed."""


class FloorRelaxation:
    def __init__(self, instance: PlantInstance, incumbent: int, until: int, *, confined: bool) -> None:
        """The calendars are exact at least up to `until`.

        If it is `confined`, all work ends by then. It then has only true schedules, but proves nothing.
        """
        self.shop = shop = instance.shop
        self.paths = FloorPaths(shop, instance.earliest_ends)
        self.incumbent = incumbent
        self.slack = incumbent - 1 - shop.costs.value(self.paths.job_ends.tolist(), shop.due, 0, 0)
        """The most that a better plan can cost beyond what the jobs' earliest ends do."""
        self.modes = [modes_of(shop, operation) for operation in range(shop.operations)]
        self.calendars = self._calendars(until)
        self.exact_until = min(calendar.exact_until for calendar in self.calendars.values())
        self.longest_changeover = self._longest_changeovers()
        """[operation]"""
        self.horizon = until if confined else self._horizon()

    @cached_property
    def latest_ends(self) -> list[int]:
        """[operation], in a plan that beats the incumbent."""
        shop = self.shop
        ends = job_deadlines(shop, self.paths.job_ends.tolist(), self.incumbent, self.horizon)
        if shop.costs.excess:
            ends = np.minimum(ends, shop.deadline + min(self.slack // shop.costs.excess, self.horizon))
        latest: list[int] = self.paths.latest_ends(ends.clip(max=self.horizon)).tolist()
        return latest

    def fits(self, limit: int) -> bool:
        """Whether all times, quantities and values without their constant stay below the limit."""
        shop, costs = self.shop, self.shop.costs
        if self.horizon >= limit * 2**12:
            return False
        ends = [self.latest_ends[first - 1] for first in shop.first_operation[1:].tolist()]
        worst = costs.value(ends, shop.due, sum(self.longest_changeover), shop.operations) - costs.constant
        worst += costs.cost * sum(shop.cost.tolist())
        supplies = (steps.amounts[-1] for steps in shop.stock)
        quantities = [*shop.resources.count, *shop.capacity.tolist(), *supplies]
        times = [*ends, *self.longest_changeover, int(shop.duration.max())]
        return max(worst, self.slack, *times, *quantities) < limit

    def _calendars(self, until: int) -> dict[OpenTime, Calendar]:
        """Times that are open alike share one."""
        modes = [mode for own in self.modes for mode in own]
        times = {time for mode in modes for time in (mode.demand.run_time, mode.demand.changeover_time)}
        times.update(filter(None, (self.shop.start_times[mode.machine] for mode in modes)))
        distinct: dict[object, Calendar] = {}
        calendars = {}
        for time in times:
            relaxed, known = open_after(time, until), time.stretches(0)
            is_whole = len(known.starts) == len(relaxed.starts) and known.ends[-1] >= time.limit
            calendar = Calendar(relaxed, FOREVER if is_whole else max(until, int(relaxed.starts[-1])))
            key = relaxed.starts.tobytes(), relaxed.ends.tobytes(), calendar.exact_until
            calendars[time] = distinct.setdefault(key, calendar)
        return calendars

    def _longest_changeovers(self) -> list[int]:
        shop, longest = self.shop, np.zeros(self.shop.operations, np.int64)
        for machine in np.unique(shop.machine).tolist():
            own = np.flatnonzero(shop.machine == machine)
            setups = shop.setup[own].max() if shop.capacity[machine] else shop.setup[own]
            lengths = changeover_table(shop, machine, own).max(axis=0) + setups
            np.maximum.at(longest, shop.operation_of[own], lengths)
        lengths_by_operation: list[int] = longest.tolist()
        return lengths_by_operation

    def _horizon(self) -> int:
        shop, calendars = self.shop, self.calendars.values()
        moments = [
            *shop.free_from.tolist(),
            *self.paths.earliest_ends.tolist(),
            *shop.due[shop.costs.earliness > 0].tolist(),
            *(steps.moments[-1] for steps in (*shop.available, *shop.stock)),
            *(int(calendar.stretches.starts[-1]) for calendar in calendars),
            *(calendar.exact_until for calendar in calendars if calendar.exact_until < FOREVER),
        ]
        runs = np.maximum.reduceat(shop.duration, shop.first_choice[:-1]).tolist()
        # One wait may run from each batch, and one from the last part.
        waits = shop.wait.astype(object) * (shop.batches + 1)
        return int(max(moments) + 1 + sum(runs) + sum(self.longest_changeover) + waits.sum())
