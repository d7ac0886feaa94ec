"""Reads a table of jobs against machines, either way round."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from app.files import words
from app.files.draft import Draft, check_widths, id_list
from app.files.errors import Unreadable, ask
from app.files.grid import Cell, Row, Series, Table, as_text, is_date, is_value
from app.files.hints import Hints
from app.files.numbers import as_number, is_gap
from solvers.core.faults import quoted

_YES_OR_NO = ("true", "false")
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
    bare = table.header is None and all(map(_is_timed, map(table.series, columns)))
    if bare and hints.layout is None and len(table.rows) * len(columns) > 1:
        raise ask("The file is a bare matrix, so a row may be a job or a machine.", "layout", _LAYOUTS)
    named = _id_column(table, columns, hints.ids, notes)
    columns = [column for column in columns if column != named and _holds_times(table, column, notes)]
    if not columns:
        raise Unreadable(f"{table.place(table.rows[0])}: there is no column of durations.")
    check_widths(table, columns[-1])
    _drop_sums(table, named, columns, hints.totals, notes)
    down = None if named is None else table.series(named)
    across = _header_series(table, columns)
    if (hints.layout or _layout(down, across, notes)) == "machines-down":
        return _machines_down(table, columns, down, across)
    durations = [_in_unit(table.series(column), down) for column in columns]
    machines = across and id_list(across._replace(cells=[series.label for series in durations]), "machine")
    jobs = down and id_list(down, "job")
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


def _is_timed(series: Series) -> bool:
    """Whether at least half of what is written in it are values. The rest are then mistakes."""
    written = [cell for cell in series.cells[:1000] if not is_gap(cell)]
    return 2 * sum(map(is_value, written)) >= len(written)


def _id_column(table: Table, columns: list[int], hinted: bool | None, notes: list[str]) -> int | None:
    if hinted is not None:
        return columns[0] if hinted else None
    named = [column for column in columns if words.corner_role(table.label(column)) in ("job", "machine")]
    # "No., Order, Saw": the order is the id, and the number only counts the rows.
    best = [column for column in named if len(words.plain(table.label(column))) > 2]
    written = [column for column in best + named if any(row.cell(column) != "" for row in table.rows)]
    if written and (written[0] == columns[0] or not _is_timed(table.series(written[0])) or best):
        return written[0]
    if named[:1] == columns[:1]:
        return columns[0]
    first = table.series(columns[0])
    others = [table.label(column) for column in columns[1:]]
    if not _is_timed(first) or (table.header and others and not first.label):
        return columns[0]
    if _may_be_ids(first, others):
        cause = f"The numbers in {table.column_name(columns[0])} may be ids or durations."
        raise ask(cause, "ids", _YES_OR_NO)
    worded = next((column for column in columns if not _is_timed(table.series(column))), None)
    if worded is not None and len(set(table.series(worded).cells)) == len(table.rows):
        return worded
    notes.append("No column holds ids. If the first one does, set ids=true.")
    return None


def _may_be_ids(first: Series, others: list[str]) -> bool:
    numbers = [number for cell in first.cells if isinstance(number := as_number(cell), int)]
    if not others or len(set(numbers)) < len(first.cells) or first.unit or words.names_a_machine(first.label):
        return False
    if first.label:
        if len({re.sub(r"\d+|^.$", "", label) for label in [first.label, *others]}) == 1:
            return False
        if all(words.names_a_machine(label) or words.without_unit(label)[1] for label in others):
            return True
    steps = {after - before for before, after in pairwise(numbers)}
    counted = steps == {1} and (len(numbers) > 2 or numbers[0] > 99)
    rising = len(numbers) > 4 and min(steps) > 0
    coded = min(numbers) >= 10_000 and len({len(str(number)) for number in numbers}) == 1
    return counted or rising or (coded and len(numbers) > 1)


def _holds_times(table: Table, column: int, notes: list[str]) -> bool:
    series, name = table.series(column), table.column_name(column)
    role = words.role(series.label) if len(series.label) > 2 else None
    if role == "quantity":
        cause = f"Durations are for a whole job, and {name} would not multiply them. Is it to be left out?"
        raise ask(cause, "ignore", [str(column + 1)])
    written = [cell for cell in series.cells[:1000] if not is_gap(cell)]
    no_times = bool(written) and not any(is_value(cell) and not is_date(cell) for cell in written)
    # Under a machine's name, words and dates are mistakes to report.
    broken = words.names_a_machine(series.label) or any(str(cell).startswith(("=", "#")) for cell in written)
    if words.means_total(series.label):
        notes.append(f"Left out the totals in {name}.")
    elif role in ("job", "deadline", "other") or (no_times and not broken):
        notes.append(f"Left out {name}, which holds no durations.")
    else:
        return True
    return False


def _drop_sums(
    table: Table, named: int | None, columns: list[int], hinted: bool | None, notes: list[str]
) -> None:
    """Totals that do not say what they are, or say it in a language that we do not know."""

    def confirmed(what: str, unlabelled: bool) -> bool:
        if hinted is None and not unlabelled:
            raise ask(f"{what} is the sum of the others, so it may be a total.", "totals", _YES_OR_NO)
        if hinted is not False:
            notes.append(f"{what} is the sum of the others, and was left out.")
        return hinted is not False

    least = 2 if hinted else 6
    last = table.rows[-1]
    unlabelled = named is not None and last.cell(named) == ""
    lines = ([row.cell(column) for row in table.rows] for column in columns)
    set_off = len(table.rows) > 1 and last.number > table.rows[-2].number + 1
    enough = len(table.rows) > 2 and (unlabelled or set_off or (len(table.rows) - 1) * len(columns) >= least)
    if enough and _end_in_sums(lines) and confirmed(table.place(last), unlabelled):
        table.rows.pop()
    unlabelled = table.header is not None and table.label(columns[-1]) == ""
    lines = ([row.cell(column) for column in columns] for row in table.rows)
    enough = len(columns) > 2 and (unlabelled or len(table.rows) * (len(columns) - 1) >= least)
    name = table.column_name(columns[-1])
    if enough and _end_in_sums(lines) and confirmed(name[0].upper() + name[1:], unlabelled):
        columns.pop()


def _end_in_sums(lines: Iterable[Sequence[Cell]]) -> bool:
    some = False
    for line in lines:
        *parts, total = (min(as_number(cell) or 0, 1e300) for cell in line)
        if not math.isclose(sum(parts), total):
            return False
        some = some or sum(part > 0 for part in parts) > 1
    return some


def _layout(down: Series | None, across: Series | None, notes: list[str]) -> str:
    corner = words.corner_role(down.label) if down and len(words.plain(down.label)) > 2 else None
    if corner in ("job", "machine") and words.plain(down and down.label) != "name":
        return "jobs-down" if corner == "job" else "machines-down"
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


def _mostly(test: Callable[[str], bool], labels: Series | None) -> bool:
    sample = labels.cells[:100] if labels else []
    return 2 * sum(test(as_text(cell)) for cell in sample) > len(sample)
