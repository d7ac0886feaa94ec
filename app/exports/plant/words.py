"""A plant's result in a planner's words, in which a job is an order."""

import math
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from app.exports import wording
from app.exports.plant.plan import PlantPlan, Step
from app.exports.wording import counted, figure
from solvers.core.schedules.plant_rows import JobOutcome
from solvers.core.values.clock import SECONDS
from solvers.core.values.scaling import Scale
from solvers.plant.answer.units import Units
from solvers.plant.names import sentence

TERMS = {
    "late_jobs": "Late orders, weighted",
    "tardiness": "Tardiness, weighted",
    "max_tardiness": "Longest delay",
    "makespan": "Makespan",
    "flow_time": "Flow time, weighted",
    "changeover": "Changeovers",
    "changes": "Changes",
}
_COUNTS = ("late_jobs", "changes")
_MILLIONTHS = Scale(1, 10**6, False)


class Term(NamedTuple):
    name: str
    weight: str
    ours: str
    by_due_date: str


def elapsed(plan: PlantPlan, number: float) -> str:
    """As in the reasons: `2 d 3 h 5 min`."""
    return Units(_MILLIONTHS, plan.request.clock).length(round(number * _MILLIONTHS.denominator))


def worked(plan: PlantPlan, number: float) -> str:
    """Machine time, for which a day is no measure."""
    clock = plan.request.clock
    if clock is None:
        return elapsed(plan, number)
    hours, seconds = divmod(round(number * SECONDS[clock.unit]), 3600)
    rest = Units(Scale(1, SECONDS[clock.unit], False), clock).length(seconds)
    return f"{hours:,} h {rest}".removesuffix(" 0 min") if hours else rest


def when(row: Mapping[str, Any], field: str) -> str:
    """A moment of one of the result's rows, on the plant's wall clock if it has a timestamp."""
    if stamp := row.get(f"{field}_at"):
        local = datetime.fromisoformat(stamp)
        return f"{local:%a} {local.day} {local:%b, %H:%M}" + (f":{local:%S}" if local.second else "")
    return "" if row.get(field) is None else figure(row[field])


def size(plan: PlantPlan) -> str:
    orders, operations = counted(len(plan.orders), "order"), counted(len(plan.result.operations), "operation")
    return f"{orders} with {operations} on {counted(len(plan.names.machines), 'machine')}"


def on_time(plan: PlantPlan) -> str | None:
    """Among the orders that have a due date."""
    dated = sum(order["due"] is not None for order in plan.orders)
    return f"{dated - len(plan.late):,} of {dated:,}" if dated else None


def gain(value: float, other: float) -> str:
    """Rounded towards no gain, so that only a value of 0 is 100% better."""
    if value == other:
        return "the same"
    side = "better" if value < other else "worse"
    if other <= 0:
        return side
    tenths = math.floor(abs(wording.difference(other, value)) * 1000 / other)
    return f"{figure(tenths / 10) if tenths else 'under 0.1'}% {side}"


def by_hand(plan: PlantPlan) -> str:
    """What to call the plan of `dispatch`."""
    return "due-date order" if on_time(plan) else "the listed order"


def gains(plan: PlantPlan) -> dict[str, str]:
    """By what the plan is compared with."""
    result = plan.result
    others = {
        by_hand(plan): result.dispatch and result.dispatch["value"],
        "keeping the old plan": result.baseline,
    }
    return {name: gain(result.value or 0, other) for name, other in others.items() if other is not None}


def headline(plan: PlantPlan) -> str:
    compared = " and ".join(
        f"{'as good as' if by == 'the same' else f'{by} than'} {name}" for name, by in gains(plan).items()
    )
    orders = f" Orders on time: {share}." if (share := on_time(plan)) else ""
    return f"The plan is {compared}.{orders}"


