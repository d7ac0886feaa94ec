"""Orders of things that wait for each other, and the circles that leave none."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush


class Circle(Exception):
    def __init__(self, members: list[int]) -> None:
        super().__init__(members)
        self.members = members
        """Each waits for the next, and the last for the first."""


def in_order(waits_for: Sequence[Sequence[int]], keys: Sequence[int] | None = None) -> list[int]:
    """Of those that wait for nothing more, the lowest key goes next. Raises Circle."""
    keys = range(len(waits_for)) if keys is None else keys
    followers: list[list[int]] = [[] for _ in waits_for]
    for item, earlier in enumerate(waits_for):
        for other in earlier:
            followers[other].append(item)
    left = list(map(len, waits_for))
    ready = [(keys[item], item) for item, count in enumerate(left) if not count]
    heapify(ready)
    order = []
    while ready:
        order.append(heappop(ready)[1])
        for item in followers[order[-1]]:
            left[item] -= 1
            if not left[item]:
                heappush(ready, (keys[item], item))
    if len(order) < len(waits_for):
        raise Circle(_circle(waits_for, left))
    return order


def inherited(waits_for: Sequence[Sequence[int]], keys: Sequence[int]) -> list[int]:
    """Each key, or the lowest of anything that waits for it: a part is as urgent as its assembly."""
    lowest = list(keys)
    for item in reversed(in_order(waits_for)):
        for other in waits_for[item]:
            lowest[other] = min(lowest[other], lowest[item])
    return lowest


def circles(arcs: Sequence[Sequence[int]]) -> list[int]:
    """For each item a number that it shares with those that it both leads to and is led to (Kosaraju)."""
    finished: list[int] = []
    seen = [False] * len(arcs)
    backwards: list[list[int]] = [[] for _ in arcs]
    for root in range(len(arcs)):
        path = [] if seen[root] else [(root, iter(arcs[root]))]
        seen[root] = True
        while path:
            item, others = path[-1]
            if (other := next(others, None)) is None:
                finished.append(path.pop()[0])
                continue
            backwards[other].append(item)
            if not seen[other]:
                seen[other] = True
                path.append((other, iter(arcs[other])))
    numbers, count = [-1] * len(arcs), 0
    for root in reversed(finished):
        pending = [root] if numbers[root] < 0 else []
        count += len(pending)
        while pending:
            if numbers[item := pending.pop()] < 0:
                numbers[item] = count - 1
                pending += backwards[item]
    return numbers


def _circle(waits_for: Sequence[Sequence[int]], left: list[int]) -> list[int]:
    item = next(item for item, count in enumerate(left) if count)
    path: dict[int, int] = {}
    while item not in path:
        path[item] = len(path)
        item = next(other for other in waits_for[item] if left[other])
    return list(path)[path[item] :]
