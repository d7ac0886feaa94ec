"""Where a plant's chart puts things: the span of time, and a row for each machine and resource."""

import math
from typing import NamedTuple

from app.exports.charts import svg
from app.exports.charts.axis import Axis
from app.exports.plant.chart.lanes import Row, Share, side_by_side, stacked
from app.exports.plant.plan import PlantPlan
from solvers.core.schedules.plant_rows import WorkCentre

MARGIN, AXIS_TOP, TOP = 20, 82, 124
HEADER, LINE = 18, 17
"""The heights of a work centre's heading and of a late order's line."""
MOST_LATE = 10
MOST_RESOURCES = 60

_PITCHES = ((8, 40), (20, 30), (70, 22), (math.inf, 15))
_LOAD_ROOM = 46
_RESOURCE_PITCH = 17


class Span(NamedTuple):
    begin: float
    end: float


class NoSuchSpan(ValueError):
    """None of the plan lies in the span that was asked for."""


def whole_span(plan: PlantPlan) -> Span:
    rows = plan.result.operations
    begin = min((row.get("changeover_start", row["start"]) for row in rows), default=0)
    end = max(plan.result.makespan or 0, plan.now)
    # Work that is reported from long before the origin must not squeeze the plan into a corner.
    begin = max(min(begin, plan.now or begin), -end / 4)
    return Span(begin, end + max((end - begin) * 0.012, end * 1e-12) if end > begin else end * 1.001 + 1)


def _lanes(plan: PlantPlan, machine: int) -> tuple[int, list[Share]]:
    shop, steps = plan.request.instance.whole, plan.queues[machine]
    if capacity := shop.capacity.item(machine):
        sizes = [shop.size.item(step.number) for step in steps]
        return stacked([step.row["oven_load"] for step in steps], sizes, capacity)
    return side_by_side([(step.changeover[0], step.row["end"]) for step in steps if shop.unlimited[machine]])


class Frame:
    def __init__(self, plan: PlantPlan, width: int, span: Span) -> None:
        self.width = width
        names = plan.names
        self.pitch = next(pitch for most, pitch in _PITCHES if len(names.machines) <= most)
        self.bar = round(self.pitch * 0.78)
        self.machines: dict[int, Row] = {}
        """By machine, from the top down."""
        self.centres: list[tuple[WorkCentre, float]] = []
        y: float = TOP
        for centre in plan.centres:
            self.centres.append((centre, y))
            y += HEADER * (centre["id"] in names.groups)
            for machine in names.pools[centre["id"]]:
                self.machines[machine] = Row(y, self.pitch, *_lanes(plan, machine))
                y += self.machines[machine].height
        self.machines_end = y
        self.resources: dict[int, Row] = {}
        """The busiest of those that are used, in the request's order."""
        used = [resource for resource, holds in enumerate(plan.holds) if holds]
        self.used_resources = len(used)
        y += HEADER * bool(used)
        for resource in sorted(sorted(used, key=lambda one: -plan.resources[one]["load"])[:MOST_RESOURCES]):
            spans = [(hold.start, hold.end) for hold in plan.holds[resource]]
            self.resources[resource] = Row(y, min(self.pitch, _RESOURCE_PITCH), *side_by_side(spans))
            y += self.resources[resource].height
        self.rows_end = y
        self.late = plan.late[:MOST_LATE]
        self.bottom = y + (HEADER + 10 + LINE * len(self.late) if self.late else 0)
        labels = [*names.machines, *names.groups, *(order["id"] for order in self.late)]
        widths = [svg.text_width(label[:40]) + 16 for label in labels]
        widths += [svg.text_width(names.resources[resource][:40], 13) + 12 for resource in self.resources]
        self.name_room = min(190, max(70, *widths))
        self.axis = Axis(*span, round(MARGIN + self.name_room + _LOAD_ROOM), width - MARGIN)
