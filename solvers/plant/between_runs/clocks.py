"""Moves numbers from one request's clock to another's."""

from fractions import Fraction

from solvers.core.values.clock import SECONDS, Clock


class UnlikeClocks(ValueError):
    """One request has a clock and the other has none."""


class Conversion:
    """Without clocks, the numbers of both requests are taken to mean the same."""

    def __init__(self, source: Clock | None, target: Clock | None) -> None:
        """Raises UnlikeClocks."""
        self._factor: Fraction | int = 1
        self._offset: int | float = 0
        if source and target:
            factor = Fraction(SECONDS[source.unit], SECONDS[target.unit])
            self._factor = int(factor) if factor.denominator == 1 else factor
            self._offset = target.number(source.origin)
        elif source or target:
            raise UnlikeClocks

    def length(self, number: int | float) -> int | float:
        return plain(number * self._factor)

    def moment(self, number: int | float) -> int | float:
        return plain(number * self._factor + self._offset)


def plain(number: int | float | Fraction) -> int | float:
    """To the 6 decimals that a request can have, and as an integer if it is one."""
    if isinstance(number, int):
        return number
    rounded = round(float(number), 6)
    return int(rounded) if rounded.is_integer() else rounded
