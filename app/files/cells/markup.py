"""Reads the tables of an HTML page, which some systems export under the name of a workbook."""

import html
import re
from email import message_from_string
from html.parser import HTMLParser

from app.files.cells.decoding import decode
from app.files.cells.grid import Allowance, Cell, Row, Sheet, is_value
from app.files.cells.merged import Merge, fill_merged
from app.files.errors import Unreadable

_PAGE = re.compile(r"\s*<(!doctype html|html|head|meta|body|table|style|div)\b", re.IGNORECASE)
_ARCHIVE = re.compile(r"(.+\n){0,10}?MIME-Version: ", re.IGNORECASE)
_OLD_WORKBOOK = re.compile(r"<(\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet")
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_WIDEST_SPAN = 100


def unpacked(text: str) -> str:
    """The page inside a web archive (MHTML), as SAP exports lists. Any other text stays as it is."""
    if _OLD_WORKBOOK.search(text[:2000]):
        raise Unreadable("This is a workbook in the XML format of Excel 2003. Save it as xlsx.")
    if not _ARCHIVE.match(text):
        return text
    for part in message_from_string(text).walk():
        if part.get_content_type() == "text/html":
            page = (
                part.get_payload(decode=True) if "content-transfer-encoding" in part else part.get_payload()
            )
            page = decode(page, part.get_content_charset(), []) if isinstance(page, bytes) else str(page)
            if is_page(page):
                return page
    raise Unreadable("This is a web archive with no table in it. Save the list as xlsx or CSV.")


def is_page(text: str) -> bool:
    return bool(_PAGE.match(text)) and bool(re.search(r"<t[dh]\b", text, re.IGNORECASE))


def without_markup(cell: str) -> str:
    """`<b>5</b>` and `5&nbsp;` are 5. Any other text stays as it is."""
    inner = html.unescape(_TAG.sub("", cell)).strip() if len(cell) < 500 else cell
    return inner if is_value(inner) else cell


def page_sheet(text: str, allowance: Allowance) -> Sheet:
    """The tables stand below one another."""
    parser = _Tables(allowance)
    parser.feed(text)
    parser.close()
    parser.end_row()
    fill_merged(parser.found, parser.merges, allowance)
    return Sheet(None, parser.found)


class _Tables(HTMLParser):
    def __init__(self, allowance: Allowance) -> None:
        super().__init__()
        self.found: list[Row] = []
        self.merges: list[Merge] = []
        self._allowance, self._number = allowance, 0
        self._cells: list[list[str]] = []
        self._open: list[str] | None = None
        self._covered: dict[int, int] = {}
        """For a column, the last row that a cell from above reaches."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "table", "caption"):
            self.end_row()
            self._number += tag == "table" and bool(self.found)
        if tag in ("td", "th", "caption"):
            while self._covered.get(len(self._cells), -1) >= self._number:
                self._cells.append([])
            wide, high = (_span(dict(attrs).get(name)) for name in ("colspan", "rowspan"))
            if wide * high > 1:
                top, left = self._number + 1, len(self._cells)
                self.merges.append(Merge(top, top + high - 1, left, left + wide - 1))
            for at in range(wide):
                self._covered[len(self._cells)] = self._number + high - 1
                self._cells.append([])
                self._open = self._open if at else self._cells[-1]
            self._allowance.check(len(self._cells))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table", "caption"):
            self._open = None

    def handle_data(self, data: str) -> None:
        if self._open is not None:
            self._open.append(data)

    def end_row(self) -> None:
        if self._cells:
            self._number += 1
            cells: list[Cell] = [" ".join("".join(parts).split()) for parts in self._cells]
            if (row := self._allowance.row(self._number, cells)).cells:
                self.found.append(row)
        self._cells, self._open = [], None


def _span(text: str | None) -> int:
    return min(max(int(text[:4]), 1), _WIDEST_SPAN) if text and text.isdecimal() else 1
