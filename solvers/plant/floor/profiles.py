"""How much of a resource or a material is free, over time."""

from bisect import bisect_left, bisect_right

import numpy as np

from solvers.plant.rules.resources import ENDLESS, Steps


class Profile:
    """Of a resource. From its last moment on, all of it is free."""

    def __init__(self, steps: Steps) -> None:
        self._moments, self._free = list(steps.moments), list(steps.amounts)

    def steps(self) -> Steps:
        return Steps(list(self._moments), list(self._free))

    def add(self, start: int, end: int, quantity: int) -> None:
        """A negative quantity takes it."""
        if start >= end:
            return
        moments, free = self._moments, self._free
        first = self._split(start)
        last = self._split(end)
        if last == first + 1:
            free[first] += quantity
        else:
            free[first:last] = [amount + quantity for amount in free[first:last]]
        for place in (last, first):
            if place and free[place] == free[place - 1]:
                del moments[place], free[place]

    def has(self, moment: int, quantity: int) -> bool:
        return self._free[bisect_right(self._moments, moment) - 1] >= quantity

    def free_from(self, start: int, end: int, quantity: int) -> int:
        """The end of the last shortage that begins before `end`, or `start` if there is none since then."""
        moments, free = self._moments, self._free
        first = bisect_right(moments, start) - 1
        place = bisect_left(moments, end, first) - 1
        if start >= end or min(free[first : place + 1]) >= quantity:
            return start
        if quantity > free[-1]:
            return ENDLESS
        while free[place] >= quantity:
            place -= 1
        while free[place] < quantity:
            place += 1
        return moments[place]

    def free_until(self, start: int, end: int, quantity: int) -> int:
        """When the first shortage that ends after `start` begins, or `end` if there is none by then."""
        moments, free = self._moments, self._free
        place = bisect_right(moments, start) - 1
        if min(free[place : bisect_left(moments, end, place)]) >= quantity:
            return end
        while free[place] >= quantity:
            place += 1
        while place and free[place - 1] < quantity:
            place -= 1
        return moments[place]

    def _split(self, moment: int) -> int:
        place = bisect_left(self._moments, moment)
        if place == len(self._moments) or self._moments[place] != moment:
            self._moments.insert(place, moment)
            self._free.insert(place, self._free[place - 1])
        return place


class Stock:
    """Of a material. Stock only falls between two supplies, so it keeps what is left just before each."""

    def __init__(self, steps: Steps) -> None:
        self._moments, self._left = steps.moments, np.array(steps.amounts, np.int64)

    def steps(self) -> Steps:
        return Steps(self._moments, self._left.tolist())

    def add(self, moment: int, quantity: int) -> None:
        self._left[bisect_right(self._moments, moment) - 1 :] += quantity

    def enough_from(self, quantity: int) -> int:
        """The first moment at which this much can be taken, and leave enough for what is taken later."""
        short = (self._left[:-1] < quantity).nonzero()[0]
        return self._moments[short[-1] + 1 if len(short) else 0]
