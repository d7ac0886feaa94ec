"""A whole plant's schedule under the floor rules, with what follows from it."""

from functools import cached_property

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.instance import Timetable
from solvers.plant.floor.plans import Times
from solvers.plant.floor.terms import Terms
from solvers.plant.rules.resources import Demand
from solvers.plant.rules.schedule import OpenCounts, Schedule
from solvers.plant.rules.shop import NONE, Shop


def schedule_of(shop: Shop, timetable: Timetable) -> Schedule:
    return Schedule(shop, timetable) if shop.is_basic else FloorSchedule(shop, timetable)


class FloorSchedule(Schedule):
    """On an oven, `previous` and `free` speak of the load before.

    On an unlimited machine, nothing is before.
    """

    def __init__(self, shop: Shop, timetable: Timetable) -> None:
        super().__init__(shop, timetable)
        self.times: Times = timetable.more._replace(
            start=self.start, end=self.end, changeover=self.changeover
        )
        self.is_leader = self.times.leader == np.arange(shop.operations)
        for own in (self.lists[oven] for oven in np.flatnonzero(shop.capacity)):
            begins = np.diff(self.times.leader[own], prepend=NONE) != 0
            first = own[np.maximum.accumulate(np.where(begins, np.arange(len(own)), 0))]
            self.previous[own], self.free[own] = self.previous[first], self.free[first]
        unlimited = shop.unlimited[self.machine]
        self.previous[unlimited], self.free[unlimited] = NONE, 0

    @cached_property
    def demands(self) -> list[Demand]:
        return self.times.demands(self.shop)

    @cached_property
    def run_time(self) -> OpenCounts:
        """The joint time of each operation's machine and the resources of its run."""
        return OpenCounts.of([demand.run_time for demand in self.demands], int(self.end.max()))

    @cached_property
    def changeover_time(self) -> OpenCounts:
        return OpenCounts.of([demand.changeover_time for demand in self.demands], int(self.end.max()))

    @cached_property
    def first_moments(self) -> Ints:
        return np.where(self.changeover > 0, self.times.changeover_start, self.start)

    @cached_property
    def terms(self) -> Terms:
        return Terms.of(self.shop, self.times.choice, self.start, self.end, self.job_end)

    @cached_property
    def holds(self) -> list[Ints]:
        """[resource][hold, 4]: the operation, the start, the end and the quantity, by start."""
        times = self.times
        found: list[list[tuple[int, int, int, int]]] = [[] for _ in self.shop.available]
        edges = np.column_stack(
            [times.changeover_start, times.changeover_end, times.held_from, times.end]
        ).tolist()
        for operation in np.flatnonzero(self.is_leader).tolist():
            demand, (changing, changed, start, end) = self.demands[operation], edges[operation]
            phases = [(demand.run, start, times.held_until.get(operation, end))]
            if changing != NONE:
                phases += [(demand.changeover, changing, changed), (demand.between, changed, start)]
            for held, since, until in phases:
                for resource, quantity in held if since < until else ():
                    found[resource].append((operation, since, until, quantity))
        arrays = (np.array(own, np.int64).reshape(-1, 4) for own in found)
        return [own[np.argsort(own[:, 1], kind="stable")] for own in arrays]
