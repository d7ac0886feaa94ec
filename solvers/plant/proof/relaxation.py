"""The finite problem that a proof searches: every plan that beats the incumbent is in it, at no higher value.

Calendars have no end, so each is followed up to a moment and is open for ever from its next stretch on. More
open time lets nothing end later, and so this can only lower a plan's value.
"""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.search.shared_state import Search
from solvers.plant.bounds.paths import Paths
from solvers.plant.instance import PlantInstance
from solvers.plant.rules.builder import PastCalendar, build_schedule
from solvers.plant.rules.open_time import FOREVER, OpenTime, Stretches
from solvers.plant.rules.shop import Shop


class Relaxation:
    def __init__(self, instance: PlantInstance, incumbent: int, until: int) -> None:
        """The calendars are exact at least up to `until`."""
        self.shop = shop = instance.shop
        self.paths = Paths(shop, instance.earliest_ends)
        self.incumbent = incumbent
        opened = {time: open_after(time, until) for time in set(shop.open_times)}
        self.calendars = [opened[time] for time in shop.open_times]
        """[machine]. Machines that are open at the same times may share one."""
        self.choices = [np.flatnonzero(shop.machine == machine) for machine in range(shop.machines)]
        """[machine]"""
        self.changeovers = [changeover_table(shop, machine, own) for machine, own in enumerate(self.choices)]
        """[machine][from, to]"""
        self.horizon = self._horizon()
        """No plan ends later."""

    def deadlines(self) -> Ints:
        return job_deadlines(self.shop, self.paths.job_ends.tolist(), self.incumbent, self.horizon)

    def fits(self, deadlines: list[int], limit: int) -> bool:
        """Whether all times, and all values without their constant, stay below the limit."""
        shop = self.shop
        longest = max(int(table.max(initial=0)) for table in self.changeovers)
        changeovers = longest * sum(table.size for table in self.changeovers)
        worst = shop.costs.value(deadlines, shop.due, changeovers, shop.operations) - shop.costs.constant
        return max(worst, longest, *deadlines) < limit

    def like_machines(self) -> list[list[int]]:
        """Sets of machines that could swap all their work and change no value."""
        shop = self.shop
        sets: dict[object, list[int]] = {}
        for machine in np.unique(shop.machine).tolist():
            if not (shop.costs.changes and machine in shop.old_machine):
                own = self.choices[machine]
                figures = shop.operation_of[own], shop.duration[own], self.changeovers[machine]
                key = shop.open_times[machine], shop.free_from[machine], *(one.tobytes() for one in figures)
                sets.setdefault(key, []).append(machine)
        return [machines for machines in sets.values() if len(machines) > 1]

    def _horizon(self) -> int:
        """Once all is open and released, some wait, changeover or operation is always under way."""
        shop = self.shop
        moments = [shop.free_from, self.paths.earliest_ends, *(one.starts for one in self.calendars)]
        work = np.zeros(shop.operations, np.int64)
        for own, table in zip(self.choices, self.changeovers, strict=True):
            np.maximum.at(work, shop.operation_of[own], shop.duration[own] + table.max(axis=0))
        return max(int(own.max()) for own in moments) + sum(work.tolist()) + sum(shop.wait.tolist())


def job_deadlines(shop: Shop, ends: list[int], incumbent: int, horizon: int) -> Ints:
    """[job]: if it ends later, the plan is no better than the incumbent, however early the others end.

    `ends` are the earliest.
    """
    costs = shop.costs
    slack = incumbent - costs.value(ends, shop.due, 0, 0)
    maxima = replace(
        costs,
        least_makespan=max(costs.least_makespan, *ends),
        least_max_tardiness=max(costs.least_max_tardiness, int((ends - shop.due).max())),
    )

    def deadline(job: int) -> int:
        own = maxima.of_jobs(np.array([job]))

        def value(end: int) -> int:
            return own.value([end], shop.due[job : job + 1], 0, 0)

        return bisect_left(range(horizon + 1), value(ends[job]) + slack, ends[job], key=value) - 1

    return np.array([*map(deadline, range(shop.jobs))], np.int64)


def offer(shop: Shop, search: Search, plan: Plan, algorithm: str) -> None:
    """At its value under the true calendars."""
    try:
        value = build_schedule(shop, plan).value()
    except PastCalendar:
        return
    search.offer(plan, value, algorithm)


def open_after(time: OpenTime, moment: int) -> Stretches:
    """Its first stretch that begins after the moment has no end."""
    known = time.stretches(moment + 1)
    while not (known.starts[-1:] > moment).any() and known.until < time.limit:
        known = time.stretches(known.until + 1)
    kept = int(np.searchsorted(known.starts, moment, side="right")) + 1
    periods = np.column_stack([known.starts[:kept], known.ends[:kept]])
    return Stretches.endless(periods if len(periods) else np.array([[known.until, FOREVER]]))


def changeover_table(shop: Shop, machine: int, choices: Ints) -> Ints:
    """[from, to] between these choices. One more row is from the family that the machine begins with."""
    table, family = shop.changeovers, shop.family[shop.operation_of[choices]]
    rows = np.append(table.row[choices], shop.first_row[machine])
    stays = np.append(family, shop.first_family[machine])[:, None] == family
    return np.where(stays, table.stay[choices], table.cells[rows[:, None] + table.column[choices]])