def figures(plan: PlantPlan) -> dict[str, str]:
    result = plan.result
    shown = {
        **{f"Against {name}": by for name, by in gains(plan).items()},
        "Orders on time": on_time(plan),
        "Last end": wording.moment(plan.request, result.makespan or 0),
        "Changeovers": worked(plan, lost) if (lost := result.kpis and result.kpis["changeover"]) else None,
        "Bottleneck": bottleneck(plan),
    }
    return {name: text for name, text in shown.items() if text}


def bottleneck(plan: PlantPlan) -> str:
    centre = next(centre for centre in plan.centres if centre["id"] == plan.result.bottleneck)
    return f"{wording.visible(centre['id'], 40)}, {centre['load']:.0%} loaded"


def proof(plan: PlantPlan) -> str:
    """The value is a weighted sum, so it has no unit."""
    result = plan.result
    terms = plan.request.instance.goal.terms.items()
    formula = " + ".join(
        name if weight == 1 else f"{figure(float(weight))} × {name}" for name, weight in terms
    )
    value = f"The objective, {formula}, is {figure(result.value or 0)}"
    if result.status == "optimal":
        return f"{value}, proved optimal."
    bound, gap = figure(result.lower_bound or 0), wording.percent(result.gap or 0)
    return f"{value}. No plan is below {bound}, so the proved gap is {gap}."


def terms(plan: PlantPlan) -> Iterator[Term]:
    """Each one that says anything about this plant, beside that of due-date order."""
    ours: Any = plan.result.kpis
    theirs: Any = plan.result.dispatch and plan.result.dispatch["kpis"]
    weights = plan.request.instance.goal.terms
    for term, name in TERMS.items():
        if term in weights or ours[term] or theirs[term]:
            show = worked if term == "changeover" else elapsed
            both = (figure(one[term]) if term in _COUNTS else show(plan, one[term]) for one in (ours, theirs))
            yield Term(name, figure(float(weights[term])) if term in weights else "", *both)


def changeovers(plan: PlantPlan) -> str:
    count = sum(bool(row["changeover"]) for row in plan.result.operations)
    if not count:
        return "No time goes to changeovers."
    lost, busy = (sum(centre[field] for centre in plan.centres) for field in ("changeover", "busy"))
    take = f"{counted(count, 'changeover')} take{'s' if count == 1 else ''} {worked(plan, lost)}"
    theirs = plan.result.dispatch["kpis"]["changeover"] if plan.result.dispatch else 0
    share = f"{lost / (lost + busy):.0%} of the time that the machines are in use"
    return f"{take}, {share}. In {by_hand(plan)} it would be {worked(plan, theirs)}."


def changes(plan: PlantPlan) -> str | None:
    """Against the initial schedule, if there is one."""
    changed, kpis = plan.result.changed, plan.result.kpis
    if changed is None or kpis is None:
        return None
    if not changed:
        return "No operation has moved."
    stayed = [one for one in changed if one["machine"] == one["old_machine"]]
    earlier = sum(one["start"] < one["old_start"] for one in stayed)
    kinds = {
        "to another machine": len(changed) - len(stayed),
        "earlier": earlier,
        "later": len(stayed) - earlier,
    }
    moved = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    order = "Every machine keeps its order of work."
    if kpis["changes"]:
        order = f"The machines' orders of work have {counted(kpis['changes'], 'change')}."
    return f"{counted(len(changed), 'operation')} moved: {moved}. {order}"


def move(plan: PlantPlan, step: Step) -> str:
    """How an operation differs from its row in the initial schedule."""
    change, notes = step.change, []
    if step.reordered:
        notes.append("new machine" if change and change["machine"] != change["old_machine"] else "new place")
    if change and (shift := wording.difference(change["start"], change["old_start"])):
        notes.append(f"{elapsed(plan, abs(shift))} {'later' if shift > 0 else 'earlier'}")
    return ", ".join(notes)


def cause(order: JobOutcome) -> str:
    """The reason, for a table that already says how late the order is."""
    return sentence(order["reason"].partition(" late: ")[2] or order["reason"])
