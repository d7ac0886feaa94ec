"""The priority rule of `construction/`, with every operation placed as the general search places it."""

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.random import seeded
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at, put
from solvers.core.search.shared_state import NO_VALUE
from solvers.plant.rules.shop import NONE
from solvers.plant.search.construction.queues import (
    NEVER,
    Dispatcher,
    Priorities,
    Rule,
    drop_placed,
    enqueue,
    first_turn,
    make_dispatcher,
    most_pressing,
    next_job,
    reset,
)
from solvers.plant.search.floor.board import SOONEST, Board
from solvers.plant.search.floor.calendars import OTHER_SET, begin_set, open_from
from solvers.plant.search.floor.editing import begin_trial, set_position
from solvers.plant.search.floor.lists import unlink
from solvers.plant.search.floor.model import Model
from solvers.plant.search.floor.ovens import can_join
from solvers.plant.search.floor.packing import Packing
from solvers.plant.search.floor.placing import place_block
from solvers.plant.search.floor.profiles import hold
from solvers.plant.search.floor.readiness import ready_for
from solvers.plant.search.floor.walk import best_pair, keep_if_best, work_of

_SECOND_LOOKS = 4
"""How many operations may turn out to lack their resources, before the next is placed all the same."""


class FloorRule:
    """It builds forwards, so its values leave earliness out."""

    def __init__(self, packing: Packing) -> None:
        self._packing, self._shop = packing, packing.shop
        jobs = packing.model.jobs.copy()
        jobs["earliness"] = 0
        self._plant = packing.model._replace(jobs=jobs)
        self._board, self._dispatcher = (
            packing.board(seeded(0)),
            make_dispatcher(self._shop, self._shop.operations),
        )

    def begin(self, rule: Rule, priorities: Priorities) -> None:
        shop, board, dispatcher = self._shop, self._board, self._dispatcher
        self._rule, own = rule, self._plant.operations[: shop.operations]
        self._packing.clear(board)
        board.best["value"], board.state["aversion"] = NO_VALUE, rule.aversion
        board.state["cost_ticks"] = rule.aversion * self._packing.cost_ticks
        reset(dispatcher, priorities, shop)
        dispatcher.stations["end"] = shop.free_from
        dispatcher.progress["waiting"] = own["first_later"] - own["first_earlier"] + own["is_first"]

    def build(self, most_work: int) -> float:
        return _build(self._plant, self._board, self._dispatcher, self._rule, most_work)

    @property
    def value(self) -> int | None:
        is_done = self._dispatcher.state["placed"][0] == len(self._packing.blocks)
        return int(self._board.best["value"][0]) if is_done else None

    def decisions(self) -> tuple[Ints, Ints]:
        return best_pair(self._board, self._shop.operations)


@helper
def _arrive(plant: Model, board: Board, dispatcher: Dispatcher, block: int) -> None:
    """One thing less that the block waits for. With transfer batches, its moment is only a guess."""
    progress, own = item(dispatcher.progress, block), item(plant.operations, block)
    progress.waiting -= 1
    if not progress.waiting:
        ready = ready_for(plant, board, block, own.batches > 1)[0]
        if own.batches > 1 and not own.is_first:
            before, length = item(board.nodes, block - 1), item(dispatcher.tasks, block).shortest
            first_batch = before.start + (before.end - before.start) // own.batches
            ready = max(ready, max(first_batch, before.end - length + length // own.batches) + own.wait)
        enqueue(plant, dispatcher, block, ready)


@helper
def _mate(plant: Model, board: Board, dispatcher: Dispatcher, operation: int) -> int:
    """The waiting operation that is due first of those that can join this one's oven load, or NONE."""
    load = item(board.nodes, operation)
    station, capacity = item(dispatcher.stations, load.machine), item(plant.machines, load.machine).capacity
    found = NONE
    for place in range(station.first_queued, station.first_queued + station.queued if capacity else 0):
        choice = item(plant.choices, at(dispatcher.queues, place))
        task, own = item(dispatcher.tasks, choice.operation), item(plant.operations, choice.operation)
        can = not task.is_placed and task.ready <= load.start and can_join(load, own, choice, capacity)
        if can and (found == NONE or task.due < item(dispatcher.tasks, found).due):
            found = choice.operation
    return found


@helper
def _note_placed(plant: Model, board: Board, dispatcher: Dispatcher, block: int) -> None:
    state, own = item(dispatcher.state, 0), item(plant.operations, block)
    item(dispatcher.tasks, block).is_placed = 1
    state.placed += 1
    for operation in range(block, own.block_last + 1):
        node = item(board.nodes, operation)
        item(board.state, 0).sums += node.cost
        if not item(plant.machines, node.machine).unlimited:
            station = item(dispatcher.stations, node.machine)
            station.end, station.family, station.row = node.end, node.family, node.row
            station.turn = max(station.turn, node.end)
    if item(plant.operations, own.block_last).is_last:
        state.finished += 1
        put(board.ends, own.job, item(board.nodes, own.block_last).end)
        state.makespan = max(state.makespan, item(board.nodes, own.block_last).end)
    for place in range(own.first_later, own.links_end):
        _arrive(plant, board, dispatcher, at(plant.links, place))


@kernel
def _build(plant: Model, board: Board, dispatcher: Dispatcher, rule: Rule, most_work: int) -> float:
    """Go on until all is placed, which sets the board's best, or the work is done. Returns the work."""
    state, stations = item(dispatcher.state, 0), dispatcher.stations
    work, looks, block = 0.0, 0, NONE
    while state.placed < len(board.entries) and (work < most_work or looks or block != NONE):
        while state.admitted < min(len(plant.jobs), state.finished + rule.in_hand):
            _arrive(plant, board, dispatcher, item(plant.jobs, next_job(dispatcher, rule)).first_operation)
            state.admitted += 1
        turn = NEVER
        if block == NONE:
            machine = first_turn(dispatcher)
            station = item(stations, machine)
            work += 0.02 + 0.001 * (len(stations) + 2 * station.queued)
            turn = drop_placed(plant, dispatcher, station)
            if turn != NEVER:
                begin_set(board.sets, OTHER_SET, item(plant.machines, machine).calendar)
                turn = open_from(plant, board.sets, OTHER_SET, max(turn, station.end))[0]
            if turn > station.turn:
                station.turn = turn
                continue
            block = most_pressing(plant, dispatcher, rule, station)
            work += 0.006 * station.queued
        begin_trial(board)
        item(board.entries, state.placed).block = block
        set_position(plant, board, state.placed)
        place_block(plant, board, block, True)
        work += work_of(board) + 0.01 * item(plant.operations, block).choices
        task, begins = item(dispatcher.tasks, block), item(board.nodes, block).changeover_start
        if begins > max(task.ready, turn) and looks < _SECOND_LOOKS:
            # It cannot begin when its machine could, so other work may be more pressing.
            for operation in range(item(plant.operations, block).block_last, block - 1, -1):
                hold(plant, board, operation, -1)
                unlink(plant, board, operation)
                item(board.nodes, operation).choice = SOONEST
            task.ready, looks, block = begins, looks + 1, NONE
            continue
        _note_placed(plant, board, dispatcher, block)
        looks, block = 0, _mate(plant, board, dispatcher, block)
    if state.placed == len(board.entries):
        keep_if_best(plant, board)
    return work
