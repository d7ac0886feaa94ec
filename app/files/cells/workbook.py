"""Reads the sheets of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import repeat
from typing import Any

from app.files.cells.grid import Allowance, Cell, Row, Sheet
from app.files.errors import TooLarge, Unreadable

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_FORMULA_WITHOUT_VALUE = re.compile(rb"</f>\s*(<v\s*/>|<v></v>|</c>)")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def sheets(data: bytes, unpacked_bytes: int | None, allowance: Allowance, wanted: str | None) -> list[Sheet]:
    """The visible sheets, and the wanted one even if it is hidden."""
    if data.startswith(_OLD_OFFICE):
        raise Unreadable("This is an old xls workbook, or has a password. Save it as xlsx without one.")
    try:
        with warnings.catch_warnings(action="ignore"):  # about the styles and extensions that it drops
            return list(_sheets(data, _measured(data, unpacked_bytes, allowance), allowance, wanted))
    except Unreadable:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, the XML parser or openpyxl
        raise Unreadable(
            "The file is damaged, or is not an xlsx workbook. Save it as xlsx or CSV."
        ) from error


def _measured(data: bytes, unpacked_bytes: int | None, allowance: Allowance) -> bool:
    """Enforces the limits before any XML is parsed.

    Returns whether some formula has no stored value, as when a program and not a spreadsheet wrote the file.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        # zipfile gives no more of a member than its declared size, so the sum holds even if it is a lie.
        size = sum(member.file_size for member in members)
        if unpacked_bytes is not None and size > unpacked_bytes:
            raise TooLarge(f"The workbook unpacks to {size:,} bytes; the limit is {unpacked_bytes:,}.")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise zipfile.BadZipFile("xlsx allows no other compression.")
        found, tags = False, 0
        for member in members:
            # Small reads, because one unbounded read would unpack all of a member that lies about its size.
            with archive.open(member) as stream:
                tail = b""
                while chunk := stream.read(2**20):
                    found = found or _FORMULA_WITHOUT_VALUE.search(tail + chunk) is not None
                    tail, tags = chunk[-32:], tags + chunk.count(b"<")
        allowance.check(tags // 2)
        return found


def _sheets(data: bytes, uncalculated: bool, allowance: Allowance, wanted: str | None) -> Iterator[Sheet]:
    from openpyxl import load_workbook  # slow to import, and most files are text

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False) if uncalculated else None
    for sheet in values.worksheets:
        if sheet.sheet_state == "visible" or sheet.title == wanted:
            rows = _rows(sheet, formulas[sheet.title] if formulas else None, allowance)
            yield Sheet(sheet.title, list(rows))


def _rows(sheet: Any, formulas: Any, allowance: Allowance) -> Iterator[Row]:
    sheet.reset_dimensions()  # many programs declare them wrongly
    if formulas:
        formulas.reset_dimensions()
    written = formulas.iter_rows() if formulas else repeat(())
    for number, (values, sources) in enumerate(zip(sheet.values, written, strict=False), 1):
        cells = [_cell(value) for value in values]
        for column, source in enumerate(sources):
            # Read as empty, it would silently skip an operation. One that gives "" is meant to be empty.
            if source.data_type == "f" and cells[column] == "" and '""' not in str(source.value):
                cells[column] = str(source.value)
        row = allowance.row(number, cells)
        if row.cells and not str(row.cells[0]).startswith(("# ", "//")):
            yield row


def _cell(value: Any) -> Cell:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float() | timedelta():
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
