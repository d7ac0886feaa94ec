"""Puts a new operation ahead of planned work, and moves that work later as far as it must."""

from bisect import bisect_left
from collections import defaultdict
from heapq import heappop, heappush

from solvers.plant.floor.staffing import Offer
from solvers.plant.promising.board import Board
from solvers.plant.promising.slack import Slack
from solvers.plant.rules.resources import ENDLESS
from solvers.plant.rules.shop import NONE

_MOST_STEPS = 25_000
"""For one question: how many slots are worked out in pushing. After that, new work uses only gaps."""
_OPERATIONS_A_STEP = 50
"""So many operations take as long to sort as one slot takes to find."""


class Pushing:
    """Loads move in the order of their starts, so each machine and each resource keeps its order."""

    def __init__(self, board: Board) -> None:
        self._board, self.slack = board, Slack(board)
        self._planned = set(board.order)
        self.steps_left = _MOST_STEPS
        self.first_lifted = NONE
        """In the last try: the first load that had to give way on a resource."""
        self._start: list[int] = []
        self._users = defaultdict[int, list[tuple[int, int]]](list)
        """By resource: the planned loads that hold it, each behind its start."""
        self._pending: list[tuple[int, int]] = []

    def prepare(self) -> None:
        """Once for each new operation, since the one before may have moved work."""
        board = self._board
        self._start = list(board.start)
        self.steps_left -= len(self._start) // _OPERATIONS_A_STEP
        self._users.clear()
        for leader in self.slack.latest_start if board.shop.available else ():
            for resource in set(board.uses[leader]):
                self._users[resource].append((board.start[leader], leader))
        for own in self._users.values():
            own.sort()

    def insert(
        self, operation: int, choice: int, place: int, ready: int, before: int, *, is_try: bool
    ) -> bool:
        """At a place in its machine's list, to end `before`. If it fails, the caller must undo the board."""
        board, machine = self._board, self._board.shop.machine.item(choice)
        own = board.lists[machine]
        previous, self._pending = own[place - 1] if place else NONE, []
        ready = max(ready, board.free_after(machine, previous))
        if place < len(own):
            self._lift(own[place])
        mark = len(self._pending)
        offer = self._offer(previous, [operation], [choice], ready, (ready, NONE), [])
        lifted = [one for _, one in sorted(self._pending) if not mark or one != own[place]]
        self.first_lifted = lifted[0] if lifted else NONE
        if offer is None or offer.slot.end >= before:
            return False
        board.insert(operation, choice, offer, place)
        last = NONE
        while self._pending:
            leader = heappop(self._pending)[1]
            if (is_try and self.steps_left <= 0) or (leader != last and not self._refit(leader)):
                return False
            last = leader
        return True

    def _refit(self, leader: int) -> bool:
        board = self._board
        if leader not in board.lifted and self._still_fits(leader):
            return True
        load, old, previous = board.load[leader], board.slot[leader], board.previous[leader]
        board.lift(leader)
        choices = [board.choice[one] for one in load]
        offer = self._offer(
            previous, load, choices, old.start, (self._start[leader], leader), board.kept_uses(leader)
        )
        if offer is None:
            return False
        board.move(leader, board.with_changeover_as_in(old, leader, offer))
        if offer.slot.start == old.start:
            return True
        waiting = (one for operation in load for one in self.slack.waiting.get(operation, ()))
        for later in (board.following[leader], *waiting):
            if later in board.load:
                heappush(self._pending, (self._start[later], board.load[later][0]))
        # A new operation that is placed has its date already.
        return self._planned.issuperset(load) and self.slack.allows(leader)

    def _still_fits(self, leader: int) -> bool:
        board, machine = self._board, self._board.machine_of(leader)
        if board.free_after(machine, board.previous[leader]) > board.first_moment(leader):
            return False
        work, start = board.work[leader], board.start[leader]
        return all(
            board.start_from(one, machine, work, board.arrivals(one)) <= start for one in board.load[leader]
        )

    def _offer(
        self,
        previous: int,
        load: list[int],
        choices: list[int],
        ready: int,
        rank: tuple[int, int],
        given: list[int],
    ) -> Offer | None:
        """The earliest slot once the loads behind this `rank` have let go of its resources."""
        board, shop = self._board, self._board.shop
        needs = shop.resources.need_lists[shop.needs[choices[0]]].needs
        pairs = zip(needs, given or [NONE] * len(needs), strict=True)
        wanted = {one for need, own in pairs for one in (need.providers if own == NONE else [own])}
        run, free = shop.duration.item(choices[0]), board.free_after(shop.machine.item(choices[0]), previous)
        since = max(ready, free, *map(board.ready, load))
        until = since + run
        while True:
            self.steps_left -= 1
            for resource in sorted(wanted):
                self._lift_users(resource, rank, since, until)
            offer = board.offer_after(previous, load, choices, ready, ENDLESS, given)
            if offer is None or offer.slot.end <= until or not wanted:
                return offer
            until = min(offer.slot.end, 2 * until - since)

    def _lift_users(self, resource: int, rank: tuple[int, int], since: int, until: int) -> None:
        """Those that are in the way between two moments, and that may start after them."""
        board, users = self._board, self._users[resource]
        for place in range(bisect_left(users, rank), len(users)):
            leader = users[place][1]
            if board.first_moment(leader) >= until:
                return
            if leader != rank[1] and board.end[leader] > since and self.slack.latest_start[leader] > since:
                self._lift(leader)

    def _lift(self, leader: int) -> None:
        if leader not in self._board.lifted:
            self._board.lift(leader)
            heappush(self._pending, (self._start[leader], leader))
