"""The colours and small signs of a plant's chart, and its legend."""

import colorsys
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

from app.exports.charts import svg
from app.exports.charts.axis import Axis
from app.exports.charts.svg import ALERT, INK, MUTED
from app.exports.plant.chart.periods import Period

CLOSED, CHANGEOVER, NOW, WORK = "#e7eaef", "#f0a92e", "#1f5fbf", "#74a7dd"
STRIP = 3
"""The height of the strips that mark late and fixed work."""


@lru_cache(maxsize=16_384)
def colour(family: int) -> str:
    """From green to violet, since red means late and amber a changeover."""
    hue = 0.24 + 0.6 * ((0.57 + family * 0.381966) % 1)
    lightness, saturation = ((0.72, 0.56), (0.81, 0.66), (0.64, 0.38))[family // 5 % 3]
    parts = colorsys.hls_to_rgb(hue, lightness, saturation)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)


def band(axis: Axis, periods: Iterable[Period], y: float, height: float, fill: str, kind: str) -> str:
    """Boxes of one height, as a single element."""
    edges = ((axis.x(start), axis.x(end)) for start, end in periods)
    boxes = "".join(
        f"M{left:.1f} {y:g}H{max(right, left + 0.2):.1f}v{height:g}H{left:.1f}z" for left, right in edges
    )
    return svg.tag("path", d=boxes, fill=fill, class_=kind) if boxes else ""


def moved(x: float, y: float, *, reordered: bool, size: float = 4) -> str:
    """A pointer on the top edge of a bar."""
    edge = f"M{x - size:.1f} {y - size:.1f}h{2 * size:g}l{-size:g} {1.7 * size:g}z"
    fill, kind = (INK, "reordered") if reordered else ("#fff", "shifted")
    return svg.tag("path", d=edge, fill=fill, stroke=INK, stroke_width=0.8, class_=kind)


def pin(x: float, top: float, height: float) -> str:
    head = svg.tag("circle", cx=x, cy=top, r=3.5, fill=INK, stroke="#fff")
    return svg.line(x, top, x, top + height, INK, stroke_width=1.5) + head


def warning(x: float, y: float) -> str:
    shield = svg.tag("path", d=f"M{x:.1f} {y - 8:.1f}l8 14h-16z", fill=ALERT, stroke="#fff")
    return shield + svg.text(
        "!", x, y + 4.5, text_anchor="middle", fill="#fff", font_size=10, font_weight=700
    )


def outline(x: float, y: float, width: float, height: float) -> str:
    """Around the operations of one oven load."""
    edge = f"M{x:.1f} {y:g}h{width:.1f}v{height:g}h{-width:.1f}z"
    return svg.tag("path", d=edge, fill="none", stroke=INK, stroke_width=min(1, width / 10))


def _box(fill: str, top: float = -6, height: float = 12, left: float = 0, width: float = 22) -> str:
    return svg.tag("rect", x=left, y=top, width=width, height=height, fill=fill)


_COLOURS = "".join(_box(colour(family), left=7.5 * family, width=7) for family in range(3))
_PAUSED = _box(CLOSED) + _box(WORK, -1, 2) + _box(WORK, width=6) + _box(WORK, left=16, width=6)
_SWATCHES = {
    "family": (_COLOURS, "work, by family"),
    "order": (_COLOURS, "work, by order"),
    "work": (_box(WORK), "work"),
    "changeover": (_box(CHANGEOVER, -3, 6), "changeover"),
    "closed": (_box(CLOSED), "closed"),
    "downtime": (_box("url(#hatch)"), "downtime"),
    "paused": (_PAUSED, "paused"),
    "oven-load": (_box(WORK, -5, 4) + _box(WORK, 0, 4) + outline(0, -6, 22, 12), "oven load"),
    "pin": (pin(16, -4, 10), "pin"),
    "broken": (warning(14, 0), "broken limit"),
    "late": (_box(WORK) + _box(ALERT, 6 - STRIP, STRIP), "of a late order"),
    "fixed": (_box(WORK) + _box(INK, -6, STRIP), "fixed"),
    "reordered": (moved(16, 0, reordered=True), "new machine or place"),
    "shifted": (moved(16, 0, reordered=False), "new time"),
}


def legend(
    kinds: Collection[str], families: list[str], left: float, right: float, y: float
) -> Iterator[tuple[str, float]]:
    """Each entry, with the height that the legend has reached."""
    colours = [(_box(colour(at)), svg.fitted(name, 150, 11)) for at, name in enumerate(families)]
    x = left
    for swatch, words in colours + [entry for kind, entry in _SWATCHES.items() if kind in kinds]:
        room = 40 + svg.text_width(words, 11)
        if x + room > right:
            x, y = left, y + 20
        label = svg.text(words, 27, 4, fill=MUTED, font_size=11)
        yield svg.tag("g", swatch + label, transform=f"translate({x:.1f} {y:g})"), y
        x += room
