"""A plan whose operations can be put anywhere on their machines, moved, and put back as they were."""

from collections.abc import Callable, Sequence
from functools import partial

from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.floor.slots import Slot
from solvers.plant.floor.staffing import Offer
from solvers.plant.replanning.fixed_floor import given_uses
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.resources import RUN
from solvers.plant.rules.shop import NONE, Shop


class Board(FloorBuilder):
    """A load goes by the number of its leader, and an operation that is on no oven is a load of its own."""

    def __init__(self, shop: Shop, rows: list[Row]) -> None:
        """The rows are a sound plan of some of the shop's jobs, by start."""
        super().__init__(shop)
        self.lists: list[list[int]] = [[] for _ in range(shop.machines)]
        """[machine]: its loads in running order. That of an unlimited machine stays empty."""
        self.previous: dict[int, int] = {}
        self.following: dict[int, int] = {}
        self.lifted: set[int] = set()
        """The loads that hold no resources for the moment."""
        self._changeovers: dict[int, tuple[Slot, list[int]]] = {}
        self._undoing: list[Callable[[], object]] = []
        loads: dict[tuple[int, int], list[Row]] = {}
        for row in rows:
            key = (row.machine, row.start) if self._capacity[row.machine] else (NONE, row.operation)
            loads.setdefault(key, []).append(row)
        for load in loads.values():
            self._restore(load)

    def machine_of(self, operation: int) -> int:
        machine: int = self._machine[self.choice[operation]]
        return machine

    def first_moment(self, leader: int) -> int:
        slot = self.slot[leader]
        return slot.start if slot.changeover_start == NONE else slot.changeover_start

    def free_after(self, machine: int, previous: int) -> int:
        return self.shop.free_from.item(machine) if previous == NONE else self.end[previous]

    def start_to_end_at(self, choice: int, moment: int) -> int:
        """The earliest start from which it ends at this moment or later, by its machine's open time."""
        time = self.shop.open_times[self._machine[choice]]
        begun = time.open_before(moment - 1) + 1 - self._duration[choice]
        return time.moment_of(begun) if moment and begun > 0 else 0

    def offer_after(
        self,
        previous: int,
        operations: list[int],
        choices: list[int],
        ready: int,
        before: int,
        given: Sequence[int] = (),
    ) -> Offer | None:
        """The earliest slot behind a load, or NONE, that ends `before`. It looks at no material."""
        machine = self._machine[choices[0]]
        self._mount(machine, previous)
        uses = self._first_uses(operations, choices)
        work, free = self._work(operations, choices, uses), self.free_after(machine, previous)
        return self._staffed(operations, work, choices[0], uses, given, ready, free, before)

    def kept_uses(self, leader: int) -> list[int]:
        """Its resources, but NONE for those of a changeover that it did not have."""
        needs = self._need_lists[self._needs[self.choice[leader]]].needs
        pairs = zip(needs, self.uses[leader], strict=True)
        return [one if need.during & RUN or self.changeover[leader] else NONE for need, one in pairs]

    def can_join(self, operation: int, choice: int, leader: int) -> bool:
        """Whether it fits into an oven's load, and changes nothing of that."""
        self._last[self._machine[choice]] = leader
        return self._can_join(operation, choice)

    @property
    def mark(self) -> int:
        return len(self._undoing)

    def undo(self, mark: int) -> None:
        """All that was done since `mark` had this value."""
        while len(self._undoing) > mark:
            self._undoing.pop()()

    def lift(self, leader: int) -> None:
        if leader not in self.lifted:
            self._hold(leader, -1)
            self._undoing.append(partial(self._hold, leader, 1))

    def move(self, leader: int, offer: Offer) -> None:
        """A load that is lifted."""
        old = Offer(self.slot[leader], self.work[leader], self.uses[leader])
        self._set(leader, offer)
        self._hold(leader, 1)
        self._undoing += [partial(self._set, leader, old), partial(self._hold, leader, -1)]

    def lift_changeover(self, leader: int) -> None:
        """Its run keeps its resources, but its changeover lets go, since that is about to be another."""
        self._changeovers[leader] = self.slot[leader], self.kept_uses(leader)
        self.lift(leader)
        self.move(leader, Offer(Slot(*self.slot[leader][:2]), self.work[leader], self.uses[leader]))

    def refit_changeover(self, leader: int) -> bool:
        """After `lift_changeover`: whether the one that it now needs fits before its start."""
        (old, given), load, previous = self._changeovers[leader], self.load[leader], self.previous[leader]
        self.lift(leader)
        offer = self.offer_after(
            previous, load, [self.choice[one] for one in load], old.start, old.end + 1, given
        )
        if offer:
            self.move(leader, self.with_changeover_as_in(old, leader, offer))
        return offer is not None

    def with_changeover_as_in(self, old: Slot, leader: int, offer: Offer) -> Offer:
        """If it has not moved, a load keeps the changeover that it had, as far as that still holds."""
        is_alike = offer.slot.start == old.start and offer.work.changeover == self.changeover[leader]
        if is_alike and old.changeover_start >= self.free_after(
            self.machine_of(leader), self.previous[leader]
        ):
            return offer._replace(slot=self.slots.changeover_at(offer.work, offer.slot, old.changeover_start))
        return offer

    def insert(self, operation: int, choice: int, offer: Offer, place: int) -> None:
        """At this place in its machine's list."""
        self.commit([operation], [choice], offer)
        self._link(operation, place)
        self._undoing.append(partial(self._remove, operation))

    def join(self, operation: int, choice: int, leader: int) -> None:
        self.load[leader].append(operation)
        self._enter(operation, choice, self.load[leader], self.uses[leader], self.end[leader])
        self.take(operation, self.slot[leader])
        self._undoing.append(partial(self._remove, operation))

    def _restore(self, load: list[Row]) -> None:
        operations, choices = [row.operation for row in load], [row.choice for row in load]
        usual, given = self._first_uses(operations, choices), given_uses(load)
        uses = tuple(first if own == NONE else own for own, first in zip(given, usual, strict=True))
        work, start = self._work(operations, choices, uses), load[0].start
        time, edges = work.demand.run_time, (NONE, NONE)
        if work.changeover:
            changing = work.demand.changeover_time
            begun = max(NONE if row.changeover_start is None else row.changeover_start for row in load)
            edges = changing.run(changing.open_before(begun), work.changeover, False)[:2]
        slot = Slot(start, time.run(time.open_before(start), work.run, False)[1], *edges)
        self.commit(operations, choices, Offer(slot, work, uses))
        self._link(operations[0], len(self.lists[load[0].machine]))

    def _mount(self, machine: int, previous: int) -> None:
        if previous == NONE:
            self.family[machine], self.row[machine] = (
                self.shop.first_family.item(machine),
                self.shop.first_row.item(machine),
            )
        else:
            self.family[machine], self.row[machine] = self._family[previous], self._row[self.choice[previous]]

    def _link(self, leader: int, place: int) -> None:
        machine = self.machine_of(leader)
        self.previous[leader] = self.following[leader] = NONE
        if not self._unlimited[machine]:
            own = self.lists[machine]
            self._chain(own[place - 1] if place else NONE, leader)
            self._chain(leader, own[place] if place < len(own) else NONE)
            own.insert(place, leader)

    def _chain(self, earlier: int, later: int) -> None:
        self.following[earlier], self.previous[later] = later, earlier

    def _remove(self, operation: int) -> None:
        leader = self.load[operation][0]
        if leader != operation:
            self.give_back(self.load[leader].pop())
        else:
            self.vacate(leader)
            if not self._unlimited[machine := self.machine_of(leader)]:
                self.lists[machine].remove(leader)
                self._chain(self.previous[leader], self.following[leader])
        self._filled[leader] -= self._size[operation]
        self.choice[operation] = NONE
        del self.load[operation]
        self.order.pop()

    def _hold(self, leader: int, sign: int) -> None:
        self.slots.hold(self.work[leader].demand, self.slot[leader], sign)
        (self.lifted.discard if sign > 0 else self.lifted.add)(leader)

    def _set(self, leader: int, offer: Offer) -> None:
        self.slot[leader], self.work[leader], self.changeover[leader] = (
            offer.slot,
            offer.work,
            offer.work.changeover,
        )
        for operation in self.load[leader]:
            self.give_back(operation)
            self.take(operation, offer.slot)
            self.uses[operation] = offer.uses
