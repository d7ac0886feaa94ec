"""The operations that have a slot so far, and what they hold and ask of the others."""

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.plant.floor import batches
from solvers.plant.floor.plans import Times
from solvers.plant.floor.profiles import Stock
from solvers.plant.floor.slots import Slot, Slots, Work
from solvers.plant.floor.terms import Terms
from solvers.plant.rules.builder import ScheduleBuilder
from solvers.plant.rules.open_time import FOREVER
from solvers.plant.rules.resources import Holds
from solvers.plant.rules.shop import NONE, Shop


class Placed(ScheduleBuilder):
    """Unless they say otherwise, its lists are by operation."""

    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self.slots = Slots(shop)
        self.stock = [*map(Stock, shop.stock)]
        self.slot = [Slot(0, 0)] * shop.operations
        """Of a leader, like `work`. That of reported work is only the time in which it holds resources."""
        self.work: dict[int, Work] = {}
        self.load: dict[int, list[int]] = {}
        """The operations that start with it on an oven, their leader first; or itself alone."""
        self.uses: list[tuple[int, ...]] = [()] * shop.operations
        self.ended = [0] * shop.operations
        """The latest end of it and the operations before it in its job."""
        self.left: dict[int, list[int]] = {}
        """For reported work: when each of its transfer batches leaves."""
        self._not_before, self._batches = shop.not_before.data, shop.batches.data

    def ready(self, operation: int) -> int:
        """The earliest that it could start, whatever its choice. With batches, when the first arrives."""
        arrivals = self.arrivals(operation)
        return max(self._moment_from(operation), arrivals[0] if arrivals else -FOREVER)

    def arrivals(self, operation: int) -> list[int]:
        """When each batch from the operation before it is there, after the wait.

        Empty if none is before it.
        """
        if operation == self._first_operation[self._job_of[operation]]:
            return self.shop.arrivals.get(operation, [])
        before, wait = operation - 1, self._wait[operation]
        if self._batches[operation] == 1 or self.shop.capacity[self._machine[self.choice[before]]]:
            return [self.ended[before] + wait]
        left = self.left.get(before)
        if left is None:
            work = self.work[before]
            edges = batches.leaving_edges(self.shop, operation, work.run)
            left = batches.done_by(work.demand.run_time, self.start[before], edges)
        return [moment + wait for moment in (*left[:-1], self.ended[before])]

    def start_from(self, operation: int, machine: int, work: Work, arrivals: list[int]) -> int:
        """The earliest that its job allows. With batches, it is late enough never to run dry."""
        moment = self._moment_from(operation)
        if len(arrivals) < 2 or self.shop.capacity[machine]:
            return max(moment, arrivals[-1]) if arrivals else moment
        time, edges = work.demand.run_time, batches.beginning_edges(self.shop, operation, work.run)
        begun = max(time.open_before(arrival) - edge for arrival, edge in zip(arrivals, edges, strict=True))
        return max(moment, time.moment_of(begun))

    def stocked_from(self, operations: list[int]) -> int:
        """The first moment at which there is material for them."""
        if not self.stock:
            return 0
        return max(
            [0, *(self.stock[one].enough_from(quantity) for one, quantity in self._consumed(operations))]
        )

    def occupy(self, leader: int, slot: Slot) -> None:
        """Give a load this slot, with its resources and materials."""
        self.slot[leader] = slot
        self.slots.hold(self.work[leader].demand, slot)
        for operation in self.load[leader]:
            self.take(operation, slot)

    def take(self, operation: int, slot: Slot) -> None:
        self.start[operation], self.end[operation], self.ended[operation] = slot.start, slot.end, slot.end
        for material, quantity in self.shop.consumes[operation]:
            self.stock[material].add(slot.start, -quantity)

    def vacate(self, leader: int) -> None:
        """Give back a load's resources and materials. Its times stay known."""
        self.slots.hold(self.work[leader].demand, self.slot[leader], -1)
        for operation in self.load[leader]:
            self.give_back(operation)

    def give_back(self, operation: int) -> None:
        for material, quantity in self.shop.consumes[operation]:
            self.stock[material].add(self.start[operation], quantity)

    def times(self) -> Times:
        """Of an operation that has no slot yet, they mean nothing."""
        own = range(self.shop.operations)
        leader = np.array([self.load[one][0] if one in self.load else one for one in own], np.int64)
        slots = np.array(self.slot, np.int64).reshape(-1, 4)
        choice, start, end, changeover = np.array(
            [self.choice, self.start, self.end, self.changeover], np.int64
        )
        edges = (np.where(changeover > 0, column, NONE) for column in slots.T[2:])
        return Times(
            choice,
            start,
            end,
            changeover,
            next(edges),
            next(edges),
            slots[leader, 0],
            leader,
            list(self.uses),
        )

    def plan(self) -> Plan:
        return self.times().decisions(self.shop, np.array(self.order, np.int64)).plan(self.shop)

    def terms(self, job_end: Ints) -> Terms:
        choice, start, end = np.array([self.choice, self.start, self.end], np.int64)
        return Terms.of(self.shop, choice, start, end, job_end)

    def value(self) -> int:
        self.job_end = [self.ended[first - 1] for first in self.shop.first_operation[1:].tolist()]
        return super().value() + self.terms(np.array(self.job_end, np.int64)).value(self.shop)

    def _moment_from(self, operation: int) -> int:
        """By its fixed moments and its parts."""
        moment: int = self._not_before[operation] or -FOREVER
        for part in self.shop.parts.get(operation, ()):
            moment = max(moment, self.ended[self._first_operation[part + 1] - 1] + self._wait[operation])
        return moment

    def _consumed(self, operations: list[int]) -> Holds:
        if len(operations) == 1:
            return self.shop.consumes[operations[0]]
        total: dict[int, int] = {}
        for material, quantity in (pair for one in operations for pair in self.shop.consumes[one]):
            total[material] = total.get(material, 0) + quantity
        return tuple(total.items())
