"""What cost a new job most time."""

from collections import Counter
from collections.abc import Iterator

from solvers.plant.names import Names
from solvers.plant.promising.board import Board
from solvers.plant.rules.open_time import PastTheLimit
from solvers.plant.rules.shop import NONE


def limited_by(board: Board, names: Names, job: int) -> str:
    """The work centre, resource or material of its longest wait, or else where it runs longest."""
    waits, runs = Counter[str](), Counter[str]()
    for operation in range(*board.shop.first_operation[job : job + 2].tolist()):
        runs[names.centres[board.machine_of(operation)]] += board.end[operation] - board.start[operation]
        for name, ticks in _waits(board, names, operation):
            waits[name] += ticks
    return (+waits or runs).most_common(1)[0][0]


def _waits(board: Board, names: Names, operation: int) -> Iterator[tuple[str, int]]:
    """From when its job is ready: for material, then for room on its machine, and then for its resources."""
    shop, machine, leader = board.shop, board.machine_of(operation), board.load[operation][0]
    work, end = board.work[leader], board.end[operation]
    ready = max(
        board.start_from(operation, machine, work, board.arrivals(operation)), shop.free_from.min(), 0
    )
    board.give_back(operation)
    stocked = [(board.stock[one].enough_from(quantity), one) for one, quantity in shop.consumes[operation]]
    board.take(operation, board.slot[leader])
    moment, material = max(stocked, default=(0, NONE))
    if moment > ready:
        yield names.materials[material], moment - ready
        ready = moment
    start, alone = _on_machine_alone(board, leader, ready)
    held = (*work.demand.run, *(work.demand.changeover if work.changeover else ()))
    if not held or alone >= end or leader != operation:
        yield names.centres[machine], end - ready - work.run
        return
    yield names.centres[machine], alone - ready - work.run
    board.slots.hold(work.demand, board.slot[leader], -1)

    def lack(need: tuple[int, int]) -> int:
        time, since = (
            shop.resources.open_times[need[0]],
            start - work.changeover * (need not in work.demand.run),
        )
        closed = alone - since - (time.open_before(alone) - time.open_before(since))
        return closed + board.slots.profiles[need[0]].free_from(since, alone, need[1]) - since

    shortest = max(held, key=lack)
    is_short = lack(shortest) > 0
    board.slots.hold(work.demand, board.slot[leader])
    yield names.resources[shortest[0]] if is_short else names.centres[machine], end - alone


def _on_machine_alone(board: Board, leader: int, ready: int) -> tuple[int, int]:
    """Its start and end in the first gap of its machine, if it needed no resource."""
    machine, work = board.machine_of(leader), board.work[leader]
    time, free = board.shop.open_times[machine], board.free_after(machine, NONE)
    try:
        for following in (*(one for one in board.lists[machine] if one != leader), NONE):
            if following == NONE or board.start[following] > ready:
                begun = max(time.open_before(ready), time.open_before(free) + work.changeover)
                start, end, _ = time.run(begun, work.run, work.unbroken)
                if following == NONE or end <= board.first_moment(following):
                    return start, end
            free = board.end[following]
    except PastTheLimit:
        pass
    return board.start[leader], board.end[leader]
