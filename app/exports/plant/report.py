"""The report on a plant. It opens with what a planner asks, and ends with the search."""

import math
from collections import Counter
from itertools import pairwise

from app.exports import wording
from app.exports.charts.convergence import convergence
from app.exports.plant import comparison, summary, words
from app.exports.plant.chart.dates import is_monday, midnights
from app.exports.plant.chart.frame import MOST_RESOURCES, whole_span
from app.exports.plant.chart.gantt import gantt
from app.exports.plant.chart.stock import stock_chart
from app.exports.plant.chart.work import MOST_BARS
from app.exports.plant.plan import PlantPlan
from app.exports.plant.stock import stocks
from app.exports.plant.weeks import load_by_week
from app.exports.report import MOST_LISTED, template
from solvers.core.values.clock import SECONDS

_FIRST_LISTED = 10
_MOST_PARTS = 31
_MOST_STOCKS = 100
_BARS_IN_A_ROW = 25
"""With no more than this on any machine, the whole chart has room for the ids."""


def report(plan: PlantPlan) -> str:
    moved = (step for step in plan.steps if step.change)
    return template("plant/report.html").render(
        plan=plan,
        request=plan.request,
        result=plan.result,
        wording=wording,
        words=words,
        summary=summary,
        comparison=comparison,
        weeks=load_by_week(plan),
        stocks=[(stock, stock_chart(plan, stock)) for stock in stocks(plan)[:_MOST_STOCKS]],
        first=_FIRST_LISTED,
        most=MOST_LISTED,
        queued=Counter(order["delay"].get("work_centre") for order in plan.late),
        moved=sorted(moved, key=lambda step: not step.reordered),
        chart=gantt(plan),
        parts={name: gantt(plan, start=start, end=end) for name, start, end in _parts(plan)},
        convergence=convergence(plan.result) if plan.result.records else None,
    )


def _parts(plan: PlantPlan) -> list[tuple[str, float, float]]:
    """Days or weeks, each of which gets a chart of its own. Failing those, equal parts."""
    count = math.ceil(max(map(len, plan.queues)) / _BARS_IN_A_ROW)
    rows = len(plan.queues) + min(len(plan.holds), MOST_RESOURCES)
    if count < 2 or len(plan.steps) + sum(map(len, plan.holds)) + _MOST_PARTS * rows > MOST_BARS:
        return []
    (begin, end), clock = whole_span(plan), plan.request.clock
    days = (end - begin) * SECONDS[clock.unit] / 86_400 if clock and clock.reaches(2 * end) else 0
    if clock and 1 < days < 7 * (_MOST_PARTS - 1):
        by_day = days < _MOST_PARTS - 1
        cuts = midnights(clock, begin, end, (lambda day: True) if by_day else is_monday)
        parts = [
            (f"{day:{'%A' if by_day else 'Week %V, from'}} {day.day} {day:%B %Y}", start, stop)
            for (start, day), (stop, _) in pairwise(cuts)
        ]
    else:
        count = min(count, _MOST_PARTS)
        edges = pairwise(begin + (end - begin) * at / count for at in range(count + 1))
        parts = [(f"Part {at} of {count}", *edge) for at, edge in enumerate(edges, 1)]
    work = plan.result.operations
    # The chart leaves out what was done long before the origin.
    parts = [(name, max(start, begin), stop) for name, start, stop in parts if stop > begin and start < end]
    return [part for part in parts if any(row["start"] < part[2] and row["end"] > part[1] for row in work)]
