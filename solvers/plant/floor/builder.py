"""Gives operations their slots under the floor rules, one after another, each as early as it can be.

On a machine an operation goes behind those before it. On a resource it may fill a gap.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.plant.floor.placed import Placed
from solvers.plant.floor.plans import Decisions, by_load, times_of
from solvers.plant.floor.slots import Slot, Work
from solvers.plant.rules.builder import CHANGEOVER_PENALTY, PastCalendar, ScheduleBuilder
from solvers.plant.rules.open_time import PastTheLimit
from solvers.plant.rules.resources import ENDLESS, RUN
from solvers.plant.rules.shop import NONE, Shop

_TRIES_A_WAIT = 12
"""How often a chain of operations is put off, for each of them, before it is allowed a longer wait."""


class Offer(NamedTuple):
    """A slot that operations could have, with their resources."""

    slot: Slot
    work: Work
    uses: tuple[int, ...]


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
                self._tied[first] and first - 1 in self._before and self._is_among_last(first - 1, operation)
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

    def has_tools(self, operation: int, choice: int, moment: int) -> bool:
        if self.stocked_from([operation]) > moment:
            return False
        profiles = self.slots.profiles
        return all(
            any(profiles[one].free_from(moment, moment + 1, quantity) == moment for one in providers)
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

    def _add_soonest(self, operation: int) -> None:
        """On the choice that ends soonest, with a penalty on its changeover."""
        ready, wanted, end_from = (
            self.ready(operation),
            self._wanted[operation],
            self._end_from.get(operation, 0),
        )
        candidates = []
        for choice in range(self._first_choice[operation], self._first_choice[operation + 1]):
            machine = self._machine[choice]
            if wanted in (NONE, machine):
                if self._capacity[machine] and self._can_join(operation, choice):
                    candidates.append((self._free[machine], NONE, 0, choice))
                    continue
                changeover, free = (
                    self._changeover(operation, choice) + self._setup[choice],
                    self._free[machine],
                )
                end = max(max(ready, free + changeover) + self._duration[choice], end_from)
                candidates.append((end + CHANGEOVER_PENALTY * changeover, changeover, free, choice))
        candidates.sort()
        best, chosen, lowest, tried = None, NONE, 2 * ENDLESS, set()
        for least, changeover, free, choice in candidates:
            if least >= lowest:
                break
            if changeover == NONE:
                best, chosen = None, choice
                break
            machine, penalty = self._machine[choice], CHANGEOVER_PENALTY * changeover
            # Of choices that differ only in when their machines are free, the first is the best.
            times = self.shop.open_times[machine], self.shop.start_times[machine], self._capacity[machine]
            kind = (*times, self._needs[choice], self._duration[choice], changeover)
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

    def _can_join(self, operation: int, choice: int) -> bool:
        """Whether it fits into the oven's last load, and changes nothing of that."""
        machine = self._machine[choice]
        leader = self._last[machine]
        if leader == NONE or self._family[leader] != self._family[operation]:
            return False
        load, work, (start, end, *_) = self.load[leader], self.work[leader], self.slot[leader]
        if self._size[operation] + sum(self._size[one] for one in load) > self._capacity[machine]:
            return False
        return (
            self._duration[choice] <= work.run
            and self._setup[choice] <= max(self._setup[self.choice[one]] for one in load)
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
        """Need after need, it takes the resource with which the work ends soonest, if that is `before`."""
        shop, machine, needs = self.shop, self._machine[choice], self._needs[choice]
        arrivals = [self.arrivals(one) for one in operations]

        def offer(uses: tuple[int, ...], before: int) -> Offer | None:
            demand = shop.resources.demand(shop.open_times[machine], work.start_time, needs, uses)
            own = work if demand is work.demand else Work(demand, *work[1:])
            if not own.is_possible:
                return None
            try:
                start = ready
                for operation, batches in zip(operations, arrivals, strict=True):
                    start = max(start, self.start_from(operation, machine, own, batches))
                    if operation in self._end_from:
                        start = max(start, start_to_end_at(own, self._end_from[operation]))
                slot = self.slots.earliest(own, start, free, before)
            except PastTheLimit:
                return None
            return slot and Offer(slot, own, uses)

        if given:
            uses = tuple(first if own == NONE else own for own, first in zip(given, uses, strict=True))
        best = offer(uses, before)
        for place, (providers, quantity, during) in enumerate(shop.resources.need_lists[needs].needs):
            if (
                len(providers) == 1
                or (given and given[place] != NONE)
                or not (during & RUN or work.changeover)
            ):
                continue
            earliest = max([ready, free, *(own[0] for own in arrivals if own)])
            for resource in providers:
                if best:
                    uses, before = best.uses, best.slot.end
                if resource == uses[place] or quantity > shop.resources.count[resource]:
                    continue
                there = self.slots.profiles[resource].free_from(earliest, earliest + work.run, quantity)
                if (there if during & RUN else earliest) + work.run < before:
                    best = offer((*uses[:place], resource, *uses[place + 1 :]), before) or best
            uses = best.uses if best else uses
        return best

    def _overrun(self, operation: int) -> int:
        return self.start[operation] - self.end[operation - 1] - self._allowed[operation]

    def _is_among_last(self, operation: int, last: int) -> bool:
        return self.order[operation - last - 1] == operation

    def _take_back(self) -> None:
        operation = self.order.pop()
        machine, load = self._machine[self.choice[operation]], self.load[operation]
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
        for _ in range(_TRIES_A_WAIT * (last - first + 1) ** 2):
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
        return least


def start_to_end_at(work: Work, moment: int) -> int:
    """The earliest start from which the run ends at this moment or later."""
    time = work.demand.run_time
    return time.moment_of(max(0, time.open_before(moment - 1) + 1 - work.run))
