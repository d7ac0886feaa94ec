"""The small signs of a Gantt chart."""

from app.exports.charts import svg
from app.exports.charts.svg import ALERT, INK

SPARE = "#aab2bf"

HATCH = svg.tag(
    "pattern",
    svg.tag("rect", width=7, height=7, fill="#eceff3") + svg.line(1, 0, 1, 7, "#8a94a3", stroke_width=1.6),
    id="hatch",
    width=7,
    height=7,
    patternUnits="userSpaceOnUse",
    patternTransform="rotate(45)",
)


def swatch(words: str, x: float, y: float) -> str:
    if words == "downtime":
        return svg.tag("rect", x=x, y=y - 6, width=24, height=12, fill="url(#hatch)")
    if words == "deadline":
        return svg.tag("path", d=f"M{x + 12:.1f} {y:.1f}l5 -5 5 5 -5 5z", fill=ALERT)
    stroke, weight = {"late": (ALERT, 4), "time to spare": (SPARE, 1)}.get(words, (INK, 3))
    return svg.line(x, y, x + 24, y, stroke, stroke_width=weight)


def diamond(x: float, y: float, size: float, tip: str, *, beyond: bool) -> str:
    """An arrowhead where the deadline is beyond the chart."""
    rest = f"l{size} {size} {-size} {size}" + ("" if beyond else f" {-size} {-size}")
    return svg.tag("path", tip, d=f"M{x:.1f} {y - size:.1f}{rest}z", fill=ALERT, class_="deadline")


def bar_label(name: str, x: float, y: float, width: float, height: float) -> str:
    """The id if it fits. Failing that its first word, which in `4711 Gear shaft` says enough."""
    first = name[:60].split(" ")[0]
    short = first if any(map(str.isdigit, first)) else name[:200]
    style: dict[str, svg.Value] = {"text_anchor": "middle", "pointer_events": "none"}
    for words, size in ((name[:200], 11), (short, 11), (short, 9)):
        if svg.text_width(words, size) <= width - 3:
            return svg.text(words, x, y + size * 0.35, font_size=size, **style)
    if svg.text_width(short, 9) <= height - 2:
        return svg.text(short, x, y + 3, font_size=9, transform=f"rotate(-90 {x:.1f} {y:.1f})", **style)
    return svg.text(svg.fitted(name, width - 6, 11), x, y + 4, font_size=11, **style) if width > 50 else ""
