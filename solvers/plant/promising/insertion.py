"""Puts new jobs into a plan, each operation where it ends soonest."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from solvers.plant.promising.board import Board
from solvers.plant.promising.pushing import Pushing
from solvers.plant.rules.builder import PastCalendar
from solvers.plant.rules.resources import ENDLESS
from solvers.plant.rules.shop import NONE

_TRIES_FOR_WAITS = 200
"""How often a job's operations are put off so that its `max_wait`s hold."""


class _Way(NamedTuple):
    end: int
    choice: int
    place: int
    """In its machine's list."""
    ready: int
    how: str
    """In a `gap`, by a `push`, or to `join` the load at that place."""


class Insertion:
    def __init__(self, board: Board, sequence: list[int] | None, *, may_push: bool) -> None:
        """`sequence` is the one order of the planned jobs, under `same_order`."""
        self._board, self._shop, self._sequence = board, board.shop, sequence
        self._pushing = Pushing(board) if may_push else None
        self._is_prepared = False
        self._ranks: dict[int, float] = {}
        """By job: its place in the one order."""

    def add(self, job: int) -> None:
        """Raises PastCalendar."""
        board, first = self._board, self._shop.first_operation.item(job)
        for _ in self._places_in_order(job):
            mark = board.mark
            if self._add_route(job):
                return
            self._is_prepared &= board.mark == mark
            board.undo(mark)
        raise PastCalendar(first, self._shop.machine.item(self._shop.first_choice[first]))

    def _places_in_order(self, job: int) -> Iterator[None]:
        """Under `same_order`, gives the job one place after another among the jobs."""
        if self._sequence is None:
            yield
            return
        self._ranks = {one: place for place, one in enumerate(self._sequence)}
        first = max((int(self._ranks[one]) + 1 for one in self._shop.predecessors[job]), default=0)
        for place in range(first, len(self._sequence) + 1):
            self._ranks[job] = place - 0.5
            self._sequence.insert(place, job)
            yield
            del self._sequence[place]

    def _add_route(self, job: int) -> bool:
        """An operation whose `max_wait` would be broken puts off the one before it."""
        board, shop = self._board, self._shop
        first, end = shop.first_operation[job : job + 2].tolist()
        operation, tries, marks, not_before = first, _TRIES_FOR_WAITS, {}, dict[int, int]()
        while operation < end:
            marks[operation] = board.mark
            if not self._add(operation, not_before.get(operation, 0)):
                return False
            overrun = board.start[operation] - board.end[operation - 1] - shop.max_wait.item(operation)
            if not (shop.tied[operation] and overrun > 0 and tries):
                operation += 1
                continue
            operation, tries = operation - 1, tries - 1
            not_before[operation] = board.end[operation] + overrun
            if not tries:
                operation, not_before = first, {}
            board.undo(marks[operation])
            self._is_prepared = False
        return True

    def _add(self, operation: int, end_from: int) -> bool:
        """Where it ends soonest, but not before `end_from`."""
        board, shop, best = self._board, self._shop, None
        ready = max(board.ready(operation), board.stocked_from([operation]), 0)
        choices = range(*shop.first_choice[operation : operation + 2].tolist())
        readies = [max(ready, board.start_to_end_at(choice, end_from)) for choice in choices]
        for choice, own in zip(choices, readies, strict=True):
            best = self._in_a_gap(operation, choice, own, best.end if best else ENDLESS) or best
        for choice, own in zip(choices, readies, strict=True) if self._pushing else ():
            best = self._by_pushing(operation, choice, own, best.end if best else ENDLESS) or best
        if best:
            self._take(operation, best)
            self._is_prepared = False
        return best is not None

    def _in_a_gap(self, operation: int, choice: int, ready: int, before: int) -> _Way | None:
        board, machine = self._board, self._shop.machine.item(choice)
        own, run, is_oven = (
            board.lists[machine],
            self._shop.duration.item(choice),
            self._shop.capacity[machine],
        )
        for place, free in self._places(operation, machine, ready, before - run):
            following = own[place] if place < len(own) else NONE
            has_room = following == NONE or free + run <= board.start[following]
            if has_room and (way := self._tried(operation, _Way(before, choice, place, ready, "gap"))):
                return way
            can_join = (
                is_oven
                and following != NONE
                and ready <= board.start[following]
                and board.end[following] < before
            )
            if can_join and board.can_join(operation, choice, following):
                return _Way(board.end[following], choice, place, ready, "join")
        return None

    def _by_pushing(self, operation: int, choice: int, ready: int, before: int) -> _Way | None:
        board, pushing, machine = self._board, self._pushing, self._shop.machine.item(choice)
        assert pushing
        own, run = board.lists[machine], self._shop.duration.item(choice)
        for place, free in self._places(operation, machine, ready, before - run):
            latest = (
                pushing.slack.latest_start.get(own[place], board.start[own[place]])
                if place < len(own)
                else ENDLESS
            )
            while free + run <= min(latest, before - 1) and pushing.steps_left > 0:
                if not self._is_prepared:
                    pushing.prepare()
                    self._is_prepared = True
                if way := self._tried(operation, _Way(before, choice, place, free, "push")):
                    return way
                if pushing.first_lifted == NONE:
                    break
                # That load could not give way on a resource, so the next try is behind it.
                free = max(free + 1, board.end[pushing.first_lifted])
        return None

    def _places(
        self, operation: int, machine: int, ready: int, start_before: int
    ) -> Iterator[tuple[int, int]]:
        """Places in a machine's list, each with the moment before which the operation cannot start there."""
        board, job_of = self._board, self._shop.job_of.data
        own = board.lists[machine]
        places = range(bisect_right(own, ready, key=board.end.__getitem__), len(own) + 1)
        if self._sequence is not None:
            place = bisect_right(
                own, self._ranks[job_of[operation]], key=lambda one: self._ranks[job_of[one]]
            )
            places = range(place, place + 1)
        for place in places:
            free = max(ready, board.free_after(machine, own[place - 1] if place else NONE))
            if free >= start_before:
                return
            yield place, free

    def _tried(self, operation: int, way: _Way) -> _Way | None:
        """With the end that it gives, if it works and that is before the way's. The board stays as it is."""
        board, mark = self._board, self._board.mark
        found = (
            way._replace(end=board.end[operation])
            if self._take(operation, way._replace(end=way.end - 1), is_try=True)
            else None
        )
        board.undo(mark)
        return found

    def _take(self, operation: int, way: _Way, *, is_try: bool = False) -> bool:
        board, (end, choice, place, ready, how) = self._board, way
        own = board.lists[self._shop.machine.item(choice)]
        if how == "join":
            board.join(operation, choice, own[place])
            return True
        if self._pushing and how == "push":
            return self._pushing.insert(operation, choice, place, ready, end + 1, is_try=is_try)
        following = own[place] if place < len(own) else NONE
        if following != NONE:
            end = min(end, board.start[following])
            board.lift_changeover(following)
        offer = board.offer_after(own[place - 1] if place else NONE, [operation], [choice], ready, end + 1)
        if offer is None:
            return False
        board.insert(operation, choice, offer, place)
        return following == NONE or board.refit_changeover(following)
