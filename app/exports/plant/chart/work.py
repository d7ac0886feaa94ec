"""What is drawn on the machines' rows: closed time, changeovers and operations."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from app.exports.charts import marks, svg
from app.exports.charts.svg import ALERT, INK
from app.exports.plant import words
from app.exports.plant.chart import periods, signs
from app.exports.plant.chart.frame import Frame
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
        self._closed = periods.closed(plan, frame.axis)
        self._queues = [[step for step in queue if self._in_sight(step)] for queue in plan.queues]
        self._crowded = sum(map(len, self._queues)) > MOST_BARS
        by_number = sorted(plan.steps, key=lambda step: step.number)
        self._families = {name: at for at, name in enumerate(dict.fromkeys(one.family for one in by_number))}
        by_order = all(step.family == step.row["job"] for step in plan.steps)
        usual = median(step.work for step in plan.steps) * frame.axis.scale
        self._plain = self._crowded or usual < _LEAST_COLOURED
        self.kinds = {"work" if self._plain else "order" if by_order else "family"}
        """What has been drawn, for the legend."""
        self.named_families: list[str] = []
        if "family" in self.kinds and len(self._families) <= _MOST_NAMED:
            self.kinds, self.named_families = set(), list(self._families)

    def background(self) -> Iterator[str]:
        frame, axis = self._frame, self._axis
        for machine, top in frame.tops.items():
            yield self._band(self._closed[machine], top, frame.pitch, signs.CLOSED, "closed")
            stops = periods.downtime(self._plan, machine, axis)
            yield self._band(stops, top + 1, frame.pitch - 2, "url(#hatch)", "downtime")

    def operations(self) -> Iterator[str]:
        for machine in self._frame.tops:
            yield from self._row(machine)

    def _row(self, machine: int) -> Iterator[str]:
        axis, stops = self._axis, self._closed[machine]
        top, height = self._frame.bar_top(machine), self._frame.bar
        bands: dict[str, list[Period]] = defaultdict(list)
        bars, pointers = [], []
        for step in self._queues[machine]:
            row = step.row
            if row["changeover"]:
                bands["changeover"] += periods.running(row["changeover_start"], row["start"], stops, axis)
            if row["start"] >= axis.end or row["end"] < axis.begin:
                continue
            pieces = periods.running(row["start"], row["end"], stops, axis)
            # Work can be reported for a time when its machine was closed.
            if not pieces and row["start"] >= axis.begin and row["end"] <= axis.end:
                pieces = [(row["start"], row["end"])]
            late = self._plan.orders[step.job]["tardiness"]
            for kind, present in (("work", self._plain), ("late", late), ("fixed", row["fixed"])):
                bands[kind] += pieces if present else ()
            if not self._crowded:
                bars.append(self._bar(step, pieces, top))
                pointers.append(self._pointer(step, top))
        strip = signs.STRIP if height > 14 else 2
        # Bars that share a pixel would each tint it only a little, so one band lies under them.
        yield self._band(bands["work"], top, height, signs.WORK, "load")
        yield from bars
        yield self._band(bands["changeover"], top + height / 4, height / 2, signs.CHANGEOVER, "changeover")
        seen = [(start, max(end, start + 1 / axis.scale)) for start, end in bands["late"]]
        yield self._band(seen, top + height - strip, strip, ALERT, "late")
        yield self._band(bands["fixed"], top, strip, INK, "fixed")
        yield from pointers

    def _bar(self, step: Step, pieces: list[Period], top: float) -> str:
        axis, height, row = self._axis, self._frame.bar, step.row
        fill = signs.WORK if self._plain else signs.colour(self._families[step.family])
        parts = [svg.tooltip(self._tip(step))]
        if pieces != [(max(row["start"], axis.begin), min(row["end"], axis.end))]:
            parts.append(
                self._band([(row["start"], row["end"])], top + height / 2 - 0.75, 1.5, fill, "paused")
            )
        longest = max((end - start for start, end in pieces), default=0)
        for start, end in pieces:
            width = (end - start) * axis.scale
            # A hair of paper parts two bars of one family.
            width -= 0 if self._plain else min(1, width / 5)
            parts.append(
                svg.tag("rect", x=axis.x(start), y=top, width=max(width, 0.2), height=height, fill=fill)
            )
            if width > 9 and (width > 50 or end - start == longest):
                middle = axis.x(start) + width / 2
                parts.append(marks.bar_label(row["job"], middle, top + height / 2, width + 1, height - 3))
        kind = "bar moved anew" if step.reordered else "bar moved" if step.change else "bar"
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
        late = plan.orders[step.job]["tardiness"]
        notes = [
            f"{row['job'][:80]}, operation {row['operation'][:40]}, on {row['machine'][:80]}: "
            f"{words.when(row, 'start')} to {words.when(row, 'end')}",
            step.family != row["job"] and f"Family {step.family[:80]}",
            row["changeover"] and f"Changeover {words.elapsed(plan, row['changeover'])}",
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

    def _in_sight(self, step: Step) -> bool:
        row = step.row
        return row.get("changeover_start", row["start"]) < self._axis.end and row["end"] >= self._axis.begin
