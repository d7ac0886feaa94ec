"""Splits a text file into rows and cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from app.files import words
from app.files.cells.grid import Allowance, Cell, Row, Sheet, heads_our_schedule, is_date, is_value
from app.files.cells.markup import without_markup
from app.files.errors import Unreadable

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}

_COMMENT = re.compile(r"\s*(#+( |$)(?![\s#]*[,;|\t])|##|//|```|%\s|[-=+|:\s]*-{3}[-=+|:\s]*$)")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE)
_LABEL = re.compile(r'\s*([^:,;|\t"]{1,60}):(\s*)(?=[-\d.])')
_MARKUP = re.compile(r"&(nbsp|amp|lt|gt|quot|#\d+);|</?[a-z][^<>]*>")
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d\S*|[AP]M|[+-]\d\d:\d\d")


def split(text: str, delimiter: str | None, allowance: Allowance) -> Sheet:
    allowance.check(text.count("\n"))
    first, _, rest = text.partition("\n")
    if hint := _EXCEL_HINT.match(first):
        text = "\n" + rest
        delimiter = delimiter or next((name for name, sign in DELIMITERS.items() if sign == hint[1]), None)
    delimiter = delimiter or _delimiter(text)
    if delimiter == "space" and _is_aligned(text):
        text, delimiter = re.sub(r"(?m)^ +", "", text), "tab"
        text = re.sub(r"  +", "\t", text)
    if delimiter != "space":
        allowance.check(text.count(DELIMITERS[delimiter]))
    rows = []
    for number, cells in _records(_lines(text), delimiter, allowance.most):
        row = allowance.row(number, [*cells], len(cells))
        if row.cells and not _is_comment(row):
            rows.append(row)
    return Sheet(None, _labels_apart(rows), delimiter)


def resplit(sheet: Sheet, allowance: Allowance) -> Sheet:
    """A spreadsheet that opens a CSV file with the wrong separator puts each line in one cell."""
    if len(sheet.rows) < 2 or any(len(row.cells) > 1 or is_value(row.cells[0]) for row in sheet.rows):
        return sheet
    lines = {row.number: str(row.cells[0]).replace("\n", " ") for row in sheet.rows}
    for name in ("semicolon", "comma"):
        counts = {line.count(DELIMITERS[name]) for line in lines.values()}
        if len(counts) == 1 and counts != {0} and not any('"' in line for line in lines.values()):
            allowance.check(len(lines) * min(counts))
            cells = ((number, line.split(DELIMITERS[name])) for number, line in lines.items())
            rows = [allowance.row(number, [*map(str.strip, own)], len(own)) for number, own in cells]
            return Sheet(sheet.name, [row for row in rows if row.cells], name)
    return sheet


def _lines(text: str) -> Iterator[str]:
    """Comments become blank lines, so that rows keep their numbers."""
    quoting, has_comments = False, not heads_our_schedule(re.split("[,;]", text[:100]))
    for line in io.StringIO(text):
        if has_comments and not quoting and _COMMENT.match(line[:200]) and not _is_numbering(line):
            # Such a comment may be all that heads a table of downtime.
            yield "Downtime\n" if words.means_downtime(line) and len(line.split()) <= 4 else "\n"
        else:
            quoting ^= line.count('"') % 2 == 1 and (quoting or bool(re.search(r'(^|[,;\t|])"', line)))
            yield line


def _is_numbering(line: str) -> bool:
    """`# M1 M2` is a header whose first column is called `#`."""
    names = line[:200].split()
    return names[0] == "#" and len(names) > 1 and all(map(words.names_a_machine, names[1:5]))


def _is_comment(row: Row) -> bool:
    """`#1001` can be an id and `#` a column's name, but `#note` with no value beside it is neither."""
    first = str(row.cells[0])
    return first.startswith("#") and first != "#" and not any(map(is_value, row.cells))


def _records(lines: Iterable[str], delimiter: str, most: int) -> Iterator[tuple[int, list[str]]]:
    if delimiter == "space":
        yield from enumerate((_words(line, most) for line in lines), 1)
        return
    number = 0
    # The extra line shows whether a quote is still open at the end.
    reader = csv.reader(_then_blank(lines), delimiter=DELIMITERS[delimiter], skipinitialspace=True)
    cells: list[str] = []
    try:
        for number, cells in enumerate(reader, 1):
            yield number, [_unwrapped(cell.strip()) for cell in cells]
    except csv.Error:
        raise Unreadable(f"Row {number + 1} has a cell that is too long. Is a quote left open?") from None
    if cells:
        raise Unreadable(f"Row {number}, column {len(cells)}: a quote is opened and never closed.")


