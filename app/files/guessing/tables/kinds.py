"""Gives each table of a file its role, by its title, its columns and the other tables."""

import re

from app.files import words
from app.files.cells.dates import holds_times_of_day
from app.files.cells.grid import Cell, as_text, is_value
from app.files.cells.lists import minute_of_day
from app.files.cells.numbers import as_number
from app.files.guessing.columns.evidence import (
    KEYS,
    PLACES,
    WORK_TIMES,
    repeats,
    unnamed_numbers,
    values_of,
    weekday_columns,
)
from app.files.guessing.layout.finding import heads_jobs, is_period
from app.files.notation.names import spelling
from app.files.profiles.roles import WORK
from app.files.tables.table import BOTH, Table, name_of

_DETAILS = (
    "due",
    "delivery",
    "release",
    "quantity",
    "priority",
    "weight",
    "rank",
    "after",
    "before",
    "family",
    "trait",
)
_EXPORTED = ("job", "operation", "machine", "start", "end")


def give_table_roles(tables: list[Table]) -> None:
    for table in tables:
        if not table.role_is_given:
            table.role = _by_itself(table, len(tables) == 1)
    work = [table for table in tables if table.role in WORK and table.rows]
    main = max(work, key=claim, default=None)
    for table in work:
        if main and table is not main and not table.role_is_given:
            table.role = _beside(table, main)


def title_of(table: Table) -> str | None:
    return words.table_meaning(table.title) or words.table_meaning(name_of(table.sheet))


def has_numbers(table: Table) -> bool:
    return any(values_of(table, column).kind in ("numbers", "lists") for column in table.columns()) or any(
        is_value(cell) and as_number(cell) is not None for row in table.rows for cell in row.cells
    )


def is_exported(table: Table) -> bool:
    """Whether it is a plant's schedule as we write it."""
    return set(_EXPORTED) <= {spelling(table.label(column)) for column in table.all_columns()}


def _by_itself(table: Table, alone: bool) -> str:
    title = title_of(table)
    if _lists_changeovers(table) or (
        _is_square(table) and (title == "changeovers" or _says_from(table) or not alone)
    ):
        return "changeovers"
    # A shift or a holiday may have a name, as a job does.
    titled = not alone and title in ("shifts", "holidays", "overtime", "downtime", "calendar")
    if not (alone or titled) and _has_named_hours(table):
        return "undecided"
    if heads_jobs(table.header) and not (titled and not table.having("job", "product")):
        return "jobs"
    weekly = table.having("hours") or (weekday_columns(table) and not alone)
    if is_period(table) or weekly or (titled and table.having("start") and table.having("end")):
        return _period(table, title, weekly=bool(weekly))
    dated = any(values_of(table, column).kind == "dates" for column in table.columns()[:20])
    if dated and not alone and not table.having(*WORK_TIMES):
        if title in ("holidays", "downtime"):
            return title
        if table.having("date") and len(table.columns()) <= 3 and not has_numbers(table):
            return "holidays" if "holiday" in _labels(table) else "undecided"
    return "jobs"


def _has_named_hours(table: Table) -> bool:
    """`Name, Start, End` over times of day."""
    if not heads_jobs(table.header) or table.having("job", "product", *WORK_TIMES) or not table.having("end"):
        return False
    starts = table.first("start")
    return starts is not None and holds_times_of_day(starts)


def _labels(table: Table) -> str:
    return " ".join(words.plain(table.label(column)) for column in table.columns()[:20])


def _period(table: Table, title: str | None, *, weekly: bool) -> str:
    """A start and an end may be when a machine works or when it does not."""
    headed = {words.table_meaning(table.label(column)) for column in table.having("start", "end", "hours")}
    if title in ("downtime", "holidays", "overtime"):
        return title
    if "downtime" in headed or re.search(r"\b(down|reason|grund|cause|motivo|причина)\b", _labels(table)):
        return "downtime"
    opens = bool(
        re.search(r"\b(open|opens|opening|work|working) (from|start|time)|\bopens?\b", _labels(table))
    )
    if (
        title == "machines"
        and table.having("machine", "group", "id")
        and (opens or "shifts" in headed or weekly)
    ):
        return "machines"
    if title == "shifts" or "shifts" in headed or opens or weekly or table.having("calendar"):
        return "shifts"
    if table.having("days") and values_of(table, table.having("days")[0]).kind != "dates":
        return "shifts" if title == "calendar" or _look_like_shifts(table) else "undecided"
    unsure = title == "calendar" or _look_like_shifts(table) or _has_hours_of_something(table)
    return "undecided" if unsure else "downtime"


