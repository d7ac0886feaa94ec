"""Spreads cells such as `M1(3)`, each a machine with its time, over a pair of columns."""

import re

from app.files import words
from app.files.cells.grid import Cell, Row, Sheet, as_text, is_value
from app.files.cells.numbers import is_gap
from app.files.notes import Notes

_STOP = re.compile(r"([^\W\d][\w -]{0,40}?) ?(?:\(([^()]{1,20})\)|: ?([^():]{1,20}))")
_MOST_STOPS = 99


def with_stops_apart(sheets: list[Sheet], notes: Notes) -> list[Sheet]:
    """Only a lone table of nothing but ids and such cells, so that `Press (2)` elsewhere stays a name."""
    if len(sheets) != 1 or len(sheets[0].rows) < 2:
        return sheets
    first, *rest = rows = sheets[0].rows
    header = None if _stops_of(first) else first
    spread = []
    for row in rest if header else rows:
        if not (stops := _stops_of(row)):
            return sheets
        spread.append(Row(row.number, [row.cells[0], *stops]))
    count = max(len(row.cells) for row in spread) // 2
    if not 1 < count <= _MOST_STOPS:
        return sheets
    labels = [as_text(cell) for cell in header.cells[1:]] if header else []
    stepped = all(words.meaning(re.sub(r"\d+", "", label) or "step") == "step" for label in labels)
    (notes.append if stepped else notes.wish)(
        "Read each cell such as M1(3) as a machine and its time, which the job visits from left to right."
    )
    names: list[Cell] = [f"{name} {at + 1}" for at in range(count) for name in ("Machine", "Time")]
    return [sheets[0]._replace(rows=[Row(first.number - (not header), ["Job", *names]), *spread])]


def _stops_of(row: Row) -> list[Cell]:
    stops: list[Cell] = []
    for cell in (cell for cell in row.cells[1:] if not is_gap(cell)):
        match = _STOP.fullmatch(cell) if isinstance(cell, str) else None
        if not match or not is_value(time := match[2] or match[3]):
            return []
        stops += [match[1], time]
    return stops
