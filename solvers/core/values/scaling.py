"""Turns a caller's times into exact whole ticks, and back."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import gcd

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.faults import Fault, Refusal
from solvers.core.values.fields import LARGEST_TIME
from solvers.core.values.warnings import Coded

_MILLION = 10**6
_EXACT_IN_A_DOUBLE = 10**15

TOO_MANY_TICKS = Fault(
    ("jobs",),
    "The times, scaled to whole numbers, add up to more than 2^62, the most that is computed exactly. "
    "Use a longer unit or fewer decimals.",
)


@dataclass(frozen=True)
class Scale:
    """One tick is `numerator / denominator` of the caller's unit."""

    numerator: int
    denominator: int
    rounded: bool
    """Whether any time had more than 6 decimals."""

    def number(self, ticks: int) -> int | float:
        scaled = int(ticks) * self.numerator
        return scaled / self.denominator if scaled % self.denominator else scaled // self.denominator

    def numbers(self, ticks: Ints) -> list[int | float]:
        if self.denominator == 1 and int(np.abs(ticks).max(initial=1)) * self.numerator < 2**63:
            whole: list[int | float] = (ticks * self.numerator).tolist()
            return whole
        return [self.number(value) for value in ticks.tolist()]

    def warnings(self, largest: int) -> list[Coded]:
        """What a caller should know of a result whose largest figure is this many ticks."""
        warnings = []
        if self.rounded:
            warnings.append(Coded("times_rounded", "Times with more than 6 decimals were rounded to 6."))
        if self.denominator > 1 and largest * self.numerator >= _EXACT_IN_A_DOUBLE:
            warnings.append(
                Coded(
                    "digits_cut",
                    "The schedule is exact, but figures with decimals are shown to 15 digits only.",
                )
            )
        return warnings


def to_ticks(times: Sequence[int | float]) -> tuple[Ints, Scale]:
    """Scale all of a request's times at once by the longest tick that divides each of them.

    Raises Refusal if their sum is more than 64-bit arithmetic holds.
    """
    numbers = np.array(times)
    if numbers.dtype.kind == "i":
        units, per_unit, rounded = numbers.astype(np.int64, copy=False), 1, False
    else:
        units, per_unit, rounded = _decimal_units(times, numbers)
    # Each half of the 64 bits is summed alone, so that the check itself cannot overflow.
    if (int((units >> 32).sum()) << 32) + int((units & 0xFFFFFFFF).sum()) > LARGEST_TIME:
        raise Refusal(TOO_MANY_TICKS)
    divisor = int(np.gcd.reduce(units)) or per_unit
    return units // divisor, Scale(divisor, per_unit, rounded)


def _decimal_units(times: Sequence[int | float], numbers: np.ndarray) -> tuple[Ints, int, bool]:
    """The times in units of the last decimal that any of them has, and how many of those make 1."""
    if numbers.max(initial=0) * _MILLION < _EXACT_IN_A_DOUBLE:
        millionths = np.rint(numbers * _MILLION).astype(np.int64)
        unit = _last_decimal(int(np.gcd.reduce(millionths)))
        return millionths // unit, _MILLION // unit, bool((millionths / _MILLION != numbers).any())
    exact = [Decimal(str(time)).scaleb(6) for time in times]
    large = [round(time) for time in exact]
    unit = _last_decimal(gcd(*large))
    if max(large) // unit > LARGEST_TIME:
        raise Refusal(TOO_MANY_TICKS)
    return np.array([time // unit for time in large], np.int64), _MILLION // unit, large != exact


def _last_decimal(millionths: int) -> int:
    return next(unit for unit in (_MILLION, 100_000, 10_000, 1_000, 100, 10, 1) if millionths % unit == 0)
