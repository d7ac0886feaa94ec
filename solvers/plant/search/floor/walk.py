"""The annealing loop of the general search. It sweeps along the list, and draws a move at each block."""

import math

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import Random, below
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at, put
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.floor.plans import Decisions
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.editing import begin_trial, make_steps, undo
from solvers.plant.search.floor.lists import first_head
from solvers.plant.search.floor.model import Model
from solvers.plant.search.floor.moves import Moves, draw_move
from solvers.plant.search.floor.packing import Packing
from solvers.plant.search.floor.placing import AS_GIVEN
from solvers.plant.search.floor.refreshing import refresh
from solvers.plant.search.floor.retiming import accept, retime
from solvers.plant.search.floor.shares import Shares
from solvers.plant.search.guide import Guide, allowance
from solvers.plant.search.timing import whole_value

_MOVE_WORK, _NODE_WORK, _FIT_WORK, _SCAN_WORK = 0.1, 0.06, 0.04, 0.002
_MARGIN = 1.0
"""A move is given up once its forecast passes the allowance by this many temperatures."""
_AVERSION = 1.0
_LEAD = 0.33
"""For each machine, how many temperatures the makespan's target may lead by."""


class FloorWalk:
    def __init__(self, packing: Packing, random: Random) -> None:
        self._packing, self._shop, self._plant = packing, packing.shop, packing.model
        self.board = packing.board(random)
        self.best = self.board.best[0]
        self.shares = Shares(packing)

    def load(self, order: Ints, choice: Ints) -> None:
        """From a pair as `as_decisions` reads it. The resources stay, but work starts as early as it can."""
        shop, board, operations = self._shop, self.board, self._plant.operations[: self._shop.operations]
        order, choice, start, _, uses = as_decisions(order, choice)
        self._packing.clear(board)
        nodes = board.nodes[: shop.operations]
        nodes["choice"], nodes["machine"], board.uses[:] = choice, shop.machine[choice], uses.clip(0)
        board.notes["manner"][: shop.operations] = AS_GIVEN
        is_in_oven = shop.capacity[nodes["machine"]] > 0
        is_early = (operations["is_last"] > 0) & (shop.costs.earliness[shop.job_of] > 0)
        nodes["hold"] = start * (is_early | (is_in_oven & (operations["block"] < operations["block_last"])))
        by_machine = order[np.argsort(nodes["machine"][order], kind="stable")]
        starts_alike = (np.diff(start[by_machine]) == 0) & (np.diff(nodes["machine"][by_machine]) == 0)
        nodes["joins"][by_machine[1:]] = starts_alike & is_in_oven[by_machine[1:]]
        board.entries["block"] = self._packing.block_order(order, choice)
        places = np.zeros(shop.operations, np.int64)
        places[board.entries["block"]] = np.arange(len(board.entries))
        board.notes["position"][: shop.operations] = places[operations["block"]]
        _link_in_order(self._packing, board)
        board.state["is_loading"], board.state["aversion"] = 1, _AVERSION
        board.state["cost_ticks"] = self._packing.cost_ticks
        self.best["value"] = NO_VALUE
        _advance(self._plant, board, self.shares.moves, self.shares.figures, Guide(0, 0, 1.0, 0.0), 1)

    def advance(self, guide: Guide, work: int) -> tuple[float, int]:
        if self.best["value"] == NO_VALUE:
            return work, 0
        if rate := self._plant.rates.makespan:
            lead = max(1, int(_LEAD * self._shop.machines * guide.temperature / rate))
            guide = guide._replace(makespan=max(guide.makespan, int(self.best["makespan"]) - lead))
        done = _advance(self._plant, self.board, self.shares.moves, self.shares.figures, guide, work)
        self.shares.adapt()
        return done

    def best_decisions(self) -> tuple[Ints, Ints]:
        return best_pair(self.board, self._shop.operations)


def best_pair(board: Board, operations: int) -> tuple[Ints, Ints]:
    return board.best_plan[:operations], board.best_plan[operations:]


def as_decisions(order: Ints, rest: Ints) -> Decisions:
    """Where other walks have an order and the choices, this one has an order and all its other decisions."""
    return Decisions(order, *np.split(rest, len(order) * np.arange(1, 4)))


