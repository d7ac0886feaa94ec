"""Opens the files: each is a workbook, a text with a table, or a JSON request."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from app.files.building.benchmarks import is_benchmark
from app.files.cells import markup, text, workbook
from app.files.cells.decoding import decode
from app.files.cells.grid import Allowance, Sheet
from app.files.cells.uploads import File
from app.files.errors import Unreadable
from app.files.hints import Hints
from app.files.notes import Notes
from app.files.profiles.model import Profile
from solvers.core.values.faults import quoted
from solvers.core.values.limits import Limits

_EXPORTED = ["job", "operation", "machine", "start", "end"]


class Opened(NamedTuple):
    sheets: list[Sheet]
    json: str | None
    notes: Notes


def open_files(
    files: Sequence[File],
    hints: Hints,
    limits: Limits | None,
    unpacked_bytes: int | None,
    profile: Profile | None,
) -> Opened:
    allowance, notes = Allowance(limits), Notes(settled=profile is not None)
    wanted = {one.name for one in profile.tables if one.role != "unused"} if profile else {hints.sheet or ""}
    sheets: list[Sheet] = []
    requests = []
    several = len(files) > 1
    share = unpacked_bytes and unpacked_bytes // max(
        1, sum(workbook.is_workbook(file.data) for file in files)
    )
    for number, file in enumerate(files, 1):
        name = file.name if [one.name for one in files].count(file.name) == 1 else f"{number} {file.name}"
        try:
            if workbook.is_workbook(file.data):
                own = _without_reports(workbook.sheets(file.data, share, allowance, wanted, notes))
            else:
                content = markup.unpacked(decode(file.data, hints.encoding, notes))
                if content.lstrip().startswith("{") or re.search(r'"jobs"\s*:\s*\[', content[:2000]):
                    requests.append(content)
                    continue
                if markup.is_page(content):
                    own = [markup.page_sheet(content, allowance)]
                else:
                    own = [text.split(content, _delimiter(content, hints, several), allowance)]
        except Unreadable as error:
            if several:
                error.details = [f"File {quoted(name)}: {detail}" for detail in error.details]
                error.cause = f"File {quoted(name)}: {error.cause}"
            raise
        sheets += [text.resplit(sheet, allowance)._replace(file=name if several else None) for sheet in own]
    if len(requests) > 1:
        raise Unreadable("Several of the files are JSON requests. Give one at a time.")
    if not requests and not any(sheet.rows for sheet in sheets):
        raise Unreadable("The file is empty.")
    return Opened(sheets, requests[0] if requests else None, notes)


def _delimiter(content: str, hints: Hints, several: bool) -> str | None:
    if is_benchmark(content):
        return "space"
    one_column = several and not re.search(r"[,;\t| ]", content.partition("\n")[0]) and "," not in content
    return hints.delimiter or ("comma" if one_column and not re.search(r"[;\t|]", content) else None)


def _without_reports(sheets: list[Sheet]) -> list[Sheet]:
    """The other sheets of a workbook that we exported tell of its schedule, and are no input."""
    names = {sheet.name for sheet in sheets}
    exported = [
        one for one in sheets if one.name == "Schedule" and one.rows and one.rows[0].cells[:5] == _EXPORTED
    ]
    return exported if exported and "Summary" in names else sheets
