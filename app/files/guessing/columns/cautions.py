"""Warns of what a table seems to say, where the plan will not follow it."""

import re

from app.files import words
from app.files.cells.grid import as_text
from app.files.cells.lists import filled_down, names_in
from app.files.cells.numbers import is_gap
from app.files.guessing.columns.evidence import WORK_TIMES, values_of
from app.files.guessing.columns.identities import cells_by_job
from app.files.notes import Notes, capital, some
from app.files.tables.table import Table
from app.files.words.values import means_everything, needs_no_machine
from solvers.core.values.faults import quoted

_SEVERAL = re.compile(r"[(\[] ?([x×] ?\d+|\d+ ?([x×]|off|machines))[)\]]|×\s?\d", re.IGNORECASE)
_THOUSANDS = re.compile(r"000|thousand|\(k\)|\btsd\b", re.IGNORECASE)
_BATCH = re.compile(r"\b(batch|load|charge)\b", re.IGNORECASE)
_VERSION = re.compile(
    r"(rout(e|ing)|(rout(e|ing) |production )?(version|variant|rev(ision)?)|group counter|plnal)( id| no)?"
)
_ODD_UNIT = re.compile(
    r"[(\[] ?(ch|cmin|dmh|tmu|im|ih|ms|1/100.*|weeks?|wks?|wochen?|months?|shifts?) ?(/.*)?[)\]]",
    re.IGNORECASE,
)
_POINTED = re.compile(r"\bhh?[.,]mm\b", re.IGNORECASE)
_BASIS = re.compile(r"\b(units?|uom|format|basis|code)$")
_FOR_A_PIECE = re.compile(r"(/ ?|per[ _])(piece|pc|unit)\b", re.IGNORECASE)
_DAY = 86_400
_DITTO = ('"', "''", "〃", "ditto")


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
    _warn_of_units(table, timed, notes)
    _warn_of_branches(table, notes)
    for column in table.having("per"):
        if any(_BATCH.search(table.label(other)) for other in (column, *timed)):
            notes.wish(
                f"A batch that is not full, by {table.named(column)}, takes only its share of the time."
            )
    for column in table.columns()[:100] if table.having("step") and table.having("job", "product") else ():
        unread = table.roles.get(column) not in ("job", "product", "step", "machine", "group", "alternative")
        if unread and _VERSION.fullmatch(words.plain(table.label(column))) and _varies(table, column):
            notes.rule(
                f"{capital(table.named(column))} seems to part several routings of one job, and all were "
                "merged. Keep the rows of one."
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


def _warn_of_units(table: Table, timed: list[int], notes: Notes) -> None:
    for column in table.having("due", "release") if timed else ():
        counted = words.names_a_period(table.label(column)) and values_of(table, column).kind == "numbers"
        if counted and not any(words.names_a_period(table.label(other)) for other in timed):
            notes.wish(
                f"Read the numbers in {table.named(column)} in the unit of the times. "
                "If they are weeks or months of the calendar, write dates."
            )
        if table.series(column).unit == _DAY and not any(words.unit_within(table.label(c)) for c in timed):
            notes.wish(
                f"The times have no unit, and {table.named(column)} is in days. If they are not, set unit."
            )
    lengths = table.having(*WORK_TIMES, "times", "setup", "wait_before", "wait_after", "due", "release")[:50]
    odd_units = {
        column: unit[1].lower() for column in lengths if (unit := _ODD_UNIT.search(table.label(column)))
    }
    known = (words.unit_within(table.label(c)) or values_of(table, c).kind == "dates" for c in lengths)
    if len(set(odd_units.values())) > 1 or (odd_units and any(known)):
        notes.wish(
            f"The unit of {table.named(*odd_units)} is not known, and was not converted. "
            "Give the times in seconds, minutes, hours or days."
        )
    if minutes := [column for column in lengths if _POINTED.search(table.label(column))]:
        notes.wish(f"Read {table.named(*minutes)} as decimal numbers. Write hours and minutes as 1:30.")
    for column in (column + 1 for column in timed):
        unread = table.roles.get(column) in (None, "skip", "tag", "label") and not table.is_given(column)
        if unread and _BASIS.search(words.plain(table.label(column))) and len(_distinct(table, column)) > 1:
            notes.rule(
                f"Read all of {table.named(column - 1)} alike, though {table.named(column)} differs between "
                "rows. Give each kind a column of its own, such as Pieces per hour and Minutes per piece."
            )
    for column in table.having("setup") if table.having("quantity") else ():
        if _FOR_A_PIECE.search(table.label(column)) and not table.is_given(column):
            notes.wish(f"Added {table.named(column)} once. If each piece takes it, its role is piece_time.")


def _warn_of_branches(table: Table, notes: Notes) -> None:
    """Steps that name the steps before them may run side by side, and a route cannot."""
    if not (table.having("after") and table.having("step") and table.having("job")):
        return
    jobs, steps = filled_down(table.series(table.having("job")[0]).cells), table.texts("step")
    known = {(job, words.key(step)) for job, step in zip(jobs, steps, strict=True)}
    for job, text in zip(jobs, table.texts("after"), strict=True):
        if sum((job, words.key(name)) in known for name in names_in(text)) > 1:
            name = table.named(*table.having("after"))
            notes.wish(f"The steps of a job run one after another, whatever {name} allows.")
            return


def _varies(table: Table, column: int) -> bool:
    return any(len(set(cells)) > 1 for cells in cells_by_job(table, column))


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
