"""The one rule for a column that is left out, though nobody said so.

If its values could not change a plan, or its header is known to be harmless, a note is enough. Otherwise the
reader asks, where some role would keep what the column says, and warns where none would.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

from app.files import words
from app.files.cells.dates import from_digits
from app.files.cells.grid import Cell, Row, as_text, own_unit
from app.files.cells.lists import filled_down, names_in
from app.files.cells.numbers import as_number, is_gap, time_of_day
from app.files.guessing.columns.evidence import WORK_TIMES, Values, values_of
from app.files.guessing.columns.identities import cells_by_job
from app.files.guessing.columns.names import Known, known_names
from app.files.notation.values import weekday, yes_or_no
from app.files.notes import Notes, capital
from app.files.profiles.roles import COLUMN_ROLES, WORK
from app.files.tables.table import GIVEN, Setting, Table
from app.files.words.values import priority, status

Content = Literal[
    "times", "numbers", "dates", "hours", "percentages", "yes and no", "statuses", "priorities", "weekdays",
    "names of jobs", "names of machines", "names of products", "shared codes",
]  # fmt: skip

_NAMES = ("job", "id", "product", "family", "trait", "step", "operation", "component", "unit", "tag")
_SAID_ELSEWHERE = ("total", "priority", "quantity", "done", "per", "actual_end")
"""Meanings that are left out only where another column says the same."""
_OF_A_JOB: dict[Content, tuple[str, ...]] = {
    "times": ("due", "release"),
    "numbers": ("unkept", "due", "release", "quantity", "weight", "rank"),
    "dates": ("due", "release"),
    "percentages": ("unkept", "status"),
    "yes and no": ("unkept", "status", "weight"),
    "statuses": ("status",),
    "priorities": ("weight",),
    "names of jobs": ("after", "before"),
}
_OF_AN_OPERATION: dict[Content, tuple[str, ...]] = {
    "times": ("setup", "wait_after", "wait_before", "piece_time"),
    "numbers": ("unkept", "setup", "wait_after", "wait_before", "piece_time"),
    "dates": ("unkept", "due", "release"),
    "percentages": ("unkept", "status"),
    "yes and no": ("unkept", "status", "unbroken"),
    "statuses": ("status",),
    "names of jobs": ("after", "before"),
    "names of machines": ("alternative",),
}
_OF_A_MACHINE: dict[Content, tuple[str, ...]] = {
    "times": ("unkept", "release"),
    "numbers": ("unkept", "count", "efficiency", "release"),
    "dates": ("unkept", "release"),
    "hours": ("hours",),
    "percentages": ("efficiency",),
}
_ONCE = (("due",), ("release",), ("quantity",), ("weight", "rank"), ("count",), ("efficiency",), ("after",))
_STRUCK = re.compile("delet|cancel|losch|storn")
_DAY = 86_400
_MOST_COLUMNS, _MOST_ROWS, _CODE_DIGITS = 100, 200, 5


def settle_unknown_columns(tables: list[Table], notes: Notes, *, any_role: bool) -> None:
    """Once all have their roles. Without `any_role` the caller has named a problem that holds only times."""
    known = known_names(tables)
    doubts: list[tuple[Table, int, Content, list[str]]] = []
    for table in tables:
        unheeded = []
        for column, content in _left_out(table, known):
            roles = _roles_for(table, column, content, tables) if _is_open(table, column) else []
            roles = roles if any_role else [role for role in roles if (role, content) == ("setup", "times")]
            if roles and table.skips_the_rest:
                table.give(column, "skip", GIVEN)
            elif roles:
                doubts.append((table, column, content, roles))
            else:
                unheeded.append(column)
        if unheeded:
            said = f"Ignored {table.named(*unheeded)}. If that matters, set its role in roles."
            notes.assume("column_left_out", said, table.key, [*map(table.column_key, unheeded)])
    if doubts:
        _ask(doubts)


def _ask(doubts: list[tuple[Table, int, Content, list[str]]]) -> None:
    """One question for all. Each choice is a whole answer."""
    keys = {table.column_key(column): roles for table, column, _, roles in doubts}
    likely = {key: roles[0] for key, roles in keys.items()}
    settings: list[Setting] = [likely, dict.fromkeys(keys, "skip")]
    settings += [likely | {key: role} for key, roles in keys.items() for role in (*roles, "unkept", "skip")]
    causes = {
        one.column_key(at): f"{capital(one.named(at))} holds {content}." for one, at, content, _ in doubts
    }
    cause = " ".join(list(causes.values())[:8]) + f" So do {len(causes) - 8} more columns." * (
        len(causes) > 8
    )
    for table, column, _, _ in doubts:
        table.roles.pop(column, None)
    error = doubts[0][0].ask(
        f"{cause} That may change the plan, and its meaning is not known. The role skip leaves a column out, "
        "and unkept does so with a warning. With *:skip, all that are not known are left out.",
        *settings,
    )
    error.causes = {key: f"{one} What do they mean?" for key, one in causes.items()}
    error.may_skip_all = True
    raise error


def _left_out(table: Table, known: Known) -> Iterator[tuple[int, Content]]:
    for column in table.columns()[:_MOST_COLUMNS]:
        role = table.roles.get(column)
        if (role in COLUMN_ROLES and role != "skip") or table.is_given(column) or column in table.explained:
            continue
        content = content_of(table, column, known)
        if content and not _is_harmless(table, column, content):
            yield column, content


def content_of(table: Table, column: int, known: Known) -> Content | None:
    """What a column holds that a plan could depend on. None for free text, and for what says nothing."""
    label, values = table.label(column), values_of(table, column)
    texts = {as_text(cell) for cell in values.cells if not is_gap(cell)}
    if {as_text(cell).lower() for cell in table.series(column).cells} == {"x", ""}:
        return "yes and no"
    if all(as_number(text.rstrip("% ")) == 0 for text in texts):
        return None
    if values.kind == "dates" or all(map(from_digits, texts)):
        return "dates"
    if values.kind == "hours":
        return "hours"
    if values.kind == "numbers" and _are_times(label, values):
        return "times"
    if all(yes_or_no(text) is not None for text in texts | {as_text(cell) for cell in values.cells}):
        answers = {yes_or_no(as_text(cell)) for cell in set(table.series(column).cells)}
        return "yes and no" if len(answers) > 1 else None
    if named := _names_others(table, column, values, known):
        return named
    if values.kind == "text" and not table.having("machine", "group") and _mention_machines(texts, known):
        return "names of machines"
    if all(text.endswith("%") for text in texts) or (values.kind == "numbers" and "%" in label):
        return "percentages"
    if values.kind in ("numbers", "lists"):
        return None if _are_codes(texts) else "numbers"
    if any(text.count(" ") < 2 and status(text) in ("done", "held") for text in texts) and len(texts) < 9:
        return "statuses"
    if len(texts) > 1 and all(map(priority, texts)):
        return "priorities"
    if all(len(text) > 2 and weekday(text) is not None for text in texts):
        return "weekdays"
    return "shared codes" if _are_shared_codes(table, column, texts) else None


def _mention_machines(texts: set[str], known: Known) -> bool:
    """Numbered ones, parted in a way that we do not know, or not at all."""
    names = [name for name in known.machines if name[-1].isdigit() and not name.isdecimal()][:_MOST_ROWS]
    return 2 * sum(any(name in words.key(text[:500]) for name in names) for text in texts) > len(texts)


def _are_shared_codes(table: Table, column: int, texts: set[str]) -> bool:
    """Such as a mould, which jobs on different machines cannot use at once."""
    coded = len(texts) > 1 and all(re.fullmatch(r"(?=.*\d)\S{2,16}", text) for text in texts)
    keys = [own[0] for roles in (("job",), ("machine", "group")) if (own := table.having(*roles))]
    if not coded or len(keys) < 2 or words.meaning(table.label(column)) is not None:
        return False
    rows = table.rows[:_MOST_ROWS]
    users: dict[Cell, set[tuple[Cell, Cell]]] = defaultdict(set)
    for row, job in zip(rows, filled_down([row.cell(keys[0]) for row in rows]), strict=True):
        users[row.cell(column)].add((job, row.cell(keys[1])))
    return any(
        all(len(set(side)) > 1 for side in zip(*own, strict=True))
        for code, own in users.items()
        if code != ""
    )


def _are_times(label: str, values: Values) -> bool:
    written = (time_of_day(cell) or (isinstance(cell, str) and own_unit(cell)) for cell in values.cells)
    return bool(words.without_unit(label)[1] or words.role(label) == "duration" or any(written))


def _are_codes(texts: set[str]) -> bool:
    """Long numbers of one length that are not round, or numbers padded with zeros."""
    if not all(map(str.isdecimal, texts)) or len(lengths := set(map(len, texts))) > 1:
        return False
    long = min(lengths) >= _CODE_DIGITS and not all(text.endswith("00") for text in texts)
    return long or (min(lengths) > 2 and any(text.startswith("0") for text in texts))


def _names_others(table: Table, column: int, values: Values, known: Known) -> Content | None:
    """Whether it names jobs, machines or products of the file, other than those of its own row."""
    rows = table.rows[:_MOST_ROWS]
    keys = table.having("job", "product", "machine", "group", "operation")[:6]
    own = [filled_down([row.cell(key) for row in rows]) for key in keys]
    named = [
        words.key(name)
        for at, row in enumerate(rows)
        if not is_gap(cell := row.cell(column))
        for name in names_in(as_text(cell)[:200])
        if all(words.key(name) != words.key(as_text(cells[at])) for cells in own)
    ]
    # Small numbers match the ids 1, 2, 3 by chance, unless most rows have none.
    chance = (
        values.kind == "numbers" and len(values.cells) == len(rows) and max(map(len, named), default=0) < 3
    )
    if chance or 2 * len(named) <= len(values.cells):
        return None
    kinds: dict[Content, set[str]] = {"names of jobs": known.jobs}
    if values.kind != "numbers":
        kinds |= {"names of machines": known.machines, "names of products": known.products}
    return next(
        (kind for kind, names in kinds.items() if 2 * sum(map(names.__contains__, named)) > len(named)), None
    )


def _is_harmless(table: Table, column: int, content: Content) -> bool:
    label = table.label(column)
    meaning = words.meaning(label)
    if meaning == "total" and ("lead" in words.plain(label).split() or _stands_alone(table, column)):
        return False
    if meaning in _SAID_ELSEWHERE or _repeats_another(table, column):
        return True
    if content == "dates":
        return words.tells_of_the_past(label)
    if content in ("statuses", "priorities") or content.startswith("names of"):
        # Where `Remarks` say cancelled, or a `Parent order no.` is one of ours, the header is no excuse.
        return meaning in ("job", "id", "product", "family", "step", "operation", "component") or (
            content != "statuses" and words.is_harmless(label) and meaning != "tag"
        )
    return words.is_harmless(label) or (meaning in _NAMES and not words.names_a_period(label))


def _stands_alone(table: Table, column: int) -> bool:
    """Whether some row has no other time."""
    timed = [other for other in table.having(*WORK_TIMES, "times")[:50] if other != column]

    def has(row: Row, place: int) -> bool:
        return not is_gap(row.cell(place)) and as_number(row.cell(place)) != 0

    return bool(timed) and any(
        has(row, column) and not any(has(row, one) for one in timed) for row in table.rows
    )


def _repeats_another(table: Table, column: int) -> bool:
    """A copy of a column that is read, or a count of the rows."""
    cells = table.series(column).cells
    read = [other for other in table.columns()[:_MOST_COLUMNS] if table.roles.get(other, "skip") != "skip"]
    if any(other != column and table.series(other).cells == cells for other in read):
        return True
    counted = [as_number(cell) for cell in cells] in ([*range(len(cells))], [*range(1, len(cells) + 1)])
    return counted and (column < min(read, default=0) or not table.label(column))


def _is_open(table: Table, column: int) -> bool:
    """Whether its header leaves its meaning open. Jottings with no header are not worth a question."""
    label = table.label(column)
    vague = words.meaning(label) in (None, "tag", "label", "measure", "date", "days")
    worded = (
        words.is_harmless(label) and values_of(table, column).kind == "text" and words.role(label) == "other"
    )
    return vague and not worded and bool(label or not table.header)


def _roles_for(table: Table, column: int, content: Content, tables: list[Table]) -> list[str]:
    """Those that would keep what it says, the likeliest first: `unkept` where the values favour none."""
    roles: tuple[str, ...] = ()
    if table.role == "machines":
        roles = _OF_A_MACHINE.get(content, ())
    elif table.role == "orders":
        roles = _OF_A_JOB.get(content, ())
    elif table.role in WORK:
        groups = cells_by_job(table, column)
        of_a_job = _OF_A_JOB.get(content, ()) if table.having("job") or table.alone else ()
        own = _OF_AN_OPERATION.get(content, ()) if not table.having("times", "flag") else ()
        own = tuple(
            role for role in own if table.having("job") or role not in ("due", "release", "after", "before")
        )
        if table.having("job", "product") and (
            any(len(set(cells)) > 1 for cells in groups) or _starts_late(table, column)
        ):
            roles = own
        else:
            roles = own + of_a_job if content == "times" and not _are_late(table, column) else of_a_job + own
        if content == "times" and (table.having("setup") or table.series(column).unit == _DAY):
            roles = tuple(sorted(roles, key=lambda role: role == "setup"))
    taken = {role for alike in _ONCE if any(one.having(*alike) for one in tables) for role in alike}
    left = [role for role in dict.fromkeys(roles) if role not in taken]
    if words.meaning(table.label(column)) == "label" and content == "numbers":
        # Such as a cost or a feed, whatever its size and its other words suggest.
        return list(dict.fromkeys(left)) if set(left) - {"unkept"} else []
    if "due" in left and content == "numbers" and _are_late(table, column):
        left.insert(0, "due")
    if content == "dates" and "due" in left and words.tells_of_a_beginning(table.label(column)):
        left.insert(0, "release")
    # One word of the header may be known, as in `Urgency score`.
    hinted = {words.meaning(word) for word in words.plain(table.label(column)).split() if len(word) > 2}
    hinted |= {"weight"} if "priority" in hinted else set()
    hinted |= {"before"} if words.names_a_later_job(table.label(column)) else set()
    hinted |= {"status"} if _STRUCK.search(words.plain(table.label(column))) else set()
    left.sort(key=lambda role: role not in hinted - {"unkept", "piece_time"})
    return list(dict.fromkeys(left)) if set(left) - {"unkept"} else []


def _starts_late(table: Table, column: int) -> bool:
    """A job's own detail would stand in its first row."""
    jobs = filled_down(table.series(table.having("job", "product")[0]).cells)
    first = dict(reversed([*zip(jobs, table.series(column).cells, strict=True)]))
    return all(cell == "" for cell in first.values())


