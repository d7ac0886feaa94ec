"""Where each job's time went. Every tick from its release to its end goes to one cause."""

from collections import Counter, defaultdict
from typing import Literal

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.answer.obstacles import Obstacles
from solvers.plant.floor.plans import by_load
from solvers.plant.rules.schedule import Schedule
from solvers.plant.rules.shop import NONE

Kind = Literal["resource", "material", "load", "downtime"]


class Delays:
    """Its arrays are by operation. A wait that is not required counts while the machine is open."""

    def __init__(self, schedule: Schedule, obstacles: Obstacles | None) -> None:
        """Only a plant with floor rules has `obstacles`."""
        self._schedule, shop = schedule, schedule.shop
        firsts = shop.first_operation[:-1]
        self.since = np.minimum(shop.release, schedule.job_start)
        """[job]"""
        self.named: defaultdict[int, Counter[tuple[Kind, int]]] = defaultdict(Counter)
        """[late job]: its wait for each resource and material, and for each machine's loads and downtime."""
        self._is_late = schedule.tardiness[shop.job_of] > 0
        # Transfer batches and reported work overlap the work before them in the job. That time counts once.
        begin = np.roll(schedule.ended, 1)
        begin[firsts] = self.since
        self._end = end = np.maximum(schedule.end, begin)
        self._start = start = np.clip(schedule.start, begin, end)
        parts_end, joins = begin.copy(), list(shop.parts)
        parts_end[joins] = schedule.ready[joins]
        here = np.clip(parts_end, begin, start)
        self.ready = ready = np.minimum(here + shop.wait, start)
        self._begun = schedule.open_before(start)
        self.causes = {"waits": ready - here, "parts": here - begin}
        self.causes["work"] = schedule.open_before(end) - self._begun
        if obstacles:
            self._before_floor_start(obstacles)
            self._within_floor_run(obstacles)
        else:
            self._before_start()
        # Before the origin there is no calendar, and all time counts as open.
        self.causes["work"] += np.minimum(end, 0) - np.minimum(start, 0)
        self.causes["held"] += np.minimum(start, 0) - np.minimum(ready, 0)
        self.causes["closed"] = end - begin - sum(self.causes.values())
        self._name_downtime(np.clip(obstacles.stocked, ready, start) if obstacles else ready)

    def _before_start(self) -> None:
        schedule, begun = self._schedule, self._begun
        waiting = schedule.open_before(self.ready)
        queue_end = np.clip(schedule.open_before(schedule.free), waiting, begun)
        changeover = np.minimum(schedule.changeover, begun - queue_end)
        self.causes |= {
            "queue": queue_end - waiting,
            "changeover": changeover,
            "held": begun - queue_end - changeover,
        }

    def _before_floor_start(self, obstacles: Obstacles) -> None:
        """Where several causes hold at once, the time goes to the first of them below."""
        schedule, begun, causes = obstacles.schedule, self._begun, self.causes
        shop, leader = schedule.shop, schedule.times.leader
        allowed = np.maximum.reduce([self.ready, shop.not_before, obstacles.stocked, obstacles.fixed_from])
        allowed = np.minimum(allowed, schedule.start)
        loaded = by_load(leader, allowed.clip(0))
        reached = schedule.open_before(self.ready)
        for cause, moment in (
            ("held", shop.not_before),
            ("material", obstacles.stocked),
            ("queue", schedule.free),
            ("held", obstacles.fixed_from),
            ("load", loaded),
        ):
            count = np.clip(schedule.open_before(np.minimum(moment, self._start)), reached, begun)
            causes[cause], reached = causes.get(cause, 0) + count - reached, count
        causes["changeover"] = np.minimum(schedule.changeover[leader], begun - reached)
        causes["resource"] = np.zeros_like(begun)
        self._name("material", obstacles.material, causes["material"])
        rest = begun - reached - causes["changeover"]
        # An obstacle's count includes the changeover, unless that could be made ahead.
        first = np.maximum(reached, schedule.open_before(obstacles.free) + schedule.changeover[leader])
        waiting = np.flatnonzero(self._is_late & (rest > 0))
        columns = (leader, np.maximum(loaded, self.ready), first, rest, shop.job_of, schedule.machine)
        rows: list[list[int]] = np.column_stack([waiting, *(one[waiting] for one in columns)]).tolist()
        for operation, own, ready, passed, left, job, machine in rows:
            for until, resource, _ in obstacles.before_start(own, ready):
                ticks, passed = min(max(0, until - passed), left), max(passed, until)
                if ticks and resource != NONE:
                    causes["resource"][operation] += ticks
                    self.named[job]["resource", resource] += ticks
                # While the start calendar is shut, the machine counts as closed.
                if resource != NONE or shop.start_times[machine]:
                    left -= ticks
            rest[operation] = left
        causes["held"] += rest

    def _within_floor_run(self, obstacles: Obstacles) -> None:
        """A pause for an absent resource is no work, nor is the time in an oven beyond its own run."""
        schedule, causes = obstacles.schedule, self.causes
        shop, run_time = schedule.shop, schedule.run_time
        is_planned = np.ones(shop.operations, np.bool_)
        is_planned[[operation for operation, row in obstacles.fixed.items() if row.is_fact]] = False
        # What is reported is taken as work, until the rest of the run could go on.
        since = self._start.copy()
        for operation in np.flatnonzero(~is_planned).tolist():
            report = obstacles.fixed[operation].under_way
            since[operation] = report[0] if report else self._end[operation]
        since = np.clip(since, self._start, self._end)
        held_from = np.clip(schedule.times.held_from, since, self._end)
        worked = run_time.open_before(self._end) - run_time.open_before(held_from)
        paused = schedule.open_before(self._end) - schedule.open_before(since) - worked
        resource = np.full(shop.operations, NONE)
        for operation in np.flatnonzero(self._is_late & (paused > 0)).tolist():
            if held := schedule.demands[operation].run:
                time, resumed = shop.open_times[schedule.machine[operation]], int(held_from[operation])
                absent = obstacles.most_absent(held, time, int(since[operation]), int(self._end[operation]))
                taken = (one for one, _ in held if obstacles.holder(one, resumed) != NONE)
                resource[operation] = absent if absent != NONE else next(taken, held[0][0])
        paused[resource == NONE] = 0
        self._name("resource", resource, paused)
        in_oven = is_planned & (shop.capacity[schedule.machine] > 0)
        longer = np.where(in_oven, worked - shop.duration[schedule.times.choice], 0).clip(0)
        causes["work"] -= paused + longer
        causes["resource"] += paused
        causes["load"] += longer
        self._name("load", schedule.machine, causes["load"])

    def _name_downtime(self, since: Ints) -> None:
        schedule, shop = self._schedule, self._schedule.shop
        lost, last = np.zeros_like(since), int(self._end.max())
        for own, time, planned in zip(schedule.lists, shop.open_times, shop.planned_times, strict=True):
            if planned is not time and len(own):
                edges = np.array([since[own], self._end[own]])
                down = planned.stretches(last).open_before(edges) - time.stretches(last).open_before(edges)
                lost[own] = down[1] - down[0]
        self._name("downtime", schedule.machine, lost)

    def _name(self, kind: Kind, numbers: Ints, ticks: Ints) -> None:
        rows = np.column_stack([self._schedule.shop.job_of, numbers, ticks])[self._is_late & (ticks > 0)]
        for job, number, length in rows.tolist():
            self.named[job][kind, number] += length
