"""Reads the sheets of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from app.files.cells.grid import Allowance, Cell, Formula, Row, Sheet
from app.files.errors import TooLarge, Unreadable

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_FORMULA_END = rb"f(?:(?<=[/:]f)>|(?<=[<:]f)(?:\s[^<>]{0,200})?/>)\s*"
_VALUE = rb"<(?:\w+:)?v(?:\s[^<>/]*)?"
_SIGNS = {
    "no value": re.compile(_FORMULA_END + rb"(?:</(?:\w+:)?c>|%b(?:/>|></))" % _VALUE),
    "zero": re.compile(_FORMULA_END + _VALUE + rb">0(?:\.0*)?<"),
    "other value": re.compile(_FORMULA_END + _VALUE + rb">(?!0(?:\.0*)?<)[^<]"),
    "stale": re.compile(rb"""fullCalcOnLoad=["'](?:1|true)"""),
    "calculator": re.compile(rb"calcChain\.xml|Application>LibreOffice"),
}
_ZEROS = (0, "0", time(), timedelta())
_LONGEST_TEXT = 32_767
_BYTES_PER_CELL = 8
_MOST_BYTES = 2**30
"""Where the caller sets no limit."""
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def sheets(data: bytes, unpacked_bytes: int | None, allowance: Allowance, wanted: str | None) -> list[Sheet]:
    """The visible sheets, and the wanted one even if it is hidden."""
    if data.startswith(_OLD_OFFICE):
        raise Unreadable("This is an old xls workbook, or has a password. Save it as xlsx without one.")
    try:
        with warnings.catch_warnings(action="ignore"):  # about the styles and extensions that it drops
            reader = _Reader(_surveyed(data, unpacked_bytes, allowance), allowance, unpacked_bytes)
            return list(reader.sheets(data, wanted))
    except (Unreadable, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, the XML parser or openpyxl
        raise Unreadable(
            "The file is damaged, or is not an xlsx workbook. Save it as xlsx or CSV."
        ) from error


class _Formulas(NamedTuple):
    """What the stored values of a workbook's formulas are worth."""

    some_empty: bool
    zeros_are_placeholders: bool


def _surveyed(data: bytes, unpacked_bytes: int | None, allowance: Allowance) -> _Formulas:
    """Enforces the limits before any XML is parsed, and looks for signs of who wrote the file."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        # zipfile gives no more of a member than its declared size, so the sum holds even if it is a lie.
        size = sum(member.file_size for member in members)
        if unpacked_bytes is not None and size > unpacked_bytes:
            raise TooLarge(f"The workbook unpacks to {size:,} bytes; the limit is {unpacked_bytes:,}.")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise zipfile.BadZipFile("xlsx allows no other compression.")
        signs, tags = set(), 0
        for member in members:
            # Small reads, because one unbounded read would unpack all of a member that lies about its size.
            with archive.open(member) as stream:
                tail = b""
                while chunk := stream.read(2**20):
                    text = tail + chunk
                    signs |= {
                        name for name, sign in _SIGNS.items() if name not in signs and sign.search(text)
                    }
                    tail, tags = chunk[-400:], tags + chunk.count(b"<")
        allowance.check(tags // 2)
    calculated = "other value" in signs or "calculator" in signs
    return _Formulas("no value" in signs, "zero" in signs and ("stale" in signs or not calculated))


class _Reader:
    """Counts what the cells expand to: one shared text, or one far column, can stand for gigabytes."""

    def __init__(self, formulas: _Formulas, allowance: Allowance, most_bytes: int | None) -> None:
        self._formulas = formulas
        self._allowance = allowance
        self._most_bytes = most_bytes or _MOST_BYTES
        self._bytes = 0

    def sheets(self, data: bytes, wanted: str | None) -> Iterator[Sheet]:
        from openpyxl import load_workbook  # slow to import, and most files are text

        values = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        doubted = any(self._formulas)
        sources = load_workbook(io.BytesIO(data), read_only=True, keep_links=False) if doubted else None
        for sheet in values.worksheets:
            if sheet.sheet_state == "visible" or sheet.title == wanted:
                sheet.reset_dimensions()  # many programs declare them wrongly
                lines = self._calculated(sheet, sources[sheet.title]) if sources else sheet.values
                yield Sheet(sheet.title, list(self._rows(lines)), from_1904=values.epoch.year == 1904)

    def _rows(self, lines: Iterable[Sequence[Any]]) -> Iterator[Row]:
        for number, values in enumerate(lines, 1):
            longest = 0
            for value in values:
                if isinstance(value, str):
                    self._bytes += len(value)
                    longest = max(longest, len(value))
            self._bytes += _BYTES_PER_CELL * len(values)
            if longest > _LONGEST_TEXT:
                raise TooLarge(
                    f"Row {number} has a text of {longest:,} characters; a cell holds {_LONGEST_TEXT:,}."
                )
            if self._bytes > self._most_bytes:
                raise TooLarge(
                    f"The workbook's cells expand to over {self._most_bytes:,} bytes, which is the limit."
                )
            row = self._allowance.row(number, [_cell(value) for value in values])
            if row.cells and not str(row.cells[0]).startswith(("# ", "//")):
                yield row

    def _calculated(self, sheet: Any, sources: Any) -> Iterator[list[Any]]:
        """Read as empty or as 0, a formula that was never calculated would silently skip an operation."""
        sources.reset_dimensions()
        for stored, written in zip(sheet.iter_rows(), sources.iter_rows(), strict=True):
            yield [
                Formula(getattr(source.value, "text", source.value))
                if source.data_type == "f" and self._is_placeholder(cell)
                else cell.value
                for cell, source in zip(stored, written, strict=True)
            ]

    def _is_placeholder(self, cell: Any) -> bool:
        if cell.value is None:
            return bool(cell.data_type != "str")  # which is how a result of "" is stored
        return self._formulas.zeros_are_placeholders and cell.value in _ZEROS


def _cell(value: Any) -> Cell:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float() | timedelta() | Formula():
            return value
        case datetime():
            # A spreadsheet counts in fractions of a day, so 10:20 may be stored as 10:19:59.999.
            return (
                (value + timedelta(milliseconds=500)).replace(microsecond=0) if value.year < 9999 else value
            )
        case date():
            return datetime.combine(value, time())
        case time():
            return datetime.combine(date.min, value) - datetime.min
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), str(value)).strip()
