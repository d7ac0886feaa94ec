"""Which supply each operation had to wait for."""

from bisect import bisect_right
from collections.abc import Iterator

from solvers.plant.rules.shop import Shop


def first_moments(shop: Shop, start: list[int]) -> Iterator[tuple[int, int, int]]:
    """Each operation and material, with the first moment at which it could take that and leave enough.

    All other operations take their share at their `start`.
    """
    takes: list[list[tuple[int, int, int]]] = [[] for _ in shop.stock]
    for operation, consumes in enumerate(shop.consumes if takes else ()):
        for material, quantity in consumes:
            supply = max(0, bisect_right(shop.stock[material].moments, start[operation]) - 1)
            takes[material].append((supply, quantity, operation))
    for material, (own, (moments, amounts)) in enumerate(zip(takes, shop.stock, strict=True)):
        for operation, supply in _first_supplies(sorted(own), amounts):
            yield operation, material, moments[supply]


def _first_supplies(takes: list[tuple[int, int, int]], supplied: list[int]) -> Iterator[tuple[int, int]]:
    """Each operation with the first supply from which it could have had its quantity and left enough.

    `takes` has the supply after which an operation started, its quantity and the operation, in order.
    """
    # The stock just before earlier supplies, with only those that are lower than all later ones.
    lows: list[int] = []
    ends: list[int] = []
    taken = passed = 0
    for supply, quantity, operation in takes:
        for earlier in range(passed, supply):
            while lows and lows[-1] >= supplied[earlier] - taken:
                del lows[-1], ends[-1]
            lows.append(supplied[earlier] - taken)
            ends.append(earlier + 1)
        passed, taken = supply, taken + quantity
        short = bisect_right(lows, quantity - 1)
        yield operation, ends[short - 1] if short else 0
