"""Gives an operation or an oven load its earliest slot, once its choices are made.

On a machine it goes behind those before it. On a resource it may fill a gap.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np

from solvers.plant.floor.placed import Placed
from solvers.plant.floor.plans import Decisions, by_load, times_of
from solvers.plant.floor.slots import Slot, Work
from solvers.plant.floor.staffing import Offer, Staffing
from solvers.plant.rules.builder import PastCalendar
from solvers.plant.rules.open_time import OpenTime, PastTheLimit
from solvers.plant.rules.resources import ENDLESS, RUN, NeedList
from solvers.plant.rules.shop import NONE, Shop


class LoadBuilder(Placed):
    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self._last = [NONE] * shop.machines
        """[machine]: the leader of its last load."""
        self._end_from: dict[int, int] = {}
        """Where the next operation's `max_wait` puts one off."""
        self._filled = [0] * shop.operations
        """[leader]: the sizes in its load."""
        self._staffing = Staffing(shop.resources, self.slots)
        self._need_lists = shop.resources.need_lists
        self._has_skills = [any(len(need.providers) > 1 for need in own.needs) for own in self._need_lists]
        self._tied, self._unlimited, self._capacity = shop.tied.data, shop.unlimited.data, shop.capacity.data
        self._setup, self._needs, self._size = shop.setup.data, shop.needs.data, shop.size.data

    @classmethod
    def restored(cls, shop: Shop, decisions: Decisions) -> Self:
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


def start_to_end_at(work: Work, moment: int) -> int:
    """The earliest start from which the run ends at this moment or later."""
    time = work.demand.run_time
    return time.moment_of(max(0, time.open_before(moment - 1) + 1 - work.run))
