"""A plant's result in a planner's words, in which a job is an order."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from app.exports import wording
from app.exports.plant.plan import PlantPlan, Step
from app.exports.wording import counted, figure
from solvers.core.schedules.plant_rows import JobOutcome
from solvers.core.values.clock import SECONDS
from solvers.core.values.scaling import Scale
from solvers.plant.answer.units import Units
from solvers.plant.names import sentence

_MILLIONTHS = Scale(1, 10**6, False)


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
