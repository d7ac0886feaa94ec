"""Tells a matrix's header, and whether its rows are jobs or machines."""

import re
from collections.abc import Callable

from app.files import words
from app.files.cells.grid import Series, as_text, is_value
from app.files.cells.numbers import as_number
from app.files.errors import ask
from app.files.guessing.columns.evidence import propose
from app.files.hints import Hints
from app.files.notes import Notes
from app.files.tables.table import PLACE, Table, Turned
from solvers.core.values.faults import quoted

LAYOUTS = ("jobs-down", "machines-down")


def header_series(table: Table, columns: list[int]) -> Series | None:
    header = table.header
    if header is None:
        return None
    return Series(
        "", [header.cell(column) for column in columns], lambda at: table.place(header, columns[at])
    )


def starts_with_numbered_header(table: Table) -> bool:
    """Whether a first row of whole numbers names the columns."""
    first, below = table.rows[0], table.rows[1:]
    corner = min(table.columns())
    names = [as_number(cell) for cell in first.cells[corner + 1 :]]
    if not below or not names or not all(isinstance(name, int) for name in names):
        return False
    label, ids = first.cell(corner), [row.cell(corner) for row in below]
    counted = names == list(range(1, len(names) + 1)) or names == list(range(len(names)))
    if label == "":
        return all(cell != "" for cell in ids) and (counted or not any(map(is_value, ids)))
    if not is_value(label) and len(ids) > 1 and all(map(is_value, ids)):
        return True
    odd_one_out = (
        len(str(label)) > 3 and str(label).isalpha() and not any(str(cell).isalpha() for cell in ids)
    )
    if counted and len(names) > 1 and odd_one_out:
        cause = f"{table.place(first)} may be a job, or the header of numbered columns."
        raise ask(cause, "header", (str(first.number), "0"))
    return False


def layout_of(down: Series | None, across: Series | None, notes: Notes) -> str:
    corner = words.corner_role(down.label) if down and len(words.plain(down.label)) > 2 else None
    if corner in ("job", "machine") and words.plain(down and down.label) != "name":
        said, other = LAYOUTS if corner == "job" else LAYOUTS[::-1]
        return other if down and _corner_heads_the_row(corner, down, across) else said
    for_jobs = _mostly(words.names_a_job, down) + _mostly(words.names_a_machine, across)
    for_machines = _mostly(words.names_a_machine, down) + _mostly(words.names_a_job, across)
    if for_jobs != for_machines:
        return "jobs-down" if for_jobs > for_machines else "machines-down"
    if for_jobs and down:
        cause = f"Labels such as {quoted(down.cells[0])} do not show whether a row is a job or a machine."
        raise ask(cause, "layout", LAYOUTS)
    chosen, other = LAYOUTS[::-1] if _mostly(lambda label: label.endswith(":"), down) else LAYOUTS
    notes.assume(
        "layout", f"The labels do not say what a row is. Took layout={chosen}; if not, set layout={other}."
    )
    return chosen


def _corner_heads_the_row(corner: str, down: Series, across: Series | None) -> bool:
    """Textbooks write `Job, 1, 2, 3` above the rows `M1` and `M2`."""
    own, other = words.names_a_job, words.names_a_machine
    if corner == "machine":
        own, other = other, own
    labels = [words.without_unit(as_text(cell))[0] for cell in down.cells[:100]]
    counted = all(other(text) and re.findall(r"\d+", text) == [str(at)] for at, text in enumerate(labels, 1))
    if not counted or _mostly(other, across):
        return False
    spelt = words.role(re.sub(r"[\d:]", "", labels[0])) not in (corner, None)
    if spelt or _mostly(lambda label: own(label) or len(label) == 1 or label.isdecimal(), across):
        return True
    cause = f"The rows are headed {quoted(down.label)}, but have labels such as {quoted(labels[0])}."
    raise ask(cause, "layout", LAYOUTS)


def _mostly(test: Callable[[str], bool], labels: Series | None) -> bool:
    sample = labels.cells[:100] if labels else []
    return 2 * sum(test(as_text(cell)) for cell in sample) > len(sample)


def turned_list(table: Table, hints: Hints, *, one_machine: bool) -> Table:
    """The table, or if its jobs run across, one with a row for each."""
    if hints.columns or hints.layout == "jobs-down":
        return table
    bare = table.header is None and all(is_value(cell) for row in table.rows[:3] for cell in row.cells)
    if one_machine and bare and len(table.rows) == 2 and len(table.columns()) > 3:
        return Turned(table, None, table.columns())  # a row of durations and one of deadlines
    if not _lists_across(table):
        return table
    labels, *columns = table.columns()
    turned = Turned(table, labels, columns)
    propose(turned)
    turned.give([] if turned.ignored else [0], "job", PLACE)
    return turned


def _lists_across(table: Table) -> bool:
    """Textbooks give a row of durations, one of due dates and so on, with a column for each job."""
    columns = table.columns()
    if len(table.rows) > 8 or len(columns) < 2 or table.having("duration"):
        return False
    labels = [as_text(row.cell(columns[0])) for row in table.rows]
    found = [words.meaning(label) for label in labels]
    timed = [label for label, one in zip(labels, found, strict=True) if one == "duration"]
    known = sum(one is not None for one in found)
    named = len(timed) == 1 and words.is_bare_duration(timed[0])
    return named and 2 * known > len(found) and (len(timed[0]) > 2 or "due" in found)
