"""Cells that hold several things: a list of times or of names, or a range of hours."""

import re
from datetime import timedelta
from itertools import islice

from app.files.cells.grid import Cell, is_date
from app.files.cells.numbers import as_number, is_gap

_LONGEST_LIST = 10_000
_ARROW = re.compile(r"\s*(?:-+>|=>|→|(?<! )>|>(?![\d=]))\s*")
"""In `Press >100t` the sign compares."""
_HOUR = r"(\d\d?)(?:[:.h](\d\d)?)?(?::(\d\d))? ?(?:([ap])\.?m\.?|uhr)?"
_CLOCK = re.compile(_HOUR, re.IGNORECASE)
_FOUR_DIGITS = re.compile(r"[0-2]\d[0-5]\d")
_RANGE = re.compile(r"([^-–—~]+?) ?(?:[-–—~]| to | bis ) ?([^-–—~]+)")


def numbers_in(cell: Cell) -> list[str] | None:
    """`[14, 9]` and `14;9` are two. `14,9` is a number, and no list."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_LIST or as_number(cell) is not None or is_date(cell):
        return None
    inner = cell.strip("[](){} ")
    parts = re.split(r"\s*[;|]\s*" if re.search("[;|]", inner) else r"\s*(?:,|/|-*>|→|\s)\s*", inner)
    listed = len(parts) > 1 or inner != cell
    return parts if listed and all(as_number(part) is not None for part in parts) else None


def holds_lists(cells: list[Cell]) -> bool:
    """Whether at least half of the first cells are lists of numbers."""
    written = list(islice((cell for cell in cells if not is_gap(cell)), 200))
    return bool(written) and 2 * sum(numbers_in(cell) is not None for cell in written) >= len(written)


def names_in(text: str) -> list[str]:
    """`M1, M2`, `M1|M2` and `['M1', 'M2']` are two."""
    if re.fullmatch(r"[1-9]\d?(,\d{3})+", text):
        return [text]  # a number as a spreadsheet shows it
    inner = text[1:-1] if text[:1] + text[-1:] in ("[]", "{}") else text
    return [name for part in re.split(r"[,;|\n]| or | oder ", inner) if (name := part.strip(" '\""))]


def has_arrows(text: str) -> bool:
    return bool(_ARROW.search(text[:_LONGEST_LIST]))


def stops_in(text: str) -> list[str]:
    """The machines of a route such as `Saw > Drill`, `Saw, Drill` or `M2-M1`."""
    names = _ARROW.split(text[:_LONGEST_LIST]) if has_arrows(text) else names_in(text)
    return names if len(names) != 1 else [name.strip() for name in names[0].split("-")]


def minute_of_day(cell: Cell) -> int | None:
    """`06:00`, `0600`, `6.30`, `6h`, `2 PM` or a workbook's time. 16:59:59 is 17:00."""
    if isinstance(cell, str) and _FOUR_DIGITS.fullmatch(cell):
        cell = f"{cell[:2]}:{cell[2:]}"
    if isinstance(cell, timedelta):
        minutes = round(cell.total_seconds() / 60)
    elif isinstance(cell, str) and (match := _CLOCK.fullmatch(cell)):
        hour = int(match[1]) % 12 + 12 * (match[4].lower() == "p") if match[4] else int(match[1])
        minutes = 60 * hour + int(match[2] or 0) + (int(match[3] or 0) >= 30)
        if int(match[2] or 0) > 59:
            return None
    else:
        return None
    return minutes if 0 <= minutes <= 1440 else None


def hours_in(cell: Cell) -> list[tuple[int, int]] | None:
    """`06:00-10:00, 10:30-14:00`, in minutes of the day."""
    if not isinstance(cell, str) or len(cell) > 200:
        return None
    found = []
    for part in re.split(r"\s*[,;/&\n]\s*", cell):
        match = _RANGE.fullmatch(part)
        start, end = (minute_of_day(match[1]), minute_of_day(match[2])) if match else (None, None)
        if start is None or end is None:
            return None
        found.append((start, end))
    return found


def filled_down(cells: list[Cell]) -> list[Cell]:
    """Merged cells, pivot tables and many exports name a job only in its first row."""
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(filled[-1] if cell == "" else cell)
    return filled
