"""Gives operations their slots under the floor rules, one after another, each as early as it can be.

On a machine an operation goes behind those before it. On a resource it may fill a gap.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.plant.floor.placed import Placed
from solvers.plant.floor.plans import Decisions, by_load, times_of
from solvers.plant.floor.slots import Slot, Work
from solvers.plant.floor.staffing import Offer, Staffing
from solvers.plant.rules.builder import CHANGEOVER_PENALTY, PastCalendar, ScheduleBuilder
from solvers.plant.rules.open_time import OpenTime, PastTheLimit
from solvers.plant.rules.resources import ENDLESS, RUN, NeedList
from solvers.plant.rules.shop import NONE, Shop

_TRIES_A_WAIT = 12
"""How often a chain of operations is put off, for each pair of them, before it is allowed a longer wait."""
_SPARE_TRIES, _SPARE_TRIES_AN_OPERATION = 20_000, 4
"""Once so many tries were in vain, as with waits that no calendar allows, chains get only a few."""
_FEW_TRIES = 3
_LONGEST_CHAIN = 40
_CHOICES_TRIED = 6
"""For how many unlike choices of an operation, the most promising, a slot is worked out."""


class _Station(NamedTuple):
    """A machine's state before an operation was added to it."""

    free: int
    family: int
    row: int
    last: int


def builder_for(shop: Shop) -> ScheduleBuilder:
    return ScheduleBuilder(shop) if shop.is_basic else FloorBuilder(shop)


