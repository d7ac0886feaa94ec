"""Finds the tables of a sheet among its titles, notes and blank rows."""

import re
from collections import Counter
from itertools import chain, pairwise, repeat

from app.files import words
from app.files.cells.grid import Row, Sheet, as_text, is_date, is_value
from app.files.cells.numbers import is_gap
from app.files.cells.stops import stops_with_times
from app.files.errors import ask
from app.files.notation.values import yes_or_no
from app.files.tables.table import Table, merged_header, name_of, parted

_MOST_PREAMBLE_ROWS = 12
_SAME_HEADER = ("changeovers", "machine_order")
"""Tables that may have the header of the times above them."""
_SUBJECTS = {"job", "id", "product", "machine", "group", "calendar", "from", "resource", "material"}


def find_tables(sheet: Sheet, header: int | None) -> list[Table]:
    """`header` is the hint of that name. A row that is in no table is a title or a note."""
    if header:
        rows = [row for row in sheet.rows if row.number >= header]
        if not rows or rows[0].number != header:
            raise ask(f"Row {header} is empty, so it is not the header.", "header", example="1")
        sheet = sheet._replace(rows=rows)
    if sheet.adapter:
        return [Table(sheet, sheet.rows[0], sheet.rows[1:])]
    one_column = len(sheet.rows) > 1 and all(len(row.filled) == 1 for row in sheet.rows)
    if one_column and _meanings(sheet.rows[0]) & {"machine", "group"}:
        return [Table(sheet, sheet.rows[0], sheet.rows[1:])]
    if len(sheet.rows) > 1 and all(map(_has_only_stops, sheet.rows)):
        return [Table(sheet, None, sheet.rows.copy())]
    tables = [table for part in _side_by_side(sheet) for table in _Finder(part, header).tables()]
    return [table for table in tables if table.rows or is_period(table)]


def _has_only_stops(row: Row) -> bool:
    """An id and cells such as `M1(3)`, which would pass for a header."""
    return len(row.filled) > 1 and all(
        is_gap(cell) or stops_with_times(cell, words.role) for cell in row.cells[1:]
    )


def is_period(table: Table) -> bool:
    """Whether it lists stretches of time, such as downtime or shifts."""
    if table.header and _heads_periods(table.header):
        return True
    titled = words.means_downtime(table.title) or words.means_downtime(name_of(table.sheet))
    return titled and bool(table.rows) and len(table.columns()) >= 3 and not heads_jobs(table.header)


def _heads_periods(row: Row) -> bool:
    roles = {words.role(cell) for cell in row.cells[:50]} | _meanings(row) & {"start", "end"}
    complete = "end" in roles or {"duration", "machine"} <= roles
    return "start" in roles and complete and "deadline" not in roles and not heads_jobs(row)


def heads_jobs(row: Row | None) -> bool:
    """A column of plain ids may belong to either kind of table."""
    labels = row.cells[:50] if row else []
    return any(words.role(label) == "job" and len(words.plain(label)) > 2 for label in labels)


def _meanings(row: Row) -> set[str | None]:
    return {words.meaning(cell) for cell in row.cells[:50] if isinstance(cell, str) and len(cell) > 1}


def _heads_a_list(row: Row) -> bool:
    """Whether it names what its rows are, and most of its other cells are known headers too."""
    labels = row.filled[:50]
    known = [found for cell in labels if isinstance(cell, str) and (found := words.meaning(cell))]
    most = len(known) > 1 and 2 * len(known) > len(labels)
    return most and bool(_SUBJECTS.intersection(known)) and not any(map(is_value, labels))


def _side_by_side(sheet: Sheet) -> list[Sheet]:
    """Parts a sheet at each empty column that has another table to its right."""
    edges: set[int] = set()
    for row in sheet.rows[:50]:
        cells = row.cells[:300]
        gaps = [at for at in range(1, len(cells) - 1) if cells[at] == "" and cells[at + 1] != ""]
        for gap, end in pairwise([*gaps[:20], len(cells)]):
            left, right = Row(row.number, cells[:gap]), Row(row.number, cells[gap + 1 : end])
            if gap not in edges and _starts_anew(left, right) and all(r.cell(gap) == "" for r in sheet.rows):
                edges.add(gap)
    return parted(sheet, sorted(edges))


def _starts_anew(left: Row, right: Row) -> bool:
    if _heads_periods(right):
        return True
    if min(len(left.filled), len(right.filled)) < 2 or is_value(right.filled[0]) or is_value(left.filled[0]):
        return False
    names = [{cell for cell in side.filled if not is_value(cell)} for side in (left, right)]
    headed = words.corner_role(left.filled[0]) in ("job", "machine")
    return (headed and bool(names[0] & names[1])) or all("job" in _meanings(side) for side in (left, right))


