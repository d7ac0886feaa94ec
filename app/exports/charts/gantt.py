"""The Gantt chart: a row for each machine, and under a single machine a line for each job's deadline."""

from collections import Counter
from collections.abc import Iterator

from app.exports import wording
from app.exports.charts import marks, svg
from app.exports.charts.axis import Axis
from app.exports.charts.bars import bars, downtime, thinned
from app.exports.charts.svg import ALERT, BAND, INK, MUTED, PROOF, RULE
from solvers import Result
from solvers.core.requests.base import Request

USUAL_WIDTH, MOST_WIDTH = 1200, 40_000

_MOST_BARS = 20_000
"""Past this many, bars are joined and lose their tooltips, to keep the file small enough for a browser."""
_MOST_NAMED_LINES, _MOST_LINES = 60, 1_000
_MARGIN, _TOP = 20, 116


def gantt(request: Request, result: Result, width: int | None = None) -> str:
    """An SVG document. A wider one has room for more of the jobs' ids."""
    return _Chart(request, result, width or USUAL_WIDTH).draw()


def labelled_width(request: Request, result: Result) -> int:
    """About the width at which most bars hold their job's id."""
    lengths = sorted(one["end"] - one["start"] for one in result.operations if one["end"] > one["start"])
    if not lengths or len(lengths) > _MOST_BARS:
        return USUAL_WIDTH
    label = max(svg.text_width(name[:12], 10) for name in request.instance.job_ids) + 6
    span = (result.makespan or 0) - (result.start or 0)
    return int(min(MOST_WIDTH, max(USUAL_WIDTH, label * span / lengths[len(lengths) // 3] + 200)))


class _Chart:
    def __init__(self, request: Request, result: Result, width: int) -> None:
        self.request, self.result, self.width = request, result, width
        self.jobs, self.machines = request.instance.job_ids, request.instance.machine_ids
        self.bars = bars(request, result)
        self.due = [bar for bar in self.bars if bar.deadline is not None]
        self.pitch = 40 if len(self.machines) <= 10 else 26 if len(self.machines) <= 30 else 16
        self.inset = self.pitch * 0.14
        self.rows_end = _TOP + self.pitch * len(self.machines)
        named = len(self.due) <= _MOST_NAMED_LINES
        self.bottom = self.rows_end + (12 + (20 * len(self.due) if named else 520) if self.due else 0)
        self.dense = bool(result.critical_path) and len(self.jobs) > width / 20
        self.bottom += 22 * self.dense
        labels = self.machines + [self.jobs[bar.job] for bar in self.due if named]
        self.label_room = min(190, max(svg.text_width(label[:40]) for label in labels) + 4)
        self.axis = Axis(*self._span(), _MARGIN + self.label_room + 10, width - _MARGIN - 44)
        self.stops = downtime(request, self.axis.end, 0)

    def _span(self) -> tuple[float, float]:
        begin = min(bar.start for bar in self.bars) if self.due else 0
        end = max(bar.end for bar in self.bars)
        if self.due:
            # One far deadline must not squeeze the whole schedule into a corner.
            due = [bar.deadline or 0 for bar in self.due]
            end, begin = max(end, min(max(due), end + (end - begin) / 2)), min(begin, *due)
        return begin, end + max((end - begin) * 0.012, end * 1e-12) if end > begin else end * 1.001 + 1

    def draw(self) -> str:
        heading = wording.title(self.request)
        summary = f"{wording.size(self.request)}. {wording.verdict(self.request, self.result)}"
        room = self.width - 2 * _MARGIN
        parts = [
            svg.tag("defs", marks.HATCH),
            svg.text(svg.fitted(heading, room, 19), _MARGIN, 32, font_size=18, font_weight=600),
            svg.text(svg.fitted(summary, room, 12), _MARGIN, 53, font_size=13, fill=MUTED),
            *self._rows(),
            *self._ticks(),
            *self._downtime(),
            *self._operations(),
            *self._landmarks(),
            *self._critical_path(),
            *self._deadlines(),
            *self._bound(),
            *self._legend(),
        ]
        return svg.document(self.width, self.bottom + 66, f"{heading}. {summary}", parts)

    def _y(self, machine: int) -> float:
        """The top of a machine's bars."""
        return _TOP + machine * self.pitch + self.inset

    def _rows(self) -> Iterator[str]:
        axis = self.axis
        if self.result.machines and not self.due:
            yield svg.text(
                "busy", self.width - _MARGIN, _TOP - 8, text_anchor="end", fill=MUTED, font_size=11
            )
        for machine, name in enumerate(self.machines):
            top = _TOP + machine * self.pitch
            if machine % 2 == 0:
                yield svg.tag(
                    "rect", x=axis.left, y=top, width=axis.right - axis.left, height=self.pitch, fill=BAND
                )
            middle = top + self.pitch / 2 + 4
            yield svg.text(svg.fitted(name, self.label_room), axis.left - 10, middle, text_anchor="end")
            if self.result.machines and not self.due:
                busy = f"{self.result.machines[machine]['utilisation']:.0%}"
                yield svg.text(
                    busy, self.width - _MARGIN, middle, text_anchor="end", fill=MUTED, font_size=11
                )

    def _ticks(self) -> Iterator[str]:
        for tick in self.axis.ticks(self.request.clock):
            yield svg.line(tick.x, _TOP - 4, tick.x, self.bottom, RULE)
            yield svg.text(tick.label, tick.x, _TOP - 9, text_anchor="middle", fill=MUTED, font_size=11)
            if tick.date:
                yield svg.text(
                    tick.date, tick.x, _TOP - 25, text_anchor="middle", font_size=11, font_weight=600
                )

    def _times(self, start: float, end: float) -> str:
        return f"{wording.moment(self.request, start)} to {wording.moment(self.request, end)}"

    def _box(self, start: float, end: float, y: float, height: float, inner: str, **style: svg.Value) -> str:
        left = self.axis.x(start)
        width = max(self.axis.x(end) - left, 0.4)
        return svg.tag("rect", inner, x=left, y=y, width=width, height=height, **style)

    def _downtime(self) -> Iterator[str]:
        crowded = sum(map(len, self.stops)) > _MOST_BARS
        stops = downtime(self.request, self.axis.end, 1 / self.axis.scale) if crowded else self.stops
        for machine, periods in enumerate(stops):
            for start, end in periods:
                tip = "" if crowded else svg.tooltip(f"Downtime: {self._times(start, end)}")
                height = self.pitch - 2 * self.inset
                yield self._box(
                    start, end, self._y(machine), height, tip, fill="url(#hatch)", class_="downtime"
                )

    def _operations(self) -> Iterator[str]:
        shown = [bar for bar in self.bars if bar.end > bar.start]
        crowded = len(shown) > _MOST_BARS
        if crowded:
            pixels = max(1.5, (self.axis.right - self.axis.left) * len(self.machines) / _MOST_BARS)
            shown = thinned(shown, pixels / self.axis.scale)
        height = self.pitch - 2 * self.inset
        for bar in shown:
            name, top = self.jobs[bar.job], self._y(bar.machine)
            width = (bar.end - bar.start) * self.axis.scale
            style: dict[str, svg.Value] = {"fill": svg.colour(bar.job)}
            if width >= 6:
                style |= {"rx": 2, "stroke": "#fff"}
            where = f"{name[:80]} on {self.machines[bar.machine][:80]}"
            tip = "" if crowded else svg.tooltip(f"{where}: {self._times(bar.start, bar.end)}")
            yield self._box(bar.start, bar.end, top, height, tip, **style)
            if not crowded and width > 10:
                yield marks.bar_label(
                    name, self.axis.x(bar.start) + width / 2, top + height / 2, width, height
                )

    def _landmarks(self) -> Iterator[str]:
        """Where bars are too narrow for ids, every so many jobs are traced along the route and named."""
        machines, free = len(self.machines), 0.0
        for first in range(0, len(self.bars), machines) if self.dense else ():
            x = self.axis.x(self.bars[first + machines - 1].start)
            if free <= x <= self.axis.right - 50:
                name = svg.fitted(self.jobs[self.bars[first].job], 90, 11)
                free = x + max(55, svg.text_width(name, 11) + 14)
                route = self.bars[first : first + machines]
                points = [(self.axis.x(bar.start), _TOP + (bar.machine + 0.5) * self.pitch) for bar in route]
                yield svg.polyline([*points, (x, self.bottom - 2)], INK, stroke_width=0.7, opacity=0.7)
                yield svg.text(name, x + 3, self.bottom - 4, font_size=11)

    def _critical_path(self) -> Iterator[str]:
        """One line that runs under the critical operations and steps down from machine to machine."""
        ends: dict[int, tuple[float, float]] = {}
        for bar in self.bars:
            if bar.critical:
                ends[bar.machine] = (ends.get(bar.machine, (bar.start, 0))[0], bar.end)
        points = [
            (self.axis.x(time), self._y(machine) + self.pitch - 2 * self.inset + 1)
            for machine, times in sorted(ends.items())
            for time in times
        ]
        if points:
            yield svg.polyline(points, INK, stroke_width=3, stroke_linejoin="round", class_="critical-path")

    def _deadlines(self) -> Iterator[str]:
        named = len(self.due) <= _MOST_NAMED_LINES
        stride = -(-len(self.due) // _MOST_LINES) or 1
        shown = self.due[::-stride][::-1]
        pitch = (self.bottom - self.rows_end - 12) / max(1, len(shown))
        for at, bar in enumerate(shown):
            name, deadline = self.jobs[bar.job], bar.deadline or 0
            y, x = self.rows_end + 12 + (at + 0.5) * pitch, self.axis.x(deadline)
            late = deadline < bar.end
            if named:
                label = svg.fitted(name, self.label_room)
                yield svg.text(label, self.axis.left - 10, y + 4, text_anchor="end", fill=MUTED)
            height = max(1.5, min(12, pitch))
            tip = svg.tooltip(f"{name[:80]}: due {wording.moment(self.request, deadline)}")
            yield self._box(bar.start, bar.end, y - height / 2, height, tip, fill=svg.colour(bar.job))
            weight = 4 if late else 1 if named else min(1, pitch * 0.45)
            yield svg.line(self.axis.x(bar.end), y, x, y, ALERT if late else marks.SPARE, stroke_width=weight)
            yield marks.diamond(x, y, 5 if named else 2, tip, beyond=deadline > self.axis.end)

    def _bound(self) -> Iterator[str]:
        result = self.result
        if result.value is None or result.lower_bound is None:
            return
        bound = wording.length(self.request, result.lower_bound)
        words = f"lower bound {bound}"
        if result.objective != "makespan":
            # Earliness has no place on the time axis, so it gets a gauge of its own.
            left, y = self.axis.right - 160, self.bottom + 42
            share = result.lower_bound / result.value if result.value else 1
            yield svg.tag("rect", x=left, y=y, width=160, height=8, fill="#b9c2cf")
            yield svg.tag("rect", x=left, y=y, width=160 * share, height=8, fill=PROOF, class_="bound")
            words += f" of {wording.length(self.request, result.value)}"
            yield svg.text(words, self.axis.right, y - 8, text_anchor="end", fill=PROOF, font_weight=600)
            return
        x = self.axis.x(result.lower_bound)
        if result.status == "optimal":
            words = f"makespan = {words}"
        else:
            end = self.axis.x(result.value)
            yield svg.line(end, _TOP - 4, end, self.bottom + 4, INK)
        yield svg.line(
            x, _TOP - 4, x, self.bottom + 22, PROOF, stroke_width=2, stroke_dasharray="6 4", class_="bound"
        )
        side, anchor = (-7, "end") if x > self.width / 3 else (7, "start")
        yield svg.text(words, x + side, self.bottom + 20, text_anchor=anchor, fill=PROOF, font_weight=600)

    def _legend(self) -> Iterator[str]:
        x, y = self.axis.left, self.bottom + 46
        kinds = Counter(("late" if (bar.deadline or 0) < bar.end else "early") for bar in self.due)
        stopped = any(self.stops)
        for present, words in (
            (bool(self.result.critical_path), "critical path: a delay here delays the end"),
            (stopped, "downtime"),
            (bool(self.due), "deadline"),
            (kinds["early"] > 0, "time to spare"),
            (kinds["late"] > 0, "late"),
        ):
            if present:
                yield marks.swatch(words, x, y)
                yield svg.text(words, x + 30, y + 4, fill=MUTED, font_size=11)
                x += 48 + svg.text_width(words, 11)
