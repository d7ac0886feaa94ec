"""Draws a move around an operation, as steps. Most keep near in time, and keep a family's batch together."""

from typing import NamedTuple

from solvers.core.arrays import Floats
from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import below, uniform
from solvers.core.kernels.records import Record, item
from solvers.core.kernels.vectors import at
from solvers.plant.rules.shop import NONE
from solvers.plant.search.floor.board import KEEP, SOONEST, Board
from solvers.plant.search.floor.lists import first_head, last_before
from solvers.plant.search.floor.model import Model
from solvers.plant.search.guide import mostly_small
from solvers.plant.search.timing import choice_on

SHIFT, EXCHANGE, JOIN, GO_BACK, OVERTAKE, REORDER, SHIFT_JOB, EXCHANGE_JOBS, RESOURCE, HOLD, TOGGLE = range(
    11
)

_LONGEST_BATCH = 12
_FURTHEST = 24


class Moves(NamedTuple):
    edges: Floats
    """[kind]: where its share ends, on a scale from 0 to 1."""
    reach: int
    """About how many blocks of the list are under way at once."""
    length: int
    """A usual operation's, in ticks."""


@helper
def _step(board: Board, operation: int, choice: int, anchor: int, position: int) -> Record:
    """If the move is full, its last step is replaced."""
    state = item(board.state, 0)
    state.steps = min(state.steps + 1, len(board.steps))
    step = item(board.steps, state.steps - 1)
    step.operation, step.choice, step.anchor, step.position = operation, choice, anchor, position
    step.hold, step.joins, step.loose, step.use = KEEP, KEEP, 0, NONE
    return step


@helper
def _sign(board: Board) -> int:
    return 2 * below(board.random, 2) - 1


@helper
def _way_on(plant: Model, board: Board, operation: int, machine: int) -> int:
    """A choice on the machine, or NONE. Of several, the quicker of two that are drawn."""
    own, first = item(plant.operations, operation), choice_on(plant, operation, machine)
    if first == NONE:
        return NONE
    end = first + 1
    while first > own.first_choice and item(plant.choices, first - 1).machine == machine:
        first -= 1
    while end < own.first_choice + own.choices and item(plant.choices, end).machine == machine:
        end += 1
    if end - first == 1:
        return first
    one, other = first + below(board.random, end - first), first + below(board.random, end - first)
    return one if item(plant.choices, one).duration < item(plant.choices, other).duration else other


@helper
def _walk(plant: Model, board: Board, number: int, distance: int) -> int:
    """So many nodes on along the machine, or back, as far as its list goes."""
    for _ in range(abs(distance)):
        other = item(board.nodes, number).next if distance > 0 else item(board.nodes, number).previous
        if other == NONE or (distance < 0 and number >= first_head(plant)):
            break
        number = other
    return number


@helper
def _batch_edge(plant: Model, board: Board, operation: int, forwards: bool) -> int:
    """The last, or first, of its family's run on a machine with changeovers, or of its oven load."""
    node = item(board.nodes, operation)
    machine = item(plant.machines, node.machine)
    for _ in range(_LONGEST_BATCH if machine.has_batches else 0):
        other = item(board.nodes, operation).next if forwards else item(board.nodes, operation).previous
        if other == NONE or other >= first_head(plant) or item(board.nodes, other).family != node.family:
            break
        if machine.capacity and item(board.nodes, other).start != node.start:
            break
        operation = other
    return operation


@helper
def _run_around(plant: Model, board: Board, operation: int) -> tuple[int, int]:
    """The first and the last that move with it: often none, often its whole batch, and sometimes one side."""
    draw = below(board.random, 8)
    first = _batch_edge(plant, board, operation, False) if draw < 4 else operation
    return first, _batch_edge(plant, board, operation, True) if 0 < draw < 5 else operation