def _has_hours_of_something(table: Table) -> bool:
    """Times of day under such as `Staffed from`, whose first word says what they are, but not to us."""
    return any(
        words.plain(table.label(column)).endswith(" from")
        and all(
            minute_of_day(cell) is not None and as_number(cell) is None
            for cell in values_of(table, column).cells
        )
        for column in table.having("start")
    )


def _look_like_shifts(table: Table) -> bool:
    """Stretches of six hours or more, of which the first starts in the morning."""
    starts, ends = table.first("start"), table.first("end")
    if not starts or not ends or not table.rows:
        return False
    spans = [
        (minute_of_day(_clock(a)), minute_of_day(_clock(b)))
        for a, b in zip(starts.cells, ends.cells, strict=True)
    ]
    known = [(start, end) for start, end in spans if start is not None and end is not None]
    if len(known) < len(spans) or (len(known) < 2 and as_number(starts.cells[0]) is not None):
        return False
    return 240 <= min(known)[0] <= 600 and all((end - start) % 1440 >= 360 for start, end in known)


def _clock(cell: Cell) -> Cell:
    return as_text(cell) if isinstance(cell, int | float) else cell


def _lists_changeovers(table: Table) -> bool:
    """`From` and `To` over names, and not over times."""
    sides = [
        table.having(role) or table.having(period) for role, period in (("from", "start"), ("to", "end"))
    ]
    if not all(sides) or not table.rows:
        return False
    titled = title_of(table) == "changeovers" or bool(table.having("setup"))
    kinds = {values_of(table, side[0]).kind for side in sides}
    worded = kinds <= {"text", "empty"} and not any(
        minute_of_day(cell) is not None for cell in table.series(sides[0][0]).cells[:20]
    )
    named = bool(table.having("from")) or (titled and "dates" not in kinds and not heads_jobs(table.header))
    if not (named or (worded and has_numbers(table) and not heads_jobs(table.header))):
        return False
    for side, role in zip(sides, ("from", "to"), strict=True):
        table.give(side[0], role, BOTH)
    return True


def _says_from(table: Table) -> bool:
    return bool(re.match(r"(from|von|de)\b", words.plain(table.label(table.columns()[0]))))


def _is_square(table: Table) -> bool:
    """Whether its rows and its columns have the same names."""
    if len(table.rows) < 2:
        return False
    header, *rows = [table.header, *table.rows] if table.header else table.rows
    for column in table.columns()[:2]:
        down = {words.folded(as_text(row.cell(column))) for row in rows}
        across = {words.folded(as_text(cell)) for cell in header.cells[column + 1 :]} - {""}
        named = not all(map(is_value, across)) or title_of(table) == "changeovers"
        if named and len(across) > 1 and (down <= across or across <= down) and len(down) > 1:
            return True
    return False


def claim(table: Table) -> tuple[bool, int]:
    """How likely it is to hold the times of the work."""
    title = title_of(table)
    timed, placed = table.having(*WORK_TIMES), table.having(*PLACES, "step", "operation")
    if is_exported(table) or (title == "schedule" and table.having("start")):
        rank = 2
    elif timed and placed and table.having(*KEYS) and title not in ("machines", "unused", "unkept"):
        rank = 6 if table.having(*PLACES) else 5
    elif timed and table.having(*PLACES) and title in (None, "routings"):
        rank = 5
    elif title in ("machines", "machine_order", "changeovers", "unused", "unkept", "shifts", "holidays"):
        rank = 1 + 2 * bool(title == "machines" and table.having("rate", "piece_time", "cycle"))
    elif timed or len(unnamed_numbers(table)) > 1:
        rank = 3 if _orders_machines(table) or not (timed or len(table.columns()) > 2) else 4
    else:
        rank = 2 if unnamed_numbers(table) else 0
    return table.role_is_given, rank


