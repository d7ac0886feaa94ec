"""Reads a table of jobs against machines, either way round."""

import re
from collections.abc import Callable

from app.files import words
from app.files.cells.grid import Row, Series, Table, as_text, is_value
from app.files.cells.numbers import as_number
from app.files.errors import Unreadable, ask
from app.files.hints import Hints
from app.files.requests.draft import Draft, check_widths, id_list
from app.files.tables.columns import (
    beside_the_table,
    drop_other_rows,
    drop_sums,
    holds_times,
    id_column,
    is_timed,
)
from solvers.core.values.faults import quoted

_LAYOUTS = ("jobs-down", "machines-down")


def read_matrix(table: Table, hints: Hints, notes: list[str]) -> Draft:
    if table.header is None and hints.header is None and _starts_with_numbered_header(table):
        table.header = table.rows.pop(0)
    _pad_header(table)
    if table.header and hints.header is None and all(map(is_value, table.header.filled[1:] or [""])):
        notes.append(
            f"Took the numbers in row {table.header.number} for names. If they are times, set header=0."
        )
    columns = table.columns()
    bare = table.header is None and all(map(is_timed, map(table.series, columns)))
    if bare and hints.layout is None and len(table.rows) * len(columns) > 1:
        raise ask("The file is a bare matrix, so a row may be a job or a machine.", "layout", _LAYOUTS)
    named = id_column(table, columns, hints.ids, notes)
    if beside := beside_the_table(table, columns, named):
        notes.append(f"Left out {', '.join(map(table.column_name, sorted(beside)[:6]))}, beside the table.")
        columns = [column for column in columns if column not in beside]
    columns = [column for column in columns if column != named and holds_times(table, column, notes)]
    if not columns:
        raise Unreadable(f"{table.place(table.rows[0])}: there is no column of durations.")
    check_widths(table, columns[-1])
    drop_sums(table, named, columns, hints.totals, notes)
    down = None if named is None else table.series(named)
    across = _header_series(table, columns)
    if (hints.layout or _layout(down, across, notes)) == "machines-down":
        if named is not None:
            drop_other_rows(table, named, notes)
            down = table.series(named)
        return _machines_down(table, columns, down, across)
    durations = [_in_unit(table.series(column), down) for column in columns]
    machines = across and id_list(across._replace(cells=[series.label for series in durations]), "machine")
    jobs = down and id_list(down, "job")
    marked = [at for at, name in enumerate(jobs or ()) if name.startswith("#")]
    if 0 < len(marked) < len(table.rows):
        place = table.place(table.rows[marked[0]])
        notes.append(f"{place} has times, so it was read as a job. A comment starts with # and a space.")
    return Draft("one row for each job", jobs, machines, durations, lambda at: table.place(table.rows[at]))


def _machines_down(table: Table, columns: list[int], down: Series | None, across: Series | None) -> Draft:
    labels = [words.without_unit(text) for text in id_list(down, "machine")] if down else None

    def series(at: int, row: Row) -> Series:
        label, unit = labels[at] if labels else ("", None)
        cells = [row.cell(column) for column in columns]
        return _in_unit(Series(label, cells, lambda job: table.place(row, columns[job]), unit), down)

    return Draft(
        "one row for each machine",
        across and id_list(across, "job"),
        [label for label, _ in labels] if labels else None,
        [series(at, row) for at, row in enumerate(table.rows)],
        lambda job: table.place(table.rows[0], columns[job]),
    )


def _in_unit(series: Series, corner: Series | None) -> Series:
    """A unit in the top left cell holds for the whole table."""
    return series._replace(unit=corner.unit) if corner and not series.unit else series


def _header_series(table: Table, columns: list[int]) -> Series | None:
    header = table.header
    if header is None:
        return None
    return Series(
        "", [header.cell(column) for column in columns], lambda at: table.place(header, columns[at])
    )


def _starts_with_numbered_header(table: Table) -> bool:
    """Whether a first row of whole numbers names the columns."""
    first, below = table.rows[0], table.rows[1:]
    corner = min(table.columns())
    names = [as_number(cell) for cell in first.cells[corner + 1 :]]
    if not below or not names or not all(isinstance(name, int) for name in names):
        return False
    label, ids = first.cell(corner), [row.cell(corner) for row in below]
    counted = names == list(range(1, len(names) + 1)) or names == list(range(len(names)))
    if label == "":
        return all(cell != "" for cell in ids) and (counted or not any(map(is_value, ids)))
    if not is_value(label) and len(ids) > 1 and all(map(is_value, ids)):
        return True
    odd_one_out = (
        len(str(label)) > 3 and str(label).isalpha() and not any(str(cell).isalpha() for cell in ids)
    )
    if counted and len(names) > 1 and odd_one_out:
        cause = f"{table.place(first)} may be a job, or the header of numbered columns."
        raise ask(cause, "header", (str(first.number), "0"))
    return False


def _pad_header(table: Table) -> None:
    """Some programs write no name for the column of ids, not even an empty one."""
    header = table.header
    if header is None or header.width is None:
        return
    shorter = all(row.width == header.width + 1 and not is_value(row.cells[0]) for row in table.rows)
    if shorter and header.cells[0] != "" and words.corner_role(header.cells[0]) not in ("job", "machine"):
        table.header = Row(header.number, ["", *header.cells], header.width + 1)


def _layout(down: Series | None, across: Series | None, notes: list[str]) -> str:
    corner = words.corner_role(down.label) if down and len(words.plain(down.label)) > 2 else None
    if corner in ("job", "machine") and words.plain(down and down.label) != "name":
        said, other = _LAYOUTS if corner == "job" else _LAYOUTS[::-1]
        return other if down and _corner_heads_the_row(corner, down, across) else said
    for_jobs = _mostly(words.names_a_job, down) + _mostly(words.names_a_machine, across)
    for_machines = _mostly(words.names_a_machine, down) + _mostly(words.names_a_job, across)
    if for_jobs != for_machines:
        return "jobs-down" if for_jobs > for_machines else "machines-down"
    if for_jobs and down:
        cause = f"Labels such as {quoted(down.cells[0])} do not show whether a row is a job or a machine."
        raise ask(cause, "layout", _LAYOUTS)
    chosen, other = _LAYOUTS[::-1] if _mostly(lambda label: label.endswith(":"), down) else _LAYOUTS
    notes.append(f"The labels do not say what a row is. Took layout={chosen}; if not, set layout={other}.")
    return chosen


def _corner_heads_the_row(corner: str, down: Series, across: Series | None) -> bool:
    """Textbooks write `Job, 1, 2, 3` above the rows `M1` and `M2`."""
    own, other = words.names_a_job, words.names_a_machine
    if corner == "machine":
        own, other = other, own
    labels = [words.without_unit(as_text(cell))[0] for cell in down.cells[:100]]
    counted = all(other(text) and re.findall(r"\d+", text) == [str(at)] for at, text in enumerate(labels, 1))
    if not counted or _mostly(other, across):
        return False
    spelt = words.role(re.sub(r"[\d:]", "", labels[0])) not in (corner, None)
    if spelt or _mostly(lambda label: own(label) or len(label) == 1 or label.isdecimal(), across):
        return True
    cause = f"The rows are headed {quoted(down.label)}, but have labels such as {quoted(labels[0])}."
    raise ask(cause, "layout", _LAYOUTS)


def _mostly(test: Callable[[str], bool], labels: Series | None) -> bool:
    sample = labels.cells[:100] if labels else []
    return 2 * sum(test(as_text(cell)) for cell in sample) > len(sample)