@helper
def _relative(plant: Model, board: Board, operation: int) -> int:
    """An operation of the same family and work centre, the nearest in the list of a few; or NONE."""
    first, end = plant.by_family[1, operation], plant.by_family[2, operation]
    position, found, distance = item(board.notes, operation).position, NONE, len(board.entries)
    for _ in range(mostly_small(board.random, min(end - first, 24))):
        other = plant.by_family[0, first + below(board.random, end - first)]
        if other != operation and abs(item(board.notes, other).position - position) < distance:
            found, distance = other, abs(item(board.notes, other).position - position)
    return found


@helper
def _is_held_back(plant: Model, operation: int) -> bool:
    own = item(plant.operations, operation)
    is_held: bool = own.is_last and item(plant.jobs, own.job).earliness > 0
    return is_held


@helper
def _pull_earlier(plant: Model, board: Board, number: int, ticks: int) -> None:
    """Lowers the holds of a node and of those that run right before it."""
    for _ in range(_LONGEST_BATCH):
        node = item(board.nodes, number)
        if number >= first_head(plant) or not _is_held_back(plant, number) or ticks <= 0:
            break
        _step(board, number, KEEP, NONE, NONE).hold = node.start - ticks
        ticks -= node.changeover_start - item(board.nodes, node.previous).end
        number = node.previous


@helper
def _add_run(
    plant: Model, board: Board, first: int, last: int, machine: int, anchor: int, joins: int
) -> bool:
    """Puts a run of operations right behind a node. False if the machine cannot do one of them."""
    operation = first
    while True:
        node = item(board.nodes, operation)
        choice = int(node.choice) if node.machine == machine else _way_on(plant, board, operation, machine)
        if choice == NONE or anchor == operation:
            return False
        step = _step(board, operation, choice, anchor, NONE)
        step.joins = joins if operation == first else KEEP
        if _is_held_back(plant, operation):
            # It takes the gap's beginning or its end, or keeps its own time.
            following, draw = item(board.nodes, anchor).next, below(board.random, 3)
            if draw == 0:
                step.hold = item(board.nodes, anchor).end
            elif draw == 1 and following != NONE:
                step.hold = item(board.nodes, following).changeover_start - (node.end - node.start)
        if operation == last:
            return True
        anchor, operation = operation, node.next


@helper
def _move_run(plant: Model, board: Board, operation: int, kind: int) -> bool:
    """To another place on one of its machines, alone or in exchange for what is there."""
    nodes, random, own = board.nodes, board.random, item(plant.operations, operation)
    first, last = _run_around(plant, board, operation)
    home, behind = item(nodes, operation).machine, item(nodes, first).previous
    other_first = other_last = NONE
    other, joins = _relative(plant, board, operation) if kind == JOIN else NONE, 0
    if kind == GO_BACK:
        first, machine = operation, own.old_machine
        if machine == NONE:
            return False
        anchor = first_head(plant) + machine if own.old_previous == NONE else own.old_previous
        if item(plant.machines, machine).capacity or (
            own.old_previous != NONE and item(nodes, anchor).machine != machine
        ):
            anchor = last_before(plant, board, machine, operation)
    elif other != NONE:
        machine = item(nodes, other).machine
        joins = item(plant.machines, machine).capacity > 0 and below(random, 8) > 0
        forwards = joins or below(random, 2) > 0
        anchor = _batch_edge(plant, board, other, forwards) if below(random, 2) else other
        anchor = anchor if forwards else item(nodes, anchor).previous
    else:
        choice = own.first_choice + below(random, own.choices)
        machine = item(plant.choices, choice).machine if below(random, 4) else home
        if (
            machine == home
            and item(plant.choices, choice).machine == home
            and choice != item(nodes, operation).choice
        ):
            _step(board, operation, choice, NONE, NONE)
            return True
        distance = mostly_small(random, _FURTHEST if below(random, 4) == 0 else 3) * _sign(board)
        if machine == home:
            anchor = _walk(plant, board, last if distance > 0 else behind, distance)
        else:
            anchor = _walk(plant, board, last_before(plant, board, machine, last), distance - (distance > 0))
        if anchor < first_head(plant):
            if kind == EXCHANGE:
                other_first, other_last = _run_around(plant, board, anchor)
                anchor = item(nodes, other_first).previous
                joins = item(nodes, other_first).joins
            elif item(nodes, anchor).family != own.family and below(random, 8):
                anchor = _batch_edge(plant, board, anchor, True)
    if item(plant.machines, machine).unlimited:
        anchor = first_head(plant) + machine
    if anchor == behind and not joins:
        return False
    if _is_held_back(plant, first) and other_first == NONE and below(random, 3) == 0:
        _pull_earlier(plant, board, anchor, item(nodes, first).run)
    own_joins = item(nodes, first).joins
    for _ in range(1 + (other_first != NONE)):
        if not _add_run(plant, board, first, last, machine, anchor, int(joins)):
            return False
        first, last, machine, anchor, joins = other_first, other_last, home, behind, own_joins
    return True


