"""People and tools: what a choice needs of them, and the time in which they can work together."""

from collections.abc import Iterable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.rules.open_time import FOREVER, OpenTime, overlap

RUN, CHANGEOVER, BOTH = 1, 2, 3
DURING = {"run": RUN, "changeover": CHANGEOVER, "both": BOTH}
MILLION = 10**6
"""Quantities are counted in millionths."""
ENDLESS = 2 * FOREVER
"""Longer than any run, and later than any end."""

_REMEMBERED = 50_000


class Steps(NamedTuple):
    """An amount that changes at these moments, the first of which is 0."""

    moments: list[int]
    amounts: list[int]


class Need(NamedTuple):
    providers: tuple[int, ...]
    """The resources of which one must serve it."""
    quantity: int
    during: int


class NeedList(NamedTuple):
    """The needs of a choice: its machine's, its operation's and its alternative's."""

    needs: tuple[Need, ...]
    uses: tuple[int, ...]
    """A resource for each need, such that together they can do the choice."""


Holds = tuple[tuple[int, int], ...]
"""Pairs of a resource and a quantity, with each resource once."""


class Demand(NamedTuple):
    """What it comes to if these resources serve a list of needs on a machine."""

    run_time: OpenTime
    changeover_time: OpenTime
    run: Holds
    changeover: Holds
    between: Holds
    """What stays held from the changeover's end to the run's start."""
    longest: int
    """The longest unbroken run that an ordinary week holds. 0 if no run could ever work."""
    can_change_over: bool


class Resources:
    def __init__(self, count: list[int], open_times: list[OpenTime]) -> None:
        self.count, self.open_times = count, open_times
        """[resource]"""
        self.need_lists = [NeedList((), ())]
        self.demand = lru_cache(_REMEMBERED)(self._demand)
        self._joint_time = lru_cache(_REMEMBERED)(_joint_time)

    def _demand(
        self, time: OpenTime, start_time: OpenTime | None, need_list: int, uses: tuple[int, ...]
    ) -> Demand:
        """`time` and `start_time` are the machine's."""
        needs = self.need_lists[need_list].needs
        run, changeover, between = (holds(needs, uses, phase) for phase in (RUN, CHANGEOVER, BOTH))
        return Demand(
            self._joint_time(self._times(time, run)),
            self._joint_time(self._times(time, changeover)),
            run,
            changeover,
            between,
            self.longest(time, start_time, run),
            self.longest(time, None, changeover) > 0,
        )

    def longest(self, time: OpenTime, start_time: OpenTime | None, held: Holds) -> int:
        """The longest stretch of an ordinary week in which a machine can work with these, or 0."""
        if any(quantity > self.count[resource] for resource, quantity in held):
            return 0
        weeks = frozenset(one.usual.tobytes() for one in self._times(time, held) if one.usual is not None)
        starts = None if start_time is None or start_time.usual is None else start_time.usual.tobytes()
        return _longest(weeks, starts)

    def _times(self, time: OpenTime, held: Holds) -> frozenset[OpenTime]:
        times = (time, *(self.open_times[resource] for resource, _ in held))
        return frozenset(one for one in times if not one.always) or frozenset([time])


def shown(millionths: int) -> int | float:
    """A quantity as the request gave it."""
    return millionths / MILLION if millionths % MILLION else millionths // MILLION


def holds(needs: Iterable[Need], uses: Iterable[int], phase: int) -> Holds:
    """What is held in the run, in the changeover, or in BOTH and so between them.

    A use below 0 is not chosen yet.
    """
    quantities: dict[int, int] = {}
    for need, resource in zip(needs, uses, strict=False):
        if need.during & phase == phase and resource >= 0:
            quantities[resource] = quantities.get(resource, 0) + need.quantity
    return tuple(quantities.items())


def _joint_time(times: frozenset[OpenTime]) -> OpenTime:
    if len(times) == 1:
        return next(iter(times))
    reach, limit = min(time.stretches(0).until for time in times), min(time.limit for time in times)
    return OpenTime(partial(_joint_periods, times), reach, limit)


def _joint_periods(times: frozenset[OpenTime], until: int) -> Ints:
    """Where all are open: behind a start that leaves none of them closed, up to the next end."""
    known = [time.stretches(until) for time in times]
    starts, ends = (np.sort(np.concatenate([one[side] for one in known])) for side in (0, 1))
    starts, ends = starts[len(times) - 1 :], np.minimum(ends, until)
    periods = np.column_stack([starts, ends[: len(starts)]])
    return np.asarray(periods[periods[:, 0] < periods[:, 1]])


@lru_cache(4_096)
def _longest(weeks: frozenset[bytes], starts: bytes | None) -> int:
    """The arguments are `OpenTime.usual` as bytes, so that calendars with the same shifts are one."""
    if not weeks:
        return ENDLESS
    periods = overlap([np.frombuffer(own, np.int64).reshape(-1, 2) for own in weeks], FOREVER)
    if starts is None:
        return int(np.diff(periods).max(initial=0))
    begins = overlap([periods, np.frombuffer(starts, np.int64).reshape(-1, 2)], FOREVER)[:, 0]
    ends = periods[np.searchsorted(periods[:, 0], begins, "right") - 1, 1]
    return int((ends - begins).max(initial=0))
