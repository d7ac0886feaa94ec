"""The operations as a CSV file that Excel opens correctly."""

import csv
import io
import re
from decimal import Decimal
from typing import Literal

from app.exports.sheets.schedule_table import TIMESTAMPS, schedule_table
from solvers import Result
from solvers.core.requests.base import Request

Delimiter = Literal["comma", "semicolon"]

# A spreadsheet set to another delimiter starts a cell after any of these signs.
_FORMULA = re.compile(r"^(?=[\t\r\n]|\s*[-=+@＝＋－＠])|(?<=[;,\t\r\n])(?=[\" ]*[=+@]|-[^\s\d])")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def schedule_csv(request: Request, result: Result, delimiter: Delimiter = "comma") -> bytes:
    """With semicolons the numbers have decimal commas, as Excel expects where it expects semicolons."""
    columns = schedule_table(request, result)
    mark = "," if delimiter == "semicolon" else "."
    for name, cells in columns.items():
        kinds = set(map(type, cells))
        if str in kinds and name not in TIMESTAMPS:
            safe = {text: _as_text(text) for text in set(cells) if isinstance(text, str)}
            cells = columns[name] = [safe.get(cell, cell) for cell in cells]
        if float in kinds:
            # Times have six decimals at most, but metadata may have any number.
            write = _all_decimals if "." in name else _six_decimals
            columns[name] = [
                write(one).replace(".", mark) if isinstance(one, float) else one for one in cells
            ]
    file = io.StringIO()
    writer = csv.writer(file, delimiter=";" if delimiter == "semicolon" else ",")
    writer.writerow(map(_as_text, columns))
    writer.writerows(zip(*columns.values(), strict=True))
    # Without the byte-order mark, Excel reads the file in its local code page.
    return file.getvalue().encode("utf-8-sig")


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    return _FORMULA.sub("'", _CONTROL.sub(lambda code: ascii(code[0])[1:-1], text))


def _six_decimals(number: float) -> str:
    return f"{number:.6f}".rstrip("0").rstrip(".")


def _all_decimals(number: float) -> str:
    return f"{Decimal(repr(number)):f}"
