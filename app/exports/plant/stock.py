"""Each material's stock over time, and the orders that wait for it."""

from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from app.exports.plant.plan import PlantPlan, Step
from solvers.core.values.clock import as_number
from solvers.plant.answer.supplies import first_moments
from solvers.plant.rules.resources import MILLION


class Wait(NamedTuple):
    step: Step
    since: float
    until: float


class Stock(NamedTuple):
    id: str
    levels: list[tuple[float, float]]
    """Each moment at which the stock changes before `unlimited_from`, with what is there from then on."""
    unlimited_from: float | None
    consumed: float
    waits: list[Wait]
    """The longest first."""


def stocks(plan: PlantPlan) -> list[Stock]:
    """Those that most orders wait for come first."""
    shop, clock = plan.request.instance.whole, plan.request.clock
    taken: list[Counter[float]] = [Counter() for _ in shop.stock]
    for step in plan.steps:
        for place, quantity in shop.consumes[step.number]:
            taken[place][max(0, step.row["start"])] -= quantity
    found = []
    for material, changes, waits in zip(plan.request.materials or (), taken, _waits(plan), strict=True):
        consumed = -changes.total() / MILLION
        changes[0] += 0
        for supply in material.get("supplies") or ():
            changes[max(0, as_number(supply.get("at") or 0, clock))] += round(supply["quantity"] * MILLION)
        given = material.get("unlimited_from")
        endless = None if given is None else as_number(given, clock)
        moments = [moment for moment in sorted(changes) if endless is None or moment < endless]
        amounts = (max(0, total) / MILLION for total in accumulate(changes[moment] for moment in moments))
        found.append(
            Stock(material["id"], list(zip(moments, amounts, strict=True)), endless, consumed, waits)
        )
    return sorted(found, key=lambda stock: -len(stock.waits))


def _waits(plan: PlantPlan) -> list[list[Wait]]:
    """[material]: the operations that were ready but for it."""
    shop, number = plan.request.instance.whole, plan.request.instance.scale.number
    steps = sorted(plan.steps, key=lambda step: step.number) if shop.stock else []
    found: list[list[Wait]] = [[] for _ in shop.stock]
    for operation, material, moment in first_moments(shop, [plan.ticks(one.row["start"]) for one in steps]):
        step = steps[operation]
        ends = [
            plan.order(steps[plan.names.first_operation[part]])["end"]
            for part in shop.parts.get(operation, ())
        ]
        if operation > plan.names.first_operation[step.job]:
            ends.append(steps[operation - 1].row["end"])
        wait = number(shop.wait[operation])
        ready = max(plan.now, number(shop.not_before[operation]), *(end + wait for end in ends))
        if number(moment) > ready:
            found[material].append(Wait(step, ready, number(moment)))
    return [sorted(own, key=lambda wait: wait.since - wait.until) for own in found]