class FloorBuilder(Placed):
    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self._last = [NONE] * shop.machines
        """[machine]: the leader of its last load."""
        self._before: dict[int, _Station] = {}
        """For the operations that can be taken back."""
        self._wanted: dict[int, int] = {}
        """The machine that an operation was added to, or NONE."""
        self._end_from: dict[int, int] = {}
        """Where the next operation's `max_wait` puts one off."""
        self._allowed: list[int] = shop.max_wait.tolist()
        self._spare_tries = _SPARE_TRIES + _SPARE_TRIES_AN_OPERATION * shop.operations
        self._filled = [0] * shop.operations
        """[leader]: the sizes in its load."""
        kinds: dict[object, int] = {}
        traits = zip(shop.open_times, shop.start_times, shop.capacity.tolist(), strict=True)
        self._kind = [kinds.setdefault(own, len(kinds)) for own in traits]
        """[machine]: a number that it shares with those of the same calendars and capacity."""
        self._staffing = Staffing(shop.resources, self.slots)
        self._need_lists = shop.resources.need_lists
        self._has_skills = [any(len(need.providers) > 1 for need in own.needs) for own in self._need_lists]
        self._tied, self._unlimited, self._capacity = shop.tied.data, shop.unlimited.data, shop.capacity.data
        self._setup, self._needs, self._size = shop.setup.data, shop.needs.data, shop.size.data

    @classmethod
    def restored(cls, shop: Shop, decisions: Decisions) -> "FloorBuilder":
        """With every operation as a sound plan has it."""
        builder, times = cls(shop), times_of(shop, decisions)
        loads: dict[int, list[int]] = {}
        for operation, leader in zip(
            decisions.order.tolist(), times.leader[decisions.order].tolist(), strict=True
        ):
            loads.setdefault(leader, []).append(operation)
        run = by_load(times.leader, shop.duration[times.choice]).tolist()
        unbroken = by_load(times.leader, shop.unbroken.astype(np.int64)).tolist()
        slots = np.column_stack(
            [times.start, times.end, times.changeover_start, times.changeover_end]
        ).tolist()
        choice, changeover, demands = times.choice.tolist(), times.changeover.tolist(), times.demands(shop)
        for leader, load in loads.items():
            start_time = shop.start_times[builder._machine[choice[leader]]]
            work = Work(demands[leader], start_time, run[leader], bool(unbroken[leader]), changeover[leader])
            builder.commit(
                load, [choice[one] for one in load], Offer(Slot(*slots[leader]), work, times.uses[leader])
            )
        builder.order = decisions.order.tolist()
        return builder

    def add(self, operation: int, machine: int = NONE) -> None:
        """If that breaks its `max_wait`, the operations that were added just before it are put off."""
        self._wanted[operation] = machine
        self._add_soonest(operation)
        if self._tied[operation] and self._overrun(operation) > 0:
            first = operation
            while (
                operation - first < _LONGEST_CHAIN
                and self._tied[first]
                and first - 1 in self._before
                and self._is_among_last(first - 1, operation)
            ):
                first -= 1
            if first < operation:
                self._put_off(first, operation)

    def place(self, operation: int, choice: int, not_before: int = 0) -> None:
        self.place_load([operation], [choice], not_before)

    def place_load(
        self,
        operations: list[int],
        choices: list[int],
        not_before: int = 0,
        *,
        uses: Sequence[int] = (),
        changeover_start: int | None = None,
        free: int = 0,
    ) -> None:
        """Operations that `can_share` an oven, or one alone.

        It keeps the `uses` that are not NONE, and the changeover's start, as far as the rules allow. The
        machine is taken to be busy at least until `free`.
        """
        machine = self._machine[choices[0]]
        free = max(free, self._free[machine])
        offer = self._offer(operations, choices, not_before, free, ENDLESS, uses)
        offer = offer or self._offer(operations, choices, not_before, free, ENDLESS, ())
        if offer is None:
            raise PastCalendar(operations[0], machine)
        if (
            changeover_start is not None
            and offer.work.demand.changeover
            and free <= changeover_start < offer.slot.changeover_start
        ):
            offer = offer._replace(slot=self.slots.changeover_at(offer.work, offer.slot, changeover_start))
        self.commit(operations, choices, offer)

    def can_share(self, operations: list[int], choices: list[int]) -> bool:
        """Whether they could be one load, by their families, sizes and runs."""
        machine = self._machine[choices[0]]
        if sum(self._size[one] for one in operations) > self._capacity[machine]:
            return False
        is_alike = len({self._family[one] for one in operations}) == 1
        return is_alike and self._work(operations, choices, self._first_uses(operations, choices)).is_possible

    def deciding(self, operations: list[int], choices: list[int]) -> tuple[list[int], list[int]]:
        """The few of a load, with their choices, that decide its run, its set-up and its resources."""
        figures = [
            (self._duration[choice], self._setup[choice], self._unbroken[operation] * self._duration[choice])
            for operation, choice in zip(operations, choices, strict=True)
        ]
        places = sorted({0, *(column.index(max(column)) for column in zip(*figures, strict=True))})
        return [operations[place] for place in places], [choices[place] for place in places]

    def has_tools(self, operation: int, choice: int, moment: int) -> bool:
        if self.stocked_from([operation]) > moment:
            return False
        profiles = self.slots.profiles
        return all(
            any(profiles[one].has(moment, quantity) for one in providers)
            for providers, quantity, during in self.shop.resources.need_lists[self._needs[choice]].needs
            if during & RUN
        )

    def hold(self, machine: int, until: int) -> None:
        if not self._unlimited[machine] and until > self._free[machine]:
            self._free[machine] = until

    def commit(self, operations: list[int], choices: list[int], offer: Offer) -> None:
        leader, machine = operations[0], self._machine[choices[0]]
        for operation, choice in zip(operations, choices, strict=True):
            self._enter(operation, choice, operations, offer.uses, offer.slot.end)
        self.work[leader], self.changeover[leader] = offer.work, offer.work.changeover
        self.occupy(leader, offer.slot)
        if not self._unlimited[machine]:
            self._free[machine], self._last[machine] = offer.slot.end, leader
            self.family[machine], self.row[machine] = self._family[leader], self._row[choices[0]]

    def staffed(self, work: Work, choice: int, given: Sequence[int], ready: int) -> Offer | None:
        """The earliest slot for the rest of reported work, with resources for the needs that have none."""
        return self._staffed(
            [],
            work,
            choice,
            self.shop.resources.need_lists[self._needs[choice]].uses,
            given,
            ready,
            0,
            ENDLESS,
        )

    def _enter(self, operation: int, choice: int, load: list[int], uses: tuple[int, ...], end: int) -> None:
        self.order.append(operation)
        self.choice[operation], self.load[operation], self.uses[operation] = choice, load, uses
        self.changeover[operation], self.job_end[self._job_of[operation]] = 0, end
        self._filled[load[0]] += self._size[operation]

    def _add_soonest(self, operation: int) -> None:
        """On the choice that ends soonest, with a penalty on its changeover."""
        candidates = self._candidates(operation)
        best, chosen, lowest, tried = None, NONE, 2 * ENDLESS, set()
        for least, changeover, free, choice in candidates:
            if least >= lowest or (best and len(tried) >= _CHOICES_TRIED):
                break
            if changeover == NONE:
                best, chosen = None, choice
                break
            machine, penalty = self._machine[choice], CHANGEOVER_PENALTY * changeover
            # Of choices that differ only in when their machines are free, the first is the best.
            kind = (self._kind[machine], self._needs[choice], self._duration[choice], changeover)
            if kind not in tried:
                tried.add(kind)
                if offer := self._offer([operation], [choice], 0, free, lowest - penalty, ()):
                    best, chosen, lowest = offer, choice, offer.slot.end + penalty
        if chosen == NONE:
            raise PastCalendar(operation, self._machine[candidates[0][-1]])
        machine = self._machine[chosen]
        self._before[operation] = _Station(
            self._free[machine], self.family[machine], self.row[machine], self._last[machine]
        )
        if best:
            self.commit([operation], [chosen], best)
        else:
            leader = self._last[machine]
            self.load[leader].append(operation)
            self._enter(operation, chosen, self.load[leader], self.uses[leader], self.end[leader])
            self.take(operation, self.slot[leader])

    def _candidates(self, operation: int) -> list[tuple[int, int, int, int]]:
        """Each choice behind a floor under its score, its changeover and when it is free, the best first.

        The changeover is NONE where it can join an oven's last load.
        """
        machines, frees, durations, families = self._machine, self._free, self._duration, self.family
        first, last = self._first_choice[operation], self._first_choice[operation + 1]
        if (wanted := self._wanted[operation]) != NONE:
            first, last = (
                bisect_left(machines, wanted, first, last),
                bisect_right(machines, wanted, first, last),
            )
        ready, end_from, family = (
            self.ready(operation),
            self._end_from.get(operation, 0),
            self._family[operation],
        )
        cells, rows, columns, setups = self._cells, self.row, self._column, self._setup
        candidates = []
        for choice in range(first, last):
            machine = machines[choice]
            free = frees[machine]
            if families[machine] != family:
                changeover = cells[rows[machine] + columns[choice]] + setups[choice]
            elif free > ready and self._capacity[machine] and self._can_join(operation, choice):
                candidates.append((free, NONE, 0, choice))
                continue
            else:
                changeover = self._stay[choice] + setups[choice]
            # This loop is the hand rules' hottest, and `max` would double its time.
            start = free + changeover
            end = (start if start > ready else ready) + durations[choice]
            end = end if end > end_from else end_from
            candidates.append((end + CHANGEOVER_PENALTY * changeover, changeover, free, choice))
        candidates.sort()
        return candidates

    def _can_join(self, operation: int, choice: int) -> bool:
        """Whether it fits into the oven's last load, and changes nothing of that."""
        machine = self._machine[choice]
        leader = self._last[machine]
        if leader == NONE or self._family[leader] != self._family[operation]:
            return False
        if self._size[operation] + self._filled[leader] > self._capacity[machine]:
            return False
        load, work, (start, end, *_) = self.load[leader], self.work[leader], self.slot[leader]
        return (
            self._duration[choice] <= work.run
            and any(self._setup[choice] <= self._setup[self.choice[one]] for one in load)
            and (not self._unbroken[operation] or end - start == work.run)
            and end >= self._end_from.get(operation, 0)
            and start >= self.start_from(operation, machine, work, self.arrivals(operation))
            and start >= self.stocked_from([operation])
        )

    def _changeover(self, operation: int, choice: int) -> int:
        """By the machine's table alone."""
        machine = self._machine[choice]
        stays = self.family[machine] == self._family[operation]
        length: int = self._stay[choice] if stays else self._cells[self.row[machine] + self._column[choice]]
        return length

    def _first_uses(self, operations: list[int], choices: list[int]) -> tuple[int, ...]:
        """Those of the longest unbroken run, which asks most of them."""
        choice = choices[0]
        if len(choices) > 1:
            choice = max(
                zip(operations, choices, strict=True),
                key=lambda pair: self._unbroken[pair[0]] * self._duration[pair[1]],
            )[1]
        return self.shop.resources.need_lists[self._needs[choice]].uses

    def _work(self, operations: list[int], choices: list[int], uses: tuple[int, ...]) -> Work:
        shop, operation, choice = self.shop, operations[0], choices[0]
        machine = self._machine[choice]
        run, setup, unbroken = self._duration[choice], self._setup[choice], self._unbroken[operation]
        if len(choices) > 1:
            run, setup = (max(column[one] for one in choices) for column in (self._duration, self._setup))
            unbroken = any(self._unbroken[one] for one in operations)
        demand = shop.resources.demand(
            shop.open_times[machine], shop.start_times[machine], self._needs[choice], uses
        )
        return Work(
            demand,
            shop.start_times[machine],
            run,
            bool(unbroken),
            self._changeover(operation, choice) + setup,
        )

    def _offer(
        self,
        operations: list[int],
        choices: list[int],
        ready: int,
        free: int,
        before: int,
        given: Sequence[int],
    ) -> Offer | None:
        uses = self._first_uses(operations, choices)
        ready = max(ready, self.stocked_from(operations))
        return self._staffed(
            operations, self._work(operations, choices, uses), choices[0], uses, given, ready, free, before
        )

    def _staffed(
        self,
        operations: list[int],
        work: Work,
        choice: int,
        uses: tuple[int, ...],
        given: Sequence[int],
        ready: int,
        free: int,
        before: int,
    ) -> Offer | None:
        """The slot that ends soonest, if that is `before`.

        `work` has these `uses`, which can work together.
        """
        number, time = self._needs[choice], self.shop.open_times[self._machine[choice]]
        arrivals = [self.arrivals(one) for one in operations]
        starts: dict[OpenTime, int] = {}

        def offers(chosen: tuple[int, ...], before: int) -> Offer | None:
            own = work
            if chosen is not uses:
                own = Work(self.shop.resources.demand(time, work.start_time, number, chosen), *work[1:])
            if not own.is_possible:
                return None
            try:
                if (start := starts.get(own.demand.run_time)) is None:
                    start = starts[own.demand.run_time] = self._start_from(operations, choice, own, arrivals)
                slot = self.slots.earliest(own, max(start, ready), free, before)
            except PastTheLimit:
                return None
            return slot and Offer(slot, own, chosen)

        if not self._has_skills[number]:
            return offers(uses, before)
        needs = NeedList(self._need_lists[number].needs, uses)
        return self._staffing.best(offers, needs, given, time, free, before)

    def _start_from(self, operations: list[int], choice: int, work: Work, arrivals: list[list[int]]) -> int:
        start = -ENDLESS
        for operation, batches in zip(operations, arrivals, strict=True):
            start = max(start, self.start_from(operation, self._machine[choice], work, batches))
            if operation in self._end_from:
                start = max(start, start_to_end_at(work, self._end_from[operation]))
        return start

    def _overrun(self, operation: int) -> int:
        return self.start[operation] - self.end[operation - 1] - self._allowed[operation]

    def _is_among_last(self, operation: int, last: int) -> bool:
        return self.order[operation - last - 1] == operation

    def _take_back(self) -> None:
        operation = self.order.pop()
        machine, load = self._machine[self.choice[operation]], self.load[operation]
        self._filled[load[0]] -= self._size[operation]
        if len(load) > 1:
            self.give_back(load.pop())
        else:
            self.vacate(operation)
        self._free[machine], self.family[machine], self.row[machine], self._last[machine] = self._before[
            operation
        ]

    def _put_off(self, first: int, last: int) -> None:
        """Puts off a chain until its waits hold.

        Failing that, the last wait gets the least overrun that it met.
        """
        chain, depth = range(first, last + 1), len(self.order) - (last - first + 1)
        known = {one: self._end_from[one] for one in chain if one in self._end_from}
        for is_final in (False, True):
            least = self._try_putting_off(first, last)
            if least is None:
                return
            while len(self.order) > depth:
                self._take_back()
            for operation in chain:
                self._end_from.pop(operation, None)
            self._end_from |= known
            self._allowed[last] = ENDLESS if is_final else self._allowed[last] + least
            for operation in chain:
                self._add_soonest(operation)

    def _try_putting_off(self, first: int, last: int) -> int | None:
        """None if it worked, and otherwise the least overrun of the last wait."""
        operation, least = last, ENDLESS // 4
        length = last - first + 1
        tries = min(_TRIES_A_WAIT * length**2, max(self._spare_tries, _FEW_TRIES * length))
        for _ in range(tries):
            if operation > first and (overrun := self._overrun(operation)) > 0:
                least = min(least, overrun) if operation == last else least
                self._end_from[operation - 1] = self.end[operation - 1] + overrun
                self._take_back()
                self._take_back()
                operation -= 1
            elif operation == last:
                return None
            else:
                operation += 1
            try:
                self._add_soonest(operation)
            except PastCalendar:
                break
        self._spare_tries -= tries
        return least


def start_to_end_at(work: Work, moment: int) -> int:
    """The earliest start from which the run ends at this moment or later."""
    time = work.demand.run_time
    return time.moment_of(max(0, time.open_before(moment - 1) + 1 - work.run))
