"""Decides which of a file's tables holds the jobs, and which the downtime."""

from typing import NamedTuple

from app.files import words
from app.files.cells.grid import Sheet, Table, is_date, is_value
from app.files.errors import Unreadable, ask
from app.files.hints import Hints, listed
from app.files.requests.benchmarks import choose, without_size
from app.files.requests.downtime import follows_from
from app.files.requests.draft import rows_named
from app.files.requests.lists import by_role
from app.files.tables.finding import find_tables, is_downtime
from solvers.core.values.faults import quoted

_MOST_TABLES = 1_000


class Chosen(NamedTuple):
    jobs: Table
    downtime: list[Table]


def choose_tables(sheets: list[Sheet], hints: Hints, notes: list[str]) -> Chosen:
    names = [sheet.name or "1" for sheet in sheets]
    wanted = sheets[choose(names, hints.sheet, "sheet", "sheets")].name if hints.sheet else None
    tables = [table for sheet in sheets for table in find_tables(without_size(sheet), None)]
    if hints.header is not None:
        home = next((s for s in sheets if s.name == wanted), None) or _home(sheets, tables)
        others = [table for table in tables if table.sheet.name != home.name]
        tables, wanted = find_tables(home, hints.header) + others, home.name
    if len(tables) > _MOST_TABLES:
        raise Unreadable(f"The file has more than {_MOST_TABLES:,} tables, which is the limit.")
    downtime = [table for table in tables if is_downtime(table)]
    rest = [table for table in tables if not is_downtime(table) and _has_numbers(table)]
    for table in rest[1:20]:
        if follows_from(table, rest[0]):
            downtime.append(table)
    rest = [table for table in rest if not any(table is other for other in downtime)]
    jobs = _jobs_table([table for table in rest if not wanted or table.sheet.name == wanted], hints)
    jobs.ignored = _ignored(jobs, listed(hints.ignore))
    _note_the_rest(sheets, [jobs, *downtime], notes)
    return Chosen(jobs, [table for table in downtime if table.rows])


def _home(sheets: list[Sheet], tables: list[Table]) -> Sheet:
    """The sheet that the hint `header` speaks of."""
    names = [table.sheet.name for table in tables if not is_downtime(table)]
    return next((sheet for sheet in sheets if sheet.name in names), sheets[0])


def _has_numbers(table: Table) -> bool:
    return any(is_value(cell) and not is_date(cell) for row in table.rows for cell in row.cells)


def _jobs_table(tables: list[Table], hints: Hints) -> Table:
    if not tables:
        raise Unreadable("The file has no table of jobs: no row has a duration.")
    if hints.instance is None and len({table.sheet.name for table in tables}) > 1:
        tables = [table for table in tables if _is_about_jobs(table)] or tables
    sheets = list(dict.fromkeys(table.sheet.name or "" for table in tables))
    if len(sheets) > 1:
        raise ask(f"{len(sheets)} sheets may hold the jobs.", "sheet", sheets)
    starts = rows_named([(table.header or table.rows[0]).number for table in tables])
    numbers = [str(number + 1) for number in range(len(tables))]
    return tables[choose(numbers, hints.instance, "instance", f"tables, which start in {starts}")]


def _is_about_jobs(table: Table) -> bool:
    """Anything but a few pairs of a name and a number, as on a cover sheet."""
    wide = len(table.columns()) > 2 or len(table.rows) > 12 or words.role(table.sheet.name) == "job"
    return wide or bool({"job", "machine", "duration"} & set(by_role(table)))


def _ignored(table: Table, names: list[str]) -> set[int]:
    columns = table.columns()
    known = {str(column + 1): column for column in columns}
    for column in columns:
        label = table.label(column)
        known.update({text.casefold(): column for text in (label, words.without_unit(label)[0]) if text})
    for name in names:
        if name.casefold() not in known:
            raise ask(f"There is no column {quoted(name)}.", "ignore", example=str(columns[-1] + 1))
    ignored = {known[name.casefold()] for name in names}
    if len(ignored) == len(columns):
        raise Unreadable("With those columns ignored, none is left.")
    return ignored


def _note_the_rest(sheets: list[Sheet], used: list[Table], notes: list[str]) -> None:
    for sheet in sheets:
        own = [table for table in used if table.sheet.name == sheet.name]
        read = {row.number for table in own for row in (table.header, table.units, *table.rows) if row}
        if skipped := [row.number for row in sheet.rows if row.number not in read]:
            where = f"sheet {quoted(sheet.name)}" if sheet.name else ""
            if own:
                notes.append(f"Skipped {rows_named(skipped)}{where and ' of '}{where}, outside the table.")
            else:
                notes.append(f"Skipped {where}.")
