"""What kept an operation from starting or running under the floor rules: stock, people and tools."""

from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.answer.supplies import first_moments
from solvers.plant.floor.plans import by_load
from solvers.plant.floor.profiles import Profile
from solvers.plant.floor.schedule import FloorSchedule
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.open_time import OpenTime, PastTheLimit, without
from solvers.plant.rules.resources import Holds, Steps
from solvers.plant.rules.shop import NONE

_MOST_SHORTAGES = 8
"""That are followed for one operation. The rest of its wait goes to the last of them."""


class Obstacle(NamedTuple):
    until: int
    """The machine's open ticks before the start that it allows."""
    resource: int
    """NONE for the machine's start calendar, or for a stretch that is too short for an unbroken run."""
    freed_at: int = NONE
    """When other work let go of the resource. NONE if the resource was absent."""


class Obstacles:
    """Each operation is looked at with all others where the schedule has them. Arrays are by operation."""

    def __init__(self, schedule: FloorSchedule, fixed: Mapping[int, Row], now: int) -> None:
        self.schedule, self.fixed = schedule, fixed
        shop, times = schedule.shop, schedule.times
        self.fixed_from = np.full(shop.operations, now)
        """Its fixed start, or else `now`."""
        self.fixed_from[list(fixed)] = [row.start for row in fixed.values()]
        self.free = np.maximum(schedule.free, now)
        """When its changeover could begin."""
        self.free[list(fixed)] = schedule.free[list(fixed)]
        self.stocked, self.material = self._last_materials()
        """From when there was enough of each of its materials, and which came last."""
        run = by_load(times.leader, shop.duration[times.choice])
        unbroken = by_load(times.leader, shop.unbroken.astype(np.int64))
        columns = (schedule.machine, run, unbroken, times.changeover, self.free, schedule.first_moments)
        self._work = np.column_stack([*columns, times.start])
        self._away = cache(partial(_open_without, last=int(schedule.end.max()) + 1))

    def before_start(self, leader: int, ready: int) -> Iterator[Obstacle]:
        """What put off, one after another, a load or an operation that was `ready` at this moment."""
        machine, run, unbroken, changeover, free, first_moment, started = self._work[leader].tolist()
        shop, demand = self.schedule.shop, self.schedule.demands[leader]
        time, start_time = shop.open_times[machine], shop.start_times[machine]
        changing, running = demand.changeover_time, demand.run_time
        held = demand.run + demand.changeover if changeover else demand.run
        set_up_with = dict(demand.changeover if changeover else ())
        ready, resource, freed_at = max(ready, free), NONE, NONE
        reached, begun = (
            max(time.open_before(ready), time.open_before(free) + changeover),
            time.open_before(started),
        )
        for _ in range(_MOST_SHORTAGES):
            if reached >= begun:
                return
            try:
                since, changed = free, free
                if changeover:
                    since, changed, _ = changing.run(changing.open_before(free), changeover, False)
                start, end, _ = running.run(running.open_before(max(ready, changed)), run, unbroken)
                opens = start_time.next_open(start) if start_time else start
            except PastTheLimit:
                return
            if (count := time.open_before(start)) > reached:
                absent = self.most_absent(held, time, free if since > free else min(ready, start), start)
                yield Obstacle(reached := count, absent)
            if opens > start:
                ready = opens
                yield Obstacle(reached := time.open_before(opens), NONE)
                continue
            windows = [(hold, start, end) for hold in demand.run]
            if changeover:
                windows += [(hold, since, changed) for hold in demand.changeover]
                windows += [(hold, changed, start) for hold in demand.between]
            freed_at, resource = NONE, NONE
            for (one, quantity), first, last in windows:
                # From there on the operation holds the resource itself.
                own = first_moment if one in set_up_with else started
                moment = min(self._profiles[one].free_from(first, min(last, own), quantity), own)
                if moment > max(first, freed_at):
                    freed_at, resource = moment, one
            if resource == NONE:
                return
            ready = max(ready, freed_at)
            if resource in set_up_with:
                free = max(free, freed_at)
            reached = max(reached, time.open_before(ready), time.open_before(free) + changeover)
            yield Obstacle(reached, resource, freed_at)
        if reached < begun:
            yield Obstacle(begun, resource, freed_at)

    def most_absent(self, held: Holds, time: OpenTime, since: int, until: int) -> int:
        """The resource that was away longest while a machine with this open time was open, or NONE."""
        resources, longest, found = self.schedule.shop.resources, 0, NONE
        for resource, _ in held:
            if not resources.open_times[resource].always:
                away = self._away(time, resources.open_times[resource])
                if (ticks := away.open_before(until) - away.open_before(since)) > longest:
                    longest, found = ticks, resource
        return found

    def holder(self, resource: int, freed_at: int) -> int:
        """An operation that let go of the resource at this moment, or NONE."""
        return self._holders[resource].get(freed_at, NONE)

    @cached_property
    def _profiles(self) -> list[Profile]:
        profiles = []
        for holds, count in zip(self.schedule.holds, self.schedule.shop.resources.count, strict=True):
            moments, places = np.unique(np.append(0, holds[:, 1:3].T.clip(0)), return_inverse=True)
            changes = np.zeros(len(moments), np.int64)
            np.add.at(changes, places[1:], np.append(-holds[:, 3], holds[:, 3]))
            profiles.append(Profile(Steps(moments.tolist(), (count + np.cumsum(changes)).tolist())))
        return profiles

    @cached_property
    def _holders(self) -> list[dict[int, int]]:
        return [dict(holds[:, [2, 0]].tolist()) for holds in self.schedule.holds]

    def _last_materials(self) -> tuple[Ints, Ints]:
        shop, start = self.schedule.shop, self.schedule.start.tolist()
        stocked, last = np.zeros(shop.operations, np.int64), np.full(shop.operations, NONE)
        for operation, material, moment in first_moments(shop, start):
            if moment > stocked[operation]:
                stocked[operation], last[operation] = moment, material
        return stocked, last


def _open_without(time: OpenTime, other: OpenTime, last: int) -> OpenTime:
    """When the first is open and the other is not, up to the `last` tick."""
    own, removed = (np.column_stack(one.stretches(last)[:2]) for one in (time, other))
    return OpenTime(partial(without, own, removed), last, last)
