"""With no planner, each free machine takes the waiting work that is due first."""

from bisect import bisect_left
from heapq import heappop, heappush

import numpy as np

from solvers.plant.floor.builder import FloorBuilder, builder_for
from solvers.plant.hand_rules.dispatch import dispatch
from solvers.plant.rules.builder import PastCalendar, ScheduleBuilder
from solvers.plant.rules.open_time import FOREVER, PastTheLimit
from solvers.plant.rules.precedence import inherited
from solvers.plant.rules.shop import NONE, Shop

_LOOKED_AT = 8
"""How far down its queue a machine looks for work whose tools and materials are free."""
_LOOKED_AT_FOR_LOADS = 40


def earliest_due_date(shop: Shop) -> ScheduleBuilder:
    """Under `same_order` no job can pass another, so it is `dispatch`.

    So it is if it would outlast a calendar.
    """
    if shop.same_order or not shop.operations:
        return dispatch(shop)
    try:
        return _Simulation(shop).run()
    except (PastCalendar, PastTheLimit):
        return dispatch(shop)


class _Simulation:
    """Operations that longest waits tie together are taken as one *chain*, which goes by its first."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self._builder = shop, builder_for(shop)
        self._is_basic, self._has_tools = shop.is_basic, bool(shop.available or shop.stock)
        self._machine, self._first_choice = shop.machine.data, shop.first_choice.data
        due = np.array(inherited(shop.predecessors, shop.due.tolist()))[shop.job_of]
        self._rank: list[int] = np.argsort(np.lexsort((shop.shortest, due))).tolist()
        """[operation]: by due date, and then the shorter first."""
        self._tied: list[bool] = [*shop.tied.tolist(), False]
        self._is_first = np.isin(np.arange(shop.operations + 1), shop.first_operation).tolist()
        chain = np.maximum.accumulate(np.where(shop.tied, 0, np.arange(shop.operations))).tolist()
        self._missing = [int(not first) for first in self._is_first]
        """[chain]: how many things it still waits for."""
        self._assemblies: dict[int, list[int]] = {}
        for operation, parts in shop.parts.items():
            self._missing[chain[operation]] += len(parts)
            for part in parts:
                self._assemblies.setdefault(int(shop.first_operation[part + 1]) - 1, []).append(
                    chain[operation]
                )
        self._queue_of, self._queues_of = _queues(shop)
        self._waiting: list[list[tuple[int, int]]] = [[] for _ in range(max(self._queue_of) + 1)]
        self._idle: list[list[int]] = [[] for _ in self._waiting]
        for machine, queue in enumerate(self._queue_of):
            self._idle[queue].append(machine)
        self._arrivals: list[tuple[int, int]] = []
        self._turns: list[tuple[int, int]] = []

    def run(self) -> ScheduleBuilder:
        arrivals, turns = self._arrivals, self._turns
        for first in self._shop.first_operation[:-1].tolist():
            if not self._missing[first]:
                heappush(arrivals, (self._builder.ready(first), first))
        while arrivals or turns:
            if arrivals and (not turns or arrivals[0][0] <= turns[0][0]):
                self._arrive(*heappop(arrivals))
            else:
                self._take_turn(*heappop(turns))
        return self._builder

    def _arrive(self, moment: int, operation: int) -> None:
        for queue in self._queues_of[operation]:
            heappush(self._waiting[queue], (self._rank[operation], operation))
            if self._idle[queue]:
                self._call(heappop(self._idle[queue]), moment)

    def _call(self, machine: int, moment: int) -> None:
        """Its next turn is when it is free and open."""
        time, moment = self._shop.open_times[machine], max(moment, self._builder.free_from(machine))
        try:
            moment = moment if time.always else time.next_open(moment)
        except PastTheLimit:
            moment = FOREVER
        heappush(self._turns, (moment, machine))

    def _take_turn(self, moment: int, machine: int) -> None:
        builder, queue = self._builder, self._queue_of[machine]
        if builder.free_from(machine) > moment:
            # A chain has taken it meanwhile, so an idle twin stands in.
            if self._idle[queue]:
                self._call(heappop(self._idle[queue]), moment)
        elif (operation := self._pick(machine, moment)) == NONE:
            heappush(self._idle[queue], machine)
            return
        elif self._is_basic:
            builder.place(operation, self._choice(operation, machine))
            self._go_on(operation)
        else:
            for first in self._start(operation, machine):
                self._go_on(first)
        self._call(machine, moment)

    def _next_waiting(self, machine: int) -> int:
        waiting, choice = self._waiting[self._queue_of[machine]], self._builder.choice
        while waiting:
            if choice[operation := heappop(waiting)[1]] == NONE:
                return operation
        return NONE

    def _put_back(self, operations: list[int], machine: int) -> None:
        for operation in operations:
            heappush(self._waiting[self._queue_of[machine]], (self._rank[operation], operation))

    def _choice(self, operation: int, machine: int) -> int:
        return bisect_left(
            self._machine, machine, self._first_choice[operation], self._first_choice[operation + 1]
        )

    def _pick(self, machine: int, moment: int) -> int:
        """The first by due date that has its tools, or else the first."""
        if not self._has_tools:
            return self._next_waiting(machine)
        passed: list[int] = []
        while len(passed) < _LOOKED_AT and (operation := self._next_waiting(machine)) != NONE:
            if self._builder.has_tools(operation, self._choice(operation, machine), moment):
                self._put_back(passed, machine)
                return operation
            passed.append(operation)
        self._put_back(passed[1:], machine)
        return passed[0] if passed else NONE

    def _start(self, operation: int, machine: int) -> list[int]:
        """Starts it, on an oven with all that wait and fit. Returns what it started."""
        builder = self._builder
        if (
            not (isinstance(builder, FloorBuilder) and self._shop.capacity[machine])
            or self._tied[operation + 1]
        ):
            builder.add(operation, machine)
            return [operation]
        load, choices = self._load(builder, operation, machine)
        builder.place_load(load, choices)
        return load

    def _load(self, builder: FloorBuilder, leader: int, machine: int) -> tuple[list[int], list[int]]:
        """It and the waiting operations that fit in beside it, with their choices."""
        shop, passed = self._shop, list[int]()
        load, choices = [leader], [self._choice(leader, machine)]
        deciding = [*load], [*choices]
        room, consuming = int(shop.capacity[machine] - shop.size[leader]), [leader]
        stocked = max(builder.stocked_from(load), builder.free_from(machine))
        family, size = shop.family.data, shop.size.data
        while room and len(passed) < _LOOKED_AT_FOR_LOADS and (other := self._next_waiting(machine)) != NONE:
            if family[other] == family[leader] and size[other] <= room and not self._tied[other + 1]:
                choice = self._choice(other, machine)
                larger = builder.deciding([*deciding[0], other], [*deciding[1], choice])
                has_stock = not shop.consumes[other] or builder.stocked_from([*consuming, other]) <= stocked
                if has_stock and builder.can_share(*larger):
                    load.append(other)
                    choices.append(choice)
                    consuming += [other] * bool(shop.consumes[other])
                    deciding, room = larger, room - size[other]
                    continue
            passed.append(other)
        self._put_back(passed, machine)
        return load, choices

    def _go_on(self, operation: int) -> None:
        """Places the rest of its chain, and sends on what waited for that."""
        while self._tied[operation + 1]:
            operation += 1
            self._builder.add(operation)
        for chain in (
            self._assemblies.get(operation, ()) if self._is_first[operation + 1] else [operation + 1]
        ):
            self._missing[chain] -= 1
            if not self._missing[chain]:
                heappush(self._arrivals, (self._builder.ready(chain), chain))


def _queues(shop: Shop) -> tuple[list[int], list[list[int]]]:
    """Machines share a queue if they have the same operations and open time: each one's, and each
    operation's.
    """
    by_machine = np.argsort(shop.machine, kind="stable")
    lists = np.split(
        shop.operation_of[by_machine], np.searchsorted(shop.machine[by_machine], np.arange(1, shop.machines))
    )
    numbers: dict[object, int] = {}
    queues_of: list[list[int]] = [[] for _ in range(shop.operations)]
    queue_of = []
    for machine, own in enumerate(lists):
        key = own.tobytes(), shop.open_times[machine], int(shop.free_from[machine])
        if key not in numbers:
            numbers[key] = len(numbers)
            for operation in dict.fromkeys(own.tolist()):
                queues_of[operation].append(numbers[key])
        queue_of.append(numbers[key])
    return queue_of, queues_of
