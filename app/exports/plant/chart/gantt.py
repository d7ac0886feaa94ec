"""Puts the chart together. The page takes it apart by its groups' classes and its `data-` attributes."""

from collections.abc import Iterable, Iterator

from app.exports import wording
from app.exports.charts import marks, svg
from app.exports.charts.gantt import USUAL_WIDTH
from app.exports.charts.svg import ALERT, BAND, MUTED, RULE
from app.exports.plant import summary, words
from app.exports.plant.chart import signs
from app.exports.plant.chart.dates import dates
from app.exports.plant.chart.frame import (
    AXIS_TOP,
    HEADER,
    LINE,
    MARGIN,
    TOP,
    Frame,
    NoSuchSpan,
    Span,
    whole_span,
)
from app.exports.plant.chart.work import Work
from app.exports.plant.plan import PlantPlan

_EDGE = "#c9d0da"


def gantt(
    plan: PlantPlan, width: int = USUAL_WIDTH, start: float | None = None, end: float | None = None
) -> str:
    """An SVG document of the plan, or of its part from `start` to `end`. Raises NoSuchSpan."""
    whole = whole_span(plan)
    span = Span(
        whole.begin if start is None else max(start, whole.begin),
        whole.end if end is None else min(end, whole.end),
    )
    if span.end - span.begin < max(1e-7, abs(span.end) * 1e-13):
        first, last = (wording.moment(plan.request, one) for one in (whole.begin, plan.result.makespan or 0))
        raise NoSuchSpan(f"No part of the plan lies between start and end. It runs from {first} to {last}.")
    return _Chart(plan, Frame(plan, width, span)).draw()


def _group(kind: str, parts: Iterable[str]) -> str:
    return svg.tag("g", "\n".join(filter(None, parts)), class_=kind)


