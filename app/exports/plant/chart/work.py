"""What is drawn on the rows: closed time, changeovers, operations, and what they hold."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from statistics import median

from app.exports import wording
from app.exports.charts import marks, svg
from app.exports.charts.svg import ALERT, INK
from app.exports.plant import words
from app.exports.plant.chart import periods, signs
from app.exports.plant.chart.frame import Frame
from app.exports.plant.chart.lanes import Box, Row
from app.exports.plant.chart.limits import Limits
from app.exports.plant.chart.periods import Period
from app.exports.plant.plan import PlantPlan, Step

MOST_BARS = 20_000
"""Past this many, bars are joined and lose their tooltips, to keep the file small enough for a browser."""
_LEAST_COLOURED = 2.5
"""Where most bars have fewer pixels than this, colours would be noise, and one shows the load better."""
_MOST_NAMED = 15
"""Of more families, the colours are too alike for a key."""


class Work:
    def __init__(self, plan: PlantPlan, frame: Frame) -> None:
        self._plan, self._frame, self._axis = plan, frame, frame.axis
        shop = plan.request.instance.whole
        self._closed = periods.closed(plan, shop.open_times, frame.axis)
        self._absent = periods.closed(plan, shop.resources.open_times, frame.axis)
        self._joint: dict[tuple[int, ...], list[Period]] = {}
        self._limits = Limits(plan, frame.axis)
        spans = [(step.changeover[0], step.row["end"]) for step in plan.steps]
        spans += [(hold.start, hold.end) for resource in frame.resources for hold in plan.holds[resource]]
        self._crowded = sum(self._in_sight(*span) for span in spans) > MOST_BARS
        by_number = sorted(plan.steps, key=lambda step: step.number)
        self._families = {name: at for at, name in enumerate(dict.fromkeys(one.family for one in by_number))}
        by_order = all(step.family == step.row["job"] for step in plan.steps)
        usual = median([step.work for step in plan.steps] or [0]) * frame.axis.scale
        self._plain = self._crowded or usual < _LEAST_COLOURED
        self.kinds = {"work" if self._plain else "order" if by_order else "family"}
        """What has been drawn, for the legend."""
        self.named_families: list[str] = []
        if "family" in self.kinds and len(self._families) <= _MOST_NAMED:
            self.kinds, self.named_families = set(), list(self._families)

    def background(self) -> Iterator[str]:
        frame, request = self._frame, self._plan.request
        for rows, closed, owners in (
            (frame.machines, self._closed, request.machines),
            (frame.resources, self._absent, request.resources),
        ):
            for place, row in rows.items():
                yield self._band(closed[place], row.top, row.height, signs.CLOSED, "closed")
                stops = periods.downtime(self._plan, owners, place, self._axis)
                yield self._band(stops, row.top + 1, row.height - 2, "url(#hatch)", "downtime")

    def operations(self) -> Iterator[str]:
        signed: list[tuple[str, str]] = []
        for machine, row in self._frame.machines.items():
            lanes: dict[Box, list[Step]] = defaultdict(list)
            for place, step in enumerate(self._plan.queues[machine]):
                signed += self._limits.marks(step, row.box(place))
                if self._in_sight(step.changeover[0], step.row["end"]):
                    lanes[row.box(place)].append(step)
            for box, steps in lanes.items():
                yield from self._lane(machine, steps, box)
            yield from self._oven_loads([step for steps in lanes.values() for step in steps], row)
        for resource, row in self._frame.resources.items():
            yield from self._holds(resource, row)
        for kind, mark in signed[:MOST_BARS]:
            self.kinds.add(kind)
            yield mark

    def _lane(self, machine: int, steps: list[Step], box: Box) -> Iterator[str]:
        axis, (top, height) = self._axis, box
        bands: dict[str, list[Period]] = defaultdict(list)
        bars, pointers = [], []
        for step in steps:
            row = step.row
            if row["changeover"]:
                bands["changeover"] += periods.running(
                    *step.changeover, self._stops(machine, step, "changeover"), axis
                )
            # With floor rules, a changeover may lie far from its run.
            if "changeover_end" in row:
                bands["link"] += periods.running(row["changeover_start"], row["start"], [], axis)
            if row["start"] >= axis.end or row["end"] < axis.begin:
                continue
            pieces = periods.running(row["start"], row["end"], self._stops(machine, step, "run"), axis)
            # Work can be reported for a time when its machine was closed.
            if not pieces and row["start"] >= axis.begin and row["end"] <= axis.end:
                pieces = [(row["start"], row["end"])]
            late = self._plan.order(step)["tardiness"]
            for kind, present in (("work", self._plain), ("late", late), ("fixed", row["fixed"])):
                bands[kind] += pieces if present else ()
            if not self._crowded:
                kind = "bar moved anew" if step.reordered else "bar moved" if step.change else "bar"
                bars.append(self._bar(step, (row["start"], row["end"]), pieces, box, kind))
                pointers.append(self._pointer(step, top))
        strip = signs.STRIP if height > 14 else min(2, height / 3)
        # Bars that share a pixel would each tint it only a little, so one band lies under them.
        yield self._band(bands["work"], top, height, signs.WORK, "load")
        yield from bars
        yield self._band(bands["link"], top + height / 2 - 0.5, 1, signs.CHANGEOVER, "link")
        yield self._band(bands["changeover"], top + height / 4, height / 2, signs.CHANGEOVER, "changeover")
        seen = [(start, max(end, start + 1 / axis.scale)) for start, end in bands["late"]]
        yield self._band(seen, top + height - strip, strip, ALERT, "late")
        yield self._band(bands["fixed"], top, strip, INK, "fixed")
        yield from pointers

    def _oven_loads(self, steps: list[Step], row: Row) -> Iterator[str]:
        axis, (top, height) = self._axis, row.inside
        loads = {step.row["oven_load"]: step.row for step in steps if "oven_load" in step.row}
        for load in () if self._crowded else loads.values():
            left, right = axis.x(load["start"]), axis.x(load["end"])
            self.kinds.add("oven-load")
            yield svg.tag("g", signs.outline(left, top - 1, right - left, height + 1), class_="oven-load")

    def _holds(self, resource: int, row: Row) -> Iterator[str]:
        """A hold for a changeover alone is drawn like a changeover."""
        bands: dict[tuple[Box, bool], list[Period]] = defaultdict(list)
        bars = []
        for place, hold in enumerate(self._plan.holds[resource]):
            if self._in_sight(hold.start, hold.end):
                box, is_changeover = row.box(place), hold.use["during"] == "changeover"
                pieces = periods.running(hold.start, hold.end, self._absent[resource], self._axis)
                bands[box, is_changeover] += pieces if self._plain else ()
                if not self._crowded:
                    fill = signs.CHANGEOVER if is_changeover else None
                    bars.append(self._bar(hold.step, (hold.start, hold.end), pieces, box, "hold", fill))
        for (box, is_changeover), spans in bands.items():
            yield self._band(spans, *box, signs.CHANGEOVER if is_changeover else signs.WORK, "load")
        yield from bars

    def _stops(self, machine: int, step: Step, during: str) -> list[Period]:
        """When its machine is closed or one of its resources is absent."""
        away = [resource for resource in self._plan.used(step, during) if self._absent[resource]]
        if not away:
            return self._closed[machine]
        if (key := (machine, *away)) not in self._joint:
            stops = chain(self._closed[machine], *(self._absent[resource] for resource in away))
            self._joint[key] = periods.joined(stops, 0)
        return self._joint[key]

    def _bar(
        self, step: Step, span: Period, pieces: list[Period], box: Box, kind: str, fill: str | None = None
    ) -> str:
        axis, (top, height), row = self._axis, box, step.row
        fill = fill or (signs.WORK if self._plain else signs.colour(self._families[step.family]))
        parts = [svg.tooltip(self._tip(step))]
        if pieces != [(max(span[0], axis.begin), min(span[1], axis.end))]:
            parts.append(self._band([span], top + height / 2 - 0.75, 1.5, fill, "paused"))
        longest = max((end - start for start, end in pieces), default=0)
        for start, end in pieces:
            width = (end - start) * axis.scale
            # A hair of paper parts two bars of one family.
            width -= 0 if self._plain else min(1, width / 5)
            parts.append(
                svg.tag("rect", x=axis.x(start), y=top, width=max(width, 0.2), height=height, fill=fill)
            )
            if width > 9 and height > 9 and (width > 50 or end - start == longest):
                middle = axis.x(start) + width / 2
                parts.append(marks.bar_label(row["job"], middle, top + height / 2, width + 1, height - 3))
        return svg.tag("g", "".join(parts), class_=kind, data_job=step.job)

    def _pointer(self, step: Step, top: float) -> str:
        if not (step.change or step.reordered) or step.row["start"] < self._axis.begin:
            return ""
        self.kinds.add("reordered" if step.reordered else "shifted")
        left, right = self._axis.x(step.row["start"]), self._axis.x(step.row["end"])
        size = min(4, max(2, (right - left) / 2))
        return signs.moved(min(left + size, (left + right) / 2), top, reordered=step.reordered, size=size)

    def _tip(self, step: Step) -> str:
        plan, row = self._plan, step.row
        late = plan.order(step)["tardiness"]
        notes = [
            f"{row['job'][:80]}, operation {row['operation'][:40]}, on {row['machine'][:80]}: "
            f"{words.when(row, 'start')} to {words.when(row, 'end')}",
            step.family != row["job"] and f"Family {step.family[:80]}",
            row["changeover"] and f"Changeover {words.elapsed(plan, row['changeover'])}",
            (uses := wording.uses(row)) and f"With {uses[:200]}",
            "oven_load" in row and f"Oven load {row['oven_load']}",
            late and f"The order is {words.elapsed(plan, late)} late",
            row["fixed"] and "Fixed",
            step.change
            and f"Was on {step.change['old_machine'][:80]} at {words.when(step.change, 'old_start')}",
        ]
        return ". ".join(note for note in notes if isinstance(note, str))

    def _band(self, spans: list[Period], y: float, height: float, fill: str, kind: str) -> str:
        if spans:
            self.kinds.add(kind)
        return signs.band(self._axis, periods.joined(spans, 0.2 / self._axis.scale), y, height, fill, kind)

    def _in_sight(self, start: float, end: float) -> bool:
        return start < self._axis.end and end >= self._axis.begin
