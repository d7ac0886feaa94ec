"""The record and the bound over the time of the search."""

from collections.abc import Iterator

from app.exports import wording
from app.exports.charts import svg
from app.exports.charts.axis import Axis, round_numbers
from app.exports.charts.svg import MUTED, PROOF, RULE
from solvers import Result

_WIDTH, _HEIGHT, _TOP, _BOTTOM = 1200, 260, 34, 226
_RECORD = "#1f5fbf"


def convergence(result: Result) -> str:
    """An SVG document, for a result that has records."""
    return svg.document(_WIDTH, _HEIGHT, "The record and the bound over time", list(_parts(result)))


def _parts(result: Result) -> Iterator[str]:
    records = result.records
    end = max(result.statistics.elapsed, records[-1]["elapsed"], 0.001)
    # Scaled to the gap after 1% of the time, since a poor first schedule would flatten all the rest.
    early = [one for one in records if one["elapsed"] <= end / 100 and one["value"] > one["lower_bound"]]
    low, high = (early or records[:1])[-1]["lower_bound"], (early or records[:1])[-1]["value"]
    margin = (high - low) * 0.08 or max(high * 0.01, 1)
    low, high = max(0, low - margin), high + margin
    axis = Axis(0, end, 30 + svg.text_width(wording.figure(round(high))), _WIDTH - 40)

    def y(value: float) -> float:
        return _BOTTOM - (min(max(value, low), high) - low) / (high - low) * (_BOTTOM - _TOP)

    for value in round_numbers(low, high, 7):
        yield svg.line(axis.left, y(value), axis.right, y(value), RULE)
        yield svg.text(wording.figure(value), axis.left - 8, y(value) + 4, text_anchor="end", fill=MUTED)
    for tick in axis.ticks(None):
        yield svg.text(f"{tick.label} s", tick.x, _BOTTOM + 20, text_anchor="middle", fill=MUTED)
    times = [axis.x(record["elapsed"]) for record in records] + [axis.right]
    lines = (
        ("best schedule", _RECORD, [record["value"] for record in records]),
        ("lower bound", PROOF, [record["lower_bound"] for record in records]),
    )
    for number, (name, stroke, values) in enumerate(lines):
        points = [(x, y(value)) for at, value in enumerate(values) for x in times[at : at + 2]]
        yield svg.polyline(points, stroke, stroke_width=2.5)
        yield svg.tag("circle", cx=axis.right, cy=y(values[-1]), r=4, fill=stroke)
        left = axis.left + 150 * number
        yield svg.line(left, 14, left + 22, 14, stroke, stroke_width=2.5)
        yield svg.text(name, left + 28, 18, fill=MUTED)
