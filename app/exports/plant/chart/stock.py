"""A small chart of one material's stock."""

from app.exports import wording
from app.exports.charts import svg
from app.exports.charts.axis import Axis, round_numbers
from app.exports.charts.gantt import USUAL_WIDTH
from app.exports.charts.svg import ALERT, BAND, MUTED, RULE
from app.exports.plant.chart import periods, signs
from app.exports.plant.chart.frame import MARGIN, whole_span
from app.exports.plant.plan import PlantPlan
from app.exports.plant.stock import Stock

_LEFT, _TOP, _BOTTOM, _HEIGHT = 90, 14, 104, 148


def stock_chart(plan: PlantPlan, stock: Stock) -> str:
    """A red strip under it shows when orders wait for the material."""
    axis = Axis(0, whole_span(plan).end, _LEFT, USUAL_WIDTH - MARGIN)
    levels = [level for level in stock.levels if level[0] <= axis.end]
    most = max((amount for _, amount in levels), default=0) or 1
    last = axis.right if stock.unlimited_from is None else axis.x(stock.unlimited_from)

    def y(amount: float) -> float:
        return _BOTTOM - amount / most * (_BOTTOM - _TOP)

    parts = []
    if last < axis.right:
        parts.append(
            svg.tag("rect", x=last, y=_TOP, width=axis.right - last, height=_BOTTOM - _TOP, fill=BAND)
        )
        parts.append(svg.text(svg.fitted("any amount", axis.right - last), last + 6, _TOP + 16, fill=MUTED))
    for amount in round_numbers(0, most, 3):
        parts.append(svg.line(axis.left, y(amount), axis.right, y(amount), RULE))
        parts.append(
            svg.text(wording.figure(amount), axis.left - 8, y(amount) + 4, text_anchor="end", fill=MUTED)
        )
    for tick in axis.ticks(plan.request.clock, 90):
        parts.append(svg.line(tick.x, _BOTTOM, tick.x, _BOTTOM + 10, MUTED))
        for line, label in enumerate((tick.label, tick.date)):
            parts.append(
                svg.text(
                    label, tick.x, _BOTTOM + 23 + 13 * line, text_anchor="middle", fill=MUTED, font_size=11
                )
            )
    # Of changes within one pixel, the last stands.
    heights = {round(axis.x(moment)): y(amount) for moment, amount in levels}
    steps = "".join(f"H{x}V{height:.1f}" for x, height in heights.items())
    outline = f"M{axis.left} {_BOTTOM}{steps}H{last:.1f}V{_BOTTOM}"
    parts.append(
        svg.tag("path", d=outline, fill=signs.WORK, fill_opacity=0.5, stroke=signs.NOW, class_="stock")
    )
    waiting = periods.joined(((wait.since, wait.until) for wait in stock.waits), 1 / axis.scale)
    parts.append(signs.band(axis, waiting, _BOTTOM + 2, 5, ALERT, "waiting"))
    return svg.document(USUAL_WIDTH, _HEIGHT, f"The stock of {stock.id}", parts)
