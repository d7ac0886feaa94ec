"""The figures and sentences with which the chart, the report, the workbook and the command sum a plan up."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from app.exports import wording
from app.exports.plant import comparison
from app.exports.plant.plan import PlantPlan
from app.exports.plant.words import elapsed, on_time, worked
from app.exports.wording import counted, figure

TERMS = {
    "excess": "Past the limits",
    "late_jobs": "Late orders, weighted",
    "tardiness": "Tardiness, weighted",
    "max_tardiness": "Longest delay",
    "earliness": "Earliness, weighted",
    "makespan": "Makespan",
    "flow_time": "Flow time, weighted",
    "changeover": "Changeovers",
    "cost": "Cost",
}
_NO_TIMES = ("late_jobs", "cost")


class Term(NamedTuple):
    name: str
    weight: str
    ours: str
    by_hand: str


def headline(plan: PlantPlan) -> str:
    shown = _leading(plan)
    return " ".join(f"{name}: {text}." for name, text in shown.items() if text)


def figures(plan: PlantPlan) -> dict[str, str]:
    result = plan.result
    shown = _leading(plan) | {
        "Last end": wording.moment(plan.request, result.makespan or 0),
        "Changeovers": worked(plan, lost) if (lost := result.kpis and result.kpis["changeover"]) else None,
        "Bottleneck": bottleneck(plan),
    }
    return {name: text for name, text in shown.items() if text}


def bottleneck(plan: PlantPlan) -> str | None:
    """A work centre and a resource may have the same id. The bottleneck is then the busier."""
    name = plan.result.bottleneck
    if name is None:
        return None
    load = max(one["load"] for own in (plan.centres, plan.resources) for one in own if one["id"] == name)
    return f"{wording.visible(name, 40)}, {load:.0%} loaded"


def terms(plan: PlantPlan) -> Iterator[Term]:
    """Each one that says anything about this plant, beside that of the plan made by hand."""
    ours: Any = plan.result.kpis
    theirs, weights = comparison.hand_kpis(plan), plan.request.instance.goal.terms
    if (gain := plan.result.gain) and on_time(plan):
        both = gain["planned"], gain["by_hand"]
        yield Term("Late orders", "", *(figure(one["late_orders"]) for one in both))
        yield Term("Lateness of all orders", "", *(worked(plan, one["time_late"]) for one in both))
    for term, name in TERMS.items():
        if term in ours and (term in weights or ours[term] or theirs[term]):
            show = worked if term == "changeover" else elapsed
            texts = (
                figure(one[term]) if term in _NO_TIMES else show(plan, one[term]) for one in (ours, theirs)
            )
            yield Term(name, figure(float(weights[term])) if term in weights else "", *texts)


def changeovers(plan: PlantPlan) -> str:
    count = sum(bool(row["changeover"]) for row in plan.result.operations)
    if not count:
        return "No time goes to changeovers."
    lost, busy = (sum(centre[field] for centre in plan.centres) for field in ("changeover", "busy"))
    take = f"{counted(count, 'changeover')} take{'s' if count == 1 else ''} {worked(plan, lost)}"
    share = f"{lost / (lost + busy or 1):.0%} of the time that the machines are in use"
    return f"{take}, {share}. By hand it would be {worked(plan, comparison.hand_kpis(plan)['changeover'])}."


def _leading(plan: PlantPlan) -> dict[str, str | None]:
    broken = {"Broken limits": figure(len(plan.violations)) if plan.violations else None}
    return {**broken, **comparison.gains(plan), "Orders on time": on_time(plan)}
