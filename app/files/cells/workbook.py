"""Reads the sheets of an xlsx workbook."""

import io
import re
import zipfile

from app.files.cells.grid import Allowance, Sheet
from app.files.cells.package import Package
from app.files.errors import TooLarge, Unreadable
from app.files.notation.names import spelling
from app.files.notes import Notes, rows_named, some
from solvers.core.values.faults import quoted

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_SIGNS = {
    "stale": re.compile(rb"""fullCalcOnLoad=["'](?:1|true)"""),
    "calculator": re.compile(rb"calcChain\.xml|Application>LibreOffice"),
    "formula that is not 0": re.compile(
        rb"f(?:(?<=[/:]f)>|(?<=[<:]f)(?:\s[^<>]{0,200})?/>)\s*<(?:\w+:)?v(?:\s[^<>/]{0,200})?>(?!0(?:\.0)?<)[^<]"
    ),
}
_MOST_BYTES = 2**30
"""Where the caller sets no limit."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def sheets(
    data: bytes, unpacked_bytes: int | None, allowance: Allowance, wanted: set[str], notes: Notes
) -> list[Sheet]:
    """The visible sheets, and the wanted ones even if they are hidden."""
    from app.files.cells.worksheet import CellReader  # slow to import, and most files are text

    if data.startswith(_OLD_OFFICE):
        raise Unreadable("This is an old xls workbook, or has a password. Save it as xlsx without one.")
    try:
        trust_zeros = _surveyed(data, unpacked_bytes, allowance)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            package = Package(archive)
            reader = CellReader(package, allowance, unpacked_bytes or _MOST_BYTES, trust_zeros=trust_zeros)
            found = []
            for part in package.sheets:
                if part.visible or spelling(part.name) in set(map(spelling, wanted)):
                    found.append(Sheet(part.name, reader.rows(archive, part.path), None, package.from_1904))
                    _note_hidden(found[-1], reader.hidden_rows, reader.hidden_columns, notes)
                else:
                    notes.warn(
                        f"Sheet {quoted(part.name)} is hidden, and was not read. To use it, unhide it."
                    )
            return found
    except (Unreadable, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile or in its XML
        raise Unreadable(
            "The file is damaged, or is not an xlsx workbook. Save it as xlsx or CSV."
        ) from error


def _note_hidden(sheet: Sheet, rows: list[int], spans: list[range], notes: Notes) -> None:
    width = max((len(row.cells) for row in sheet.rows), default=0)
    columns = [str(column + 1) for span in spans[:7] for column in span[:7] if column < width]
    if rows:
        notes.add(f"Read the hidden {rows_named(rows)} of sheet {quoted(sheet.name)} too.")
    if columns:
        notes.add(f"Read the hidden column {some(columns)} of sheet {quoted(sheet.name)} too.")


def _surveyed(data: bytes, unpacked_bytes: int | None, allowance: Allowance) -> bool:
    """Enforces the limits before any XML is parsed.

    Returns whether its formulas were calculated. If not, a stored 0 only holds a value's place.
    """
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
    return "stale" not in signs and bool(signs)
