"""Takes out the rows of a table that are no data: totals, comments and the headings of groups."""

import math
import re

from app.files import words
from app.files.cells.grid import ERROR_VALUES, Row, as_text, heads_our_schedule, is_value
from app.files.cells.numbers import as_number
from app.files.errors import Unreadable, ask
from app.files.notes import Notes, rows_named
from app.files.tables.table import Table
from app.files.words.values import heads_a_group
from solvers.core.values.faults import MOST_FAULTS, quoted


def tidy(table: Table, totals: bool | None, notes: Notes) -> None:
    """`totals` is the hint of that name."""
    _drop(table, [row for row in table.rows if table.given_rows.get(row.number) == "skip"])
    _drop_comments(table, notes)
    if totals is not False:
        _drop_totals(table, totals, notes)


def _drop(table: Table, rows: list[Row]) -> str:
    numbers = {row.number for row in rows}
    table.rows, table.dropped = [row for row in table.rows if row.number not in numbers], table.dropped + rows
    if rows and not table.rows:
        raise Unreadable(f"{table.place(rows[0])}: with those rows left out, none is left.")
    return rows_named(sorted(numbers)) + (f" of {table.source}" if table.source and not table.alone else "")


def _rows_as(table: Table, rows: list[Row], role: str) -> dict[str, str]:
    return {table.within(f"row{row.number}"): role for row in rows[:MOST_FAULTS]}


def _drop_comments(table: Table, notes: Notes) -> None:
    """`#X,1,1` among jobs with no such mark is commented out, but `#1001` may be an id."""
    marked = [row for row in table.rows if str(row.cells[0]).startswith("#")]
    if (
        not marked
        or len(marked) == len(table.rows)
        or (table.header and heads_our_schedule(table.header.cells))
    ):
        return
    marked = [
        row for row in marked if row.number not in table.given_rows and row.cells[0] not in ERROR_VALUES
    ]
    if numbered := [row for row in marked if re.match(r"#\d", str(row.cells[0]))]:
        cause = f"{table.place(numbered[0])}: {quoted(numbered[0].cells[0])} may be an id, or commented out."
        raise table.ask(cause, _rows_as(table, numbered, "keep"), _rows_as(table, numbered, "skip"))
    if marked:
        advice = table.advice(_rows_as(table, marked, "keep"))
        notes.assume(
            "row_left_out",
            f"{table.place(marked[0])} has times, but starts with #. Left out {_drop(table, marked)} as a "
            f"comment. If that is wrong, set roles={advice}.",
            table.key,
        )


def _drop_totals(table: Table, hinted: bool | None, notes: Notes) -> None:
    """Rows that call themselves totals, and summaries below those or below a blank row."""
    totals: list[Row] = []
    data: list[Row] = []
    doubted = 0
    previous, since = table.rows[0].number if table.rows else 0, 0
    for row in table.rows:
        label = next(cell for cell in row.cells if cell != "")
        set_off = row.number > previous + 1 or bool(totals and totals[-1].number == previous)
        if row.number in table.given_rows or not isinstance(label, str):
            data.append(row)
        elif since < len(data) and _is_subtotal(row, data[since]):
            totals.append(row)
            since = len(data)
        elif words.means_total(label):
            doubted += 1
            if hinted or doubted > MOST_FAULTS or _is_total(table, row, data[since:], notes):
                totals.append(row)
                since = len(data)
            else:
                data.append(row)
        else:
            (totals if set_off and words.means_summary(label) else data).append(row)
        previous = row.number
    if totals and data:
        notes.append(f"Left out the totals in {_drop(table, totals)}.")


def _is_subtotal(row: Row, first: Row) -> bool:
    """`A Total` below the rows of `A`, as a spreadsheet's subtotals and pivot tables have it."""
    name, _, last = str(row.cells[0]).rpartition(" ")
    if not name or not words.means_total(last) or len(row.filled) >= len(first.filled):
        return False
    return name == as_text(first.cells[0])


def _ends_in_total(row: Row) -> bool:
    return words.means_total(row.filled[0]) or words.means_total(str(row.filled[0]).rpartition(" ")[2])


def _is_total(table: Table, row: Row, group: list[Row], notes: Notes) -> bool:
    """A job may be called Total. Its times then do not add up."""
    others = [other for other in table.rows if not _ends_in_total(other)]
    stated = {at: number for at, cell in enumerate(row.cells) if (number := as_number(cell)) is not None}
    if not others or not stated or len(row.filled) < min(len(other.filled) for other in others):
        return True
    matches = too_small = 0
    for column, number in stated.items():
        every, own = (
            [min(as_number(one.cell(column)) or 0, 1e300) for one in rows] for rows in (others, group)
        )
        sums = (sum(every), sum(own), sum(every) / len(every))
        matches += any(math.isclose(min(number, 1e300), total, rel_tol=0.01) for total in sums)
        too_small += number < max(own or every)
    if 2 * matches > len(stated) or words.plain(row.filled[0]) in ("average", "mean"):
        return True
    if too_small and not matches:
        notes.append(f"{table.place(row)} is no sum of the others, so {quoted(row.filled[0])} is a job.")
        return False
    cause = f"{table.place(row)} is called {quoted(row.filled[0])}, but is not the sum of the others."
    raise ask(f"{cause} Is it a total, to be left out?", "totals", ("true", "false"))


def drop_headings(table: Table, notes: Notes) -> None:
    """In a matrix, a row with only a name is a job with no work, or heads the jobs below it."""
    bare = [at for at, row in enumerate(table.rows) if len(row.filled) == 1 and not is_value(row.filled[0])]
    followed = [at for at in bare if at + 1 < len(table.rows) and len(table.rows[at + 1].filled) > 1]
    if not followed or len(table.columns()) < 2:
        return
    ids = [as_text(row.filled[0]) for row in table.rows[:200] if len(row.filled) > 1]
    shapes = set(map(_shape, ids))
    parted = len(followed) > 1 and followed[0] == 0
    headings = [
        row
        for row in (table.rows[at] for at in followed)
        if row.number not in table.given_rows
        and _shape(as_text(row.filled[0])) not in shapes
        and (parted or heads_a_group(as_text(row.filled[0])))
    ]
    if headings:
        advice = table.advice(_rows_as(table, headings[:3], "keep"))
        said = f"Left out the headings in {_drop(table, headings)}. For jobs, set roles={advice}."
        notes.assume("row_left_out", said, table.key)


def _shape(name: str) -> str:
    return re.sub(r"\d+|\b\w$", "", name)
