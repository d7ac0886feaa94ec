"""Miretsky's estimates δ: the most that moving a job can gain, read off one critical path.

A path is given as `rows`: for each slot, the machine on which the path crosses it. The job at position k is
on the path from machine rows[k] to rows[k + 1]. If those are the same it belongs to the set H.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.flow_shop.insertion.pricing import Line, fill, update_times


class Estimates(NamedTuple):
    """Of one sequence, along its highest and its lowest critical path."""

    makespan: int
    rows: Ints
    """[path, slot]"""
    gains: Ints
    """[path, position]: the greatest δ of any move of that job, and at least 0."""

    def may_beat(self, sets: Ints, ceiling: int) -> np.ndarray:
        """For each set of positions, whether moving those jobs could give a makespan below the ceiling.

        This is Lemma 1 for one job. For more it is Theorem 2: the δ add up if all of them are in H.
        """
        in_h = self.rows[:, :-1] == self.rows[:, 1:]
        adds_up = in_h[:, sets].all(axis=2) | (sets.shape[1] == 1)
        too_little = self.gains[:, sets].sum(axis=2) <= self.makespan - ceiling
        return np.asarray(~(adds_up & too_little).any(axis=0))


def estimate(line: Line, sequence: Ints) -> Estimates:
    """Leaves the sequence in the line."""
    rows = np.empty((2, len(sequence) + 1), np.int64)
    gains = np.empty((2, len(sequence)), np.int64)
    return Estimates(_estimate(line, sequence, rows, gains, np.empty_like(rows[0])), rows, gains)


@kernel
def _estimate(line: Line, sequence: Ints, rows: Ints, gains: Ints, turns: Ints) -> int:
    fill(line, sequence, len(sequence))
    makespan = update_times(line)
    for path in range(2):
        trace(line, rows[path], path)
        count = list_turns(rows[path], turns)
        for position in range(len(sequence)):
            gains[path, position] = best_delta(line, rows[path], turns, count, position)
    return makespan


@helper
def trace(line: Line, rows: Ints, climb_on_ties: int) -> None:
    """Follow a critical path back from the end of a line that is up to date and not empty."""
    count = line.length[0]
    machine = line.durations.shape[1] - 1
    rows[0] = 0
    rows[count] = machine
    for slot in range(count - 1, 0, -1):
        while machine > 0 and line.heads[machine, slot + 1] + climb_on_ties > line.heads[machine + 1, slot]:
            machine -= 1
        rows[slot] = machine


@kernel
def delta(line: Line, rows: Ints, position: int, slot: int) -> int:
    """Formula (2), for moving the job at a position to a slot of the same sequence."""
    durations = line.durations
    job = line.sequence[position]
    top = rows[position]
    bottom = rows[position + 1]
    gain = 0
    if slot > position + 1:
        for machine in range(top, bottom):
            gain += durations[job, machine] - durations[line.sequence[position + 1], machine]
        gain += durations[job, bottom] - durations[job, rows[slot]]
    elif slot < position:
        for machine in range(top + 1, bottom + 1):
            gain += durations[job, machine] - durations[line.sequence[position - 1], machine]
        gain += durations[job, top] - durations[job, rows[slot]]
    return gain


@helper
def list_turns(rows: Ints, turns: Ints) -> int:
    """List and count the first and the last slot on each machine. δ has no other values in between."""
    count = 0
    for slot in range(len(rows)):
        if slot == 0 or slot == len(rows) - 1 or rows[slot - 1] != rows[slot + 1]:
            turns[count] = slot
            count += 1
    return count


@helper
def best_delta(line: Line, rows: Ints, turns: Ints, count: int, position: int) -> int:
    best = 0
    for turn in range(count):
        best = max(best, delta(line, rows, position, turns[turn]))
    return best