@helper
def _overtake(plant: Model, board: Board, operation: int) -> bool:
    """It goes before the operation of another job that it waits for, or that one goes behind it."""
    cause = item(board.nodes, operation).cause
    if (
        cause >= first_head(plant)
        or item(plant.operations, cause).job == item(plant.operations, operation).job
    ):
        return False
    mover, host = (operation, cause) if below(board.random, 2) else (cause, operation)
    _step(
        board, mover, SOONEST if below(board.random, 4) == 0 else KEEP, NONE, item(board.notes, host).position
    )
    return True


@helper
def _shift_job(plant: Model, board: Board, moves: Moves, operation: int) -> None:
    """Its job's blocks, or those on one side of it, go the same way along the list."""
    random, job = board.random, item(plant.jobs, item(plant.operations, operation).job)
    distance = mostly_small(random, min(len(board.entries), moves.reach << (1 + below(random, 4)))) * _sign(
        board
    )
    first = job.first_operation if below(random, 4) else operation
    last = job.last_operation if below(random, 4) else operation
    choice = SOONEST if below(random, 4) else KEEP
    for number in range(last - first + 1):
        mover = last - number if distance > 0 else first + number
        if mover == first or item(plant.operations, mover).block == mover:
            position = min(max(item(board.notes, mover).position + distance, 0), len(board.entries) - 1)
            step = _step(board, mover, choice, NONE, position)
            if _is_held_back(plant, mover):
                step.hold = item(board.nodes, item(board.entries, position).block).start


@helper
def _exchange_jobs(plant: Model, board: Board, operation: int) -> bool:
    """Some of a job's operations change places with their like in another job, or go next to them."""
    nodes, random = board.nodes, board.random
    other = _relative(plant, board, operation) if below(random, 2) else NONE
    if other == NONE:
        machine = item(
            plant.choices,
            item(plant.operations, operation).first_choice
            + below(random, item(plant.operations, operation).choices),
        ).machine
        other = _walk(
            plant,
            board,
            last_before(plant, board, machine, operation),
            mostly_small(random, 8) * _sign(board) + 1,
        )
    if (
        other >= first_head(plant)
        or item(plant.operations, other).job == item(plant.operations, operation).job
    ):
        return False
    own, others = (
        item(plant.jobs, item(plant.operations, operation).job),
        item(plant.jobs, item(plant.operations, other).job),
    )
    back = min(operation - own.first_operation, other - others.first_operation) if below(random, 3) else 0
    ahead = min(own.last_operation - operation, others.last_operation - other) if below(random, 3) else 0
    exchanges = below(random, 2)
    for offset in range(-back, ahead + 1):
        for turn in range(1 + exchanges):
            mover, host = (
                (other + offset, operation + offset) if turn else (operation + offset, other + offset)
            )
            choice = _way_on(plant, board, mover, item(nodes, host).machine)
            is_first = offset == -back or item(plant.operations, mover).block == mover
            position = item(board.notes, host).position if is_first else NONE
            step = _step(board, mover, KEEP if choice == NONE else choice, NONE, position)
            step.joins = item(nodes, host).joins
            if _is_held_back(plant, mover):
                step.hold = item(nodes, host).end - item(nodes, mover).run
    return True


