"""Gives the columns of a list their roles: one row for each job, or for each job and machine."""

from itertools import permutations

from app.files import words
from app.files.cells.dates import holds_days, holds_times_of_day
from app.files.cells.grid import as_text, is_date, is_value
from app.files.cells.numbers import as_number
from app.files.errors import PLANT, Question, Unreadable, ask, suited_to
from app.files.guessing.columns.cautions import warn_of_cells
from app.files.guessing.columns.evidence import KEYS, PLACES, WORK_TIMES, repeats, unnamed_numbers, values_of
from app.files.guessing.columns.identities import settle_ids, settle_steps, steps_by_values
from app.files.guessing.columns.lacking import no_times
from app.files.guessing.given import apply_columns, columns_advice
from app.files.hints import Hints, listed
from app.files.notes import Notes, capital
from app.files.profiles.roles import COLUMN_ROLES
from app.files.tables.table import BOTH, PLACE, VALUES, Table, check_widths

LONG, DEADLINES = ("job", "machine", "duration"), ("job", "duration", "due")
_WEAK = ("tag", "family", "trait", "operation")


def is_long(table: Table, hints: Hints) -> bool:
    """Whether a row is one job's work on one machine, and not a row of a matrix."""
    if hints.layout or hints.columns:
        return hints.layout == "long" or bool({"machine", "group"} & set(listed(hints.columns)))
    if table.having("times", "flag"):
        return False
    keys, columns = table.having(*KEYS), table.columns()
    timed, stepped = table.having(*WORK_TIMES), table.having("step", "operation")
    several = any(repeats(table, column) for column in keys) if stepped or table.having(*PLACES) else False
    if keys and table.having(*PLACES):
        others = unnamed_numbers(table)
        routed = not table.having("machine", "group") and len(others) > 1
        # One column of times beside named machines and steps or quantities is theirs, whatever its header.
        lone = len(others) == 1 and bool(stepped or table.having("quantity"))
        if lone and any(values_of(table, c).kind == "text" for c in table.having("machine", "group")):
            return True
        if not routed and (
            timed or table.having("start") or len(columns) == 3 or not others or (several and stepped)
        ):
            return True
    machines = table.having("machine", "group")
    if not keys and table.having("quantity", "due") and any(repeats(table, column) for column in machines):
        return True
    if stepped and timed and several and len(unnamed_numbers(table)) < 2:
        return True
    if len(columns) != 3:
        return False
    jobs, places, times = (table.series(column).cells for column in columns)
    repeated = len(set(jobs)) < len(jobs) and len(set(places)) < len(places)
    if repeated and any(map(is_value, places)):
        # Machines may be numbers, but then no matrix would name each job several times.
        pairs = len(set(zip(jobs, places, strict=True)))
        often = 2 * max(len(set(jobs)), len(set(places))) <= pairs == len(jobs)
        return often and not any(map(is_value, jobs)) and not words.names_a_machine(table.label(columns[1]))
    return repeated and any(map(is_value, times))


def has_steps(table: Table) -> bool:
    """Whether a job has a row for each of its steps."""
    keys = table.having("job") or table.having(*KEYS)
    return bool(table.having("step", "operation")) and any(repeats(table, column) for column in keys[:1])


def has_one_time(table: Table) -> bool:
    """Whether each job has one time, and not one for each of several machines."""
    others = unnamed_numbers(table)
    timed = [column for column in table.having(*WORK_TIMES) if column not in others]
    dues = [
        column
        for column in table.having("due", "delivery")
        if len(table.series(column).label) > 1 or not others
    ]
    if table.having("times", "flag") or len(table.having("piece_time")) > 1:
        return False
    if has_steps(table) or any(values_of(table, column).kind == "lists" for column in timed):
        return False
    named = [
        c for c in table.having(None) if words.names_a_machine(table.label(c)) or values_of(table, c).flags
    ]
    if timed:
        letters = len(table.label(timed[0])) < 2 and others
        return not letters and len(named) < 2 and (not others or (bool(dues) and len(others) < 3))
    return bool(dues) and len(others) == 1 and (len(table.columns()) <= 3 or bool(table.having("duration")))


def has_deadlines(table: Table) -> bool:
    """Whether it is a list for one machine, and not a matrix with a column of due dates."""
    machines = (
        {words.folded(as_text(cell)) for cell in set(table.series(column).cells)}
        for column in table.having("machine", "group")
    )
    return (
        bool(table.having("due", "delivery"))
        and all(len(one) < 2 for one in machines)
        and has_one_time(table)
    )


