"""The Lagrangian relaxation of a node: a knapsack for each window, with a profit for each job.

A schedule puts every unplaced job in one window, so its windows earn exactly the sum of the profits. If the
knapsacks together earn less, there is no schedule. Floating point only picks the profits: they are whole
numbers, and so is the proof.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints, Lanes
from solvers.core.kernels.jit import helper, routine
from solvers.unrelated_machines.proof import knapsack
from solvers.unrelated_machines.proof.knapsack import TOTAL_PROFIT, Items, Knapsack, empty_knapsack
from solvers.unrelated_machines.proof.node import UNKNOWN, Node

_MOMENTUM = 0.85
_OVERSHOOT = 0.002
"""Steps aim this share of a mean profit below zero slack."""
_MOST_WORTH = 2.0**80
"""However long the multipliers drift, they stay finite and above 0."""
_MOST_CELLS = 2**21
_MOST_CELLS_A_PASS = 2**27


class Relaxation(NamedTuple):
    knapsack: Knapsack
    worth: Floats
    """[job]: the multipliers, to which the profits are in proportion."""
    best_worth: Floats
    direction: Floats
    profits: Ints
    cover: Ints
    """[job]: how many knapsacks took it in the last step."""
    taken: Lanes
    """[window, job]: in how many steps of this round the window took the job."""
    rate: Floats
    """[window], like `margin`: see `knapsack.solve`."""
    margin: Floats
    loads: Ints
    loss_with: Lanes
    """[window, job]"""
    loss_without: Ints


def relaxation_of(node: Node, prices: Floats) -> Relaxation:
    """It starts from the linear relaxation: a job is worth its least priced duration where it fits."""
    windows, jobs = node.dropped_at.shape
    longest = np.zeros(len(prices), np.int64)
    np.maximum.at(longest, node.machine, node.capacity)
    durations = node.columns.durations
    worth = np.min(durations * prices[:, None], axis=0, where=durations <= longest[:, None], initial=2.0**63)
    return Relaxation(
        empty_knapsack(jobs, min(_MOST_CELLS, _MOST_CELLS_A_PASS // max(1, windows))),
        worth,
        best_worth=worth.copy(),
        direction=np.zeros(jobs),
        profits=np.zeros(jobs, np.int64),
        cover=np.zeros(jobs, np.int64),
        taken=np.zeros((windows, jobs), np.int32),
        rate=np.zeros(windows),
        margin=np.zeros(windows),
        loads=np.zeros(windows, np.int64),
        loss_with=np.zeros((windows, jobs), np.int32),
        loss_without=np.zeros(jobs, np.int64),
    )


@helper
def _items(node: Node, relaxation: Relaxation, window: int) -> Items:
    durations = node.columns.durations[node.machine[window]]
    jobs = node.candidates[window, : node.candidate_count[window]]
    return Items(jobs, durations, relaxation.profits, node.room[window])


@routine
def _set_profits(node: Node, worth: Floats, profits: Ints) -> tuple[int, float]:
    """Returns their sum, and the worth of one unit of profit."""
    unit = 0.0
    for job in range(len(worth)):
        if node.placed_at[job] == UNKNOWN:
            unit += worth[job] / (TOTAL_PROFIT - 1)
    owed = 0
    for job in range(len(worth)):
        profits[job] = int(worth[job] / unit) if node.placed_at[job] == UNKNOWN else 0
        owed += profits[job]
    return owed, unit


@helper
def relax(node: Node, relaxation: Relaxation, new_round: bool) -> tuple[int, float]:
    """Fill the knapsacks. Returns the slack, what they earn above the profits' sum, and its unit's worth."""
    owed, unit = _set_profits(node, relaxation.worth, relaxation.profits)
    for job in range(len(relaxation.cover)):
        relaxation.cover[job] = 0
    earned = 0
    for window in range(len(node.room)):
        items = _items(node, relaxation, window)
        if new_round:
            relaxation.rate[window] = knapsack.critical_rate(items)
            relaxation.knapsack.cells[0] += 200 * len(items.jobs)
            for job in items.jobs:
                relaxation.taken[window, job] = 0
        margin = relaxation.margin[window]
        profit, chosen, needed = knapsack.solve(relaxation.knapsack, items, relaxation.rate[window], margin)
        relaxation.margin[window] = max(1.5 * needed, 0.9 * margin)
        earned += profit
        for job in relaxation.knapsack.chosen[:chosen]:
            relaxation.cover[job] += 1
            relaxation.taken[window, job] += 1
            node.window_of[job] = window
    return earned - owed, unit


@helper
def is_schedule(node: Node, relaxation: Relaxation) -> bool:
    """Whether the knapsacks took every job, so that `node.window_of` meets the target."""
    for window in range(len(node.room)):
        relaxation.loads[window] = 0
    for job in range(len(relaxation.cover)):
        if node.placed_at[job] == UNKNOWN and relaxation.cover[job] == 0:
            return False
        window = node.window_of[job]
        relaxation.loads[window] += node.columns.durations[node.machine[window], job]
        # A knapsack that counted in coarse units may have taken too much.
        if relaxation.loads[window] > node.capacity[window]:
            return False
    return True


@helper
def step(node: Node, relaxation: Relaxation, unplaced: int, slack: float, unit: float, pace: float) -> None:
    """A subgradient step of Polyak's length: jobs that no knapsack took gain worth from those taken twice."""
    direction = relaxation.direction
    mean_cover = 0.0
    for job in range(len(direction)):
        mean_cover += relaxation.cover[job] / unplaced
    squares = 1.0
    for job in range(len(direction)):
        if node.placed_at[job] == UNKNOWN:
            direction[job] = _MOMENTUM * direction[job] + relaxation.cover[job] - mean_cover
            squares += direction[job] ** 2
    length = pace * (slack + _OVERSHOOT * unit * TOTAL_PROFIT / unplaced) / squares
    for job in range(len(direction)):
        if node.placed_at[job] == UNKNOWN:
            worth = relaxation.worth[job] - length * direction[job]
            relaxation.worth[job] = min(_MOST_WORTH, max(1 / _MOST_WORTH, unit, worth))


@helper
def drop_costly(node: Node, relaxation: Relaxation, depth: int) -> float:
    """Rule out each window for a job if to put it there, and nowhere else, would cost more than the slack.

    Returns the share of the candidates that went.
    """
    owed, _ = _set_profits(node, relaxation.best_worth, relaxation.profits)
    loss_without = relaxation.loss_without
    for job in range(len(loss_without)):
        loss_without[job] = 0
    slack = -owed
    for window in range(len(node.room)):
        items = _items(node, relaxation, window)
        slack += knapsack.sensitivities(
            relaxation.knapsack, items, relaxation.loss_with[window], loss_without
        )
    dropped = 0
    candidates = 0
    for window in range(len(node.room)):
        candidates += node.candidate_count[window]
        for job in _items(node, relaxation, window).jobs:
            if relaxation.loss_with[window, job] + loss_without[job] > slack:
                node.dropped_at[window, job] = depth
                dropped += 1
    return dropped / candidates
