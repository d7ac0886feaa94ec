"""Gives the columns of a table of jobs against machines their roles."""

from app.files import words
from app.files.cells.grid import Cell, is_date, is_value
from app.files.cells.lists import stops_in
from app.files.errors import ask
from app.files.guessing.columns.cautions import warn_of_cells
from app.files.guessing.columns.evidence import propose, values_of
from app.files.guessing.columns.lacking import no_times
from app.files.guessing.columns.lists import has_steps
from app.files.guessing.columns.places import ask_about_a_list, ask_about_machines
from app.files.guessing.layout.orientation import (
    LAYOUTS,
    header_series,
    layout_of,
    starts_with_numbered_header,
)
from app.files.guessing.layout.tidying import drop_headings
from app.files.guessing.matrix.doubts import (
    Doubt,
    ask_about,
    doubts_about_details,
    doubts_by_header,
    doubts_by_values,
)
from app.files.guessing.matrix.flags import settle_flags
from app.files.guessing.matrix.ids_and_sums import beside_the_table, drop_sums, id_column, is_timed
from app.files.guessing.matrix.likeness import is_like_the_machines
from app.files.guessing.matrix.namesakes import (
    ask_about_rows,
    take_namesakes,
    without_stations,
)
from app.files.hints import Hints
from app.files.notes import Notes
from app.files.tables.table import BOTH, HEADER, PLACE, VALUES, Table, Turned, check_widths

DETAILS = (
    *("product", "family", "quantity", "done", "status", "release", "due", "weight", "rank", "priority"),
    *("after", "before", "unbroken", "per"),
)
"""What a header may say of a job, and be believed even over numbers."""
_NO_TIMES = ("job", "id", "label", "component", "unit", "actual_end")


def give_matrix_roles(table: Table, hints: Hints, notes: Notes, *, plant: bool) -> Table:
    """Returns it with a row for each job, turned if need be."""
    if isinstance(table, Turned):
        return _with_jobs_down(table, notes, plant)
    _find_header(table, hints, notes)
    drop_headings(table, notes)
    columns = table.columns()
    bare = table.header is None and all(map(is_timed, map(table.series, columns)))
    if bare and hints.layout is None and len(table.rows) * len(columns) > 1:
        check_widths(table, columns[-1])
        raise ask("The file is a bare matrix, so a row may be a job or a machine.", "layout", LAYOUTS)
    named = _ids(table, hints, notes)
    if beside := {column for column in beside_the_table(table, columns, named) if not table.is_given(column)}:
        notes.append(f"Left out {table.named(*sorted(beside))}, beside the table.")
        table.leave_out(beside, PLACE)
    doubts = _first_look(table, notes, plant)
    if named is not None and hints.layout is None:
        ask_about_a_list(table, named)
    timed = _timed(table)
    check_widths(table, timed[-1])
    sure = [column for column in timed if column not in doubts] or timed
    drop_sums(table, named, sure, hints.totals, notes)
    down = None if named is None else table.series(named)
    layout = hints.layout or ("jobs-down" if table.having("flag", "step", "operation") else None)
    if (layout or layout_of(down, header_series(table, sure), notes)) != "machines-down":
        doubts = doubts_by_values(table, named) | doubts
        ask_about(table, doubts if plant else without_stations(table, doubts, notes))
        if len(left := table.having("times", "duration")) == 1 and not table.having("flag"):
            ask_about_machines(table, left[0])
        ask_about_rows(table, named)
        warn_of_cells(table, notes)
        return table
    ask_about(table, doubts)
    turned = Turned(table, named, table.having("times"))
    propose(turned)
    return _with_jobs_down(turned, notes, plant)


def _with_jobs_down(table: Turned, notes: Notes, plant: bool) -> Table:
    if not table.ignored:
        table.give(table.having("job"), "label")
        table.give(0, "job", PLACE)
    doubts = _first_look(table, notes, plant)
    _timed(table)
    ask_about(table, doubts if plant else without_stations(table, doubts, notes))
    return table


def _find_header(table: Table, hints: Hints, notes: Notes) -> None:
    if table.header is None and hints.header is None and starts_with_numbered_header(table):
        table.header = table.rows.pop(0)
    if table.header and hints.header is None and all(map(is_value, table.header.filled[1:] or [""])):
        said = f"Took the numbers in row {table.header.number} for names. If they are times, set header=0."
        notes.assume("layout", said, table.key)


def _ids(table: Table, hints: Hints, notes: Notes) -> int | None:
    if given := [column for column in table.having("job") if table.is_given(column)]:
        return given[0]
    columns = table.columns()
    if hints.ids is None:
        details = (column for column in table.having(*DETAILS) if words.role(table.label(column)) != "job")
        known = {
            column for column in details if _has_meaning(table, column) and is_timed(table.series(column))
        }
        columns = [c for c in columns if c not in known and not table.is_given(c)] or columns
    named = id_column(table, columns, hints.ids, notes)
    table.give(table.having("job"), "label")
    if named is not None:
        table.give(named, "job", HEADER if named in table.roles else VALUES)
    return named