def _unwrapped(cell: str) -> str:
    """Exports write ="007" so that a spreadsheet keeps the zeros."""
    wrapped = cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2
    return cell[2:-1] if wrapped else without_markup(cell) if cell.endswith((">", ";")) else cell


def _then_blank(lines: Iterable[str]) -> Iterator[str]:
    yield from lines
    yield "\n"


def _words(line: str, most: int) -> list[str]:
    """Spaces separate cells, except inside quotes and before a unit or a time of day."""
    if not re.search(r'["(\[:]', line):
        return line.split(None, most)
    cells: list[str] = []
    for match in islice(_WORD.finditer(line), most + 1):
        word = match[1] if match[2] is None else match[2]
        if cells and len(cells[-1]) < 100 and _belongs_to(cells[-1], word):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells


def _belongs_to(previous: str, word: str) -> bool:
    if word.startswith(("(", "[")):
        return words.unit(word) is not None and not previous.startswith(("(", "["))
    if word.endswith(":"):
        return not is_value(previous)
    return bool(_TIME_OF_DAY.fullmatch(word)) and is_date(previous)


def _delimiter(text: str) -> str:
    """The one that sets the most values free. A comma comes late, because it is also a decimal mark."""
    lines = islice(filter(str.strip, _lines(text[:500_000])), 100)
    sample = [_MARKUP.sub("", line[:2000]) for line in lines]
    readings = {name: [_sampled(line, name) for line in sample] for name in DELIMITERS}
    parting = [name for name in DELIMITERS if name != "space" and _parts_a_header(readings[name])]
    if len(parting) == 1:
        return parting[0]
    rows = {
        name: sum(len(cells) > 1 and any(map(is_value, cells)) for cells in reading)
        for name, reading in readings.items()
    }
    for name in ("tab", "semicolon", "pipe"):
        if rows[name] and 2 * rows[name] >= max(rows.values()):
            return name
    spaced = [cell for cells in readings["space"] for cell in cells]
    if any(re.search(r'\S,\S|^,|",', cell) and not is_value(cell) for cell in spaced):
        return "comma"
    values = sum(is_value(cell) for cells in readings["comma"] for cell in cells)
    by_space = sum(is_value(cell) and not cell.endswith(",") for cell in spaced)
    return (
        "space" if rows["space"] and (by_space > values or not rows["comma"] or _spaced(sample)) else "comma"
    )


def _parts_a_header(reading: list[list[str]]) -> bool:
    """Known headers over rows as wide as they are say more than values, which a list may lack."""
    header = next(
        (cells for cells in reading[:10] if sum(bool(words.meaning(c)) for c in cells[:50]) > 1), None
    )
    return header is not None and 2 * sum(len(cells) == len(header) for cells in reading) > len(reading)


def _is_aligned(text: str) -> bool:
    """Whether runs of spaces part the columns of a printed list, whose names have single spaces in them."""
    lines = [re.split(r"  +", line.strip()) for line in islice(_lines(text[:100_000]), 100)]
    rows = [cells for cells in lines if len(cells) > 1]
    if len(rows) > 2 and len(rows[0]) < len(rows[1]) and not any(map(is_value, rows[1])):
        del rows[0]  # headings over groups of columns
    spaced = [cell.split(" ") for cells in rows for cell in cells if " " in cell]
    names = bool(spaced) and not any(all(map(is_value, parts)) or ":" in parts[0] for parts in spaced)
    return names and len(set(map(len, rows))) == 1 and 2 * len(rows) > sum(cells != [""] for cells in lines)


def _spaced(sample: list[str]) -> bool:
    """`1,5 2,5` has decimal commas."""
    return any(re.search(r"\d,\d+ +\d+,\d", line) for line in sample)


def _sampled(line: str, delimiter: str) -> list[str]:
    if delimiter == "space":
        return _words(line, len(line))
    cells = next(csv.reader([line], delimiter=DELIMITERS[delimiter], skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _labels_apart(rows: list[Row]) -> list[Row]:
    """Makes `M1: 3, 4` and `M1:3 4` a label and two cells, where most rows are written so."""
    found = [_label(row.cells[0]) for row in rows[:20_000]]
    if len(rows) > len(found) or 2 * len({pair[0] for pair in found if pair}) < len(rows):
        return rows
    return [
        Row(row.number, [*pair, *row.cells[1:]], (row.width or 0) + 1) if pair else row
        for row, pair in zip(rows, found, strict=True)
    ]


def _label(cell: Cell) -> tuple[str, str] | None:
    match = _LABEL.match(str(cell))
    if not match or is_value(cell) or not (match[2] or words.names_a_machine(match[1])):
        return None
    value = str(cell)[match.end() :]
    return (match[1] + ":", value) if is_value(value) else None
