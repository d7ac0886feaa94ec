"""Tells the rows of a table from the rows around it, by fixed rules and by what the profile lists."""

import re
from collections.abc import Callable

from app.files.cells.grid import Row, Sheet, as_text, is_value
from app.files.notation.names import name_key, plain
from app.files.tables.table import Table

_ROWS_OF_SETTINGS = 30


def data_rows(table: Table, skipped: list[str]) -> list[Row]:
    """Without repeated headers, titles, footers and the rows that `skip_rows` names."""
    rows, header = table.rows, table.header.cells if table.header else None
    names = {name_key(name) for name in skipped}
    endings = tuple(" " + name[2:] for name in names if name.startswith("* "))
    wide = len(table.columns()) > 1
    end = len(rows)
    while wide and end and _is_a_line(rows[end - 1]):
        end -= 1
    # Lines at the end are the table's own until an empty row, or until the title of the next table.
    top = rows[end - 1].number if end else table.header.number if table.header else 0
    while end < len(rows) and rows[end].number == top + 1 and not _heads_another(table, rows[end]):
        end, top = end + 1, top + 1

    def is_data(row: Row) -> bool:
        if row.cells == header or (wide and row.width == 1 and _is_a_line(row)):
            return False
        if not names:
            return True
        first = name_key(first_text(row))
        return first not in names and not first.endswith(endings) and name_key(whole_text(row)) not in names

    return list(filter(is_data, rows[:end]))


def _is_a_line(row: Row) -> bool:
    return len(row.filled) == 1 and not is_value(row.filled[0])


def _heads_another(table: Table, row: Row) -> bool:
    last = table.sheet.rows[-1]
    return row is table.rows[-1] and row.number < last.number


def first_text(row: Row) -> str:
    return next((as_text(cell) for cell in row.cells if cell != ""), "")


def whole_text(row: Row) -> str:
    return ", ".join(map(as_text, row.filled))


def setting_in(row: Row) -> tuple[str, str] | None:
    """The label and the value of a row such as `Time zone, UTC` or `Time zone: UTC`."""
    cells = [as_text(cell) for cell in row.filled] if len(row.cells) < 10 else []
    cells = re.split(r"\s*:\s*", cells[0], maxsplit=1) if len(cells) == 1 else cells
    return (cells[0], cells[1]) if len(cells) == 2 else None


def without_settings(
    sheets: list[Sheet], is_a_setting: Callable[[str, str], object]
) -> tuple[list[Sheet], dict[str, str]]:
    """The sheets without such rows, and their values by their labels."""
    rest, found = [], dict[str, str]()
    for sheet in sheets:
        pairs = {row.number: setting_in(row) for row in sheet.rows[:_ROWS_OF_SETTINGS]}
        own = {
            number: pair for number, pair in pairs.items() if pair and is_a_setting(plain(pair[0]), pair[1])
        }
        found.update(own.values())
        rows = [row for row in sheet.rows if row.number not in own]
        only_a_title = own and len(sheets) > 1 and len(rows) == 1 == len(rows[0].filled)
        rest.append(sheet._replace(rows=[] if only_a_title else rows))
    return rest, found


def without_size(sheet: Sheet) -> Sheet:
    """Drops a first row of numbers that only states the size of the wider matrix below it."""
    valued = [row for row in sheet.rows[:10] if any(map(is_value, row.cells))]
    if sheet.name is not None or len(valued) < 2 or len(valued[0].cells) > 2:
        return sheet
    first, *body = (row for row in sheet.rows if any(map(is_value, row.cells)))
    stated, width = sorted(map(as_text, first.cells)), len(body[0].cells)
    widths = (width, width - (not is_value(body[0].cells[0])), body[0].width or 0)
    sizes = [sorted([str(len(body)), str(one)]) for one in widths if first.width == 2 != body[0].width]
    if width > 1:
        sizes += [[str(len(body))], [str(width)]]
    if width > 2:
        sizes.append(sorted([str(len(body)), "1"]))  # the jobs of one machine
    return sheet._replace(rows=[row for row in sheet.rows if row is not first]) if stated in sizes else sheet
