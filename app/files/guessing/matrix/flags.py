"""Finds the columns of a matrix that say which machines can do a job."""

from app.files import words
from app.files.cells.grid import as_text
from app.files.guessing.columns.evidence import values_of
from app.files.guessing.matrix.likeness import (
    stem,
)
from app.files.notation.values import yes_or_no
from app.files.notes import capital
from app.files.tables.table import BOTH, VALUES, Table


def settle_flags(table: Table) -> None:
    """One column of times beside columns of yes and no says which machines can do a job."""
    columns = table.having("times", "flag")
    flags = [
        c for c in columns if table.roles[c] == "flag" or (not table.is_given(c) and _is_flags(table, c))
    ]
    timed = [column for column in columns if column not in flags] + table.having("duration")
    if any(map(table.is_given, flags)):
        table.give(timed[:1] if len(timed) == 1 else [], "duration", BOTH)
        return
    labels = [table.label(column) for column in flags]
    machines = len({stem(table, column) for column in flags}) == 1 or all(
        words.trade(x) is not None for x in labels
    )
    mixed = sum(_is_mixed(table, column) for column in flags) > 1 and len(table.rows) > 2
    if len(flags) > 1 and len(timed) == 1:
        label = table.label(timed[0])
        bare = table.roles[timed[0]] == "duration" or (len(label) > 1 and words.is_bare_duration(label))
        if bare and (machines or all(map(words.names_a_machine, labels))):
            table.give(flags, "flag", VALUES)
            table.give(timed, "duration", BOTH)
            return
        if bare or mixed:
            cause = f"{capital(table.named(*flags))} may say which machines can do each job."
            other = "times" if all(table.roles[column] == "times" for column in flags) else "skip"
            raise table.ask(cause, *(table.setting(dict.fromkeys(flags, role)) for role in ("flag", other)))
    if mixed and not timed and table.header:
        cause = "The table holds only 0 and 1, which may say what each machine can do. Add a column of times."
        raise table.ask(f"{cause} Or are they times?", table.setting(dict.fromkeys(flags, "times")))
    table.give(table.having("flag"), "skip", VALUES)


def _is_flags(table: Table, column: int) -> bool:
    values = values_of(table, column)
    return values.flags and all(yes_or_no(as_text(row.cell(column))) is not None for row in table.rows)


def _is_mixed(table: Table, column: int) -> bool:
    return len({yes_or_no(as_text(row.cell(column))) for row in table.rows}) > 1