def give_list_roles(table: Table, wanted: tuple[str, ...], hints: Hints, notes: Notes) -> None:
    """For the problems that take each role once: by the caller, the header, or else the usual order."""
    if hints.columns:
        apply_columns(table, hints.columns, set(wanted) - ({"job"} if wanted == DEADLINES else set()))
    settle_ids(table, products=False)
    settle_steps(table)
    if wanted == LONG and not table.having("machine"):
        table.give(
            (table.having("group") or table.having("operation") or table.having("step"))[:1], "machine"
        )
    if not table.having("due"):
        table.give(table.having("delivery")[:1], "due")
    join_time_of_day(table, "due")
    if not table.having("duration"):
        table.give(table.having("cycle", "total", "days")[:1], "duration")
    table.give(table.having("total"), "skip")
    table.give(table.having("cycle"), "duration")
    _ask_about_rivals(table, wanted)
    by_position(table, wanted, notes)
    steps_by_values(table)
    finish(table, notes)
    check_widths(table, max(table.having(*wanted, "step")))


def _ask_about_rivals(table: Table, wanted: tuple[str, ...]) -> None:
    for role, name in (("duration", "duration"), ("due", "deadline")):
        columns = table.having(role) if role in wanted else []
        columns = [column for column in columns if table.is_given(column)] or columns
        table.give([column for column in table.having(role) if columns and column not in columns], "skip")
        if len(columns) > 1:
            likely = sorted(columns, key=lambda column: not words.is_bare_duration(table.label(column)))
            choices = [
                columns_advice(table, dict.fromkeys(columns, "skip") | {kept: role}) for kept in likely
            ]
            names = " and ".join(map(table.column_name, columns[:2]))
            raise ask(f"Both {names} may hold the {name}.", "columns", choices)
    if setups := [column for column in table.having("setup") if not table.is_given(column)]:
        if not table.having("duration"):
            return
        choices = [columns_advice(table, dict.fromkeys(setups, role)) for role in ("setup", "skip")]
        cause = f"{capital(table.named(*setups))} may be a time to add to each duration, or to leave out."
        raise suited_to(PLANT, ask(cause, "columns", choices))


def by_position(table: Table, wanted: tuple[str, ...], notes: Notes, *, plant: bool = False) -> None:
    """The columns with unknown headers take the missing roles in their usual order."""
    missing = [role for role in wanted if not table.having(role)]
    free = table.having(None, *(("end",) if missing[-1:] == ["due"] else ()))
    free = [column for column in free if not table.is_given(column)]
    if len(free) < len(missing) and {"job", "machine"} & set(missing):
        free = sorted(
            free + [c for c in table.having(*_WEAK) if not table.is_given(c)][: len(missing) - len(free)]
        )
    if "due" in wanted and missing[:1] == ["job"]:
        # Ids are optional here: of the columns that are left, the first one of words holds them.
        worded = [column for column in free if not any(map(is_value, table.series(column).cells[:100]))]
        if worded and len(set(table.series(worded[0]).cells)) == len(table.rows):
            table.give(worded[0], "job", VALUES)
        if worded or len(free) != len(missing):
            free = [column for column in free if column not in worded]
            missing.remove("job")
    if not missing:
        return
    numeric = [
        c for c in free if any(map(is_value, values_of(table, c).cells)) and not _numbers_steps(table, c)
    ]
    if "duration" in missing and not numeric:
        error = no_times(table)
        error.details[0] += " If a column does hold them, name it in columns."
        error.question = Question("columns", [])
        raise error
    if missing == ["duration"] and table.header:
        numeric.sort(key=lambda column: _like_times(table, column), reverse=True)
        if len(headed := [column for column in numeric if table.series(column).unit]) == 1:
            free = headed
        elif plant and len(free) > 1:
            raise _ask_for_the_times(table, numeric)
    if len(free) != len(missing):
        error = _unclear(table, missing, free, numeric)
        raise suited_to(PLANT, error) if table.having("quantity", "step") and table.header else error
    found = dict(zip(missing, free, strict=True))
    _check_order(table, found)
    for role, column in found.items():
        table.give(column, role, PLACE)
    taken = ", ".join(f"{table.column_name(column)} as the {_word(role)}" for role, column in found.items())
    keys = [*map(table.column_key, found.values())]
    notes.assume("column_role", f"Read {taken}. If that is wrong, set columns.", table.key, keys)