def _beside(table: Table, main: Table) -> str:
    """The role of a table when another is likelier to hold the work."""
    title, timed = title_of(table), table.having(*WORK_TIMES)
    keyed, placed = table.having("job", "product"), table.having("machine", "group")
    listed = claim(main)[1] >= 5
    if table.having("job") and placed and table.having("start") and claim(table) < claim(main):
        return "schedule"
    by_values = title != "changeovers" and _same_shape(table, main) and _orders_machines(table)
    if title == "machine_order" or by_values:
        return "machine_order"
    if placed and not timed and table.having("operation") and len(table.columns()) == 2:
        return "eligibility"
    if title in ("unused", "unkept") and (listed or not (timed or len(unnamed_numbers(table)) > 1)):
        return "unused"
    if title == "changeovers" and _same_shape(table, main) and not listed:
        return "setups"
    if title == "changeovers" and has_numbers(table):
        return "changeovers" if len(table.columns()) <= 3 and table.having("duration", "setup") else "unused"
    if title == "machines" and not keyed and (listed or len(unnamed_numbers(table)) < 2):
        return "machines"
    if placed and not timed and not table.having("job") and (keyed or table.having("step", "operation")):
        return "eligibility"
    if placed and not keyed and not timed and (listed or not unnamed_numbers(table)):
        return "machines"
    if keyed and not timed and _all_flags(table):
        return "eligibility"
    if _follows_from(table, main):
        return "downtime"
    if not timed and ((not main.having("job") and _lists_batches(table)) or _names_routings(table, main)):
        return "orders"
    details = table.having(*_DETAILS) or (table.having("job") and table.having("product", "status"))
    plain = not timed and not unnamed_numbers(table)
    if table.having(*KEYS) and details and (plain or (claim(table) < claim(main) and (listed or not timed))):
        ordered = table.having("job", "quantity", "due", "delivery") or title == "orders"
        return "orders" if ordered else "products" if table.having("product") else "unused"
    return "jobs" if has_numbers(table) else "unused"


def _lists_batches(table: Table) -> bool:
    """Ids that differ, for products that repeat."""
    ids, products = table.having("id"), table.having("product")
    return bool(ids and products) and not repeats(table, ids[0]) and repeats(table, products[0])


def _names_routings(table: Table, main: Table) -> bool:
    """Ids that differ, beside a column that has the header of the key of the work."""
    keys = {spelling(main.label(column)) for column in main.having(*KEYS)}
    own = [column for column in table.having(*KEYS) if spelling(table.label(column)) not in keys]
    return (
        bool(own)
        and len(own) < len(table.having(*KEYS))
        and not repeats(table, own[0])
        and not unnamed_numbers(table)
    )


def _all_flags(table: Table) -> bool:
    columns = table.having(None)
    return len(columns) > 1 and all(values_of(table, column).flags for column in columns)


def _same_shape(table: Table, other: Table) -> bool:
    return len(table.rows) == len(other.rows) and len(table.columns()) == len(other.columns())


def _orders_machines(table: Table) -> bool:
    """Whether each row names the same machines, by number or by name, and each of them once."""
    first = 1 if table.header or not is_value(table.rows[0].cells[0]) else 0
    rows = [sorted(map(as_text, row.filled[first:])) for row in table.rows[:100]]
    names = set(rows[0])
    counted = any(names == {str(at + base) for at in range(len(names))} for base in (0, 1))
    worded = not any(map(is_value, names))
    return (
        len(rows) > 1
        and len(names) == len(rows[0]) > 1
        and (counted or worded)
        and rows.count(rows[0]) == len(rows)
    )


def _follows_from(table: Table, jobs: Table) -> bool:
    """Whether a table with unknown headings is downtime, because it lists the machines of the jobs' table."""
    columns = table.columns()
    if not 3 <= len(columns) <= 4 or table.having(*KEYS):
        return False
    known = {words.without_unit(jobs.label(column))[0] for column in jobs.columns()}
    known.update(f"M{number}" for number in range(1, len(known) + len(jobs.columns())) if not jobs.header)
    timed = all(values_of(table, column).kind in ("numbers", "dates") for column in columns[1:3])
    return timed and {as_text(cell) for cell in table.series(columns[0]).cells} <= known
