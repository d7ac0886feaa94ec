"""Chooses where each operation goes under the floor rules, and puts work off to keep its longest waits."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from solvers.plant.floor.loads import LoadBuilder
from solvers.plant.rules.builder import CHANGEOVER_PENALTY, PastCalendar, ScheduleBuilder
from solvers.plant.rules.resources import ENDLESS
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


class FloorBuilder(LoadBuilder):
    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self._before: dict[int, _Station] = {}
        """For the operations that can be taken back."""
        self._wanted: dict[int, int] = {}
        """The machine that an operation was added to, or NONE."""
        self._allowed: list[int] = shop.max_wait.tolist()
        self._spare_tries = _SPARE_TRIES + _SPARE_TRIES_AN_OPERATION * shop.operations
        kinds: dict[object, int] = {}
        traits = zip(shop.open_times, shop.start_times, shop.capacity.tolist(), strict=True)
        self._kind = [kinds.setdefault(own, len(kinds)) for own in traits]
        """[machine]: a number that it shares with those of the same calendars and capacity."""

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
            and (not self._unbroken[operation] or end - start == work.run <= work.demand.longest)
            and end >= self._end_from.get(operation, 0)
            and start >= self.start_from(operation, machine, work, self.arrivals(operation))
            and start >= self.stocked_from([operation])
        )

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
