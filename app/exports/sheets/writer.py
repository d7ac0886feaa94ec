"""Writes tables into a workbook: ids are text, numbers are numbers and timestamps are dates."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

_SHARES = ("utilisation", "load")


class Printing(NamedTuple):
    """For a table that goes on paper: ruled, and as wide as a page."""

    breaks: list[int]
    """A new page begins after each of these counts of rows."""


def wall_clock(stamp: str) -> datetime:
    """A spreadsheet's dates have no zone, so they show the plant's wall clock."""
    return datetime.fromisoformat(stamp).replace(tzinfo=None)


def moment_cell(row: Mapping[str, Any], field: str) -> datetime | float | None:
    """A moment of one of the result's rows, as a date if it has a timestamp."""
    return wall_clock(stamp) if (stamp := row.get(f"{field}_at")) else row.get(field)


class Writer:
    def __init__(self, book: Any, dates: str = "yyyy-mm-dd hh:mm:ss", **date_style: str) -> None:
        self._book = book
        self._heading = book.add_format({"bold": True, "bg_color": "#e8ecf2", "bottom": 1})
        self._text = book.add_format({"num_format": "@"})
        self._date = book.add_format({"num_format": dates, **date_style})
        self._share = book.add_format({"num_format": "0.00%"})
        self._date_width = len(dates)

    def table(
        self, name: str, header: list[str], rows: Iterable[Sequence[Any]], printing: Printing | None = None
    ) -> Any:
        """A cell that is None stays empty."""
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.write_row(0, 0, header, self._heading)
        if printing:
            sheet.set_default_row(22)
        widths = [len(label) + 3 for label in header]
        number = 0
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                if cell is None:
                    continue
                share = header[column] in _SHARES or (name == "Summary" and row[0] == "gap")
                self._write(sheet, number, column, cell, share)
                if isinstance(cell, datetime):
                    widths[column] = max(widths[column], self._date_width)
                elif number <= 200 or printing:
                    widths[column] = max(widths[column], len(str(cell)))
        widths = [min(max(width, 8), 30) if printing else min(max(width, 8), 70) + 2 for width in widths]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        if name != "Summary":
            sheet.autofilter(0, 0, number, len(header) - 1)
        if printing:
            _for_paper(sheet, printing)
        return sheet

    def _write(self, sheet: Any, row: int, column: int, cell: Any, share: bool) -> None:
        if isinstance(cell, datetime):
            sheet.write_datetime(row, column, cell, self._date)
        elif not isinstance(cell, str):
            sheet.write_number(row, column, cell, self._share if share else None)
        elif cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would take such a string for its own markup and write it unescaped.
            sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], self._text)
        else:
            # Excel shows a long text in the text format as ####.
            sheet.write_string(row, column, cell, self._text if len(cell) < 256 else None)


def _for_paper(sheet: Any, printing: Printing) -> None:
    sheet.set_landscape()
    sheet.set_margins(left=0.4, right=0.4, top=0.6, bottom=0.7)
    sheet.hide_gridlines(0)
    sheet.set_footer("&L&A&RPage &P of &N")
    sheet.set_h_pagebreaks([count + 1 for count in printing.breaks])
    sheet.fit_to_pages(1, 0)