def _has_meaning(table: Table, column: int) -> bool:
    """`D` is a due date in a textbook's list, but in a matrix it is the machine after `C`."""
    return len(table.series(column).label.encode(errors="replace")) > 2


def _first_look(table: Table, notes: Notes, plant: bool) -> dict[int, Doubt]:
    """Each column that is not something else holds times. The doubts remain to be asked."""
    open_columns = [
        c for c in table.columns() if not table.is_given(c) and table.roles.get(c) not in ("job", "skip")
    ]
    if has_steps(table):
        open_columns = [column for column in open_columns if column not in table.having("step", "operation")]
    meanings = {
        column: table.roles.get(column) if _has_meaning(table, column) else None for column in open_columns
    }
    for column in take_namesakes(table, meanings, notes):
        meanings[column] = None
    for column, meaning in meanings.items():
        label, values = table.label(column), values_of(table, column)
        # Under a machine's name, words and dates are mistakes to report.
        broken = words.names_a_machine(label) or any(
            str(cell).startswith(("=", "#")) for cell in values.cells
        )
        worded = (
            values.kind in ("text", "dates", "hours") and not any(map(_is_time, values.cells)) and not broken
        )
        if words.means_total(label) or (meaning == "total" and len(meanings) > 1):
            notes.append(f"Left out the totals in {table.named(column)}.")
            table.leave_out([column])
        elif (
            meaning in DETAILS
            or (meaning in _NO_TIMES and not worded)
            or (meaning in ("unkept", "trait") and worded)
        ):
            pass
        elif (worded or (values.kind == "lists" and meaning == "route")) and _is_route(table, column):
            table.give(column, "route", VALUES)
        elif worded and meaning == "delivery":
            table.give(column, "due", BOTH)
        elif worded and values.flags and meaning is None:
            table.give(column, "flag", VALUES)
        elif worded or (meaning == "measure" and words.trade(label) is None):
            notes.append(f"Left out {table.named(column)}, which holds no durations.")
            table.give(column, "skip", VALUES if worded else HEADER)
        elif meaning and values.kind == "empty" and not values.cells and not _may_be_idle(meaning, label):
            table.give(column, "skip", VALUES)
        else:
            table.give(
                column, "times", BOTH if meaning == "duration" or words.names_a_machine(label) else VALUES
            )
    flags = table.having("flag")
    settle_flags(table)
    if skipped := [column for column in flags if table.roles[column] == "skip"]:
        notes.append(f"Left out the yes and no in {table.named(*skipped)}.")
    doubts = doubts_by_header(
        table, {c: m for c, m in meanings.items() if m and table.roles[c] == "times"}, plant
    )
    details = {c: m for c, m in meanings.items() if m and m in DETAILS + _NO_TIMES and table.roles[c] == m}
    doubts |= doubts_about_details(table, details)
    for column in details:
        if table.roles[column] in _NO_TIMES or (table.roles[column] == "product" and not plant):
            _leave_out(table, column, notes)
    return doubts


def _leave_out(table: Table, column: int, notes: Notes) -> None:
    """On its header's word, such as `Cost`. That is worth a warning if its numbers are like a machine's."""
    if is_like_the_machines(table, column) and not values_of(table, column).like_steps:
        advice = table.advice(table.setting({column: "times"}))
        said = f"Left out {table.named(column)}. If it holds a machine's times, set roles={advice}."
        notes.assume("column_left_out", said, table.key, [table.column_key(column)])
        table.leave_out([column], HEADER)
    else:
        notes.append(f"Left out {table.named(column)}, which holds no durations.")
        table.give(column, "skip", HEADER)


def _may_be_idle(meaning: str, label: str) -> bool:
    """Whether an empty column may be a machine that has no work."""
    return meaning in ("duration", "end", "rest", "delivery") or words.may_name_a_machine(label)


def _is_time(cell: Cell) -> bool:
    return is_value(cell) and not is_date(cell)


def _is_route(table: Table, column: int) -> bool:
    """Whether its cells list the machines of the header."""
    machines = {words.folded(table.series(other).label) for other in table.columns()[:200]}
    routes = [stops_in(str(cell)) for cell in values_of(table, column).cells]
    listed = all(words.folded(stop) in machines for route in routes for stop in route)
    return (listed and any(len(route) > 1 for route in routes)) or table.roles.get(column) == "route"


def _timed(table: Table) -> list[int]:
    columns = table.having("times", "duration", "piece_time")
    if not any(values_of(table, column).kind != "empty" for column in columns):
        raise no_times(table)
    return columns
