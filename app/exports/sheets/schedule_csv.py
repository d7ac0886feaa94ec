"""The operations as a CSV file that Excel opens correctly."""

import csv
import io
import re
from typing import Literal

from app.exports.sheets.schedule_table import IDS, schedule_table
from solvers import Result
from solvers.core.requests.base import Request

Delimiter = Literal["comma", "semicolon"]

# A spreadsheet set to another delimiter starts a cell after any of these signs.
_FORMULA = re.compile(r"^(?=[\t\r\n]|\s*[-=+@＝＋－＠])|(?<=[;,\t\r\n])(?=[\" ]*[=+@]|-[^\s\d])")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def schedule_csv(request: Request, result: Result, delimiter: Delimiter = "comma") -> bytes:
    """With semicolons the numbers have decimal commas, as Excel expects where it expects semicolons."""
    columns = schedule_table(request, result)
    for name, cells in columns.items():
        if name in IDS:
            safe = {text: _as_text(text) for text in set(cells)}
            columns[name] = [safe[text] for text in cells]
        elif float in set(map(type, cells)):
            mark = "," if delimiter == "semicolon" else "."
            columns[name] = [_decimal(cell, mark) if isinstance(cell, float) else cell for cell in cells]
    file = io.StringIO()
    writer = csv.writer(file, delimiter=";" if delimiter == "semicolon" else ",")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    # Without the byte-order mark, Excel reads the file in its local code page.
    return file.getvalue().encode("utf-8-sig")


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the id as a formula."""
    return _FORMULA.sub("'", _CONTROL.sub(lambda code: ascii(code[0])[1:-1], text))


def _decimal(number: float, mark: str) -> str:
    return f"{number:.6f}".rstrip("0").rstrip(".").replace(".", mark)
