"""A request's quantities, in millionths."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from solvers.core.values.warnings import Coded
from solvers.plant.rules.resources import MILLION

_NOISE = Decimal("0.001")
"""Of a millionth: what a double's own error can come to, as in 0.1 + 0.2."""


class Quantities:
    def __init__(self) -> None:
        self._rounded = False

    def supplied(self, number: int | float | None) -> int:
        """A count, a capacity or a supply, to the nearest. One that is not given is 1."""
        return round(self._exact(number))

    def taken(self, number: int | float | None) -> int:
        """Rounded down, so that six sixths of an operator are not more than one."""
        return (
            math.floor(self._exact(number) + _NOISE) if isinstance(number, float) else self.supplied(number)
        )

    def warnings(self) -> list[Coded]:
        return [
            Coded("quantities_rounded", "Quantities with more than 6 decimals were rounded to 6.")
        ] * self._rounded

    def _exact(self, number: int | float | None) -> Decimal | int:
        if not isinstance(number, float):
            return MILLION * (1 if number is None else number)
        exact = Decimal(str(number)) * MILLION
        self._rounded |= abs(exact - round(exact)) > _NOISE
        return exact


@lru_cache(1024)
def exact(number: int | float) -> Fraction:
    """To 6 decimals."""
    return round(Fraction(Decimal(str(number))), 6)
