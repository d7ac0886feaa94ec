"""The same rule for a table that is left out: it matters if it has values for our jobs or machines."""

from app.files import words
from app.files.cells.grid import as_text
from app.files.guessing.columns.evidence import values_of
from app.files.guessing.columns.names import Known, known_names, names_of
from app.files.guessing.leftovers.columns import content_of
from app.files.guessing.tables.kinds import title_of
from app.files.hints import Hints
from app.files.tables.table import Setting, Table

_MOST_TABLES, _MOST_COLUMNS = 30, 30


def settle_unknown_tables(jobs: Table, tables: list[Table], hints: Hints, *, any_role: bool) -> None:
    """Asks where a role would keep what the table says."""
    unused = [one for one in tables if one.role == "unused" and one.rows and not one.role_is_given]
    known = known_names(tables) if unused else None
    for table in unused[:_MOST_TABLES] if known else ():
        if not known or title_of(table) in ("unused", "changeovers") or _is_a_rival(table, jobs):
            continue
        subject, key = _subject(table, known)
        others = [column for column in table.columns()[:_MOST_COLUMNS] if column != key]
        if not subject or not any(_may_matter(table, column, known) for column in others):
            continue
        cause = f"{table.top} starts a table that has values for the {subject}, and its meaning is not known."
        picked = hints.sheet or hints.instance
        if any_role and not picked and (settings := _settings(table, subject, key, known)):
            raise table.ask(cause, *settings, {table.key: "unused"})


def _is_a_rival(table: Table, jobs: Table) -> bool:
    """Another week's jobs, say, which the caller did not choose."""
    labels = [{words.plain(one.label(column)) for column in one.all_columns()} for one in (table, jobs)]
    return labels[0] == labels[1] and title_of(table) in (None, title_of(jobs))


def _subject(table: Table, known: Known) -> tuple[str | None, int | None]:
    """What it tells of, and the column that names those. There is none if the header does."""
    columns = table.columns()[:_MOST_COLUMNS]
    for column in columns:
        names = names_of(table, column)
        # Small numbers match the ids 1, 2, 3 by chance.
        if values_of(table, column).kind == "numbers" and table.roles.get(column) not in ("job", "machine"):
            names = {name for name in names if len(name) > 2}
        for subject, own in known._asdict().items():
            if 2 * len(names & own) > len(names):
                return subject, column
    labels = {words.key(as_text(table.series(column).label)) for column in columns}
    return "machines" if 2 * len(labels & known.machines) >= len(labels) else None, None


def _may_matter(table: Table, column: int, known: Known) -> bool:
    return bool(content_of(table, column, known)) and not words.is_harmless(table.label(column))


def _settings(table: Table, subject: str, key: int | None, known: Known) -> list[Setting]:
    if key is None:
        # The machines run across. Beside dates, their numbers may be hours.
        hours = [c for c in table.columns() if words.key(table.series(c).label) in known.machines]
        days = [c for c in table.columns()[:_MOST_COLUMNS] if values_of(table, c).kind == "dates"][:1]
        roles = dict.fromkeys(days, "date") | dict.fromkeys(hours, "open_hours")
        return [{table.key: "shifts", **table.setting(roles)}] if days else []
    names = names_of(table, key)
    once = len(names) == len(table.rows)
    dated = any(values_of(table, column).kind == "dates" for column in table.columns()[:_MOST_COLUMNS])
    fitting = {
        "orders": subject == "jobs" and once and names <= known.jobs,
        "downtime": subject == "machines" and dated and names <= known.machines,
        "machines": subject == "machines" and once and names >= known.machines,
    }
    named = table.setting({key: "job" if subject == "jobs" else "machine"})
    return [{table.key: role, **named} for role, fits in fitting.items() if fits and table.header]