class _Finder:
    """Goes down the rows once. A row with values is data; a row of words heads the data below it."""

    def __init__(self, sheet: Sheet, header: int | None) -> None:
        self._sheet = sheet
        self._header = header
        self._found = [Table(sheet)]
        self._title = ""
        self._valued = [any(map(is_value, row.cells)) for row in sheet.rows]
        widths = Counter(
            len(row.cells) for row, valued in zip(sheet.rows, self._valued, strict=True) if valued
        )
        self._usual_width = max(widths, key=lambda width: (widths[width], width), default=0)

    def tables(self) -> list[Table]:
        previous = 0
        for at, row in enumerate(self._sheet.rows):
            self._take(at, row, apart=row.number > previous + 1)
            previous = row.number
        tables = [table for table in self._found if table.rows or table.header]
        following = [*tables[1:], None]
        return [
            table for table, after in zip(tables, following, strict=False) if not _is_preamble(table, after)
        ]

    def _take(self, at: int, row: Row, apart: bool) -> None:
        table = self._found[-1]
        repeated = table.header and row.cells == table.header.cells and not self._valued[at]
        if repeated and (self._header or not (apart or self._titles_another(table))):
            return  # as on each page of a printed list
        if row.number == self._header:
            self._open(row)
        elif self._valued[at] and not self._is_remark(row, table, apart):
            if self._header is None and _has_numbers_for_names(row, table, apart):
                self._open(row)
            elif table.rows and words.means_downtime(self._title) and self._title != table.title:
                self._found.append(Table(self._sheet, rows=[row], title=self._title))
            else:
                table.title = table.title or self._title
                table.rows.append(row)
                self._title = ""
        elif self._valued[at]:
            self._title = " ".join(map(as_text, row.filled))
        else:
            self._take_words(at, row, table, apart)

    def _titles_another(self, table: Table) -> bool:
        return self._title != table.title and words.table_meaning(self._title) in _SAME_HEADER

    def _take_words(self, at: int, row: Row, table: Table, apart: bool) -> None:
        filled = row.filled
        if table.header and not table.rows and _is_units(row, table.header):
            table.units = row
        elif self._goes_on_in_words(at, row, table, apart):
            table.rows.append(row)
        elif len(filled) == 1 and not self._heads_one_column(at, table):
            if _is_empty_job(row, table, apart, self._valued[at + 1 : at + 2] == [True]):
                table.rows.append(row)
            else:
                self._title = as_text(filled[0])
        elif not table.rows:
            if _heads_periods(row) or (self._header is None and (apart or not _is_under(row, table))):
                self._open(row)
            elif table.header:
                table.rows.append(row)
        elif (
            _heads_periods(row)
            or _heads_a_list(row)
            or ((apart or self._title) and not _is_gaps(row))
            or _widens(row, table)
        ):
            self._open(row)
        elif self._sheet.delimiter != "space" or len(row.cells) == self._usual_width:
            table.rows.append(row)

    def _goes_on_in_words(self, at: int, row: Row, table: Table, apart: bool) -> bool:
        """A list of machines has no numbers, and a list of operations may have rows without any."""
        if (
            table.header
            and row.cells[0] in table.header.cells[1:100]
            and all(yes_or_no(str(c)) is not None for c in row.cells[1:])
        ):
            return len(row.cells) > 1  # a matrix of yes and no, with the same names down and across
        if table.header is None or self._title or not _heads_a_list(table.header):
            return False
        if _heads_a_list(row) or _heads_periods(row) or len(row.cells) > len(table.header.cells):
            return False
        in_words = not self._valued[at - 1] and self._valued[at + 1 : at + 2] != [True]
        if len(row.filled) == 1:
            return (
                in_words and not apart and row.width != 1 and not words.table_meaning(as_text(row.filled[0]))
            )
        return in_words or not apart

    def _open(self, header: Row) -> None:
        table = self._found[-1]
        title, above = self._title, None
        if table.header and not table.rows and not _heads_periods(table.header):
            # The row above was a title, or the upper half of a header.
            self._found.pop()
            title = title or " ".join(map(as_text, table.header.filled))
            adjacent = table.header.number == header.number - 1
            if adjacent and self._sheet.delimiter != "space" and len(table.header.filled) > 1:
                header, above = merged_header(table.header, header), table.header
        self._found.append(Table(self._sheet, header, title=title, above=above))
        self._title = ""

    def _heads_one_column(self, at: int, table: Table) -> bool:
        below = self._sheet.rows[at + 1 : at + 2]
        return not table.rows and self._usual_width == 1 and bool(below) and self._valued[at + 1]

    def _is_remark(self, row: Row, table: Table, apart: bool) -> bool:
        """A title or a footer with a number in it, such as `Plan for week 51` or `Printed:, 2026-03-02`."""
        if table.rows and not apart:
            return False
        if self._sheet.delimiter == "space" and len(row.cells) != self._usual_width:
            worded = sum(not is_value(cell) and len(str(cell)) > 1 for cell in row.cells)
            a_job = all(map(is_value, row.cells[1 - self._usual_width :])) and self._usual_width > 2
            return worded > 1 and not a_job and (apart or not table.header)
        filled = row.filled
        if len(filled) == 2 < self._usual_width and (table.rows or not table.header):
            return not is_value(filled[0]) and (is_date(filled[1]) or str(filled[0]).endswith(":"))
        return len(filled) == 1 < self._usual_width and not table.header and is_date(filled[0])


