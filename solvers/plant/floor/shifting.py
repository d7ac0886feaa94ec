"""Shifts a whole schedule's work to its earliest or its latest, keeping the machines' orders.

Neither raises the value. Each load is taken out and put back where it fits among all the others, until none
moves.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from solvers.plant.floor import batches
from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.floor.loads import start_to_end_at
from solvers.plant.floor.slots import Slot
from solvers.plant.rules.objective import NO_DUE
from solvers.plant.rules.precedence import circles, in_order
from solvers.plant.rules.shop import NONE

_MOST_PASSES = 30
_MOST_SWEEPS = 12


def settle(builder: FloorBuilder, horizon: int) -> FloorBuilder:
    """Plans work backwards, within the horizon, where earliness counts, and otherwise forwards."""
    if builder.shop.costs.earliness.any():
        _Shifter(builder).later(horizon)
    else:
        _Shifter(builder).earlier()
    return builder


class _Shifter:
    """A load goes by the number of its leader."""

    def __init__(self, builder: FloorBuilder) -> None:
        self._builder, self._shop = builder, builder.shop
        shop, load = builder.shop, builder.load
        self._machine: list[int] = shop.machine[builder.choice].tolist()
        self._leaders = sorted(
            (one for one in builder.order if load[one][0] == one), key=builder.start.__getitem__
        )
        self._wait: list[int] = shop.wait.tolist()
        self._tied: list[bool] = [*shop.tied.tolist(), False]
        self._job_of: list[int] = shop.job_of.tolist()
        self._lasts = set((shop.first_operation[1:] - 1).tolist())
        self._assemblies = defaultdict[int, list[int]](list)
        """For a part's last operation: those that wait for it."""
        for operation, parts in shop.parts.items():
            for part in parts:
                self._assemblies[int(shop.first_operation[part + 1]) - 1].append(operation)
        lists: list[list[int]] = [[] for _ in range(shop.machines)]
        for leader in self._leaders:
            lists[self._machine[leader]].append(leader)
        ordered = (own for own, unlimited in zip(lists, shop.unlimited, strict=True) if not unlimited)
        self._next = dict(pair for own in ordered for pair in pairwise(own))
        self._previous = {later: earlier for earlier, later in self._next.items()}
        self._successors = {leader: self._after(leader) for leader in self._leaders}
        self._allowed = [
            max(longest, builder.start[one] - builder.end[one - 1]) if self._tied[one] else NO_DUE
            for one, longest in enumerate(shop.max_wait.tolist())
        ]
        self._end_by: dict[int, int] = {}
        self._start_by: list[int] = []

    def earlier(self) -> None:
        groups = [[leader] for leader in self._leaders]
        self._repeat(groups, self._shift_earlier, self._successors)

    def later(self, horizon: int) -> None:
        shop, builder = self._shop, self._builder
        makespan = max([shop.costs.least_makespan, *builder.end])
        self._end_by = {
            last: min(self._latest_end(last, makespan), max(horizon, makespan)) for last in self._lasts
        }
        limits = (
            shop.pin.clip(max=shop.wait_until).tolist() if shop.costs.excess else [NO_DUE] * shop.operations
        )
        self._start_by = [*map(max, limits, builder.start)]
        predecessors: dict[int, list[int]] = {leader: [] for leader in self._leaders}
        for leader, own in self._successors.items():
            for successor in own:
                predecessors[successor].append(leader)
        self._repeat(self._groups(), self._shift_later, predecessors)

    def _after(self, leader: int) -> list[int]:
        load = self._builder.load
        following = [self._next[leader]] if leader in self._next else []
        for operation in load[leader]:
            following += self._assemblies.get(operation, ()) if operation in self._lasts else [operation + 1]
        return [load[one][0] for one in following]

    def _repeat(
        self, groups: list[list[int]], shift: Callable[[list[int]], bool], freed: dict[int, list[int]]
    ) -> None:
        """`freed` has the loads that may move when one has. They are later among the groups."""
        slots, waiting = self._builder.slots, set(self._leaders)
        for _ in range(_MOST_PASSES):
            has_moved, blocked = False, set[int]()
            for group in groups:
                if waiting.isdisjoint(group):
                    continue
                shortages = slots.shortages
                if shift(group):
                    has_moved = True
                    waiting.update(*(freed[leader] for leader in group))
                if slots.shortages > shortages:
                    blocked.update(group)
            if not has_moved:
                return
            waiting = blocked

    def _free(self, leader: int) -> int:
        previous = self._previous.get(leader)
        return (
            int(self._shop.free_from[self._machine[leader]])
            if previous is None
            else self._builder.end[previous]
        )

    def _shift_earlier(self, group: list[int]) -> bool:
        builder, leader = self._builder, group[0]
        work, old = builder.work[leader], builder.slot[leader]
        builder.vacate(leader)
        ready = builder.stocked_from(builder.load[leader])
        builder.slots.shortages += ready > 0
        for operation in builder.load[leader]:
            ready = max(
                ready, builder.start_from(operation, self._machine[leader], work, builder.arrivals(operation))
            )
            if self._tied[operation + 1]:
                ready = max(
                    ready, start_to_end_at(work, builder.start[operation + 1] - self._allowed[operation + 1])
                )
        slot = builder.slots.earliest(work, min(ready, old.start), self._free(leader), old.end + 1) or old
        builder.occupy(leader, slot)
        for operation in builder.load[leader]:
            if self._tied[operation]:
                wait = slot.start - builder.end[operation - 1]
                self._allowed[operation] = max(int(self._shop.max_wait[operation]), wait)
        return slot != old

    def _groups(self) -> list[list[int]]:
        """The loads that can only move together, as longest waits tie them. The last to end come first."""
        load, end = self._builder.load, self._builder.end
        if not any(self._tied):
            return [[leader] for leader in sorted(self._leaders, key=end.__getitem__, reverse=True)]
        place = {leader: number for number, leader in enumerate(self._leaders)}
        arcs = [
            [place[one] for one in self._successors[leader]]
            + [place[load[one - 1][0]] for one in load[leader] if self._tied[one]]
            for leader in self._leaders
        ]
        group_of = circles(arcs)
        groups: list[list[int]] = [[] for _ in range(max(group_of) + 1)]
        waits_for: list[set[int]] = [set() for _ in groups]
        for number in reversed(range(len(arcs))):
            groups[group_of[number]].append(self._leaders[number])
            waits_for[group_of[number]].update(
                group_of[one] for one in arcs[number] if group_of[one] != group_of[number]
            )
        return [
            groups[one] for one in in_order([[*own] for own in waits_for], [-end[own[0]] for own in groups])
        ]

    def _shift_later(self, group: list[int]) -> bool:
        builder = self._builder
        old = [builder.slot[leader] for leader in group]
        frees = [*map(self._free, group)]
        start_by = {leader: min(self._start_by[one] for one in builder.load[leader]) for leader in group}
        placed = group
        for _ in range(_MOST_SWEEPS):
            for leader in placed:
                builder.vacate(leader)
            placed = []
            for leader, before, free in zip(group, old, frees, strict=True):
                if not (slot := self._latest(leader, start_by[leader], free, before.start)):
                    break
                builder.occupy(leader, slot)
                placed.append(leader)
            if len(placed) < len(group):
                break
            if self._keeps_waits(group, start_by):
                return old != [builder.slot[leader] for leader in group]
        for leader in placed:
            builder.vacate(leader)
        for leader, slot in zip(group, old, strict=True):
            builder.occupy(leader, slot)
        return len(group) > 1 and sum(self._shift_later([leader]) for leader in group) > 0

    def _keeps_waits(self, group: list[int], start_by: dict[int, int]) -> bool:
        """Where it does not, it lowers `start_by`."""
        builder, ends = self._builder, dict[int, int]()
        for leader in reversed(group):
            for operation in builder.load[leader]:
                if self._tied[operation]:
                    before = builder.load[operation - 1][0]
                    latest = ends.get(before, builder.end[before]) + self._allowed[operation]
                    if latest < min(builder.start[leader], start_by[leader] + 1):
                        start_by[leader] = latest
                        work = builder.work[leader]
                        time = work.demand.run_time
                        ends[leader] = time.run(max(0, time.open_before(latest + 1) - 1), work.run, False)[1]
        return not ends

    def _latest(self, leader: int, start_by: int, free: int, not_before: int) -> Slot | None:
        builder = self._builder
        work = builder.work[leader]
        end_by = work.demand.run_time.limit
        if leader in self._next:
            following = builder.slot[self._next[leader]]
            end_by = following.start if following.changeover_start == NONE else following.changeover_start
        for operation in builder.load[leader]:
            if operation in self._lasts:
                waiting = (
                    builder.start[one] - self._wait[one] for one in self._assemblies.get(operation, ())
                )
                end_by = min(end_by, self._end_by[operation], *waiting)
            elif batches.overlaps(
                self._shop, operation + 1, self._machine[operation + 1], self._machine[leader]
            ):
                start_by = min(start_by, self._latest_to_feed(operation))
                end_by = min(end_by, builder.end[operation + 1])
            else:
                end_by = min(end_by, builder.start[operation + 1] - self._wait[operation + 1])
        return builder.slots.latest(work, start_by, end_by, free, not_before)

    def _latest_to_feed(self, operation: int) -> int:
        """The latest start from which each batch is in time for the next operation."""
        builder, following = self._builder, operation + 1
        time, later = builder.work[operation].demand.run_time, builder.work[following].demand.run_time
        begun = later.open_before(builder.start[following])
        begins = batches.beginning_edges(self._shop, following, builder.work[following].run)
        leaves = batches.leaving_edges(self._shop, following, builder.work[operation].run)
        return time.moment_of(
            min(
                time.open_before(later.moment_of(begun + edge) - self._wait[following]) - done
                for edge, done in zip(begins, leaves, strict=True)
            )
        )

    def _latest_end(self, last: int, makespan: int) -> int:
        """Up to here its job costs no more. A job that is no part ends later only where that saves."""
        shop, costs, job = self._shop, self._shop.costs, self._job_of[last]
        end, due, gain = (
            self._builder.end[last],
            int(shop.due[job]),
            int(costs.earliness[job] - costs.end[job]),
        )
        latest = end
        if end < due and gain > 0:
            latest = due
        elif last in self._assemblies and not costs.end[job]:
            can_be_late = costs.tardiness[job] or costs.late[job] or costs.max_tardiness
            latest = max(end, due) if can_be_late else NO_DUE
        if costs.excess:
            latest = min(latest, max(end, int(shop.deadline[job])))
        return min(latest, makespan) if costs.makespan > max(gain, 0) * (end < due) else latest
