"""Reads the cells of a workbook's sheets, in one pass over each.

openpyxl gives either the formulas or their values, so it needs two passes, each several times as long.
"""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from zipfile import ZipFile

from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from app.files.cells.grid import Allowance, Cell, Formula, Row, heads_our_schedule
from app.files.cells.merged import Merge, fill_merged
from app.files.cells.package import Attributes, Package, RichText, local, parse
from app.files.errors import TooLarge

_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_LONGEST_TEXT = 32_767
_BYTES_PER_CELL = 8
_MOST_DAYS = 10_000

_local = lru_cache(maxsize=256)(local)


class CellReader:
    """Counts what the cells expand to: one shared text, or one far column, can stand for gigabytes."""

    def __init__(self, package: Package, allowance: Allowance, most_bytes: int, *, trust_zeros: bool) -> None:
        self._package, self._allowance, self._most_bytes = package, allowance, most_bytes
        self._placeholders = () if trust_zeros else ("0", "0.0")
        self._epoch = MAC_EPOCH if package.from_1904 else WINDOWS_EPOCH
        self._bytes = self._number = 0
        self._rows: list[Row] = []
        self._cells: list[Cell] = []
        self._cell: Attributes = {}
        self._value: list[str] = []
        self._formula: list[str] | None = None
        self._open: list[str] | None = None
        self._inline = RichText()
        self._merges: list[Merge] = []
        self._hiding = False
        self.hidden_rows: list[int] = []
        self.hidden_columns: list[range] = []
        """Both are those of the last sheet."""

    def rows(self, archive: ZipFile, path: str) -> list[Row]:
        self._rows, self._number = [], 0
        self._merges, self.hidden_rows, self.hidden_columns = [], [], []
        parse(archive, path, self._start, self._end, self._text)
        fill_merged(self._rows, self._merges, self._allowance)
        return self._rows

    def _start(self, name: str, attributes: Attributes) -> None:
        tag = _local(name)
        if tag == "c":
            self._cell, self._value, self._formula = attributes, [], None
        elif tag == "v":
            self._open = self._value
        elif tag == "f":
            self._open = self._formula = []
        elif tag == "row":
            self._number = max(int(float(attributes.get("r", 0))), self._number + 1)
            self._allowance.check(self._number)
            self._cells, self._hiding = [], _is_hidden(attributes)
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                self._merges.append(Merge(top, bottom, left - 1, right - 1))
        elif tag == "col" and _is_hidden(attributes):
            self.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        else:
            self._inline.start(tag)

    def _text(self, text: str) -> None:
        if self._open is None:
            self._inline.add(text)
        else:
            self._open.append(text)

    def _end(self, name: str) -> None:
        tag, self._open = _local(name), None
        if tag == "c":
            if (cell := self._read()) != "" or "r" not in self._cell:
                self._place(cell)
        elif tag == "row":
            self._spend(_BYTES_PER_CELL * len(self._cells))
            row = self._allowance.row(self._number, self._cells)
            is_ours = bool(self._rows) and heads_our_schedule(self._rows[0].cells)
            if row.cells and (is_ours or not str(row.cells[0]).startswith(("# ", "//"))):
                self._rows.append(row)
                self.hidden_rows += [row.number] * self._hiding
        elif tag != "v":
            self._inline.end(tag)

    def _place(self, cell: Cell) -> None:
        cells, address = self._cells, self._cell.get("r")
        column = column_index_from_string(address.rstrip("0123456789")) - 1 if address else len(cells)
        cells += [""] * (column + 1 - len(cells))
        cells[column] = cell

    def _read(self) -> Cell:
        kind, value = self._cell.get("t", "n"), "".join(self._value)
        if kind == "inlineStr":
            value = self._inline.taken()
        # Read as empty or as 0, it would silently skip an operation. A result of "" is stored as text.
        uncalculated = (value in self._placeholders and kind != "s") if value else kind != "str"
        if self._formula is not None and uncalculated:
            return Formula("=" + ("".join(self._formula)[:200] or "…"))
        if not value:
            return ""
        match kind:
            case "n":
                return self._numeric(value)
            case "s":
                return self._checked(self._package.texts[int(value)])
            case "b":
                return "TRUE" if value in ("1", "true") else "FALSE"
            case "d":
                return _timed(from_ISO8601(value))
        return self._checked(value)

    def _numeric(self, value: str) -> Cell:
        number = int(value) if value.lstrip("-").isdecimal() else float(value)
        shown = self._package.formats.get(self._cell.get("s", "0"))
        if shown is None:
            return number
        if shown.kind == "percent":
            return f"{100 * number:.12g}%"
        if shown.kind == "unit":
            return f"{number:.12g} {shown.unit}"
        try:
            # A moment may be shown by its time of day alone.
            return _timed(from_excel(number, self._epoch, shown.kind == "length" and number < _MOST_DAYS))
        except (OverflowError, ValueError):
            return "#VALUE!"

    def _checked(self, text: str) -> str:
        if len(text) > _LONGEST_TEXT:
            cause = f"Row {self._number} has a text of {len(text):,} characters"
            raise TooLarge(f"{cause}; a cell holds {_LONGEST_TEXT:,}.")
        self._spend(len(text))
        return (_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text).strip()

    def _spend(self, count: int) -> None:
        self._bytes += count
        if self._bytes > self._most_bytes:
            raise TooLarge(
                f"The workbook's cells expand to over {self._most_bytes:,} bytes, which is the limit."
            )


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("hidden") in ("1", "true")


def _timed(value: object) -> Cell:
    match value:
        case datetime():
            # A spreadsheet counts in fractions of a day, so 10:20 may be stored as 10:19:59.999.
            return (
                (value + timedelta(milliseconds=500)).replace(microsecond=0) if value.year < 9999 else value
            )
        case date():
            return datetime.combine(value, time())
        case time():
            since_midnight = datetime.combine(date.min, value) - datetime.min
            return timedelta(seconds=round(since_midnight.total_seconds(), 2))
    return value if isinstance(value, timedelta) else ""
