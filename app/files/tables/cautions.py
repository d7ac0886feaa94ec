"""Warns of what a table seems to say, where the plan will not follow it."""

import re

from app.files import words
from app.files.cells.grid import as_text
from app.files.cells.lists import names_in
from app.files.cells.numbers import is_gap
from app.files.notes import Notes, capital, some
from app.files.tables.evidence import WORK_TIMES, values_of
from app.files.tables.table import Table
from app.files.words.values import means_everything, needs_no_machine, status
from solvers.core.values.faults import quoted

_PERIODS = {"week", "weeks", "wk", "cw", "kw", "woche", "month", "months", "monat"}
_SEVERAL = re.compile(r"[(\[] ?([x×] ?\d+|\d+ ?([x×]|off|machines))[)\]]|×\s?\d", re.IGNORECASE)
_THOUSANDS = re.compile(r"000|thousand|\(k\)|\btsd\b", re.IGNORECASE)
_DITTO = ('"', "''", "〃", "ditto")


def warn_of_unknown(table: Table, columns: list[int], notes: Notes) -> None:
    """`columns` are left out, though nobody said so. Their values may show that they matter."""
    if unknown := [c for c in columns if not table.is_given(c) and _may_be_a_rule(table, c)]:
        notes.wish(
            f"The plan takes no heed of {table.named(*unknown)}, whose meaning is not known. "
            "If it matters, give it a role in roles."
        )


def _may_be_a_rule(table: Table, column: int) -> bool:
    label, values = table.label(column), values_of(table, column)
    meaning = table.roles.get(column)
    if not label or values.kind == "empty":
        return False
    if values.kind == "dates":
        # `Order date` tells of the past. `Customer wants` was known only by its first word.
        return meaning in (None, "tag", "date", "end") or words.role(label) == "other"
    texts = {as_text(cell) for cell in values.cells if not is_gap(cell)}
    stopped = any(" " not in text and status(text) in ("done", "held") for text in texts)
    if meaning is not None:
        return stopped and words.role(label) == "other"
    return (
        values.kind in ("numbers", "hours")
        or values.flags
        or all(text.endswith("%") for text in texts)
        or stopped
        or _names_others(table, column)
    )


def _names_others(table: Table, column: int) -> bool:
    """Whether it names the table's jobs or machines, and is no copy of their column."""
    cells = table.series(column).cells[:200]
    named = {words.key(name) for cell in cells if not is_gap(cell) for name in names_in(as_text(cell))}
    for other in table.having("job", "machine", "group")[:5]:
        own = table.series(other).cells
        known = {words.key(as_text(cell)) for cell in set(own)}
        if cells != own[:200] and 2 * len(named & known) >= len(named) > 0:
            return True
    return False


def warn_of_cells(table: Table, notes: Notes) -> None:
    """Once the columns have their roles."""
    for column in table.having("machine", "group"):
        names = _distinct(table, column)
        keys = set(map(words.key, names))
        if odd := [quoted(name) for name in names if _is_no_name(name, keys)]:
            notes.wish(
                f"Read {some(odd)} in {table.named(column)} as the name of one machine. Write a choice of "
                "machines as M1, M2 and a step that takes none as Wait. No step can hold two at once."
            )
    for column in table.having("step"):
        if lettered := [quoted(one) for one in _distinct(table, column) if re.fullmatch(r"\d+[b-zB-Z]", one)]:
            notes.wish(
                f"Read {some(lettered)} in {table.named(column)} as steps of their own. "
                "Alternatives must have the same step."
            )
    for column in table.having("job", "product", "machine", "group"):
        if marks := [one for one in _distinct(table, column) if one.casefold() in _DITTO]:
            notes.wish(f"Read {quoted(marks[0])} in {table.named(column)} as a name, not as the one above.")
    timed = table.having(*WORK_TIMES, "times")[:20]
    for column in table.having("due", "release") if timed else ():
        counted = _periods_in(table, column) and values_of(table, column).kind == "numbers"
        if counted and not any(_periods_in(table, other) for other in timed):
            notes.wish(
                f"Read the numbers in {table.named(column)} in the unit of the times. "
                "If they are weeks or months of the calendar, write dates."
            )
    for column in table.having("quantity"):
        beside = table.roles.get(column + 1) == "unit" or words.meaning(table.label(column + 1)) == "unit"
        units = (
            {words.key(one) for one in _distinct(table, column + 1) if not words.unit(one)} if beside else ()
        )
        if _THOUSANDS.search(table.label(column)) or len(units) > 1:
            notes.wish(f"Took the numbers in {table.named(column)} as they stand, whatever their unit.")
    if several := [column for column in table.having("times") if _SEVERAL.search(table.label(column))]:
        notes.wish(
            f"{capital(table.named(*several))}: a column is one machine. For several alike, give a plant a "
            "table with the columns Machine and Count."
        )


def _distinct(table: Table, column: int) -> list[str]:
    return [as_text(cell) for cell in dict.fromkeys(table.series(column).cells) if cell != ""]


def _is_no_name(name: str, keys: set[str]) -> bool:
    parts = re.split(r"[+&]| and ", name[:200])
    together = len(parts) > 1 and any(words.key(part) in keys for part in parts)
    span = re.fullmatch(r"(\D+)(\d{1,2})-(\d{1,2})", name)
    if span and any(words.key(f"{span[1]}{at}") in keys for at in range(int(span[2]), int(span[3]) + 1)):
        return True
    outside = needs_no_machine(name) and words.meaning(name) == "unkept"
    return together or outside or means_everything(name) or (is_gap(name) and not name.isalpha())


def _periods_in(table: Table, column: int) -> bool:
    return bool(_PERIODS & set(words.plain(table.label(column)).split()))
