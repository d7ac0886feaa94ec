"""Marks pins and broken limits on the chart."""

from collections.abc import Iterator

from app.exports import wording
from app.exports.charts import svg
from app.exports.charts.axis import Axis
from app.exports.charts.svg import ALERT
from app.exports.plant.chart import signs
from app.exports.plant.chart.lanes import Box
from app.exports.plant.plan import PlantPlan, Step
from solvers.core.schedules.plant_rows import Violation
from solvers.plant.rules.objective import NO_DUE


class Limits:
    def __init__(self, plan: PlantPlan, axis: Axis) -> None:
        self._plan, self._axis = plan, axis
        self._broken: dict[tuple[str, str], list[Violation]] = {}
        for violation in plan.violations:
            self._broken.setdefault((violation["job"], violation["operation"]), []).append(violation)

    def marks(self, step: Step, box: Box) -> Iterator[tuple[str, str]]:
        """Each with its kind. A broken limit is a line from the limit to the start or end that passes it."""
        plan, axis, row = self._plan, self._axis, step.row
        if plan.given(step).get("pin"):
            pin = plan.request.instance.whole.pin[step.number]
            moment = row["start"] if pin == NO_DUE else plan.request.instance.scale.number(pin)
            if axis.begin <= moment <= axis.end:
                where = row["machine"][:80] if pin == NO_DUE else wording.moment(plan.request, moment)
                tip = svg.tooltip(f"{row['job'][:80]}, operation {row['operation'][:40]}: pinned to {where}")
                yield (
                    "pin",
                    svg.tag("g", tip + signs.pin(axis.x(moment), *box), class_="pin", data_job=step.job),
                )
        for violation in self._broken.get((row["job"], row["operation"]), ()):
            moment = row["end" if violation["limit"] == "deadline" else "start"]
            if moment >= axis.begin and moment - violation["by"] <= axis.end:
                x, y = axis.x(moment), box.top + box.height / 2
                parts = [
                    svg.tooltip(violation["message"]),
                    svg.line(
                        axis.x(moment - violation["by"]),
                        y,
                        x,
                        y,
                        ALERT,
                        stroke_width=1.5,
                        stroke_dasharray="3 2",
                    ),
                    signs.warning(x, y) if moment <= axis.end else "",
                ]
                yield "broken", svg.tag("g", "".join(parts), class_="broken", data_job=step.job)
