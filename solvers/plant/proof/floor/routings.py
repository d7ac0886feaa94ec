"""What an operation waits for: the one before it, whole or in transfer batches, and its parts."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.floor.batches import beginning_edges, leaving_edges
from solvers.plant.proof.constraints import has_reached
from solvers.plant.proof.floor.calendars import Ticks
from solvers.plant.proof.floor.relaxation import FloorRelaxation
from solvers.plant.proof.floor.tasks import Task
from solvers.plant.rules.open_time import FOREVER, Stretches

Runs = list[dict[int, Ticks]]
"""[operation]: what `add_calendars` gave."""


def add_routing(
    model: Any, relaxation: FloorRelaxation, tasks: list[Task], runs: Runs, operation: int
) -> Iterator[None]:
    shop, task, wait = relaxation.shop, tasks[operation], int(relaxation.shop.wait[operation])
    for part in shop.parts.get(operation, ()):
        model.add(task.start >= tasks[shop.first_operation[part + 1] - 1].end + wait)
    if arrivals := shop.arrivals.get(operation):
        for in_oven in _in_ovens(relaxation, task):
            model.add(task.start >= arrivals[-1]).only_enforce_if(in_oven)
        for ticks, run, chosen in _runs(relaxation, task, runs):
            begun = ticks.calendar.stretches.open_before(np.array(arrivals))
            least = int((begun - beginning_edges(shop, operation, run)).max())
            model.add(ticks.end - run >= least).only_enforce_if(chosen)
    if operation == shop.first_operation[shop.job_of[operation]]:
        return
    before = tasks[operation - 1]
    if shop.batches[operation] == 1:
        model.add(task.start >= before.end + wait)
        return
    model.add(task.start > before.start + wait)
    model.add(task.end > before.end + wait)
    for in_oven in (*_in_ovens(relaxation, before), *_in_ovens(relaxation, task)):
        model.add(task.start >= before.end + wait).only_enforce_if(in_oven)
    pairs = product(_runs(relaxation, before, runs), _runs(relaxation, task, runs))
    for (sender, sender_run, sends), (taker, run, takes) in pairs:
        edges = leaving_edges(shop, operation, sender_run), beginning_edges(shop, operation, run)
        pieces = _pieces(sender, taker.calendar.stretches, wait, *np.array(edges))
        # Counted back from its end, which is also true of a run that pauses past the exact calendar.
        _add_pieces(model, sender.start, taker.end - run, pieces, [sends, takes])
        yield


def _in_ovens(relaxation: FloorRelaxation, task: Task) -> list[Any]:
    shop = relaxation.shop
    return [chosen for choice, chosen in task.choices().items() if shop.capacity[shop.machine[choice]]]


def _runs(relaxation: FloorRelaxation, task: Task, runs: Runs) -> list[tuple[Ticks, int, Any]]:
    """Outside ovens: its ticks and its working time, and whether it runs like that."""
    shop, own = relaxation.shop, runs[task.operation]
    kinds = task.by(
        lambda mode: (
            0 if shop.capacity[mode.machine] else id(relaxation.calendars[mode.demand.run_time]),
            int(shop.duration[mode.choice]),
        )
    )
    return [(own[calendar], run, chosen) for (calendar, run), chosen in kinds.items() if calendar in own]


def _pieces(sender: Ticks, taker: Stretches, wait: int, leaving: Ints, beginning: Ints) -> list[list[int]]:
    """The taker's first tick as a function of the sender's, as pieces (first, floor, lead).

    From the sender's tick `first` up to the next piece, it is the larger of `floor` and that tick + `lead`.
    """
    time = sender.calendar.stretches
    # Between these ticks of the sender, a tick more of its work gives the taker always one more, or none.
    turns = np.append(time.counts[:-1], time.open_before(np.append(taker.starts, taker.ends[:-1]) - 1 - wait))
    firsts = np.unique(
        np.append(turns[:, None] - (leaving - 1), sender.least).clip(sender.least, sender.most)
    )
    arrivals = time.moments_of(firsts[:, None] + leaving - 1) + 1 + wait
    begun = taker.open_before(arrivals)
    rises = taker.open_before(arrivals + 1) > begun
    floors = (begun - beginning).max(axis=1)
    leads = np.where(rises, begun - beginning - firsts[:, None], -FOREVER).max(axis=1)
    is_new = (leads[1:] != leads[:-1]) | (floors[1:] > np.maximum(floors[:-1], firsts[1:] + leads[1:]))
    pieces: list[list[int]] = np.column_stack([firsts, floors, leads])[np.append(True, is_new)].tolist()
    return pieces


def _add_pieces(model: Any, sender: Any, taker: Any, pieces: list[list[int]], condition: list[Any]) -> None:
    reached = [[], *([has_reached(model, sender, first)] for first, _, _ in pieces[1:])]
    for (_, floor, lead), own, later in zip(pieces, reached, [*reached[1:], []], strict=True):
        model.add(taker >= floor).only_enforce_if([*condition, *own])
        if lead > -FOREVER:
            model.add(taker >= sender + lead).only_enforce_if([*condition, *own, *(~one for one in later)])
