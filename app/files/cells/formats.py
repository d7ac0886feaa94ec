"""What the number format of a workbook's cell says about its number."""

import re
from typing import Literal, NamedTuple

from app.files.notation.units import unit_of

_EAST_ASIAN = (*range(27, 37), *range(50, 59))
"""Built-in dates and times of day (ECMA-376, 18.8.30), which openpyxl does not list."""
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_NO_CODE = re.compile(r"\[[^\]]*\]|[_*].|AM/PM|A/P|General", re.IGNORECASE)
_UNIT_NAMES = {1: "s", 60: "min", 3600: "h", 86_400: "days"}


class Format(NamedTuple):
    kind: Literal["moment", "length", "percent", "unit"]
    unit: str = ""


def built_in() -> dict[str, str]:
    """The codes that a workbook need not define, by their ids."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS  # slow to import

    codes = dict.fromkeys(_EAST_ASIAN, "yyyy-mm-dd h:mm") | BUILTIN_FORMATS
    return {str(number): code for number, code in codes.items()}


def format_of(code: str) -> Format | None:
    """None for a plain number."""
    shown = code.split(";")[0]
    signs = _LITERAL.sub("", shown)
    letters = set(_NO_CODE.sub("", signs).lower())
    if _ELAPSED.search(signs) or (letters & set("hs") and not letters & set("dy")):
        return Format("length")
    if letters & set("dmy"):
        return Format("moment")
    if "%" in letters:
        return Format("percent")
    seconds = unit_of("".join(text or sign for text, sign in _LITERAL.findall(shown)))
    return Format("unit", _UNIT_NAMES[seconds]) if seconds else None
