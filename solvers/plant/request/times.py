"""Gathers all the times of a request, so that one tick divides them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.clock import Clock, as_number, offset_warnings
from solvers.core.values.faults import MOST_FAULTS, Fault, Location, Refusal
from solvers.core.values.scaling import Scale, to_ticks
from solvers.core.values.warnings import Coded
from solvers.plant.fields.calendars import Period
from solvers.plant.request.floor.quantities import exact

Moment = int | float | str
Where = Callable[[int], tuple[Location, str]]
"""From a value's place in its list, its location and the subject of a sentence about it."""


class Times:
    """Each method that adds times gives an array, which holds their signs, and after `settle` their ticks."""

    def __init__(self, clock: Clock | None) -> None:
        self._first_rounded: int | None = None
        self._clock = clock
        self._numbers: list[int | float] = []
        self._arrays: list[Ints] = []
        self._timestamps: dict[str, int | float] = {}
        self._faults: list[Fault] = []
        self._noted: list[Moment | None] = []
        self._by_decimals = False

    def lengths(self, numbers: Sequence[int | float]) -> Ints:
        self._numbers += numbers
        self._arrays.append(np.ones(len(numbers), np.int64))
        return self._arrays[-1]

    def moments(self, moments: Sequence[Moment | None], where: Where) -> Ints:
        """One that is not given is 0."""
        return self.signed([number or 0 for number in self.numbers(moments, where)])

    def numbers(self, moments: Sequence[Moment | None], where: Where) -> list[int | float | None]:
        """In the request's unit. They are not added, and `check` tells of their faults."""
        return [
            self._number(moment, where, at) if isinstance(moment, str) else moment
            for at, moment in enumerate(moments)
        ]

    def number(self, moment: Moment, location: Location, subject: str) -> int | float:
        """It is not added. Raises Refusal."""
        number = self._number(moment, lambda _: (location, subject), 0)
        self.check()
        return number or 0

    def row_numbers(self, rows: Sequence[Any], field: str) -> list[int | float | None]:
        """As `numbers`, for a field of the initial schedule's rows."""
        return self.numbers(
            [row.get(field) for row in rows],
            lambda at: (("initial_schedule", at, field), f"The {field} in row {at + 1} of initial_schedule"),
        )

    def note(self, moments: Iterable[Moment | None]) -> None:
        """Moments that were read elsewhere, so that `warnings` covers them."""
        self._noted += moments

    def round_from_here(self) -> None:
        """The times that are added from now on are rounded to those before, and make the tick no finer."""
        self._first_rounded = len(self._numbers)

    def check(self) -> None:
        if self._faults:
            raise Refusal(*self._faults)

    def signed(self, numbers: Sequence[int | float]) -> Ints:
        signs = self.lengths(list(map(abs, numbers)))
        signs[np.array(numbers) < 0] = -1
        return signs

    def periods(self, periods: Sequence[Period] | None, location: Location, what: str, whose: str) -> Ints:
        """[period, 2]"""

        def where(at: int) -> tuple[Location, str]:
            return (*location, at // 2, ("start", "end")[at % 2]), f"{what} {at // 2 + 1} of {whose}"

        edges = [edge for period in periods or () for edge in (period["start"], period.get("end"))]
        numbers = [self._number(edge, where, at) for at, edge in enumerate(edges)]
        for at, (start, end) in enumerate(zip(numbers[::2], numbers[1::2], strict=True)):
            if edges[2 * at + 1] is None:
                self._refuse(where, 2 * at + 1, " needs an end. Only a downtime may have none.")
            elif start is not None and end is not None and end <= start:
                self._refuse(where, 2 * at + 1, " must end after it starts.")
        return self.lengths([max(0, number or 0) for number in numbers]).reshape(-1, 2)

    def count_decimals(self, numbers: Sequence[int | float]) -> None:
        """Make the tick the finest decimal place of these and all other times. Batches are rounded to it."""
        self.lengths(numbers)
        self._by_decimals = True

    def settle(self) -> Scale:
        """Raises Refusal."""
        self.check()
        if (first := self._first_rounded) is not None:
            plant = to_ticks(self._numbers[:first])[1]
            step = Fraction(math.gcd(plant.numerator, plant.denominator), plant.denominator)
            rounded = (math.ceil(exact(number) / step) * step for number in self._numbers[first:])
            self._numbers[first:] = [int(one) if one.denominator == 1 else float(one) for one in rounded]
        ticks, scale = to_ticks(self._numbers)
        if self._by_decimals:
            ticks, scale = ticks * scale.numerator, replace(scale, numerator=1)
        first = 0
        for array in self._arrays:
            array *= ticks[first : first + len(array)]
            first += len(array)
        return scale

    def warnings(self) -> tuple[Coded, ...]:
        return offset_warnings([*self._timestamps, *self._noted], self._clock)

    def _number(self, moment: Moment | None, where: Where, at: int) -> int | float | None:
        if not isinstance(moment, str):
            return moment
        if moment not in self._timestamps:
            try:
                self._timestamps[moment] = as_number(moment, self._clock)
            except ValueError as error:
                self._refuse(where, at, f": {error}")
        return self._timestamps.get(moment)

    def _refuse(self, where: Where, at: int, problem: str) -> None:
        location, subject = where(at)
        self._faults.append(Fault(location, subject + problem))
        if len(self._faults) >= MOST_FAULTS:
            raise Refusal(*self._faults)
