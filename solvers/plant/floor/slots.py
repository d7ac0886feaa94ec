"""Finds where work fits between what resources already hold, and holds it there."""

from typing import NamedTuple

from solvers.plant.floor.profiles import Profile
from solvers.plant.rules.open_time import OpenTime
from solvers.plant.rules.resources import ENDLESS, Demand, Holds
from solvers.plant.rules.shop import NONE, Shop

_MOST_GAPS = 300
"""After so many gaps that are too short, a search for a slot takes ever longer strides."""


class Work(NamedTuple):
    """One operation or one oven load, with its resources chosen."""

    demand: Demand
    start_time: OpenTime | None
    run: int
    unbroken: bool
    changeover: int

    @property
    def is_possible(self) -> bool:
        fits = self.demand.longest >= (self.run if self.unbroken else 1)
        return fits and (self.demand.can_change_over or not self.changeover)


class Slot(NamedTuple):
    start: int
    end: int
    changeover_start: int = NONE
    changeover_end: int = NONE


class Slots:
    """Its methods raise PastTheLimit where a calendar ends."""

    def __init__(self, shop: Shop) -> None:
        self.profiles = [*map(Profile, shop.available)]
        self.shortages = 0
        """How often a resource was in the way."""

    def hold(self, demand: Demand, slot: Slot, sign: int = 1) -> None:
        """With a sign of −1 it lets go."""
        for resource, quantity in demand.run:
            self.profiles[resource].add(slot.start, slot.end, -sign * quantity)
        if slot.changeover_start != NONE:
            for resource, quantity in demand.changeover:
                self.profiles[resource].add(slot.changeover_start, slot.changeover_end, -sign * quantity)
            for resource, quantity in demand.between:
                self.profiles[resource].add(slot.changeover_end, slot.start, -sign * quantity)

    def earliest(self, work: Work, ready: int, free: int, before: int = ENDLESS) -> Slot | None:
        """The earliest run from `ready` on that ends `before`, on a machine that is `free`."""
        demand, start_time, run, unbroken, changeover = work
        time, first, gaps = demand.run_time, max(ready, free), 0
        ready = first
        if changeover:
            changing = demand.changeover_time
            ready = max(ready, changing.run(changing.open_before(free), changeover, False)[1])
        while True:
            start, end, _ = time.run(time.open_before(ready), run, unbroken)
            if end >= before:
                return None
            ready = start if start_time is None else start_time.next_open(start)
            if ready == start and demand.run:
                ready = self._free_from(demand.run, start, end)
                gaps += 1
            if ready == start:
                if not changeover:
                    return Slot(start, end)
                free = self._free_from(demand.between, free, start)
                if found := self._latest_changeover(work, free, start):
                    return Slot(start, end, *found)
                free, ready = self._earliest_changeover(work, free)
            if gaps > _MOST_GAPS:
                ready += (ready - first) // 8

    def latest(self, work: Work, start_by: int, end_by: int, free: int, not_before: int) -> Slot | None:
        """The latest run within these moments, with its latest changeover from `free` on."""
        demand, start_time, run, unbroken, changeover = work
        time = demand.run_time
        while start_by >= not_before:
            done = time.open_before(end_by)
            if start_by < end_by:
                done = min(done, time.open_before(start_by + 1) - 1 + run)
            found = time.run_back(done, run, unbroken)
            if found is None or found[0] < not_before:
                return None
            start, end = found
            if start_time and start_time.next_open(start) > start:
                start_by = (start_time.run_back(start_time.open_before(start), 1, False) or (NONE,))[0]
            elif (end_by := self._free_until(demand.run, start, end)) == end:
                if not changeover:
                    return Slot(start, end)
                held_until = self._free_from(demand.between, free, start)
                if found := self._latest_changeover(work, held_until, start):
                    return Slot(start, end, *found)
                if held_until == free:
                    return None
                end_by = held_until
        return None

    def changeover_at(self, work: Work, slot: Slot, moment: int) -> Slot:
        """The slot with its changeover at this moment, if that keeps the resources' rules."""
        start, end = self._earliest_changeover(work, moment)
        if start == moment and end <= slot.start == self._free_until(work.demand.between, start, slot.start):
            return slot._replace(changeover_start=start, changeover_end=end)
        return slot

    def _earliest_changeover(self, work: Work, free: int) -> tuple[int, int]:
        time = work.demand.changeover_time
        while True:
            start, end, _ = time.run(time.open_before(free), work.changeover, False)
            if (free := self._free_from(work.demand.changeover, start, end)) == start:
                return start, end

    def _latest_changeover(self, work: Work, free: int, until: int) -> tuple[int, int] | None:
        time = work.demand.changeover_time
        while (found := time.run_back(time.open_before(until), work.changeover, False)) and found[0] >= free:
            if (until := self._free_until(work.demand.changeover, *found)) == found[1]:
                return found
        return None

    def _free_from(self, held: Holds, start: int, end: int) -> int:
        moment = start
        for resource, quantity in held:
            if (later := self.profiles[resource].free_from(start, end, quantity)) > moment:
                moment = later
                self.shortages += 1
        return moment

    def _free_until(self, held: Holds, start: int, end: int) -> int:
        moment = end
        for resource, quantity in held:
            if (earlier := self.profiles[resource].free_until(start, end, quantity)) < moment:
                moment = earlier
                self.shortages += 1
        return moment
