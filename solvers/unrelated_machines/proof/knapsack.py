"""The most profit that fits one window, by dynamic programming over its room.

A room too long for the table is counted in coarser units, with every duration rounded down. Whatever fits
still does, so each figure here is at least the true one.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Lanes
from solvers.core.kernels.jit import helper, routine
from solvers.core.kernels.vectors import at, greatest, lanes, load, maximum, splat, store

TOTAL_PROFIT = 2**29
"""The most that all profits may add up to, so that 32-bit lanes hold them."""

_MOST_COLUMNS = 4096
_PADDING = 16
_BISECTIONS = 18
_IMPOSSIBLE = -2 * TOTAL_PROFIT
_ROUNDING = 1.0
"""More than the floating-point error of the linear bound, whose terms are no greater than TOTAL_PROFIT."""


class Knapsack(NamedTuple):
    """Scratch space."""

    core: Lanes
    """The jobs that the table decides on."""
    chosen: Lanes
    table: Lanes
    """Row k, column c: the most profit from the first k jobs in a room of c."""
    suffix: Lanes
    """Column c: the most profit from the later jobs, once c of the room is used."""
    cells: Ints
    """[1]: a running count of the table's cells, as a measure of work."""


class Items(NamedTuple):
    """Jobs that each fit the room."""

    jobs: Lanes
    durations: Ints
    """[job], like `profits`"""
    profits: Ints
    room: int


def empty_knapsack(jobs: int, most_cells: int) -> Knapsack:
    columns = min(max(most_cells // (jobs + 1), 4 * _PADDING), _MOST_COLUMNS + 2 * _PADDING)
    table = np.zeros((jobs + 1) * columns, np.int32)
    core, chosen = np.zeros((2, jobs), np.int32)
    suffix = np.zeros(2 * (_MOST_COLUMNS + _PADDING), np.int32)
    return Knapsack(core, chosen, table, suffix, np.zeros(1, np.int64))


@routine
def critical_rate(items: Items) -> float:
    """About the profit per tick at which the room runs out, if the best jobs go in first."""
    low = 0.0
    high = 0.0
    for job in items.jobs:
        high += items.profits[job] / items.room
    for _ in range(_BISECTIONS):
        rate = (low + high) / 2
        used = 0
        for job in items.jobs:
            used += items.durations[job] if items.profits[job] > rate * items.durations[job] else 0
        if used > items.room:
            low = rate
        else:
            high = rate
    return high


@routine
def solve(knapsack: Knapsack, items: Items, rate: float, margin: float) -> tuple[int, int, float]:
    """Returns the most profit, how many jobs it put in `chosen`, and the least margin that would have done.

    A job whose profit differs from rate × duration by more than the margin is taken or left without the
    table. Any other choice for it lowers the linear bound by more than the margin, so the margin grows until
    the table's answer is that close to the linear bound.
    """
    while True:
        linear = rate * items.room + _ROUNDING
        room = items.room
        profit = 0
        chosen = 0
        core = 0
        for job in items.jobs:
            surplus = items.profits[job] - rate * items.durations[job]
            linear += max(0.0, surplus)
            knapsack.core[core] = job
            core += abs(surplus) <= margin
            if surplus > margin:
                knapsack.chosen[chosen] = job
                chosen += 1
                room -= items.durations[job]
                profit += items.profits[job]
        knapsack.cells[0] += 32 * len(items.jobs)
        if room < 0:
            margin = 4 * margin + 1
            continue
        undecided = Items(knapsack.core[:core], items.durations, items.profits, room)
        unit, stride = _tabulate(knapsack, undecided)
        profit += at(knapsack.table, core * stride + room // unit)
        if linear - profit <= margin:
            chosen = _trace_back(knapsack, undecided, unit, stride, chosen)
            return min(profit, int(linear)), chosen, max(0.0, linear - profit)
        margin = min(4 * margin + 1, linear - profit)


@routine
def sensitivities(knapsack: Knapsack, items: Items, loss_with: Lanes, loss_without: Ints) -> int:
    """Returns the most profit.

    Sets `loss_with[job]` to what it costs to take the job less what it costs to leave it out, and adds the
    latter to `loss_without[job]`.
    """
    table = knapsack.table
    suffix = knapsack.suffix
    unit, stride = _tabulate(knapsack, items)
    last = items.room // unit
    profit: int = at(table, len(items.jobs) * stride + last)
    for column in range(2 * (last + _PADDING)):
        suffix[column] = 0 if column <= last else _IMPOSSIBLE
    for row in range(len(items.jobs) - 1, -1, -1):
        job = items.jobs[row]
        length = items.durations[job] // unit
        gain = splat(table, items.profits[job])
        best_with = splat(table, 0)
        best_without = splat(table, 0)
        for column in range(0, last + 1, lanes(table)):
            prefix = load(table, row * stride + column)
            left_out = load(suffix, column)
            taken = load(suffix, column + length) + gain
            best_with = maximum(best_with, prefix + taken)
            best_without = maximum(best_without, prefix + left_out)
            store(suffix, column, maximum(left_out, taken))
        loss_with[job] = greatest(best_without) - greatest(best_with)
        loss_without[job] += profit - greatest(best_without)
    knapsack.cells[0] += 2 * len(items.jobs) * (stride + 64)
    return profit


@routine
def _tabulate(knapsack: Knapsack, items: Items) -> tuple[int, int]:
    """Fill the table. Returns the ticks in a column, and the distance between rows."""
    table = knapsack.table
    columns = min(_MOST_COLUMNS, len(table) // (len(items.jobs) + 1) - 2 * _PADDING)
    unit = items.room // columns + 1
    # Rows are right up to a whole number of vectors. Only the padding after that holds leftovers.
    width = (items.room // unit // lanes(table) + 1) * lanes(table)
    stride = width + _PADDING
    for column in range(0, width, lanes(table)):
        store(table, column, splat(table, 0))
    above = 0
    for job in items.jobs:
        length = min(width, items.durations[job] // unit)
        gain = splat(table, items.profits[job])
        row = above + stride
        for column in range(0, length, lanes(table)):
            store(table, row + column, load(table, above + column))
        for column in range(length, width, lanes(table)):
            taken = load(table, above + column - length) + gain
            store(table, row + column, maximum(load(table, above + column), taken))
        above = row
    knapsack.cells[0] += (len(items.jobs) + 2) * (stride + 128)
    return unit, stride


@helper
def _trace_back(knapsack: Knapsack, items: Items, unit: int, stride: int, chosen: int) -> int:
    column = items.room // unit
    for row in range(len(items.jobs) - 1, -1, -1):
        if at(knapsack.table, (row + 1) * stride + column) > at(knapsack.table, row * stride + column):
            knapsack.chosen[chosen] = items.jobs[row]
            chosen += 1
            column -= items.durations[items.jobs[row]] // unit
    return chosen