def _link_in_order(packing: Packing, board: Board) -> None:
    shop, nodes = packing.shop, board.nodes
    machine = nodes["machine"][: shop.operations].astype(np.int64)
    rows = np.lexsort((board.notes["position"][: shop.operations], machine))
    is_first = (np.diff(machine[rows], prepend=NONE) != 0) | shop.unlimited[machine[rows]]
    nodes["previous"][rows] = previous = np.where(is_first, shop.operations + machine[rows], np.roll(rows, 1))
    nodes["next"][previous] = np.where(shop.unlimited[machine[rows]], NONE, rows)
    nodes["is_linked"][rows] = 1


@helper
def save_plan(plant: Model, board: Board) -> None:
    count, plan, place = first_head(plant), board.best_plan, 0
    for position in range(len(board.entries)):
        block = item(board.entries, position).block
        for operation in range(block, item(plant.operations, block).block_last + 1):
            node = item(board.nodes, operation)
            put(plan, place, operation)
            put(plan, count + operation, node.choice)
            put(plan, 2 * count + operation, node.start)
            put(plan, 3 * count + operation, node.changeover_start if node.changeover else NONE)
            place += 1
    for place in range(len(board.uses)):
        put(plan, 4 * count + place, at(board.uses, place))


@helper
def keep_if_best(plant: Model, board: Board) -> bool:
    best, sums = item(board.best, 0), item(board.state, 0).sums
    if whole_value(plant, sums, 0, 0) >= best.value:
        return False
    makespan = max_tardiness = 0
    for job in range(len(board.ends)):
        makespan = max(makespan, at(board.ends, job))
        max_tardiness = max(max_tardiness, at(board.ends, job) - item(plant.jobs, job).due)
    value = whole_value(plant, sums, makespan, max_tardiness)
    if value >= best.value or makespan >= plant.beyond:
        return False
    best.value, best.makespan, best.max_tardiness = value, makespan, max_tardiness
    save_plan(plant, board)
    return True


@helper
def work_of(board: Board) -> float:
    state = item(board.state, 0)
    work: float = (
        _MOVE_WORK + _NODE_WORK * state.touched + _FIT_WORK * state.fits + _SCAN_WORK * state.scanned
    )
    return work


@helper
def _next_operation(plant: Model, board: Board) -> int:
    """One of the block in focus. Those whose delay costs nothing are often passed over."""
    state = item(board.state, 0)
    operation = 0
    for _ in range(1 + below(board.random, 3)):
        block = item(board.entries, min(state.focus, len(board.entries) - 1)).block
        operation = block + below(board.random, item(plant.operations, block).block_last - block + 1)
        state.focus += 1
        if item(board.notes, operation).passed:
            break
    return operation


@kernel
def _advance(
    plant: Model, board: Board, moves: Moves, figures: Floats, guide: Guide, most_work: int
) -> tuple[float, int]:
    """Returns the work and the number of moves. `figures` gets each kind's work and gain."""
    state = item(board.state, 0)
    work, count = 0.0, 0
    while work < most_work:
        begin_trial(board)
        kind, allowed = 0, math.inf
        if state.is_loading:
            state.first, state.until, state.focus = 0, len(board.entries), len(board.entries)
            for position in range(len(board.entries)):
                item(board.notes, item(board.entries, position).block).marked = state.trial
        elif state.focus >= len(board.entries):
            refresh(plant, board, guide)
            state.focus = 0
            work += work_of(board)
            continue
        else:
            kind = draw_move(plant, board, moves, _next_operation(plant, board))
            if kind == NONE:
                work += _MOVE_WORK
                continue
            make_steps(plant, board)
            allowed = allowance(guide, board.random)
        first = state.first
        added, sums, reached = retime(plant, board, guide, allowed + _MARGIN * guide.temperature)
        spent = work_of(board) + _SCAN_WORK * (reached - first)
        if added <= allowed:
            accept(plant, board, guide, first, reached)
            state.sums += sums
            work += 0.004 * len(board.nodes) * keep_if_best(plant, board)
        else:
            undo(plant, board, first)
        if state.is_loading:
            state.is_loading = 0
            return spent, 0
        figures[0, kind] += spent
        figures[1, kind] += min(-added / guide.temperature, 3.0) if added < 0 else 0.0
        work += spent
        count += 1
    return work, count
