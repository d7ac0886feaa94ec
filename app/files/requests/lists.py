"""Finds the role of each column of a list, and reads a list of jobs with deadlines."""

import unicodedata
from collections import Counter
from itertools import permutations

from app.files import words
from app.files.cells.dates import holds_days, holds_times_of_day, on_days
from app.files.cells.grid import Row, Series, Table, as_text, is_date, is_value
from app.files.cells.numbers import as_number
from app.files.errors import ask
from app.files.hints import Hints, listed
from app.files.requests.draft import Draft, check_widths, id_list
from solvers.core.values.faults import quoted

_ROLES = ("job", "machine", "duration", "deadline", "step", "skip")


def by_role(table: Table) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for column in table.columns() if table.header else ():
        if role := words.role(table.label(column)):
            found.setdefault(role, []).append(column)
    return found


def dated_series(table: Table, column: int, alike: list[int]) -> Series:
    """The column, joined with the one of those alike that has its dates or its times of day."""
    if len(alike) == 2:
        for days, times in permutations(map(table.series, alike)):
            if holds_days(days) and holds_times_of_day(times):
                return on_days(days, times)
    return table.series(column)


def _time_of_deadline(table: Table, roles: dict[str, list[int]]) -> int | None:
    """The column of times of day right after the due dates, unless it is the only one for durations."""
    if "deadline" not in roles:
        return None
    days = roles["deadline"][0]
    other_durations = set(roles.get("duration", ())) - {days + 1}
    named = days + 1 in roles["deadline"] or (
        other_durations and words.means_time_of_day(table.label(days + 1))
    )
    split = named and holds_days(table.series(days)) and holds_times_of_day(table.series(days + 1))
    return days + 1 if split else None


def durations_of(table: Table, found: dict[str, int]) -> Series:
    """With the unit of their header, or each with that of its row."""
    series = table.series(found["duration"])
    if "unit" in found:
        units = [as_text(cell).lower() for cell in table.series(found["unit"]).cells]
        cells = [
            f"{as_text(cell)} {unit}" if unit and as_number(cell) is not None else cell
            for cell, unit in zip(series.cells, units, strict=True)
        ]
        series = series._replace(cells=cells)
    return series._replace(unit=series.unit or words.unit(series.label))


def has_deadlines(table: Table) -> bool:
    """Whether it is a list for one machine, and not a matrix with a column of due dates."""
    roles = by_role(table)
    if "deadline" not in roles or any(
        len(set(table.series(at).cells)) > 1 for at in roles.get("machine", ())
    ):
        return False
    return "duration" in roles or (len(table.columns()) <= 3 and len(table.label(roles["deadline"][0])) > 1)


def find_columns(table: Table, wanted: tuple[str, ...], hints: Hints, notes: list[str]) -> dict[str, int]:
    """Which column has which role: as the hint says, or the header, or else the usual order."""
    example = ",".join(wanted)
    if hints.columns:
        names = listed(hints.columns)
        found = {name: column for name, column in zip(names, table.columns(), strict=False) if name != "skip"}
        needed = set(wanted) - ({"job"} if "deadline" in wanted else set())
        if not needed <= set(found) <= set(_ROLES) or len(found) + names.count("skip") != len(names):
            raise ask(f"{quoted(hints.columns)} does not fit this table.", "columns", example=example)
    else:
        found = _named_columns(table, wanted, notes)
    for column in set(table.columns()) - set(found.values()):
        if words.heads_units(table.label(column)) and any(map(words.unit, table.series(column).cells[:100])):
            found["unit"] = column
    check_widths(table, max(found.values()))
    if others := [table.column_name(column) for column in table.columns() if column not in found.values()]:
        notes.append(f"Left out {', '.join(others[:6])}{' and more' * (len(others) > 6)}.")
    return found


