"""Reads a table of jobs against machines."""

from app.files.building.draft import Draft, id_list
from app.files.cells.grid import Series, as_text
from app.files.cells.lists import holds_lists, numbers_in
from app.files.errors import Unreadable, ask
from app.files.hints import Parameters
from app.files.notation.values import yes_or_no
from app.files.notes import capital
from app.files.profiles.mapping import Mapped
from solvers.core.values.faults import quoted


def read_matrix(table: Mapped) -> Draft:
    ids = None if has_steps(table) else table.first("job")
    durations, setups = machine_times(table)
    named = table.table.header is not None and all(one.label for one in durations)
    machines = [one.label for one in durations] if named else None
    columns = table.having("flag") or table.having("times")
    if table.table.header and len(columns) == len(durations) and (named or not _has_lists(table)):
        machines = id_list(table.names(columns), "machine")
    layout = "one row for each machine" if table.turned else "one row for each job"
    draft = Draft(
        layout, ids and id_list(ids, "job"), machines, durations, lambda at: table.place(table.rows[at])
    )
    draft.setups = setups
    return draft


def has_steps(table: Mapped) -> bool:
    """Whether a job has a row for each of its steps."""
    keys = table.first("job") or table.first("routing", "product")
    return bool(table.having("step", "operation") and keys and len(set(keys.cells) - {""}) < len(keys.cells))


def _has_lists(table: Mapped) -> bool:
    return any(holds_lists(table.series(column).cells) for column in table.having("times", "duration"))


def machine_times(table: Mapped) -> tuple[list[Series], list[list[Series]]]:
    """Each machine's column, and the setups that belong to it."""
    if table.having("flag"):
        durations = [_where_able(table, column) for column in table.having("flag")]
    else:
        durations = [
            one for column in table.having("times", "duration") for one in _columns_in(table, column)
        ]
    setups = [table.series(column) for column in table.having("setup")]
    own = len(setups) == len(durations) > 1
    return durations, [[setups[at]] if own else setups for at in range(len(durations))]


def _where_able(table: Mapped, column: int) -> Series:
    if not table.having("duration"):
        raise Unreadable(f"{table.top}: beside the flags, one column must have the role duration.")
    times, flags = table.series(table.having("duration")[0]), table.series(column)
    able = [yes_or_no(text) for text in flags.texts()]
    if None in able:
        at = able.index(None)
        raise Unreadable(f"{flags.place(at)}: {quoted(flags.cells[at])} is neither yes nor no.")
    return times._replace(
        label=flags.label, cells=[c if can else "" for c, can in zip(times.cells, able, strict=True)]
    )


def _columns_in(table: Mapped, column: int) -> list[Series]:
    """A cell such as `[14, 9]` has a time for each machine."""
    series = table.series(column)
    if not holds_lists(series.cells):
        return [series]
    if len(table.having("times", "duration")) > 1:
        cause = (
            f"{capital(table.named(column))} has several numbers in a cell, beside other columns of times."
        )
        raise table.ask(cause, {table.column_key(column): "skip"})
    rows = [numbers_in(cell) or [as_text(cell)] for cell in series.cells]
    for at, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise Unreadable(
                f"{series.place(at)}: the cell has {len(row)} times, and the first {len(rows[0])}."
            )
    return [series._replace(label="", cells=[*cells]) for cells in zip(*rows, strict=True)]


def names_no_machine(table: Mapped) -> bool:
    return not table.having("times", "flag") and len(table.having("duration")) == 1 and not _has_lists(table)


def on_like_machines(draft: Draft, table: Mapped, hints: Parameters) -> None:
    if hints.machines is None:
        raise ask_for_machines(table)
    draft.machines = None
    draft.durations = [table.needed("times", "duration")] * hints.machines
    draft.setups = draft.setups[:1] * hints.machines


def ask_for_machines(table: Mapped) -> Unreadable:
    column = table.having("times", "duration", "piece_time", "rate")[0]
    cause = f"{table.top}: each job has one time, in {table.named(column)}, and names no machine."
    return ask(f"{cause} How many like machines are there?", "machines", example="2")
