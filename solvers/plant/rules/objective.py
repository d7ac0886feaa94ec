"""The objective in whole numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.scaling import Scale

NO_DUE = 2**62


class Goal(NamedTuple):
    """The objective as the request gives it."""

    terms: Mapping[str, Fraction]
    weights: Sequence[Fraction]
    """[job]"""
    cost_unit: Fraction = Fraction(1)
    """What one unit of a choice's `cost` is in the request."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Costs:
    """What a tick or a count of each term adds to the value. None is negative but `constant`."""

    makespan: int
    max_tardiness: int
    changeover: int
    changes: int
    tardiness: Ints
    """[job]: for each tick past its due date."""
    late: Ints
    """[job]: once, if it is late at all."""
    end: Ints
    """[job]: for each tick up to its end. The releases of `flow_time` are in `constant`."""
    cost: int
    excess: int
    earliness: Ints
    """[job]: for each tick before its due date. Like `cost` and `excess`, `floor/terms.py` adds it up."""
    constant: int
    least_makespan: int
    """What the fixed operations reach by themselves, like `least_max_tardiness`."""
    least_max_tardiness: int = 0

    @property
    def adds_over_jobs(self) -> bool:
        """Whether tardiness, late jobs or flow time count."""
        return bool(self.tardiness.any() or self.late.any() or self.end.any())

    def of_jobs(self, jobs: Ints) -> "Costs":
        by_job = {name: getattr(self, name)[jobs] for name in ("tardiness", "late", "end", "earliness")}
        return replace(self, **by_job)

    def by_makespan(self, makespan: int) -> int:
        """The value, where no other term counts."""
        return self.constant + self.makespan * max(makespan, self.least_makespan)

    def value(self, ends: Sequence[int], due: Ints, changeover: int, changes: int) -> int:
        """Without cost, earliness and excess, so it never falls as a job ends later. It cannot overflow."""
        tardy = [max(0, end - date) for end, date in zip(ends, due.tolist(), strict=True)]
        rates = zip(self.tardiness.tolist(), self.late.tolist(), self.end.tolist(), strict=True)
        return (
            self.constant
            + self.makespan * max([self.least_makespan, *ends])
            + self.max_tardiness * max([self.least_max_tardiness, *tardy])
            + self.changeover * changeover
            + self.changes * changes
            + sum(
                per_tick * ticks + once * bool(ticks) + per_end * end
                for (per_tick, once, per_end), ticks, end in zip(rates, tardy, ends, strict=True)
            )
        )


def costs_of(goal: Goal, release: Ints, due: Ints, scale: Scale) -> tuple[Costs, Scale]:
    """Also gives the size of one unit of value. Raises OverflowError if a rate passes 64 bits."""
    terms, weights, cost_unit = goal
    tick = Fraction(scale.numerator, scale.denominator)
    units = {"late_jobs": Fraction(1), "changes": Fraction(1), "cost": cost_unit}
    rates = {name: weight * units.get(name, tick) for name, weight in terms.items()}
    by_job = ("tardiness", "late_jobs", "flow_time", "earliness")
    distinct = set(weights)
    every = [rate * one for name, rate in rates.items() for one in (distinct if name in by_job else [1])]
    denominator = lcm(*(rate.denominator for rate in every))
    unit = Fraction(gcd(*(int(rate * denominator) for rate in every)) or 1, denominator)

    def whole(name: str) -> int:
        return int(np.int64(int(rates.get(name, 0) / unit)))

    def each(name: str) -> Ints:
        known = {weight: int(rates.get(name, 0) * weight / unit) for weight in distinct}
        return np.array([known[weight] for weight in weights], np.int64)

    per_end = each("flow_time")
    costs = Costs(
        makespan=whole("makespan"),
        max_tardiness=whole("max_tardiness"),
        changeover=whole("changeover"),
        changes=whole("changes"),
        tardiness=each("tardiness") * (due != NO_DUE),
        late=each("late_jobs") * (due != NO_DUE),
        end=per_end,
        cost=whole("cost"),
        excess=whole("excess"),
        earliness=each("earliness") * (due != NO_DUE),
        constant=-sum(rate * date for rate, date in zip(per_end.tolist(), release.tolist(), strict=True)),
        least_makespan=0,
    )
    return costs, Scale(unit.numerator, unit.denominator, scale.rounded)
