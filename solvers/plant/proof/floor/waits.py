"""The waits that the calendars force between two operations, however far off the work is done.

Past the exact calendars the model could keep a `max_wait` that no shifts ever allow. These figures stop that.
"""

from collections.abc import Iterator
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.proof.floor.modes import Mode
from solvers.plant.proof.floor.tasks import Task
from solvers.plant.rules.open_time import FOREVER, OpenTime, overlap
from solvers.plant.rules.shop import Shop


class _Run(NamedTuple):
    time: OpenTime
    start_time: OpenTime | None
    stretch: int
    """How long it must work without a pause."""
    in_oven: bool


class ForcedWaits:
    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._least = cache(_least_wait)

    def between(self, before: Task, task: Task) -> Iterator[tuple[int, list[Any]]]:
        """A least wait, and the literals under which it holds."""
        shop = self._shop
        kinds = (one.by(partial(self._run, one.operation)).items() for one in (before, task))
        for (first, ends), (second, starts) in product(*kinds):
            if shop.batches[task.operation] == 1 or first.in_oven or second.in_oven:
                yield self._least(first, second, int(shop.wait[task.operation])), [ends, starts]

    def _run(self, operation: int, mode: Mode) -> _Run:
        shop = self._shop
        stretch = int(shop.duration[mode.choice]) if shop.unbroken[operation] else 1
        return _Run(
            mode.demand.run_time, shop.start_times[mode.machine], stretch, bool(shop.capacity[mode.machine])
        )


def _least_wait(first: _Run, second: _Run, wait: int) -> int:
    last_ticks = _first_ticks(first.time, first.stretch) + (first.stretch - 1)
    starts = _first_ticks(second.time, second.stretch)
    if second.start_time:
        starts = overlap([starts, _first_ticks(second.start_time, 1)], FOREVER)
    # For each period in which the first can end, the next one in which the second can start.
    following = np.searchsorted(starts[:, 1], last_ticks[:, 0] + 1 + wait, side="right")
    has_one = following < len(starts)
    gaps = starts[following[has_one], 0] - last_ticks[has_one, 1]
    return max(wait, int(gaps.min(initial=FOREVER)))


def _first_ticks(time: OpenTime, stretch: int) -> Ints:
    """[period, 2]: when such a stretch of work can begin, in all the time that the calendar covers."""
    starts, ends, *_ = time.stretches(time.limit)
    return np.column_stack([starts, ends - (stretch - 1)])[ends - starts >= stretch]