def _are_late(table: Table, column: int) -> bool:
    """Whether each job's number is above the sum of its times, as due dates mostly are."""
    timed = table.having("duration", "times")
    if not timed or len(table.having(*WORK_TIMES, "times")) > len(timed):
        return False
    rows = table.rows[:_MOST_ROWS]
    keys = table.having("job")
    jobs = filled_down([row.cell(keys[0]) for row in rows]) if keys else [row.number for row in rows]
    work = dict.fromkeys(jobs, 0.0)
    for job, row in zip(jobs, rows, strict=True):
        work[job] += sum(min(as_number(row.cell(other)) or 0, 1e300) for other in timed[:50])
    stated = [(job, as_number(row.cell(column))) for job, row in zip(jobs, rows, strict=True)]
    return all(number >= work[job] for job, number in stated if number is not None)


def warn_of_remarks(tables: list[Table], notes: Notes) -> None:
    """Free text such as `not before WO-12` cannot be read, but another job's id shows that it matters."""
    jobs = {job for job in known_names(tables).jobs if len(job) > 2 and any(map(str.isdigit, job))}
    for table in (table for table in tables if jobs and table.having("job")):
        own = filled_down(table.series(table.having("job")[0]).cells)
        for column in table.having("skip")[:_MOST_COLUMNS]:
            if table.is_given(column) or values_of(table, column).kind != "text":
                continue
            for row, job in zip(table.rows[:2000], own, strict=False):
                text = as_text(row.cell(column))[:200]
                named = (
                    jobs.intersection(map(words.key, re.findall(r"\w[\w/-]*", text))) if " " in text else ()
                )
                if set(named) - {words.key(as_text(job))}:
                    notes.wish(f"{table.place(row, column)} speaks of another job. That was ignored.")
                    break
