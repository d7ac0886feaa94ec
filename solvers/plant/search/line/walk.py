"""The annealing loop over a line, with all rules and terms.

Past the jobs that a move changes, the machines' flows forecast what the rest will cost, so most bad moves are
given up there. The forecast is too low rather than too high, unless calendars blur it, and a move is only
ever accepted on its exact cost.
"""

import math

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at, put
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.rules.shop import Shop
from solvers.plant.search.blur import make_blur
from solvers.plant.search.guide import Guide, allowance
from solvers.plant.search.line.moves import draw_move
from solvers.plant.search.line.positions import Positions, copy_mark, find_flows, make_positions, time_job
from solvers.plant.search.packing import Packed
from solvers.plant.search.timing import whole_value

_MOVE_WORK, _OPERATION_WORK = 0.25, 0.008
_STALE_MOVES = 4
"""The flows are found again after this many accepted moves."""
_MARGIN = 1.0
"""A move is given up once its forecast passes the allowance by this many temperatures."""
_COOLEST = 0.05


class LineWalk:
    def __init__(self, shop: Shop, plant: Packed, random: Random) -> None:
        self._shop, self._plant = shop, plant
        self._targets: tuple[int, int] | None = None
        self._width = 0
        self.line = make_positions(shop, plant, random)
        self.best = self.line.best[0]

    def load(self, order: Ints, choice: Ints) -> None:
        """The order must have each job's operations in a row."""
        jobs = self._shop.job_of[order]
        self.line.sequence[:] = self.line.trial[:] = jobs[np.append(True, jobs[1:] != jobs[:-1])]
        self.best["value"], self._targets = NO_VALUE, None
        self.advance(Guide(0, 0, 0.0, 0.0), 0)

    def advance(self, guide: Guide, work: int) -> tuple[float, int]:
        is_new, self._targets = self._targets != guide[:2], guide[:2]
        if guide.blur != self._width:
            machines, is_new, self._width = self._shop.machines, True, guide.blur
            done = self.line.stations["done"][-2 * machines : -machines]
            self.line = self.line._replace(blur=make_blur(self._plant, done, guide.blur))
        return _advance(self._plant, self.line, guide, is_new, work)

    def best_decisions(self) -> tuple[Ints, Ints]:
        return self._shop.operations_of(self.line.best_sequence), np.arange(self._shop.operations)


@helper
def _forecast(plant: Packed, line: Positions, mark: int) -> tuple[float, bool]:
    """What the trial's machines add to the line from a mark on, and whether they are as before."""
    machines = len(plant.machines)
    added, differences = 0.0, 0
    for machine in range(machines):
        old = item(line.stations, mark * machines + machine)
        new = item(line.stations, (len(line.totals) - 1) * machines + machine)
        added += old.flow * (new.done - old.done)
        differences |= (
            (new.done ^ old.done) | (new.family ^ old.family) | (new.last_with_row ^ old.last_with_row)
        )
    return added, differences == 0


@helper
def _time(plant: Packed, line: Positions, guide: Guide, low: int, high: int, most: float) -> tuple[bool, int]:
    """Whether the trial adds at most so much to the guide, and the position that it was timed up to.

    With no limit, it is timed to the end and takes the place of the sequence.
    """
    count, keep = len(line.sequence), most == math.inf
    mark, trial = low // line.stride, item(line.totals, len(line.totals) - 1)
    position = mark * line.stride
    copy_mark(plant, line, mark, len(line.totals) - 1)
    part_moved = False
    while True:
        for _ in range(min(line.stride, count - position)):
            number = at(line.trial, position)
            job, own = item(plant.jobs, number), item(line.jobs, number)
            end = time_job(plant, line, guide, number, keep)
            part_moved |= job.first_assembly < job.first_earlier and end != own.end
            if keep:
                put(line.sequence, position, number)
                own.position = position
                own.end = end
            position += 1
        mark += 1
        old = item(line.totals, mark)
        if keep:
            copy_mark(plant, line, len(line.totals) - 1, mark)
            if position == count:
                return True, position
        elif position > high or position == count:
            added = trial.cost - old.cost + guide.busy * (trial.changeover - old.changeover)
            rest, is_same = _forecast(plant, line, mark)
            if position == count or (is_same and not part_moved):
                return added <= most and trial.makespan < plant.beyond, position
            if added + rest > most + _MARGIN * guide.temperature:
                return False, position


@helper
def _local(line: Positions, guide: Guide, position: int) -> Guide:
    """Further down the line a delay holds up fewer jobs, so there the same heat would be too much."""
    whole = item(line.totals, 0).flow
    share = max(item(line.totals, position // line.stride).flow / whole, _COOLEST) if whole > 0 else 1.0
    return Guide(
        guide.makespan, guide.max_tardiness, share * guide.temperature, share * guide.busy, guide.blur
    )


@helper
def _keep_if_best(plant: Packed, line: Positions) -> None:
    best, end = item(line.best, 0), item(line.totals, len(line.totals) - 2)
    value = whole_value(plant, end.sums, end.makespan, end.max_tardiness)
    if value < best.value and end.makespan < plant.beyond:
        best.value = value
        best.makespan = end.makespan
        best.max_tardiness = end.max_tardiness
        for position in range(len(line.sequence)):
            put(line.best_sequence, position, at(line.sequence, position))


@kernel
def _advance(plant: Packed, line: Positions, guide: Guide, is_new: bool, most_work: int) -> tuple[float, int]:
    """`is_new` says that the sequence or the targets are. Returns the work and the number of moves."""
    state, each = item(line.state, 0), _OPERATION_WORK * len(plant.operations) / len(line.sequence)
    work, moves = 0.0, 0
    low = high = 0
    accepted = is_new
    state.stale += _STALE_MOVES * is_new
    while accepted or work < most_work:
        allowed = True
        if not accepted:
            low, high, allowed = draw_move(plant, line)
            work += _MOVE_WORK
            moves += 1
        passes, reached = False, high
        if allowed:
            local = _local(line, guide, low)
            most = math.inf if accepted else allowance(local, line.random)
            passes, reached = _time(plant, line, local, low, high, most)
            work += each * (reached - low)
        if accepted:
            _keep_if_best(plant, line)
            state.stale += 1
            if state.stale >= _STALE_MOVES:
                find_flows(plant, line, guide)
                work += each * len(line.sequence) / 2
                state.stale = 0
        elif not passes:
            for position in range(low, reached):
                put(line.trial, position, at(line.sequence, position))
                item(line.jobs, at(line.sequence, position)).trial_end = item(
                    line.jobs, at(line.sequence, position)
                ).end
        accepted = passes and not accepted
    return work, moves
