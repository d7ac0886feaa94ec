"""Works out in what time a rate's pieces are made."""

from contextlib import suppress

from app.files import words
from app.files.building.plant.weeks import weekly_rows
from app.files.cells.numbers import tidy
from app.files.errors import Unreadable, ask
from app.files.hints import Hints
from app.files.notes import Notes, capital
from app.files.profiles.mapping import Mapped
from app.files.tables.table import Table

_HOUR, _DAY = 3600, 86_400


def rate_time(
    table: Table, column: int, shifts: list[Mapped], hints: Hints, notes: Notes
) -> tuple[int | None, float | None]:
    """Its seconds, or else the hours of a shift. A day is 24 hours only where the plant never closes."""
    label = table.label(column)
    seconds, per_shift = words.rate_unit(label), words.is_per_shift(label)
    if seconds and (seconds != _DAY or not (shifts or hints.shift_hours)):
        return seconds, None
    if not seconds and not per_shift:
        if table.is_given(column):
            return (None, hints.shift_hours) if hints.shift_hours else (_HOUR, None)
        cause = (
            "does not say in what time its pieces are made. Put that in its header, as in Pieces per minute."
        )
        raise table.ask_of(column, f"{cause} Or is it for an hour?", "rate")
    what = "shift" if per_shift else "working day"
    lengths = _shift_lengths(shifts) if per_shift else set()
    hours = hints.shift_hours or (lengths.pop() if len(lengths) == 1 else None)
    if hours is None:
        cause = (
            f"{capital(table.named(column))} counts the pieces of a {what}. How many hours of work is that?"
        )
        raise ask(cause, "shift_hours", example="8")
    notes.add(f"Took a {what} for {tidy(round(hours, 2))} hours of work. If it is not, set shift_hours.")
    return None, hours


def _shift_lengths(tables: list[Mapped]) -> set[float]:
    """In hours, less their breaks. Nothing if the rows are not weekly hours, or may be halves of shifts."""
    lengths: set[float] = set()
    with suppress(Unreadable):
        for table in tables:
            for _, spans, breaks in weekly_rows(table, [*range(len(table.rows))], Notes()):
                pause = sum(end - start for start, end in breaks) / len(spans)
                lengths.update((end - start - pause) / 60 for start, end in spans)
        return lengths if all(6 <= length <= 12 for length in lengths) else set()
    return set()
