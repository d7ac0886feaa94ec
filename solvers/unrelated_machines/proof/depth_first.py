"""The exact answer to "does a schedule end by the target?", by a depth-first search that can pause."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints, Lanes
from solvers.core.kernels.jit import helper, kernel, routine
from solvers.unrelated_machines.proof.lagrangian import (
    Relaxation,
    drop_costly,
    is_schedule,
    relax,
    relaxation_of,
    step,
)
from solvers.unrelated_machines.proof.node import (
    ANY_WINDOW,
    UNKNOWN,
    Columns,
    Node,
    descend,
    propagate,
    refute,
    root,
)
from solvers.unrelated_machines.windows import Windows

OPEN, FOUND, REFUTED = range(3)

_STEPS_A_ROUND = 20
_SAVED_DEPTHS = 32
_CELLS_PER_WORK = 13_000

_PROGRESS = np.dtype(
    [
        ("nodes", "i8"),
        ("depth", "i8"),
        ("unplaced", "i8"),
        ("rounds", "i8"),  # finished at this node
        ("steps", "i8"),  # made in this round
        ("slack", "f8"),  # the least of this round
        ("earlier_slack", "f8"),  # the least of this node's earlier rounds
        ("slowdowns", "i8"),  # how often the steps were halved
    ]
)


class Tree(NamedTuple):
    node: Node
    relaxation: Relaxation
    saved_worth: Floats
    """[depth % _SAVED_DEPTHS, job]: where to start again after coming back up."""
    progress: Lanes
    windows: Ints
    """The instance's index of each of the node's windows."""

    @property
    def nodes(self) -> int:
        """How many are finished."""
        return int(self.progress["nodes"][0])

    def window_of(self) -> Ints:
        """The schedule, once FOUND."""
        return self.windows[self.node.window_of]


def open_windows(columns: Columns, windows: Windows, target: int) -> Ints:
    """Those that hold a job by the target."""
    return np.flatnonzero(windows.capacities(target) >= columns.durations.min(axis=1)[windows.machine])


def plant(columns: Columns, windows: Windows, prices: Floats, target: int) -> Tree:
    kept = open_windows(columns, windows, target)
    node = root(columns, windows.machine[kept], windows.capacities(target)[kept])
    saved_worth = np.zeros((_SAVED_DEPTHS, len(node.placed_at)))
    return Tree(node, relaxation_of(node, prices), saved_worth, np.zeros(1, _PROGRESS), kept)


def explore(tree: Tree, work: int) -> tuple[int, int]:
    """Go on for about that much work. Returns OPEN, FOUND or REFUTED, and the work done."""
    cells = tree.relaxation.knapsack.cells
    cells[0] = 0
    answer = _explore(tree.node, tree.relaxation, tree.saved_worth, tree.progress, work * _CELLS_PER_WORK)
    return answer, int(cells[0]) // _CELLS_PER_WORK


@kernel
def _explore(node: Node, relaxation: Relaxation, saved_worth: Floats, records: Lanes, cells: int) -> int:
    """A node gets rounds of subgradient steps for as long as they pay, and then branches."""
    progress = records[0]
    while relaxation.knapsack.cells[0] < cells:
        if progress.steps == 0:
            progress.unplaced = propagate(node, progress.depth)
            progress.slack = np.inf
            relaxation.knapsack.cells[0] += 40 * node.candidates.size + 1000
            if progress.unplaced == 0:
                return FOUND
        if progress.unplaced < 0 or not _survives_step(node, relaxation, records):
            if progress.depth == 0:
                return REFUTED
            refute(node, progress.depth)
            progress.depth -= 1
            _copy(saved_worth[progress.depth % _SAVED_DEPTHS], relaxation.worth)
        elif is_schedule(node, relaxation):
            return FOUND
        elif progress.steps < _STEPS_A_ROUND or _earns_another_round(node, relaxation, records):
            continue
        else:
            _copy(relaxation.worth, saved_worth[progress.depth % _SAVED_DEPTHS])
            progress.depth += _branch(node, relaxation, progress.depth + 1)
        progress.nodes += 1
        progress.steps = 0
        progress.rounds = 0
        progress.slowdowns = 0
    return OPEN


@routine
def _copy(source: Floats, target: Floats) -> None:
    for job in range(len(source)):
        target[job] = source[job]


@helper
def _survives_step(node: Node, relaxation: Relaxation, records: Lanes) -> bool:
    progress = records[0]
    slack, unit = relax(node, relaxation, progress.steps == 0)
    relaxation.knapsack.cells[0] += 80 * len(relaxation.worth)
    if slack * unit < progress.slack:
        progress.slack = slack * unit
        _copy(relaxation.worth, relaxation.best_worth)
    if slack >= 0:
        step(node, relaxation, progress.unplaced, progress.slack, unit, 0.5**progress.slowdowns)
    progress.steps += 1
    return slack >= 0


@helper
def _earns_another_round(node: Node, relaxation: Relaxation, records: Lanes) -> bool:
    """Ends a round by dropping candidates. The root, which gives the run its bound, tries harder."""
    progress = records[0]
    dropped = drop_costly(node, relaxation, progress.depth)
    earlier = progress.earlier_slack if progress.rounds else np.inf
    progress.earlier_slack = min(earlier, progress.slack)
    progress.rounds += 1
    progress.steps = 0
    if progress.nodes > 0:
        return bool(dropped > 0.2 or (progress.rounds > 1 and progress.slack < 0.7 * earlier))
    if progress.slack >= 0.95 * earlier:
        progress.slowdowns += 1
    return bool(dropped > 0.2 or progress.slowdowns < 5)


@routine
def _branch(node: Node, relaxation: Relaxation, depth: int) -> bool:
    """Send a valuable job on which the knapsacks disagree to its likeliest place.

    The windows of one machine are much alike, so a job's machine is settled before its window.
    Returns False, with no branch made, if some job has no window left.
    """
    best_score = -1.0
    best_job = 0
    for job in range(len(node.placed_at)):
        if node.placed_at[job] == UNKNOWN:
            machine, window, share = _likeliest(node, relaxation, job)
            if machine < 0:
                return False
            score = relaxation.worth[job] * (1.5 - share)
            if window != ANY_WINDOW and not node.alone[window]:
                score *= 0.2
            if score > best_score:
                best_score = score
                best_job = job
    machine, window, _ = _likeliest(node, relaxation, best_job)
    descend(node, depth, best_job, machine, window)
    return True


@routine
def _likeliest(node: Node, relaxation: Relaxation, job: int) -> tuple[int, int, float]:
    """The machine and the window, or ANY_WINDOW, that took a job most often, and its share of the takings."""
    machine = -1
    machines = 0
    takings = 0
    on_machine = 0
    best_machine = -1
    most_on_machine = -1
    best_window = 0
    most_in_window = -1
    for window in range(len(node.room)):
        duration = node.columns.durations[node.machine[window], job]
        if node.dropped_at[window, job] != UNKNOWN or duration > node.room[window]:
            continue
        if node.machine[window] != machine:
            machine = node.machine[window]
            machines += 1
            on_machine = 0
        taken = relaxation.taken[window, job]
        takings += taken
        on_machine += taken
        if on_machine > most_on_machine:
            most_on_machine = on_machine
            best_machine = machine
        if taken > most_in_window:
            most_in_window = taken
            best_window = window
    takings = max(takings, _STEPS_A_ROUND)
    if machines > 1 and not (node.alone[best_window] and node.machine[best_window] == best_machine):
        return best_machine, ANY_WINDOW, most_on_machine / takings
    return best_machine, best_window, most_in_window / takings
