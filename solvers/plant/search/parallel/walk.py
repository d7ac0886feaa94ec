"""The annealing loop over the machines' lists.

A stretch that stays on its machine only shifts, and its cost rises at least by its slope for each tick. That
prices a move in a few steps. Only one that passes is timed in full.
"""

import math

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random, below
from solvers.core.kernels.records import Record, copy, item
from solvers.core.kernels.vectors import put
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.rules.shop import NONE, Shop, ranges
from solvers.plant.search.blur import SHARP, blurred_finish, make_blur
from solvers.plant.search.guide import Guide, allowance, guide_cost
from solvers.plant.search.packing import Packed
from solvers.plant.search.parallel.lists import Lists, empty_lists, fill, move_to, time_list, time_stop
from solvers.plant.search.parallel.moves import drawn_move, scanned_move
from solvers.plant.search.timing import choice_on, whole_value

_MOVE_WORK, _TRY_WORK, _STOP_WORK = 0.15, 0.015, 0.02
_SCANS = 14
"""Of 16 moves. A scan knows nothing of changes, so there are half as many where those count."""
_UNPRICED = 16
"""Calendars and changes make the quick price unsure, so one move in this many is timed whatever it says."""


class ParallelWalk:
    def __init__(self, shop: Shop, plant: Packed, random: Random) -> None:
        self._shop, self._plant, self._random = shop, plant, random
        self._targets, self._blur = (0, 0), 0
        self.lists = empty_lists(shop, plant, np.zeros(shop.machines, np.int64), random)
        self.best = self.lists.best[0]
        self._scans = (_SCANS // 2 if shop.costs.changes else _SCANS) if self.lists.near else 0

    def load(self, order: Ints, choice: Ints) -> None:
        machine = self._shop.machine[choice[order]]
        counts = np.bincount(machine, minlength=self._shop.machines)
        if (counts >= self.lists.lists["limit"] - self.lists.lists["head"]).any():
            self.lists = empty_lists(self._shop, self._plant, counts, self._random)
            self.best = self.lists.best[0]
        lists = self.lists.lists
        lists["last"] = lists["head"] + counts
        fill(self._plant, self.lists, self._stops(), choice[order[np.argsort(machine, kind="stable")]])
        self.lists, self._blur = self.lists._replace(blur=SHARP), 0
        self.best["value"] = NO_VALUE
        _time_all(self._plant, self.lists, Guide(*self._targets, 0.0, 0.0))

    def advance(self, guide: Guide, work: int) -> tuple[float, int]:
        if self._blur != guide.blur:
            done = self.lists.stops["done"][self.lists.lists["last"]]
            self.lists = self.lists._replace(blur=make_blur(self._plant, done, guide.blur))
        if (self._targets, self._blur) != (guide[:2], guide.blur):
            self._targets, self._blur = guide[:2], guide.blur
            _time_all(self._plant, self.lists, guide)
        spent, moves = _advance(self._plant, self.lists, guide, self._scans, work)
        if self.lists.blur.each:
            # Moves on blurred calendars leave the true figures behind.
            _time_all(self._plant, self.lists, guide)
            spent += 2 * _STOP_WORK * self._shop.jobs
        return spent, moves

    def best_decisions(self) -> tuple[Ints, Ints]:
        order, choice = self.lists.best_plan
        return order, choice

    def _stops(self) -> Ints:
        lists = self.lists.lists
        return ranges(lists["head"].astype(np.int64) + 1, lists["last"].astype(np.int64) + 1)


@helper
def _keep_if_best(plant: Packed, lists: Lists) -> None:
    sums = makespan = max_tardiness = 0
    for own in lists.lists:
        last = item(lists.stops, own.last)
        sums += last.sums
        makespan = max(makespan, last.end)
        max_tardiness = max(max_tardiness, last.max_tardiness)
    best, value = item(lists.best, 0), whole_value(plant, sums, makespan, max_tardiness)
    if value < best.value and makespan < plant.beyond:
        best.value = value
        best.makespan = makespan
        best.max_tardiness = max_tardiness
        count = 0
        for own in lists.lists:
            for place in range(own.head + 1, own.last + 1):
                stop = item(lists.stops, place)
                put(lists.best_plan, count, stop.operation)
                put(lists.best_plan, len(lists.places) + stop.operation, stop.choice)
                count += 1


@kernel
def _time_all(plant: Packed, lists: Lists, guide: Guide) -> None:
    for machine in range(len(lists.lists)):
        own = item(lists.lists, machine)
        for place in range(own.head + 1, own.last + 1):
            move_to(plant, item(lists.stops, place), item(lists.stops, place).choice)
        time_list(plant, lists, guide, machine, own.head + 1, True)
    _keep_if_best(plant, lists)


@helper
def _total(plant: Packed, guide: Guide, last: Record) -> float:
    """A machine's share of the guide."""
    total: float = (
        last.cost + guide.busy * last.done + plant.rates.makespan * max(0, last.blurred_end - guide.makespan)
    )
    return total


@helper
def _shift_rest(plant: Packed, lists: Lists, trial: Record, machine: int, first: int, last: int) -> None:
    """The trial has just timed a stretch's first stop. Take it to the last, as if all shifted alike."""
    opening, closing = item(lists.stops, first), item(lists.stops, last)
    shift, idle = trial.done - opening.done, closing.idle - opening.idle
    if shift > 0:
        shift = max(0, shift - idle)
    trial.cost += closing.cost - opening.cost + shift * (closing.slope - opening.slope)
    done = closing.done + (0 if shift < 0 and idle else shift)
    trial.done, trial.blurred_end = blurred_finish(plant, lists.blur, machine, done - 1, 1, 0)
    trial.family = closing.family
    trial.row = closing.row
    trial.last_with_row = closing.last_with_row


@helper
def _time_rest(
    plant: Packed, lists: Lists, guide: Guide, machine: int, first: int, last: int, spare: float
) -> tuple[float, int]:
    """Like `_shift_rest`, but exact. It takes what it finds beyond that off `spare`, and ends below 0.

    Returns what is left to spare, and how many stops it timed.
    """
    trial = item(lists.trial, 0)
    done, end, cost, place = trial.done, trial.blurred_end, trial.cost, first
    while place < last and done != item(lists.stops, place).done and spare >= 0:
        place += 1
        before, old = item(lists.stops, place - 1), item(lists.stops, place)
        start = max(done + old.changeover, old.ready)
        done, end = blurred_finish(plant, lists.blur, machine, start, old.duration, old.unbroken)
        more = guide_cost(plant, guide, old, end) - guide_cost(plant, guide, old, old.blurred_end)
        cost += more
        spare -= more - (done - old.done) * (old.slope - before.slope)
    closing = item(lists.stops, last)
    trial.done, trial.blurred_end = (done, end) if place == last else (closing.done, closing.blurred_end)
    trial.cost = cost + closing.cost - item(lists.stops, first).cost
    trial.family = closing.family
    trial.row = closing.row
    trial.last_with_row = closing.last_with_row
    return spare, place - first


@helper
def _price(
    plant: Packed, lists: Lists, guide: Guide, pieces: int, exact: bool, spare: float
) -> tuple[float, float]:
    """What the move adds to the guide, and how many stops that took.

    The exact price ends as soon as it is `spare` above the quick one.
    """
    stops, trial, guest = lists.stops, item(lists.trial, 0), item(lists.trial, 1)
    added, timed = 0.0, 0.0
    each = 3 if pieces == 6 else 5
    for opening in range(0, pieces, each):
        machine = item(lists.pieces, opening).machine
        last = item(stops, item(lists.pieces, opening).end - 1)
        for number in range(opening + 1, opening + each):
            piece = item(lists.pieces, number)
            stays = piece.machine == machine
            for place in range(piece.first, piece.end):
                old = item(stops, place)
                if not stays:
                    choice = choice_on(plant, old.operation, machine)
                    if choice == NONE:
                        return math.inf, timed
                    copy(old, guest)
                    move_to(plant, guest, choice)
                time_stop(plant, lists.blur, guide, machine, last, old if stays else guest, trial)
                last = trial
                timed += 1
                # What an operation adds to the changes depends on more than the one before it.
                if stays and not (exact and plant.rates.changes and trial.last_with_row != old.last_with_row):
                    if exact:
                        spare, count = _time_rest(plant, lists, guide, machine, place, piece.end - 1, spare)
                        timed += count / 3
                    elif place + 1 < piece.end:
                        _shift_rest(plant, lists, trial, machine, place, piece.end - 1)
                    if spare < 0:
                        return math.inf, timed
                    break
        if last.blurred_end >= plant.beyond:
            return math.inf, timed
        added += _total(plant, guide, last) - _total(
            plant, guide, item(stops, item(lists.lists, machine).last)
        )
    return added, timed


@helper
def _make(plant: Packed, lists: Lists, guide: Guide, pieces: int) -> int:
    """Returns how many stops it timed."""
    each = 3 if pieces == 6 else 5
    count = split = 0
    for number in range(pieces):
        piece, machine = item(lists.pieces, number), item(lists.pieces, number - number % each).machine
        if number == each:
            split = count
        for place in range(piece.first, piece.end if number % each else 0):
            stop = item(lists.moving, count)
            copy(item(lists.stops, place), stop)
            if piece.machine != machine:
                move_to(plant, stop, choice_on(plant, stop.operation, machine))
            count += 1
    for opening in range(0, pieces, each):
        kept = item(lists.pieces, opening)
        first, end = (split, count) if opening or pieces == each else (0, split)
        for place in range(first, end):
            copy(item(lists.moving, place), item(lists.stops, kept.end + place - first))
        item(lists.lists, kept.machine).last = kept.end + end - first - 1
        time_list(plant, lists, guide, kept.machine, kept.end, not lists.blur.each)
    return count


@kernel
def _advance(plant: Packed, lists: Lists, guide: Guide, scans: int, most_work: int) -> tuple[float, int]:
    """`scans` is how many moves in 16 come from a scan. Returns the work and the number of moves."""
    work, moves = 0.0, 0
    unsure = len(plant.stretches) > 0 or plant.rates.changes > 0
    while work < most_work:
        moves += 1
        work += _MOVE_WORK
        allowed, is_scan = allowance(guide, lists.random), moves & 15 < scans
        pieces = scanned_move(plant, lists, guide, allowed) if is_scan else drawn_move(plant, lists)
        work += _TRY_WORK * item(lists.found, 0).tried * is_scan
        if not pieces:
            continue
        added = -math.inf
        for exact in range(int(is_scan or (unsure and below(lists.random, _UNPRICED) == 0)), 2):
            added, timed = _price(plant, lists, guide, pieces, exact > 0, max(0.0, allowed - added))
            work += _STOP_WORK * timed
            if added > allowed:
                break
        if added <= allowed:
            work += _STOP_WORK * (_make(plant, lists, guide, pieces) + 0.2 * len(lists.lists))
            if not lists.blur.each:
                _keep_if_best(plant, lists)
    return work, moves
