"""Parts a row of the chart into lanes, so that work at the same time lies side by side."""

import heapq
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

_LANE, _TALLEST, _MOST_LANES = 13, 130, 60


class Box(NamedTuple):
    top: float
    height: float


Share = tuple[float, float]
"""Where a bar begins and how high it is, as shares of its row."""


class Row:
    def __init__(self, top: float, pitch: int, lanes: int = 1, shares: Sequence[Share] = ()) -> None:
        """`shares` are of all its work, in sight or not, so that each part of a plan has the same rows."""
        self.shares = shares
        margin = pitch - round(pitch * 0.78)
        self.top, self.height = top, max(pitch, min(_TALLEST, (lanes > 1) * lanes * _LANE + margin))
        self.inside = Box(top + margin / 2, self.height - margin)

    def box(self, place: int) -> Box:
        """Of the work with this place in `shares`."""
        if not self.shares:
            return self.inside
        (offset, share), (top, height) = self.shares[place], self.inside
        return Box(round(top + offset * height, 2), round(share * height - min(1, share * height / 10), 2))


def side_by_side(spans: Sequence[tuple[float, float]]) -> tuple[int, list[Share]]:
    """The count of lanes, and the share of each span if there are several."""
    lanes = _lanes(spans)
    count = max(lanes, default=0) + 1
    return count, [(lane / count, 1 / count) for lane in lanes if count > 1]


def stacked(loads: Sequence[int], sizes: Sequence[int], capacity: int) -> tuple[int, list[Share]]:
    """The same for an oven, where each operation has the share of the room that it takes in its load."""
    members: dict[int, list[int]] = {}
    for place, load in enumerate(loads):
        members.setdefault(load, []).append(place)
    shares: dict[int, Share] = {}
    for own in members.values():
        *offsets, total = accumulate((sizes[place] for place in own), initial=0)
        room = max(capacity, total)
        shares |= {
            place: (offset / room, sizes[place] / room) for place, offset in zip(own, offsets, strict=True)
        }
    return max(map(len, members.values()), default=1), [shares[place] for place in range(len(loads))]


def _lanes(spans: Sequence[tuple[float, float]]) -> list[int]:
    """Each span takes the first free lane. If too many are taken, it shares the one that is free soonest."""
    lanes, free = [0] * len(spans), list(range(_MOST_LANES))
    taken: list[tuple[float, int]] = []
    for place in sorted(range(len(spans)), key=spans.__getitem__):
        start, end = spans[place]
        while taken and (taken[0][0] <= start or not free):
            heapq.heappush(free, heapq.heappop(taken)[1])
        lanes[place] = heapq.heappop(free)
        heapq.heappush(taken, (end, lanes[place]))
    return lanes
