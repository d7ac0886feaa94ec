"""How far each planned operation may be pushed under `within_due`."""

from collections import defaultdict

from solvers.plant.promising.board import Board
from solvers.plant.rules.objective import NO_DUE
from solvers.plant.rules.shop import NONE


class Slack:
    """Of the plan before any new job is in it. A new job's operations have none."""

    def __init__(self, board: Board) -> None:
        shop, self._board = board.shop, board
        self.waiting = defaultdict[int, list[int]](list)
        """By operation: the next of its job, or those that wait for its job as a part."""
        self._end_by = [NO_DUE] * shop.operations
        limits, firsts = shop.due.clip(max=shop.deadline).tolist(), shop.first_operation.tolist()
        for job, limit in enumerate(limits):
            last = firsts[job + 1] - 1
            self._end_by[last] = max(limit, board.end[last])
            self.waiting.update((operation, [operation + 1]) for operation in range(firsts[job], last))
        for operation, parts in shop.parts.items():
            for part in parts:
                self.waiting[firsts[part + 1] - 1].append(operation)
        self._start_by = [*map(max, shop.pin.clip(max=shop.wait_until).tolist(), board.start)]
        self._longest_wait = [
            longest if longest == NO_DUE else max(longest, board.start[one] - board.end[one - 1])
            for one, longest in enumerate(shop.max_wait.tolist())
        ]
        self.latest_start: dict[int, int] = {}
        """By leader. It leaves out resources and longest waits, so a later start fails, but not only that."""
        self._far = 4 * max(board.end)
        for leader in sorted(
            (one for one in board.order if board.load[one][0] == one),
            key=board.start.__getitem__,
            reverse=True,
        ):
            self.latest_start[leader] = self._latest_start(leader)

    def allows(self, leader: int) -> bool:
        """Whether a load may be where it now is."""
        start, end = self._board.start, self._board.end
        return start[leader] <= self.latest_start[leader] and all(
            end[one] <= self._end_by[one] and start[one] - end[one - 1] <= self._longest_wait[one]
            for one in self._board.load[leader]
        )

    def _latest_start(self, leader: int) -> int:
        board, shop, latest = self._board, self._board.shop, self.latest_start
        start_by = end_by = NO_DUE
        if (following := board.following[leader]) != NONE:
            end_by = latest[following] - board.changeover[following]
        for operation in board.load[leader]:
            start_by, end_by = min(start_by, self._start_by[operation]), min(end_by, self._end_by[operation])
            for later in (one for one in self.waiting.get(operation, ()) if one in board.load):
                moment = latest[board.load[later][0]] - shop.wait.item(later)
                if later == operation + 1 and shop.batches.item(later) > 1:
                    start_by = min(start_by, moment)
                else:
                    end_by = min(end_by, moment)
        work = board.work[leader]
        time, start = work.demand.run_time, end_by - work.run
        # Shifts are not worked out for the years up to a distant due date.
        if end_by < self._far:
            start = (time.run_back(time.open_before(end_by), work.run, work.unbroken) or (0,))[0]
        return max(board.start[leader], min(start_by, start))