class _Chart:
    def __init__(self, plan: PlantPlan, frame: Frame) -> None:
        self.plan, self.frame, self.axis = plan, frame, frame.axis

    def draw(self) -> str:
        plan, frame, axis = self.plan, self.frame, self.axis
        heading, headline = wording.title(plan.request), summary.headline(plan)
        room = frame.width - 2 * MARGIN
        work, time = Work(plan, frame), dates(axis, plan.request.clock, frame.bottom)
        rows = [*work.background(), *time.grid, *self._rules(), _group("work", work.operations())]
        right = min(frame.width, USUAL_WIDTH)
        legend = list(signs.legend(work.kinds, work.named_families, MARGIN, right, frame.bottom + 22))
        parts = [
            svg.tag("defs", marks.HATCH),
            svg.text(svg.fitted(heading, room, 19), MARGIN, 30, font_size=18, font_weight=600),
            svg.text(svg.fitted(headline, room, 12), MARGIN, 51, font_size=13),
            svg.text(
                svg.fitted(f"{words.size(plan)}. {words.proof(plan)}", room, 10),
                MARGIN,
                69,
                fill=MUTED,
                font_size=11,
            ),
            _group("rows", [*rows, *self._late_orders(), self._now_line()]),
            _group("dates", [*time.labels, *self._now_flag()]),
            _group("names", [*self._names(), *self._late_names()]),
            _group("legend", (entry for entry, _ in legend)),
        ]
        return svg.document(
            frame.width,
            legend[-1][1] + 22,
            f"{heading}. {headline}",
            parts,
            data_begin=repr(axis.begin),
            data_end=repr(axis.end),
            data_left=axis.left,
            data_right=axis.right,
            data_dates=AXIS_TOP,
            data_top=TOP,
            data_bottom=frame.bottom,
            data_bar=frame.bar,
            data_bar_tops=" ".join(f"{frame.machines[one].inside.top:g}" for one in sorted(frame.machines)),
            data_lanes=" ".join(self._lanes()),
        )

    def _lanes(self) -> Iterator[str]:
        """For each operation on a row with lanes: its place in the result, and its bar's top and height."""
        for machine, row in self.frame.machines.items():
            for place, step in enumerate(self.plan.queues[machine] if row.shares else ()):
                yield "{},{:g},{:g}".format(step.place, *row.box(place))

    def _rules(self) -> Iterator[str]:
        left, right = self.axis.left, self.axis.right
        for centre, y in self.frame.centres:
            if centre["id"] in self.plan.names.groups:
                yield svg.tag("rect", x=left, y=y, width=right - left, height=HEADER, fill=BAND, opacity=0.8)
            yield svg.line(left, y, right, y, _EDGE)
        if self.frame.resources:
            y = self.frame.machines_end
            yield svg.tag("rect", x=left, y=y, width=right - left, height=HEADER, fill=BAND, opacity=0.8)
            yield svg.line(left, y, right, y, _EDGE)
        for row in self.frame.resources.values():
            yield svg.line(left, row.top, right, row.top, RULE)
        yield svg.line(left, self.frame.rows_end, right, self.frame.rows_end, _EDGE)

    def _names(self) -> Iterator[str]:
        plan, frame, right = self.plan, self.frame, self.axis.left
        yield svg.text("load", right - 8, TOP - 7, text_anchor="end", fill=MUTED, font_size=11)
        for centre, y in frame.centres:
            is_group = centre["id"] in plan.names.groups
            if is_group:
                yield svg.tag("rect", x=MARGIN - 6, y=y, width=right - MARGIN + 6, height=HEADER, fill=BAND)
            yield svg.line(MARGIN - 6, y, right, y, _EDGE)
            middle = (
                y + (HEADER if is_group else frame.machines[plan.names.pools[centre["id"]][0]].height) / 2
            )
            yield from self._name(centre["id"], centre["load"], MARGIN, middle, font_weight=600)
            for machine in plan.names.groups.get(centre["id"], ()):
                use = plan.result.machines[machine]
                used = use["busy"] + use["changeover"]
                middle = frame.machines[machine].top + frame.machines[machine].height / 2
                yield from self._name(use["id"], used / (used + use["idle"] or 1), MARGIN + 10, middle)
        yield from self._resource_names()
        yield svg.line(MARGIN - 6, frame.rows_end, right, frame.rows_end, _EDGE)

    def _resource_names(self) -> Iterator[str]:
        frame, right, y = self.frame, self.axis.left, self.frame.machines_end
        if shown := len(frame.resources):
            title = (
                "People and tools"
                if shown == frame.used_resources
                else f"Busiest {shown} of {frame.used_resources:,}"
            )
            yield svg.tag("rect", x=MARGIN - 6, y=y, width=right - MARGIN + 6, height=HEADER, fill=BAND)
            yield svg.line(MARGIN - 6, y, right, y, _EDGE)
            yield svg.text(title, MARGIN, y + HEADER / 2 + 4, font_weight=600)
        for resource, row in frame.resources.items():
            use = self.plan.resources[resource]
            yield from self._name(use["id"], use["load"], MARGIN + 10, row.top + row.height / 2)

    def _name(self, name: str, load: float, x: float, y: float, **style: svg.Value) -> Iterator[str]:
        fitted = svg.fitted(name, self.frame.name_room - x + MARGIN, 13)
        yield svg.tag("g", svg.tooltip(name[:200]) + svg.text(fitted, x, y + 4, **style))
        look: dict[str, svg.Value] = {"fill": MUTED}
        if name == self.plan.result.bottleneck:
            look = {"fill": ALERT, "font_weight": 600, "class_": "bottleneck"}
        yield svg.text(f"{load:.0%}", self.axis.left - 8, y + 4, text_anchor="end", font_size=11, **look)

    def _line_middle(self, place: int) -> float:
        return self.frame.rows_end + HEADER + 8 + (place + 0.5) * LINE

    def _late_names(self) -> Iterator[str]:
        shown, late = self.frame.late, self.plan.late
        if shown:
            title = "Late orders" if len(shown) == len(late) else f"Latest {len(shown)} of {len(late):,}"
            yield svg.text(title, MARGIN, self.frame.rows_end + HEADER + 2, font_weight=600, font_size=11)
        for place, order in enumerate(shown):
            name = svg.fitted(order["id"], self.axis.left - MARGIN - 18, 11)
            yield svg.text(name, MARGIN + 10, self._line_middle(place) + 4, font_size=11)

    def _late_orders(self) -> Iterator[str]:
        """Each from its start to its end, and red from its due date on."""
        axis = self.axis
        for place, order in enumerate(self.frame.late):
            y, due = self._line_middle(place), order["due"] or 0
            start, turn, end = axis.x(order["start"]), axis.x(due), axis.x(order["end"])
            parts = [
                svg.tooltip(f"{order['id'][:80]}: due {words.when(order, 'due')}. {order['reason']}"),
                svg.line(turn, y, end, y, ALERT),
                svg.line(start, y, max(start, turn), y, marks.SPARE, stroke_width=5),
                svg.line(max(start, turn), y, end, y, ALERT, stroke_width=5),
            ]
            if axis.begin <= due <= axis.end:
                parts.append(marks.diamond(turn, y, 6, "", beyond=False))
            label = f"{words.elapsed(self.plan, order['tardiness'])} late"
            room = svg.text_width(label, 10) + 10
            if axis.begin < order["end"] and end + room <= axis.right:
                parts.append(svg.text(label, end + 7, y + 3.5, fill=ALERT, font_size=10))
            elif due < axis.end and min(start, turn) - room >= axis.left:
                parts.append(
                    svg.text(
                        label, min(start, turn) - 9, y + 3.5, fill=ALERT, font_size=10, text_anchor="end"
                    )
                )
            elif end - max(start, turn) >= room:
                parts.append(svg.tag("rect", x=end - room, y=y - 7, width=room, height=14, fill=ALERT))
                parts.append(svg.text(label, end - 5, y + 3.5, fill="#fff", font_size=10, text_anchor="end"))
            yield svg.tag(
                "g", "".join(parts), class_="order", data_job=self.plan.names.job_places[order["id"]]
            )

    @property
    def _now(self) -> float | None:
        now, axis = self.plan.now, self.axis
        return axis.x(now) if (now or axis.begin < 0) and axis.begin <= now <= axis.end else None

    def _now_line(self) -> str:
        x = self._now
        return (
            ""
            if x is None
            else svg.line(x, TOP, x, self.frame.bottom, signs.NOW, stroke_width=2, class_="now")
        )

    def _now_flag(self) -> Iterator[str]:
        if (x := self._now) is not None:
            yield svg.tag("rect", x=x - 17, y=TOP - 18, width=34, height=18, rx=3, fill=signs.NOW)
            yield svg.text(
                "now", x, TOP - 5, text_anchor="middle", fill="#fff", font_size=11, font_weight=600
            )