def _like_times(table: Table, column: int) -> tuple[bool, ...]:
    """Times vary, are seldom 0 or in per cent, and are no codes."""
    label, numbers = table.label(column), values_of(table, column).numbers or [0]
    varied = len(set(numbers)) > 1 and min(numbers) > 0 and max(numbers) < 10**5 and "%" not in label
    return varied, bool(words.unit_within(label)), any(number != int(number) for number in numbers)


def _ask_for_the_times(table: Table, columns: list[int]) -> Unreadable:
    """By `roles`, which leaves the other columns open."""
    roles = ["duration"]
    if table.having("quantity") or not table.having("job"):
        roles.insert(0 if table.having("setup") else 1, "piece_time")
    settings = [table.setting({column: role}) for column in columns[:10] for role in roles]
    rates = [column for column in columns[:10] if "rate" in words.plain(table.label(column)).split()]
    settings = [table.setting({column: "rate"}) for column in rates] + settings
    return table.ask(f"{table.top}: it is not clear which column holds the times.", *settings)


def _numbers_steps(table: Table, column: int) -> bool:
    values = values_of(table, column)
    return values.like_steps and (
        len(set(values.cells)) < len(values.cells) or str(values.cells[0]).startswith("0")
    )


def _word(role: str) -> str:
    return "deadline" if role == "due" else role


def _unclear(table: Table, missing: list[str], free: list[int], numeric: list[int]) -> Unreadable:
    cause = f"{table.top}: it is not clear which column holds the {_word(missing[-1])}."
    if len(free) < len(missing):
        lack = f"{table.top}: no column holds the {_word(missing[-1])}. Add one, or name it in columns."
        return Unreadable(lack, Question("columns", []))
    choices = []
    for columns in permutations((numeric if missing == ["duration"] else free)[:6], len(missing)):
        found = dict(zip(columns, missing, strict=True))
        fits = all(c in numeric for c, role in found.items() if role in ("duration", "due"))
        if fits and list(columns) == sorted(columns):
            choices.append(columns_advice(table, found))
    return (
        ask(cause, "columns", choices)
        if choices
        else Unreadable(f"{cause} Name it in columns.", Question("columns", []))
    )


def _check_order(table: Table, found: dict[str, int]) -> None:
    """Of two unnamed columns, the deadlines are the dates, or else the larger numbers."""
    if not {"duration", "due"} <= set(found):
        return
    first, second = (table.series(found[role]).cells[:1000] for role in ("duration", "due"))
    if any(map(is_date, first)):
        found["duration"], found["due"] = found["due"], found["duration"]
    elif not any(map(is_date, second)):
        longer = sum((as_number(a) or 0) > (as_number(b) or 0) for a, b in zip(first, second, strict=True))
        if 2 * longer > len(first):
            kept = {column: role for role, column in found.items()}
            swapped = kept | {found["duration"]: "due", found["due"]: "duration"}
            choices = [columns_advice(table, roles) for roles in (kept, swapped)]
            raise ask("It is not clear which column holds the deadlines.", "columns", choices)


def join_time_of_day(table: Table, role: str) -> None:
    """A column of times of day right after one of dates, unless it is the only one for durations."""
    for days in table.having(role)[:1]:
        others = set(table.having(*WORK_TIMES)) - {days + 1}
        named = table.roles.get(days + 1) == role or (
            others and words.means_time_of_day(table.label(days + 1))
        )
        if named and holds_days(table.series(days)) and holds_times_of_day(table.series(days + 1)):
            table.give(days + 1, "time_of_day", BOTH)


def finish(table: Table, notes: Notes, kept: tuple[str, ...] = ("priority", "wait", "rest")) -> None:
    """What has found no role is left out. `kept` are meanings that a later step deals with."""
    for column in table.having("unit"):
        if not any(words.unit(cell) for cell in values_of(table, column).cells):
            table.give(column, "skip", VALUES)
    rest = [c for c in table.columns() if table.roles.get(c) not in (*COLUMN_ROLES, *kept)]
    warn_of_cells(table, notes)
    table.give(rest, "skip")
    if skipped := table.having("skip"):
        notes.append(f"Left out {table.named(*skipped)}.")
