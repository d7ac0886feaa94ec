"""Reads a column that tells how far work has come: in words, as yes and no, or in per cent."""

from app.files import words
from app.files.cells.numbers import as_number
from app.files.notation.values import yes_or_no
from app.files.notes import Notes, some
from app.files.profiles.model import Unit
from app.files.tables.table import Table
from app.files.words.values import Status, status
from solvers.core.values.faults import quoted

_STILL_TO_DO = ("active", "is active", "open", "include", "enabled", "aktiv", "offen")


def in_per_cent(label: str) -> bool:
    return "%" in label


def share_unit(table: Table, column: int) -> Unit | None:
    """For a column that tells which share of the work is done."""
    label, texts = table.label(column), set(table.series(column).texts())
    if words.meaning(label) != "done" and not table.is_given(column):
        return None
    if any(map(in_per_cent, texts)):
        return "percent"
    if not in_per_cent(label):
        return None
    return "percent" if any((as_number(text) or 0) > 1 for text in texts) else "fraction"


def status_values(table: Table, column: int, notes: Notes) -> dict[str, str]:
    """The meaning of each of its words. Those of a shipped profile have theirs."""
    known = {words.key(text) for text in table.options.get(column, {}).get("values", ())}
    known |= {"waiting", "setup", "interrupted"} if table.role == "progress" else set()
    shares = share_unit(table, column)
    found = {
        text: one
        for text, one in zip(table.series(column).texts(), statuses(table, column), strict=True)
        if words.key(text) not in known and (text or one != "open")
    }
    found = {
        text: one
        for text, one in found.items()
        if not (shares and as_number(text.removesuffix("%").strip()) is not None)
        and not (text and all(words.key(word) in known for word in text.split()))
    }
    _assume_open([text for text, one in found.items() if one == "unknown"], table, column, notes)
    still_open = ("unknown", "held") if table.role == "progress" else ("unknown",)
    return {text: "open" if one in still_open else one for text, one in found.items()}


def statuses(table: Table, column: int) -> list[Status]:
    label, texts = table.label(column), table.series(column).texts()
    if words.meaning(label) != "done" and not table.is_given(column):
        return list(map(status, texts))
    if not share_unit(table, column):
        # A yes under `Finished` is done, but not one under `Confirmed`.
        yes: Status = "done" if table.is_given(column) else status(label)
        answers: dict[bool | None, Status] = {True: yes, False: "open"}
        if table.is_given(column) and words.plain(label) in _STILL_TO_DO:
            answers = {True: "open", False: "done"}
        return [answers.get(yes_or_no(text)) or status(text) for text in texts]
    shares = [as_number(text.removesuffix("%").strip()) for text in texts]
    whole = 100 if share_unit(table, column) == "percent" else 1
    return [
        status(text) if not share else "done" if share >= whole else "running"
        for text, share in zip(texts, shares, strict=True)
    ]


def warn_of_unknown_statuses(table: Table, column: int, notes: Notes) -> None:
    pairs = zip(table.series(column).texts(), statuses(table, column), strict=True)
    _assume_open(list({text: None for text, one in pairs if one == "unknown"}), table, column, notes)


def _assume_open(unknown: list[str], table: Table, column: int, notes: Notes) -> None:
    """One of them may mean done. Where all rows have the same, it cannot."""
    if unknown and len(set(table.series(column).cells)) > 1:
        said = (
            f"Planned the work that has {some([*map(quoted, unknown[:7])])} in {table.named(column)}. "
            "If that means done or cancelled, say so in a profile, or write Done there."
        )
        notes.assume("value", said, table.key, [table.column_key(column)])