@helper
def _change_resource(plant: Model, board: Board, operation: int) -> bool:
    choice = item(plant.choices, item(board.nodes, operation).choice)
    place = below(board.random, choice.needs)
    if not choice.needs:
        return False
    need, step = item(plant.needs, choice.first_need + place), _step(board, operation, KEEP, NONE, NONE)
    step.use, step.resource = (
        place,
        at(plant.providers, need.first_provider + below(board.random, need.providers)),
    )
    is_other: bool = step.resource != at(board.uses, item(plant.operations, operation).first_use + place)
    return is_other


@helper
def _change_hold(plant: Model, board: Board, moves: Moves, operation: int) -> bool:
    """A job that should not end early is held back to its due date, or by more or less than it is.

    An oven's operation that its longest wait ties down is held back, so that others can join its load.
    """
    node, own, random = item(board.nodes, operation), item(plant.operations, operation), board.random
    ticks = 1 + int(moves.length * 2 * uniform(random) ** 3)
    if not _is_held_back(plant, operation):
        _step(board, operation, KEEP, NONE, NONE).hold = node.start + ticks if below(random, 2) else 0
        is_tied: bool = own.block < own.block_last and item(plant.machines, node.machine).capacity > 0
        return is_tied or node.hold > 0
    lacking, draw = item(plant.jobs, own.job).due - node.end, below(random, 4)
    if draw == 0 and node.next != NONE:
        lacking = min(lacking, item(board.nodes, node.next).changeover_start - node.end)
    shift = lacking if draw < 2 else ticks * _sign(board)
    if shift < 0:
        _pull_earlier(plant, board, operation, -shift)
    else:
        _step(board, operation, KEEP, NONE, NONE).hold = node.start + shift
    return shift != 0


@helper
def _toggle(plant: Model, board: Board, operation: int) -> bool:
    """Whether its longest wait puts off the work before it, or whether the load before it waits for it."""
    node, step = item(board.nodes, operation), _step(board, operation, KEEP, NONE, NONE)
    if item(plant.operations, operation).tied:
        step.loose = 1
        return True
    step.joins = 1 - node.joins
    is_oven: bool = item(plant.machines, node.machine).capacity > 0
    return is_oven


@helper
def draw_move(plant: Model, board: Board, moves: Moves, operation: int) -> int:
    """Returns its kind, or NONE if that does not suit the operation."""
    draw, kind = uniform(board.random), 0
    while moves.edges[kind] <= draw:
        kind += 1
    is_drawn = True
    if kind <= GO_BACK:
        is_drawn = _move_run(plant, board, operation, kind)
    elif kind == OVERTAKE:
        is_drawn = _overtake(plant, board, operation)
    elif kind == REORDER:
        position = item(board.notes, operation).position + mostly_small(
            board.random, 2 * moves.reach
        ) * _sign(board)
        _step(board, operation, SOONEST if below(board.random, 2) else KEEP, NONE, max(position, 0))
    elif kind == SHIFT_JOB:
        _shift_job(plant, board, moves, operation)
    elif kind == EXCHANGE_JOBS:
        is_drawn = _exchange_jobs(plant, board, operation)
    elif kind == RESOURCE:
        is_drawn = _change_resource(plant, board, operation)
    elif kind == HOLD:
        is_drawn = _change_hold(plant, board, moves, operation)
    else:
        is_drawn = _toggle(plant, board, operation)
    return kind if is_drawn and item(board.state, 0).steps else NONE
