"""Reads a column that tells how far work has come: in words, as yes and no, or in per cent."""

from app.files import words
from app.files.cells.numbers import as_number
from app.files.notes import Notes, some
from app.files.tables.table import Table
from app.files.words.values import Status, status, yes_or_no
from solvers.core.values.faults import quoted

_STILL_TO_DO = ("active", "is active", "open", "include", "enabled", "aktiv", "offen")


def in_per_cent(label: str) -> bool:
    return "%" in label


def statuses(table: Table, column: int) -> list[Status]:
    label, texts = table.label(column), table.series(column).texts()
    if words.meaning(label) != "done" and not table.is_given(column):
        return list(map(status, texts))
    shares = [as_number(text.removesuffix("%").strip()) for text in texts]
    signed = any(map(in_per_cent, texts))
    if not signed and not in_per_cent(label):
        # A yes under `Finished` is done, but not one under `Confirmed`.
        yes: Status = "done" if table.is_given(column) else status(label)
        answers: dict[bool | None, Status] = {True: yes, False: "open"}
        if table.is_given(column) and words.plain(label) in _STILL_TO_DO:
            answers = {True: "open", False: "done"}
        return [answers.get(yes_or_no(text)) or status(text) for text in texts]
    # A workbook stores 100% as 1.
    whole = 100 if signed or any((share or 0) > 1 for share in shares) else 1
    return [
        status(text) if not share else "done" if share >= whole else "running"
        for text, share in zip(texts, shares, strict=True)
    ]


def warn_of_unknown_statuses(table: Table, column: int, notes: Notes) -> None:
    """One of them may mean done. Where all rows have the same, it cannot."""
    texts = table.series(column).texts()
    unknown = {
        text: None for text, one in zip(texts, statuses(table, column), strict=True) if one == "unknown"
    }
    if unknown and len(set(texts)) > 1:
        notes.wish(
            f"Planned the work that has {some([*map(quoted, [*unknown][:7])])} in {table.named(column)}. "
            "If that means done or cancelled, write Done there."
        )
