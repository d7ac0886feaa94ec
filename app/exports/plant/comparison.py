"""A plan beside the better of the two plans made by hand, and beside the old plan."""

import math
from typing import Any

from app.exports import wording
from app.exports.plant import words
from app.exports.plant.plan import PlantPlan
from app.exports.wording import counted, figure

RULES = {
    "dispatch": "order after order, each operation on the machine where it ends soonest",
    "earliest_due_date": "each free machine takes the waiting operation that is due first",
}


def hand_rule(plan: PlantPlan) -> str:
    """The better one. A Result that was stored before there were two has only `dispatch`."""
    return plan.result.gain["hand_rule"] if plan.result.gain else "dispatch"


def hand_kpis(plan: PlantPlan) -> Any:
    return getattr(plan.result, hand_rule(plan))["kpis"]


def against_hand(plan: PlantPlan) -> str | None:
    """In orders and hours. The objective is named only where those do not tell which plan is better."""
    if not (gain := plan.result.gain):
        return None
    ours, theirs, kpis = gain["planned"], gain["by_hand"], plan.result.kpis
    assert kpis
    orders = ours["late_orders"] - theirs["late_orders"]
    more = f"{'more' if orders > 0 else 'fewer'} late order"
    differences: list[tuple[float, str]] = [(orders, counted(abs(orders), more))]

    def compare(own: float, other: float, less: str, more: str) -> None:
        by = wording.difference(own, other)
        differences.append((by, (more if by > 0 else less).format(words.worked(plan, abs(by)))))

    compare(ours["time_late"], theirs["time_late"], "{} less lateness", "{} more lateness")
    if not any(by for by, _ in differences):
        other = hand_kpis(plan)
        compare(kpis["makespan"], other["makespan"], "ends {} sooner", "ends {} later")
        compare(kpis["changeover"], other["changeover"], "{} less changeover", "{} more changeover")
    told = [text for by, text in differences if by]
    side = _sign(ours["value"] - theirs["value"])
    if side and {_sign(by) for by, _ in differences if by} != {side}:
        told.append(f"{'worse' if side > 0 else 'better'} by the objective")
    return ", ".join(told) or "the same"


def percentage(value: float, other: float) -> str:
    """Rounded towards no gain, so that only a value of 0 is 100% better."""
    if value == other:
        return "the same"
    side = "better" if value < other else "worse"
    if other <= 0:
        return side
    tenths = math.floor(abs(wording.difference(other, value)) * 1000 / other)
    return f"{figure(tenths / 10) if tenths else 'under 0.1'}% {side}"


def gains(plan: PlantPlan) -> dict[str, str]:
    """By what the plan is compared with."""
    result = plan.result
    found = {
        "Against planning by hand": against_hand(plan),
        "Against keeping the old plan": result.baseline is not None
        and percentage(result.value or 0, result.baseline),
    }
    return {name: text for name, text in found.items() if text}


def _sign(number: float) -> int:
    return (number > 0) - (number < 0)
