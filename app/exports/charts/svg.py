"""The few shapes that the charts are drawn with. All text goes through here to be escaped."""

import colorsys
import unicodedata
from functools import lru_cache
from html import escape

from app.exports.wording import visible

INK, MUTED, RULE, BAND, ALERT, PROOF = "#1c2430", "#5d6878", "#dfe3ea", "#f4f6f9", "#c62828", "#0b7a5c"
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"

Value = str | float


def tag(name: str, inner: str = "", /, **attributes: Value) -> str:
    """`inner` is markup. In an attribute's name, `_` stands for `-`."""
    written = "".join(f' {key.strip("_").replace("_", "-")}="{_value(v)}"' for key, v in attributes.items())
    return f"<{name}{written}>{inner}</{name}>" if inner else f"<{name}{written}/>"


def _value(value: Value) -> str:
    return escape(value) if isinstance(value, str) else f"{value:.2f}".rstrip("0").rstrip(".")


def text(words: str, x: float, y: float, **attributes: Value) -> str:
    return tag("text", escape(visible(words)), x=x, y=y, **attributes)


def tooltip(words: str) -> str:
    return tag("title", escape(visible(words), quote=False))


def line(x1: float, y1: float, x2: float, y2: float, stroke: str, **attributes: Value) -> str:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **attributes)


def polyline(points: list[tuple[float, float]], stroke: str, **attributes: Value) -> str:
    written = " ".join(dict.fromkeys(f"{x:.1f},{y:.1f}" for x, y in points))
    return tag("polyline", points=written, fill="none", stroke=stroke, **attributes)


def document(width: float, height: float, label: str, parts: list[str], **attributes: Value) -> str:
    paper = tag("rect", width=width, height=height, fill="#fff")
    return tag(
        "svg",
        "\n".join(["", paper, *filter(None, parts), ""]),
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {width:.0f} {height:.0f}",
        role="img",
        aria_label=visible(label),
        font_family=FONT,
        font_size=12,
        fill=INK,
        **attributes,
    )


def text_width(words: str, size: float = 12) -> float:
    """A generous estimate, since the viewer picks the font."""
    return size * sum(map(_sign_width, visible(words)))


def _sign_width(sign: str) -> float:
    if unicodedata.east_asian_width(sign) in "WF" or sign in "MWmw@%…":
        return 0.95
    if sign in " .,:;'|!ijlI-()":
        return 0.35
    return 0.7 if sign.isupper() else 0.6


def fitted(words: str, room: float, size: float = 12) -> str:
    """As much of the text as fits."""
    if len(words) < room and text_width(words, size) <= room:
        return words
    kept = words[: int(room / size * 3)]
    while kept and text_width(kept + "…", size) > room:
        kept = kept[:-1]
    return kept + "…"


@lru_cache(maxsize=16_384)
def colour(job: int) -> str:
    """Steps of the golden angle keep neighbours apart. All are light enough for dark text."""
    hue = (0.58 + job * 0.381966) % 1
    lightness, saturation = ((0.70, 0.62), (0.79, 0.72), (0.64, 0.46))[job // 8 % 3]
    return "#" + "".join(
        f"{round(255 * part):02x}" for part in colorsys.hls_to_rgb(hue, lightness, saturation)
    )
