"""Reads the clock from rows such as `Time zone, Europe/Berlin`, so that a file can carry its own."""

import re
from typing import Any

from app.files import words
from app.files.cells.grid import Row, Sheet, as_text, is_date, is_value, own_unit
from app.files.cells.lists import hours_in
from app.files.cells.numbers import as_number, time_of_day
from app.files.hints import Hints
from solvers.core.values.clock import SECONDS

_KEYS = {
    "origin": re.compile("origin|(plan |schedule )?(start|begins)|planbeginn|beginn|debut|inicio|начало"),
    "timezone": re.compile("time ?zone|zeitzone|fuseau horaire|zona horaria|часовои пояс"),
    "now": re.compile("now|current ?(date|time)|as of|jetzt|maintenant|ahora|сеичас"),
    "freeze_until": re.compile("(freeze|frozen) until"),
    "unit": re.compile("(time )?units?|(zeit)?einheit|unite|unidad|единица"),
    "shift_hours": re.compile("(shift (length|hours)|hours (per )?shift|schichtlange)( h| hours)?"),
}
_REPLANNING = ("now", "freeze_until")
_ROWS_SEARCHED = 30


def take_settings(sheets: list[Sheet], hints: Hints) -> tuple[list[Sheet], Hints]:
    """The sheets without such rows, and the hints with what they say. The caller's own hints win."""
    found: dict[str, Any] = {}
    rest = []
    for sheet in sheets:
        settings = {row.number: pair for row in sheet.rows[:_ROWS_SEARCHED] if (pair := _setting(row))}
        found.update(settings.values())
        rows = [row for row in sheet.rows if row.number not in settings]
        only_a_title = settings and len(sheets) > 1 and len(rows) == 1 == len(rows[0].filled)
        rest.append(sheet._replace(rows=[] if only_a_title else rows))
    if (
        "timezone" not in found
        and not hints.timezone
        and not re.search(r"Z|[-+]\d\d:\d\d$", found.get("origin", ""))
    ):
        # A bare date at the top of a list of plain numbers is a heading, and no reason to ask for a zone.
        dated = (
            is_date(cell) or time_of_day(cell) is not None or hours_in(cell)
            for sheet in rest
            for row in sheet.rows[:1000]
            for cell in row.cells[:20]
        )
        if not any(dated):
            found.pop("origin", None)
    return rest, hints.model_copy(
        update={key: text for key, text in found.items() if not getattr(hints, key)}
    )


def _setting(row: Row) -> tuple[str, str | float] | None:
    cells = row.filled if len(row.cells) < 10 else []
    if len(cells) == 1:
        cells = [part.strip() for part in as_text(cells[0]).split(":", 1)]
    if len(cells) != 2:
        return None
    key = next((key for key, pattern in _KEYS.items() if pattern.fullmatch(words.plain(cells[0]))), None)
    if key == "unit":
        return next(
            ((key, name) for name, seconds in SECONDS.items() if seconds == words.unit(cells[1])), None
        )
    if key == "shift_hours":
        digits, seconds = own_unit(as_text(cells[1])) or (cells[1], 3600)
        hours = min(as_number(digits) or 0, 10**6) * seconds / 3600
        return (key, hours) if 0 < hours <= 24 else None
    if key == "timezone" or (key and is_date(cells[1])) or (key in _REPLANNING and is_value(cells[1])):
        return key, as_text(cells[1])
    return None