def _has_numbers_for_names(row: Row, table: Table, apart: bool) -> bool:
    """`Job, 1, 2, 3` and `Job, Saw, 2` are headers."""
    if table.header and not table.rows:
        first = table.header.filled[0]
        if words.corner_role(first) in ("job", "machine") and len(table.header.filled) >= len(row.filled):
            return False
    elif table.rows and not apart and not _widens(row, table):
        return False
    first = row.filled[0]
    named = words.corner_role(first) in ("job", "machine") and not str(first).endswith(":")
    # Short words such as "OF" and "N" are as likely to be a job's id.
    return named and len(row.filled) > 1 and (len(words.plain(first)) > 2 or not table.header)


def _widens(row: Row, table: Table) -> bool:
    """Whether it is wider than the few rows above it, which then were details of the export."""
    above = [table.header, *table.rows[:_MOST_PREAMBLE_ROWS]] if table.header else table.rows
    short = len(table.rows) <= _MOST_PREAMBLE_ROWS
    return short and all(len(other.filled) < len(row.filled) for other in above)


def _is_under(row: Row, table: Table) -> bool:
    """Whether a row of words is a first job whose cells are all wrong, and not the real header."""
    if table.header is None or row.cells[0] == "" or len(row.filled) > len(table.header.filled):
        return False
    if any(len(str(cell)) > 1 and words.corner_role(cell) for cell in row.cells[:50]):
        return False
    if table.sheet.delimiter == "space" and not heads_jobs(table.header):
        return False
    return heads_jobs(table.header) or not any(map(words.names_a_machine, row.cells[1:50]))


def _is_units(row: Row, header: Row) -> bool:
    """A row such as `, min, min` or `text, (h), date`."""
    if all(map(is_gap, row.cells)):
        return True
    labels = [as_text(cell) for cell in row.cells if not is_gap(cell)]
    if any(words.role(label) in ("job", "deadline") for label in labels):
        return False
    headed = zip(row.cells, map(as_text, chain(header.cells, repeat(""))), strict=False)
    # A calendar may be called `Day`.
    timed = sum(words.unit(cell) is not None and words.meaning(name) != "calendar" for cell, name in headed)
    return 2 * timed >= max(1, len(labels) - 1) or all(
        re.fullmatch(r"[(\[].*[)\]]", label) for label in labels
    )


def _is_gaps(row: Row) -> bool:
    """A job whose cells all say that it does not run there."""
    return all(is_gap(cell) for cell in row.filled[1:])


def _is_empty_job(row: Row, table: Table, apart: bool, more_data: bool) -> bool:
    """Tells a job with no durations, which must not vanish, from a heading or a note."""
    text = as_text(row.filled[0])
    if not table.rows and not table.header:
        return False
    if row.width == 1 or ": " in text or text.endswith((":", ".")) or text.count(" ") > 2:
        return False
    if words.means_downtime(text) or words.means_total(text):
        return False
    if not table.rows:
        return more_data and not _is_title(table)
    return not apart or (more_data and len(text) <= len(as_text(table.rows[-1].filled[0])) + 1)


def _is_title(table: Table) -> bool:
    return table.header is not None and len(table.header.filled) <= 2 and not heads_jobs(table.header)


def _is_preamble(table: Table, after: Table | None) -> bool:
    """A few pairs such as `Week, 51` above the real header."""
    if after is None or after.header is None or is_period(after) or is_period(table):
        return False
    if table.header and (_heads_a_list(table.header) or "date" in _meanings(table.header)):
        return False
    if words.table_meaning(table.title) in ("machines", "holidays", "changeovers", "shifts") and table.header:
        return False
    rows = [table.header, *table.rows] if table.header else table.rows
    widest = max(len(row.filled) for row in rows)
    narrow = widest < len(after.header.filled) or (widest <= 2 and heads_jobs(after.header))
    single = table.header is None and len(table.rows) == 1
    return len(rows) <= _MOST_PREAMBLE_ROWS and (narrow or single) and not heads_jobs(table.header)
