"""Cells that hold machines together with their times."""

import re
from collections.abc import Callable
from functools import lru_cache

from app.files.cells.grid import Cell, is_date, is_value

Way = tuple[str, str]
"""A machine and its time."""

_NAME = r"(?P<name>[^\W\d][\w .#-]{0,40}?)"
_TIME = r"(?P<time>\d[\d.,:]{0,15}(?: ?[^\W\d]{1,8})?)"
_MARKED = (
    re.compile(rf"{_NAME} ?[(\[] ?{_TIME} ?[)\]]"),
    re.compile(rf"{_TIME} ?(?:[(\[]|@| on ) ?{_NAME} ?[)\]]?"),
    re.compile(rf"[(\[]? ?['\"]?{_NAME}['\"]? ?(?:[:=,/;]| [-–] ) ?{_TIME} ?[)\]]?"),
)
_SPACED = re.compile(rf"{_NAME} {_TIME}")
_THEN = re.compile(r"\s*(?:-+>|=>|[>→\n])\s*|(?<=\))\s*-\s*")
_OR = re.compile(r"\s*(?:[/|]| or )\s*(?=[^\W\d]|\()")
_COMMA = re.compile(r"\s*[,;]\s*(?=[^\W\d]|\()")
_LONGEST = 2_000


@lru_cache(maxsize=4096)
def stops_with_times(cell: Cell, is_a_noun: Callable[[str], object] | None = None) -> list[list[Way]]:
    """`Saw 5 > M1(3) / M2(4)` is two steps, the second with a choice. Nothing for any other cell.

    `is_a_noun` tells the words that make a name with a number, as in `Machine 2`.
    """
    if not isinstance(cell, str) or len(cell) > _LONGEST or is_value(cell):
        return []
    steps = _THEN.split(cell)
    steps = _COMMA.split(cell) if len(steps) == 1 else steps
    found = [[_way(part, is_a_noun) for part in _OR.split(step)] for step in steps]
    return [[way for way in ways if way] for ways in found] if all(map(all, found)) else []


def _way(text: str, is_a_noun: Callable[[str], object] | None) -> Way | None:
    for form in (*_MARKED, _SPACED):
        match = form.fullmatch(text)
        if match and is_value(match["time"]) and not is_date(match["time"]):
            named = form is _SPACED and (
                len(match["name"]) < 2 or bool(is_a_noun and is_a_noun(match["name"]))
            )
            return None if named else (match["name"], match["time"])
    return None
