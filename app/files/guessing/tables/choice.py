"""Finds a file's tables, gives them their roles, and decides which one holds the jobs."""

from app.files import words
from app.files.cells.grid import Allowance, Row, Sheet, is_value
from app.files.errors import Unreadable, ask
from app.files.guessing.columns.evidence import KEYS, PLACES, WORK_TIMES, propose
from app.files.guessing.columns.identities import take_first_for_ids
from app.files.guessing.columns.lacking import no_times
from app.files.guessing.given import apply_ignore, apply_roles, give_keys
from app.files.guessing.layout.finding import find_tables, is_period
from app.files.guessing.layout.stacking import with_rows_stacked
from app.files.guessing.tables.exact import apply_exact_headers
from app.files.guessing.tables.joins import ask_about_linked_tables
from app.files.guessing.tables.kinds import claim, give_table_roles, has_numbers
from app.files.hints import Hints, choose
from app.files.notes import Notes, rows_named
from app.files.profiles.roles import WORK
from app.files.profiles.rows import without_size
from app.files.tables.table import Table, name_of, source_of

_MOST_TABLES = 1_000
_SELF_EVIDENT = ("downtime", "shifts", "machine_order", "changeovers")


def tables_of(sheets: list[Sheet], hints: Hints, allowance: Allowance) -> list[Table]:
    """All of them, each with its role and a first role for its columns."""
    sheets = [without_size(sheet) for sheet in sheets] if hints.header is None else sheets
    tables = [table for sheet in sheets for table in find_tables(sheet, None)]
    if hints.header is not None:
        home = _wanted(sheets, hints) or _home(sheets, tables)
        others = [table for table in tables if source_of(table.sheet) != source_of(home)]
        tables = find_tables(home, hints.header) + others
    if len(tables) > _MOST_TABLES:
        raise Unreadable(f"The file has more than {_MOST_TABLES:,} tables, which is the limit.")
    allowance.check(sum(len(table.rows) * len(table.columns()) for table in tables))
    for table in tables:
        _pad_header(table)
    tables = with_rows_stacked(tables, hints, allowance)
    give_keys(tables, hints)
    apply_roles(tables, hints.roles)
    for table in tables:
        apply_exact_headers(table)
        propose(table)
    give_table_roles(tables)
    return tables


def _wanted(sheets: list[Sheet], hints: Hints) -> Sheet | None:
    names = [name_of(sheet) or "1" for sheet in sheets]
    return sheets[choose(names, hints.sheet, "sheet", "sheets")] if hints.sheet else None


def _home(sheets: list[Sheet], tables: list[Table]) -> Sheet:
    """The sheet that the hint `header` speaks of."""
    names = [source_of(table.sheet) for table in tables if not is_period(table)]
    return next((sheet for sheet in sheets if source_of(sheet) in names), sheets[0])


def _pad_header(table: Table) -> None:
    """Some programs write no name for the column of ids, not even an empty one."""
    header = table.header
    if header is None or header.width is None or not table.rows:
        return
    shorter = all(row.width == header.width + 1 and not is_value(row.cells[0]) for row in table.rows)
    if shorter and header.cells[0] != "" and words.corner_role(header.cells[0]) not in ("job", "machine"):
        table.header = Row(header.number, ["", *header.cells], header.width + 1)


def choose_jobs(sheets: list[Sheet], tables: list[Table], hints: Hints) -> Table:
    """The other candidates become unused."""
    wanted = _wanted(sheets, hints) or (tables[0].sheet if hints.header is not None and tables else None)
    work = candidates = [table for table in tables if table.role in WORK and table.rows]
    if wanted:
        own = [table for table in tables if table.source == source_of(wanted) and table.rows]
        others = [table for table in own if table.role not in _SELF_EVIDENT and not table.role_is_given]
        candidates = [table for table in own if table.role in WORK] or others
    timed = [table for table in candidates if has_numbers(table)]
    if not timed:
        raise _no_jobs(candidates, tables)
    jobs = _jobs_table([table for table in timed if table.role_is_given] or timed, tables, hints)
    for table in work:
        if table is not jobs:
            table.role = "unused"
    jobs.role = jobs.role if jobs.role in WORK else "jobs"
    apply_ignore(jobs, hints.ignore)
    listed = jobs.having("step") or any(map(jobs.is_given, jobs.having("machine")))
    if listed and not jobs.having(*KEYS) and not any(table.role == "orders" for table in tables):
        take_first_for_ids(jobs)
    return jobs


def _no_jobs(candidates: list[Table], tables: list[Table]) -> Unreadable:
    if listed := [table for table in candidates if table.having(*KEYS)]:
        return no_times(listed[0])
    for table in tables:
        if table.rows and table.role not in (*WORK, "unused", "undecided"):
            return Unreadable(
                f"{table.top} starts a table of {table.role.replace('_', ' ')}, and the file has no table of "
                "jobs. Give it together with the jobs, as a sheet or a file of a plant."
            )
    return Unreadable("The file has no table of jobs: no row has a duration.")


def _jobs_table(tables: list[Table], every: list[Table], hints: Hints) -> Table:
    if hints.instance is None and len({table.source for table in tables}) > 1:
        tables = [table for table in tables if _is_about_jobs(table)] or tables
        if any(table.role in ("orders", "machines") for table in every):
            tables = [t for t in tables if t.having(*WORK_TIMES) and t.having(*PLACES)] or tables
    ranked = sorted(tables, key=claim, reverse=True)
    sheets = list({table.source: name_of(table.sheet) for table in ranked}.values())
    if len(sheets) > 1:
        ask_about_linked_tables(every)
        raise ask(f"{len(sheets)} sheets may hold the jobs.", "sheet", sheets)
    starts = [(table.header or table.rows[0]).number for table in tables]
    where = rows_named(starts)
    if len(set(starts)) < len(starts):
        corners = zip(starts[:8], tables, strict=False)
        where = " and ".join(f"row {row}, column {table.columns()[0] + 1}" for row, table in corners)
    numbers = [str(number + 1) for number in range(len(tables))]
    return tables[choose(numbers, hints.instance, "instance", f"tables, which start in {where}")]


def _is_about_jobs(table: Table) -> bool:
    """Anything but a few pairs of a name and a number, as on a cover sheet."""
    wide = len(table.columns()) > 2 or len(table.rows) > 12 or words.role(name_of(table.sheet)) == "job"
    return wide or bool(table.having(*KEYS, *PLACES, *WORK_TIMES))


def settle_periods(tables: list[Table]) -> None:
    for table in tables:
        if table.role == "undecided" and table.rows:
            timed = table.having("start", "hours")
            what = "the hours in which machines work, or those in which they do not" if timed else "days off"
            roles = ("shifts", "downtime") if timed else ("holidays", "unused")
            raise table.ask(
                f"{table.top} starts a table that may hold {what}.", *({table.key: r} for r in roles)
            )


def note_the_rest(sheets: list[Sheet], tables: list[Table], notes: Notes) -> None:
    """Before any row is dropped from a table."""
    by_source: dict[str, list[Table]] = {}
    for table in tables:
        by_source.setdefault(table.source, []).append(table)
    for sheet in sheets:
        where = source_of(sheet)
        here = by_source.get(where, [])
        own = [table for table in here if table.role != "unused"]
        read = {
            row.number
            for table in own
            for row in (table.above, table.header, table.units, *table.rows)
            if row
        }
        if skipped := [row.number for row in sheet.rows if row.number not in read]:
            if own:
                notes.append(f"Skipped {rows_named(skipped)}{where and ' of '}{where}, outside the table.")
            else:
                notes.append(f"Skipped {where}.")
