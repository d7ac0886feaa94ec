"""Reads a table of jobs against machines."""

import re

from app.files import words
from app.files.cells.grid import Formula, Series, as_text
from app.files.cells.lists import numbers_in
from app.files.errors import Unreadable, ask
from app.files.hints import Hints
from app.files.requests.draft import Draft, id_list
from app.files.tables.evidence import values_of
from app.files.tables.lists import has_steps, lengths
from app.files.tables.table import Table, Turned
from app.files.words.values import yes_or_no
from solvers.core.values.faults import quoted


def read_matrix(table: Table) -> Draft:
    ids = None if has_steps(table) else table.first("job")
    durations, setups = machine_times(table)
    named = table.header is not None and all(one.label for one in durations)
    machines = [one.label for one in durations] if named else None
    columns = table.having("flag") or table.having("times")
    if (header := table.header) and len(columns) == len(durations) and (named or not _has_lists(table)):
        labels = [
            cell if isinstance(cell := header.cell(c), Formula) else one.label
            for c, one in zip(columns, durations, strict=True)
        ]
        machines = id_list(Series("", [*labels], lambda at: table.place(header, columns[at])), "machine")
    layout = "one row for each machine" if isinstance(table, Turned) else "one row for each job"
    draft = Draft(
        layout, ids and id_list(ids, "job"), machines, durations, lambda at: table.place(table.rows[at])
    )
    draft.setups = setups
    return draft


def _has_lists(table: Table) -> bool:
    return any(values_of(table, column).kind == "lists" for column in table.having("times", "duration"))


def machine_times(table: Table) -> tuple[list[Series], list[list[Series]]]:
    """Each machine's column, and the setups that belong to it."""
    if table.having("flag"):
        durations = [_where_able(table, column) for column in table.having("flag")]
    else:
        durations = [
            one for column in table.having("times", "duration") for one in _columns_in(table, column)
        ]
    if (corner := table.first("job")) and corner.unit:
        # A unit in the top left cell holds for the whole table.
        durations = [one._replace(unit=one.unit or corner.unit) for one in durations]
    setups = [lengths(table, column) for column in table.having("setup")]
    own = len(setups) == len(durations) > 1
    return durations, [[setups[at]] if own else setups for at in range(len(durations))]


def _where_able(table: Table, column: int) -> Series:
    if not table.having("duration"):
        raise Unreadable(f"{table.top}: beside the flags, one column must have the role duration.")
    times, flags = lengths(table, table.having("duration")[0]), table.series(column)
    able = [yes_or_no(text) for text in flags.texts()]
    if None in able:
        at = able.index(None)
        raise Unreadable(f"{flags.place(at)}: {quoted(flags.cells[at])} is neither yes nor no.")
    return times._replace(
        label=flags.label, cells=[c if can else "" for c, can in zip(times.cells, able, strict=True)]
    )


def _columns_in(table: Table, column: int) -> list[Series]:
    """A cell such as `[14, 9]` has a time for each machine."""
    series, label = table.series(column), table.label(column)
    if words.meaning(label) == "piece_time":
        series = lengths(table, column)._replace(label=re.sub(r"\s*[(\[].*", "", label[:200]) or label)
    if values_of(table, column).kind != "lists":
        return [series]
    if len(table.having("times", "duration")) > 1:
        raise table.ask_of(column, "has several numbers in a cell, beside other columns of times.", "skip")
    rows = [numbers_in(cell) or [as_text(cell)] for cell in series.cells]
    for at, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise Unreadable(
                f"{series.place(at)}: the cell has {len(row)} times, and the first {len(rows[0])}."
            )
    return [series._replace(label="", cells=[*cells]) for cells in zip(*rows, strict=True)]


def names_no_machine(table: Table) -> bool:
    """Whether its only column of times is headed like `Process time`."""
    columns = table.having("times", "duration")
    if len(columns) != 1 or table.having("flag") or _has_lists(table):
        return False
    label = table.label(columns[0])
    meant = words.meaning(label) in ("duration", "cycle", "total") and words.is_bare_duration(label)
    return table.roles[columns[0]] == "duration" or (meant and not table.is_given(columns[0]))


def ask_for_machines(table: Table) -> Unreadable:
    column = table.having("times", "duration", "piece_time", "rate")[0]
    cause = f"{table.top}: each job has one time, in {table.column_name(column)}, and names no machine."
    return ask(f"{cause} How many like machines are there?", "machines", example="2")


def on_like_machines(draft: Draft, table: Table, hints: Hints) -> None:
    if hints.machines is None:
        raise ask_for_machines(table)
    table.give(table.having("times"), "duration")
    draft.machines = None
    draft.durations = [lengths(table, table.having("duration")[0])] * hints.machines
    draft.setups = draft.setups[:1] * hints.machines
