"""Reads what a request is judged by."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from solvers.core.values.warnings import Coded
from solvers.plant.fields import Fields
from solvers.plant.request.floor.quantities import exact
from solvers.plant.rules.features import LIMITS, Feature
from solvers.plant.rules.objective import Goal

EXCESS_FACTOR = 10_000
"""The weight of `excess`, in the largest other weight, unless the objective names it."""


def goal_of(fields: Fields, features: Feature, cost_unit: Fraction) -> Goal:
    terms = {name: exact(weight) for name, weight in terms_of(fields, features).items()}
    if features & LIMITS and (fields["objective"] or {}).get("excess") is None:
        terms["excess"] = EXCESS_FACTOR * max(terms.values())
    return Goal(terms, [*map(exact, _weights(fields))], cost_unit)


def goal_warnings(fields: Fields, features: Feature, costs: Iterable[int | float]) -> Iterator[Coded]:
    terms = terms_of(fields, features)
    if any(round(weight, 6) != weight for weight in {*terms.values(), *_weights(fields), *costs}):
        yield Coded("weights_rounded", "Weights with more than 6 decimals were rounded to 6.")
    lacks: dict[str, str] = {}
    if not _has_due(fields):
        lacks |= dict.fromkeys(
            ("tardiness", "late_jobs", "max_tardiness", "earliness"), "no job has a due date"
        )
    if Feature.SETUPS not in features and all(one.get("changeovers") is None for one in fields["machines"]):
        lacks["changeover"] = "no machine has changeovers"
    if not fields["initial_schedule"]:
        lacks["changes"] = "there is no initial_schedule"
    if Feature.COSTS not in features:
        lacks["cost"] = "no alternative has a cost"
    if not features & LIMITS:
        lacks["excess"] = "there is no max_wait, pin or deadline"
    yield from (
        Coded("idle_term", f"The objective's {term} cannot count: {lacks[term]}.")
        for term in terms
        if term in lacks
    )


def terms_of(fields: Fields, features: Feature) -> Any:
    """The weight of each term that counts."""
    given: Any = fields["objective"]
    if given is not None:
        return {name: weight for name, weight in given.items() if weight}
    terms: dict[str, int | float] = {"tardiness": 100, "makespan": 1} if _has_due(fields) else {"makespan": 1}
    return terms | {"cost": 1} if Feature.COSTS in features else terms


def _has_due(fields: Fields) -> bool:
    return any(job.get("due") is not None for job in fields["jobs"])


def _weights(fields: Fields) -> list[int | float]:
    return [1 if (weight := job.get("weight")) is None else weight for job in fields["jobs"]]