def _named_columns(table: Table, wanted: tuple[str, ...], notes: list[str]) -> dict[str, int]:
    roles, example = by_role(table), ",".join(wanted)
    if "quantity" in roles:
        name = table.column_name(roles["quantity"][0])
        cause = f"Durations are for a whole job, and {name} would not multiply them. Is it to be left out?"
        raise ask(cause, "ignore", [str(roles["quantity"][0] + 1)])
    if "step" in roles and "machine" in wanted and "machine" not in roles:
        roles["machine"] = roles.pop("step")
    if (time_of_day := _time_of_deadline(table, roles)) is not None:
        roles = {role: [at for at in columns if at != time_of_day] for role, columns in roles.items()}
        roles = {role: columns for role, columns in roles.items() if columns} | {"time": [time_of_day]}
    for role in ("duration", "deadline"):
        if role in wanted and len(roles.get(role, ())) > 1:
            names = " and ".join(table.column_name(column) for column in roles[role][:2])
            raise ask(f"Both {names} may hold the {role}.", "columns", example=f"{example},skip")
    found = {role: roles[role][0] for role in (*wanted, "step", "machine", "time") if role in roles}
    if "job" in found:
        found["job"] = max(roles["job"], key=lambda column: words.id_rank(table.label(column)))
    missing = [role for role in wanted if role not in found]
    free = [column for column in table.columns() if column not in found.values()]
    unclaimed = (None, "end") if missing[-1:] == ["deadline"] else (None,)
    free = [column for column in free if words.role(table.label(column)) in unclaimed]
    if "deadline" in wanted and missing[:1] == ["job"]:
        # Ids are optional here: of the columns that are left, the first one of words holds them.
        worded = [column for column in free if not any(map(is_value, table.series(column).cells[:100]))]
        if worded and len(set(table.series(worded[0]).cells)) == len(table.rows):
            found["job"] = worded[0]
        if worded or len(free) != len(missing):
            free = [column for column in free if column not in worded]
            missing.remove("job")
    if missing and len(free) != len(missing):
        place = table.place(table.header or table.rows[0])
        raise ask(
            f"{place}: it is not clear which column holds the {missing[-1]}.", "columns", example=example
        )
    found.update(zip(missing, free, strict=False))
    if missing:
        _check_order(table, found, missing)
        taken = ", ".join(f"{table.column_name(found[role])} as the {role}" for role in missing)
        notes.append(f"Read {taken}. If that is wrong, set columns.")
    return found


def _check_order(table: Table, found: dict[str, int], guessed: list[str]) -> None:
    """Of two unnamed columns, the deadlines are the dates, or else the larger numbers."""
    if not {"duration", "deadline"} <= set(guessed):
        return
    first, second = (table.series(found[role]).cells[:1000] for role in ("duration", "deadline"))
    if any(map(is_date, first)):
        found["duration"], found["deadline"] = found["deadline"], found["duration"]
    elif not any(map(is_date, second)):
        longer = sum((as_number(a) or 0) > (as_number(b) or 0) for a, b in zip(first, second, strict=True))
        if 2 * longer > len(first):
            start = "job," if "job" in found else ""
            choices = (f"{start}duration,deadline", f"{start}deadline,duration")
            raise ask("It is not clear which column holds the deadlines.", "columns", choices)


def _read_across(table: Table) -> Draft | None:
    """Textbooks give a row of durations and a row of deadlines."""
    corner, *columns = table.columns()
    rows = {words.role(row.cell(corner)): row for row in table.rows[:3]}
    if len(table.rows) != 2 or set(rows) != {"duration", "deadline"} or not columns:
        return None
    if "duration" in by_role(table):
        return None

    def series(row: Row) -> Series:
        label, unit = words.without_unit(as_text(row.cell(corner)))
        cells = [row.cell(column) for column in columns]
        return Series(label, cells, lambda at: table.place(row, columns[at]), unit)

    jobs = id_list(series(table.header), "job") if table.header else None
    durations = series(rows["duration"])
    return Draft(
        "one column for each job", jobs, None, [durations], durations.place, series(rows["deadline"])
    )


def read_deadlines(table: Table, hints: Hints, notes: list[str]) -> Draft:
    if not hints.columns and (across := _read_across(table)):
        return across
    found = find_columns(table, ("job", "duration", "deadline"), hints, notes)
    machines = None
    if "machine" in found:
        names = Counter(id_list(table.series(found["machine"]), "machine", unique=False))
        machines = [names.most_common(1)[0][0]]
        if len(set(map(folded, names))) > 1:
            name = table.column_name(found["machine"])
            raise ask(f"There are several machines in {name}.", "ignore", [str(found["machine"] + 1)])
    deadlines = table.series(found["deadline"])
    return Draft(
        "a list of durations and deadlines",
        id_list(table.series(found["job"]), "job") if "job" in found else None,
        machines,
        [durations_of(table, found)],
        lambda at: table.place(table.rows[at]),
        on_days(deadlines, table.series(found["time"])) if "time" in found else deadlines,
    )


def folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".\0")
