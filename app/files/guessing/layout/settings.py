"""Reads the clock from rows such as `Time zone, Europe/Berlin`, so that a file can carry its own."""

import re
from typing import Any

from app.files import words
from app.files.cells.grid import Sheet, is_date
from app.files.cells.lists import hours_in
from app.files.cells.numbers import time_of_day
from app.files.hints import Parameters
from app.files.profiles.model import Setting
from app.files.profiles.rows import without_settings
from app.files.profiles.settings import setting_value, with_defaults

_KEYS: dict[Setting, re.Pattern[str]] = {
    "origin": re.compile("origin|(plan |schedule )?(start|begins)|planbeginn|beginn|debut|inicio|начало"),
    "timezone": re.compile("time ?zone|zeitzone|fuseau horaire|zona horaria|часовои пояс"),
    "now": re.compile("now|current ?(date|time)|as of|jetzt|maintenant|ahora|сеичас"),
    "freeze_until": re.compile("(freeze|frozen) until"),
    "unit": re.compile("(time )?units?|(zeit)?einheit|unite|unidad|единица"),
    "shift_hours": re.compile("(shift (length|hours)|hours (per )?shift|schichtlange)( h| hours)?"),
}


def take_settings(
    sheets: list[Sheet], hints: Parameters
) -> tuple[list[Sheet], Parameters, dict[str, Setting]]:
    """The sheets without such rows, the hints with what they say, and their labels."""
    rest, rows = without_settings(sheets, _setting)
    labels = {label: key for label, text in rows.items() if (key := _setting(words.plain(label), text))}
    found: dict[str, Any] = {key: setting_value(key, rows[label]) for label, key in labels.items()}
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
    return rest, with_defaults(hints, found), labels


def _setting(label: str, text: str) -> Setting | None:
    key = next((key for key, pattern in _KEYS.items() if pattern.fullmatch(label)), None)
    return key if key and setting_value(key, text) and (key != "origin" or is_date(text)) else None
